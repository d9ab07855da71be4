namespace MarkovSolver.Models;

/// <summary>The law of the number of jobs present: its first probabilities, and three sums for all the rest.</summary>
/// <param name="Head">P(N = n) for n below some H.</param>
/// <param name="Tail">The rest.</param>
/// <param name="Beyond">P(N = n) from H on; null if the head is all.</param>
internal sealed record Occupancy<T>(Estimate<T>[] Head, TailMoments<T> Tail = default, Func<long, Estimate<T>>? Beyond = null)
    where T : struct, IScalar<T>
{
    public Estimate<T> At(long jobs) => jobs < Head.Length ? Head[jobs] : Beyond?.Invoke(jobs) ?? default;

    /// <summary>P(N ≥ n), for n up to H.</summary>
    public Estimate<T> AtLeast(int jobs) => Sum(jobs, _ => 1) + Tail.Mass;

    /// <summary>E[max(N − n, 0)], for n up to H.</summary>
    public Estimate<T> Excess(int jobs) =>
        Sum(jobs, present => present - jobs) + Tail.First + (Tail.Mass * (Rational)Math.Max(Head.Length - jobs, 0));

    /// <summary>E[min(N, n)], for n up to H.</summary>
    public Estimate<T> Capped(int jobs) => Sum(0, present => Math.Min(present, jobs)) + (Tail.Mass * (Rational)jobs);

    /// <summary>
    /// Of max(N − n, 0), for n up to H. It is taken about a whole number near the mean, so that little cancels.
    /// </summary>
    public Bounded<T> Variance(int jobs)
    {
        Estimate<T> mean = Excess(jobs);
        long centre = (long)Math.Min(Math.Round(mean.Value.ToWideDouble().ToDouble()), Math.Max(Head.Length - jobs, 0));
        long Offset(long present) => Math.Max(present - jobs, 0) - centre;
        Rational start = Offset(Head.Length);
        Estimate<T> square = Sum(0, present => Offset(present) * Offset(present))
            + (Tail.Second?.Invoke() ?? default) + (Tail.First * (2 * start)) + (Tail.Mass * (start * start));
        Bounded<T> shift = (Bounded<T>)(Sum(0, present => Math.Max(Offset(present), 0)) + Tail.First + (Tail.Mass * start))
            - Sum(0, present => Math.Max(-Offset(present), 0));
        return square - (shift * shift);
    }

    private Estimate<T> Sum(int first, Func<int, long> weight)
    {
        Summation<T> sum = default;
        double roundings = 0;
        for (int present = first; present < Head.Length; present++)
        {
            if (weight(present) is > 0 and long factor)
            {
                sum.Add(Head[present].Value * factor);
                roundings = Math.Max(roundings, Head[present].Roundings);
            }
        }

        return new(sum.Total, roundings + Summation<T>.Roundings(Head.Length) + 2);
    }
}

/// <summary>Over all n ≥ H, the sums of P(N = n) times 1, n − H and (n − H)².</summary>
internal readonly record struct TailMoments<T>(Estimate<T> Mass, Estimate<T> First, Func<Estimate<T>>? Second)
    where T : struct, IScalar<T>
{
    /// <summary>For probabilities that fall by a constant ratio from the first, whose complement is given too.</summary>
    public static TailMoments<T> Geometric(Estimate<T> first, Estimate<T> ratio, Estimate<T> complement)
    {
        Estimate<T> mass = first / complement;
        Estimate<T> mean = ratio / complement;
        return new(mass, mass * mean, () => mass * mean * (Rational.One + ratio) / complement);
    }

    /// <summary>From H = 1, for a law with this P(N &gt; 0), mean and variance.</summary>
    public static TailMoments<T> AboveZero(Rational mass, Rational mean, Rational variance) =>
        new(mass, mean - mass, () => variance + (mean * mean) - (2 * mean) + mass);
}

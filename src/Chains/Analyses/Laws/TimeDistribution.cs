namespace MarkovSolver.Chains;

/// <summary>
/// The law of a random time, such as a passage time or a job's sojourn. Both tails are sums of positives, so both are accurate
/// when small.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public abstract class TimeDistribution<T> where T : struct, IScalar<T>
{
    private protected TimeDistribution() { }

    /// <summary>The mean; infinite if the time may be.</summary>
    public abstract Estimate<T> Mean { get; }

    /// <summary>Whether the time is a number of steps.</summary>
    internal virtual bool IsDiscrete => false;

    /// <summary>The probabilities that the time is finite, and that it is not.</summary>
    internal virtual (Bounded<T> Finite, Bounded<T> Infinite) Mass => (Rational.One, Rational.Zero);

    /// <summary>A time by which all finite ones are over, if there is one.</summary>
    internal virtual Rational? Longest => null;

    /// <summary>A time of the right order, where a search can start.</summary>
    internal virtual WideDouble Scale => Mean.Value.ToWideDouble();

    /// <summary>P(X ≤ t).</summary>
    public Estimate<T> Cdf(Rational time) => At(Checked(time)).Cdf;

    /// <summary>P(X &gt; t).</summary>
    public Estimate<T> Survival(Rational time) => At(Checked(time)).Survival;

    /// <summary>Both at each of several times. Their bounds also serve where only an absolute one is known.</summary>
    public IEnumerable<(Bounded<T> Cdf, Bounded<T> Survival)> Tails(IEnumerable<Rational> times) =>
        Along(times.Select(Checked)).Select(point => (point.Below, point.Above));

    /// <summary>The density at t; for a number of steps, P(X = t + 1).</summary>
    public Estimate<T> Density(Rational time) => At(Checked(time)).Density;

    /// <summary>E[max(X − t, 0)].</summary>
    public Estimate<T> MeanExcess(Rational time) => At(Checked(time)).MeanExcess();

    /// <summary>
    /// The least t with P(X ≤ t) ≥ p; infinite if there is none. A tie is settled in more bits or in fractions.
    /// If those cannot be had, the bound covers every candidate, and may be infinite.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">p is not strictly between 0 and 1.</exception>
    /// <exception cref="AccuracyException">The distribution is too flat there for the accuracy that can be reached.</exception>
    public Estimate<T> Quantile(Rational probability)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(probability, Rational.Zero);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(probability, Rational.One);
        if (KnownQuantile(probability) is { } known)
            return known;
        var search = new QuantileSearch<T>(this, probability);
        Bounded<T> quantile = search.Run();
        if (Refine(probability) is { } refinement)
            quantile = refinement.Improve(quantile, search.Need, refined => refined);
        if (search.IsTooFlat && !quantile.AbsoluteErrorBound.IsFinite)
        {
            throw new AccuracyException(
                $"The {probability.ToShortString()} quantile cannot be pinned down, as the distribution is too flat there "
                + "for the accuracy reached. Ask for more digits.");
        }

        return quantile.ToEstimate();
    }

    internal abstract TimePoint<T> At(Rational time);

    /// <summary>At several times, each of which is read only when its point is asked for.</summary>
    internal virtual IEnumerable<TimePoint<T>> Along(IEnumerable<Rational> times) => times.Select(At);

    /// <summary>A quantile that needs no search, such as one inside an atom; else null.</summary>
    internal virtual Estimate<T>? KnownQuantile(Rational probability) => null;

    /// <summary>A quantile in more bits; null if the law cannot be had in them.</summary>
    internal virtual Refinement<T, Bounded<T>>? Refine(Rational probability) => null;

    private static Rational Checked(Rational time)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(time, Rational.Zero);
        return time;
    }
}

/// <summary>A law at one time. The mean excess may need a solve of its own, so it waits until asked for.</summary>
internal sealed record TimePoint<T>(Estimate<T> Cdf, Estimate<T> Survival, Estimate<T> Density, Func<Estimate<T>> MeanExcess)
    where T : struct, IScalar<T>
{
    /// <summary>The first again, with a bound that is finite even if the value cannot be told from zero.</summary>
    public Bounded<T> Below { get; init; } = Cdf;

    /// <summary>The second likewise.</summary>
    public Bounded<T> Above { get; init; } = Survival;
}

using static System.FormattableString;

namespace MarkovSolver.Models;

/// <summary>
/// The time that a random number N of exponential stages takes. With F the Poisson(rate · t) distribution function,
/// P(X &gt; t) = Σ P(N = k + 1) F(k) and E[max(X − t, 0)] = Σ P(N = k + 1) (F(0) + … + F(k)) / rate:
/// positive terms only, in one pass.
/// </summary>
internal sealed class ErlangMixture<T>(Rational rate, Func<IStageCursor<T>> stages, Work work)
    : TimeDistribution<T>, IFarTail<T>
    where T : struct, IScalar<T>
{
    private const int MaxTerms = 200_000_000;

    /// <summary>What a term costs, which a repeat in more bits is charged for.</summary>
    private const double ProductsPerTerm = 12;

    public override Estimate<T> Mean => At(0).MeanExcess();

    /// <summary>The same sums without their common factor e^−(rate · t).</summary>
    public Estimate<T> MeanExcessIfLate(Rational time)
    {
        IStageCursor<T> cursor = stages();
        work.Spend(cursor.Largest * ProductsPerTerm * Scalar.Seconds<T>());
        T mean = T.FromRational(rate * time);
        T term = T.One;
        T below = T.Zero;
        T belowSum = T.Zero;
        T survival = T.Zero;
        T excess = T.Zero;
        cursor.Next();
        int k = 0;
        for (; !cursor.IsAtEnd; k++)
        {
            work.Tick<T>(k);
            T probability = cursor.Next();
            below += term;
            belowSum += below;
            survival += probability * below;
            excess += probability * belowSum;
            term = term * mean / (k + 1);
        }

        double roundings = cursor.Roundings + (6.0 * k) + 1;
        return new Estimate<T>(excess, roundings) / new Estimate<T>(survival, roundings) / rate;
    }

    internal override TimePoint<T> At(Rational time)
    {
        IStageCursor<T> cursor = stages();
        if (cursor.Largest == 0)
            return new(Rational.One, Rational.Zero, Rational.Zero, () => Rational.Zero);
        if (cursor.Largest <= MaxTerms && Vanishing.Decays<T>(rate * time))
            return Vanishing.Point<T>();
        long expectedTerms = (long)Scalar.Min(rate * time, cursor.Largest).Floor();
        if (expectedTerms > MaxTerms)
            throw TooLong();
        work.Spend((expectedTerms + 100) * ProductsPerTerm * Scalar.Seconds<T>());

        var poisson = new PoissonTerms<T>(rate * time);
        Summation<T> survival = default;
        Summation<T> excess = default;
        T cdf = T.Zero;
        T density = T.Zero;

        // At step k: the Poisson term, F(k), F(0) + … + F(k), and P(N ≤ k).
        T term = poisson.First;
        T below = T.Zero;
        T belowSum = T.Zero;
        T done = cursor.Next();
        int k = 0;
        bool isSummed = false;
        for (; !cursor.IsAtEnd && !isSummed; k++)
        {
            work.Tick("Summing the sojourn time", k, expectedTerms);
            if (k == MaxTerms)
                throw TooLong();
            T probability = cursor.Next();
            below += term;
            belowSum += below;
            survival.Add(probability * below);
            excess.Add(probability * belowSum);
            cdf += term * done;
            density += term * probability;
            done += probability;

            // Once the Poisson tail is below a rounding of the two smallest sums, F is 1 from here on.
            isSummed =
                time.IsZero || poisson.Beyond(k, term) <= T.UnitRoundoff * Scalar.Min(cdf, density).ToWideDouble();
            term = poisson.Next(term, k);
        }

        if (!isSummed)
            cdf += done * poisson.Tail(k, term, below);
        double roundings = poisson.TailRoundings(k + 1) + cursor.Roundings + (2.0 * k) + 4;
        Estimate<T> Own(T value) => new(value, roundings);
        (Estimate<T> mass, Estimate<T> beyond) = cursor.Rest();
        Estimate<T> MeanExcess() => (Own(excess.Total) + (mass * Own(belowSum)) + beyond) / rate;
        return new(Own(cdf), Own(survival.Total) + mass, Own(density) * rate, MeanExcess);
    }

    private static LimitExceededException TooLong() =>
        new(Invariant($"The time spans more than {MaxTerms:N0} services. Use a shorter one."));
}

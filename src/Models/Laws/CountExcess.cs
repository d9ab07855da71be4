namespace MarkovSolver.Models;

/// <summary>E[max(A − k, 0)] of a count, which is the sum of its tails above k.</summary>
internal static class CountExcess
{
    /// <summary>A subtraction that costs no more roundings than this is kept.</summary>
    private const double Tolerable = 1e13;

    /// <summary>
    /// For k below a count. It is the mean less the first tails, unless that cancels. Then a longer table is summed from its
    /// end M, where Cauchy and Schwarz bound the rest by √(E[A²] P(A ≥ M)).
    /// </summary>
    public static EstimateVector<T> Table<T>(CountDistribution law, int count, Work work) where T : struct, IScalar<T>
    {
        CountTable<T> table = law.Table<T>(count + 1, work);
        var excesses = new Bounded<T>[count];
        for (int k = 0; k < count; k++)
            excesses[k] = k == 0 ? law.Mean : excesses[k - 1] - new Estimate<T>(table.Tails[k], table.Roundings(k));
        var bySubtraction = EstimateVector<T>.Of(excesses.Select(excess => excess.ToEstimate()));
        if (Scalar.IsExact<T>() || bySubtraction.Roundings <= Tolerable)
            return bySubtraction;

        // A lognormal tail never falls far enough within reach. But E[A; A > k] is E[A] P(A* ≥ k), which cancels little.
        if (law is LognormalArrivals lognormal)
        {
            CountTable<T> biased = lognormal.SizeBiased.Table<T>(count, work);
            Bounded<T> Tail(CountTable<T> of, int k) => new Estimate<T>(of.Tails[k], of.Roundings(k));
            return EstimateVector<T>.Of(
                Enumerable.Range(0, count).Select(
                    k => ((Tail(biased, k) * law.Mean) - (Tail(table, k + 1) * (Rational)k)).ToEstimate()));
        }

        WideDouble square = 2 * (law.SecondFactorialMoment + law.Mean).ToWideDouble();
        for (int length = (2 * count) + 64; ; length *= 2)
        {
            work.CheckMemory(3.0 * length * Scalar.Bytes<T>(), "A table of arrivals");
            table = law.Table<T>(length + 1, work);
            WideDouble allowed = T.UnitRoundoff * table.Tails[count].ToWideDouble();
            if (square * table.Tails[length].ToWideDouble() > allowed * allowed)
                continue;
            var sums = new T[length + 1];
            for (int k = length - 1; k >= 0; k--)
                sums[k] = sums[k + 1] + table.Tails[k + 1];
            return new(sums[..count], table.Roundings(length) + length + 2);
        }
    }
}

namespace MarkovSolver.Models;

/// <summary>P(X = k) = C(r + k − 1, k) (1 − p)^r p^k, for any real shape r.</summary>
internal static class NegativeBinomial
{
    private const int MaxTerms = 200_000_000;

    /// <param name="shape">r.</param>
    /// <param name="p">p.</param>
    /// <param name="complement">1 − p, which is not to be had from p when that is near 1.</param>
    /// <param name="first">(1 − p)^r.</param>
    /// <param name="count">The length of the table.</param>
    /// <param name="needsTails">Whether to fill in the tails.</param>
    /// <param name="work">For progress.</param>
    public static CountTable<T> Table<T>(Rational shape, Estimate<T> p, Estimate<T> complement, Estimate<T> first, int count, bool needsTails, Work work) where T : struct, IScalar<T>
    {
        T r = T.FromRational(shape), half = T.One / 2;
        T Next(T probability, long k) => probability * (p.Value * (r + k) / (k + 1));
        T[] probabilities = new T[count], tails = new T[count];
        (T term, T below, int byComplement) = (first.Value, T.Zero, 0);
        for (int k = 0; k < count; term = Next(term, k++))
        {
            work.Step("Computing a negative binomial law", k, count);
            if (below <= half || Scalar.IsExact<T>())
                tails[byComplement++] = T.One - below;
            below += probabilities[k] = term;
        }

        if (needsTails && byComplement < count)
        {
            // The ratio of successive terms moves monotonically to p, so the larger of it and p bounds the rest by a geometric series.
            var beyond = default(Summation<T>);
            for (long k = count; !term.IsZero; term = Next(term, k++))
            {
                work.Step("Summing a negative binomial tail", k, MaxTerms);
                if (k > MaxTerms + (long)count)
                    throw new AccuracyException("The tail of a negative binomial law is too long to sum. Use a less extreme shape.");
                beyond.Add(term);
                WideDouble gap = WideDouble.Min(complement.Value.ToWideDouble(), 1 - Next(T.One, k).ToWideDouble());
                if (k % 8 == 0 && gap.Sign > 0 && 2 * term.ToWideDouble() <= gap * T.UnitRoundoff * beyond.Total.ToWideDouble())
                    break;
            }

            T tail = beyond.Total;
            for (int k = count - 1; k >= byComplement; k--)
                tails[k] = tail += probabilities[k];
        }

        // A tail's error is the mean of its terms', and the mean overshoot is at most the larger of the mean and p / (1 − p).
        double overshoot = (Scalar.Max(r, T.One) * p.Value / complement.Value).ToWideDouble().ToDouble();
        return new(probabilities, tails, k => first.Roundings + ((p.Roundings + 6) * (k + (needsTails && k >= byComplement ? overshoot : 0))) + 40);
    }
}

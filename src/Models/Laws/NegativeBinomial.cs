namespace MarkovSolver.Models;

/// <summary>P(X = k) = C(r + k − 1, k) (1 − p)^r p^k, for any real shape r.</summary>
/// <param name="shape">r.</param>
/// <param name="p">p.</param>
/// <param name="complement">1 − p, which is not to be had from p when that is near 1.</param>
/// <param name="first">(1 − p)^r.</param>
internal sealed class NegativeBinomial<T>(Rational shape, Estimate<T> p, Estimate<T> complement, Estimate<T> first)
    where T : struct, IScalar<T>
{
    private const int MaxTerms = 200_000_000;

    private readonly T r = T.FromRational(shape);

    /// <param name="count">The length of the table.</param>
    /// <param name="needsTails">Whether to fill in the tails.</param>
    /// <param name="work">For progress.</param>
    public CountTable<T> Table(int count, bool needsTails, Work work)
    {
        work.Spend(8.0 * count * Scalar.Seconds<T>());
        var probabilities = new T[count];
        var tails = new T[count];
        T half = T.One / 2;
        T term = first.Value;
        T below = T.Zero;

        // While what lies below is at most 1/2, its complement loses nothing.
        int byComplement = 0;
        for (int k = 0; k < count; k++)
        {
            work.Tick("Computing a negative binomial law", k, count);
            if (below <= half || Scalar.IsExact<T>())
            {
                tails[k] = T.One - below;
                byComplement = k + 1;
            }

            probabilities[k] = term;
            below += term;
            term = Next(term, k);
        }

        if (needsTails && byComplement < count)
        {
            T tail = TailFrom(count, term, work);
            for (int k = count - 1; k >= byComplement; k--)
            {
                tail += probabilities[k];
                tails[k] = tail;
            }
        }

        // A tail's error is the mean of its terms', and the mean overshoot is at most the larger of the mean and p / (1 − p).
        double overshoot = (Scalar.Max(r, T.One) * p.Value / complement.Value).ToWideDouble().ToDouble();
        double Steps(int k) => needsTails && k >= byComplement ? k + overshoot : k;
        return new(probabilities, tails, k => first.Roundings + ((p.Roundings + 6) * Steps(k)) + 40);
    }

    private T Next(T probability, long k) => probability * (p.Value * (r + k) / (k + 1));

    /// <summary>P(X ≥ start), given P(X = start).</summary>
    private T TailFrom(int start, T term, Work work)
    {
        var tail = default(Summation<T>);
        for (long k = start; !term.IsZero; k++)
        {
            work.Tick("Summing a negative binomial tail", k, MaxTerms);
            work.Spend(8 * Scalar.Seconds<T>());
            if (k > MaxTerms + (long)start)
                throw new AccuracyException("The tail of a negative binomial law is too long to sum. Use a less extreme shape.");
            tail.Add(term);
            if (k % 8 == 0 && IsRestNegligible(k, term, tail.Total))
                break;
            term = Next(term, k);
        }

        return tail.Total;
    }

    /// <summary>
    /// The ratio of successive terms moves monotonically to p, so the larger of it and p bounds the rest geometrically.
    /// </summary>
    private bool IsRestNegligible(long k, T term, T sum)
    {
        WideDouble gap = WideDouble.Min(complement.Value.ToWideDouble(), 1 - Next(T.One, k).ToWideDouble());
        return gap.Sign > 0 && 2 * term.ToWideDouble() <= gap * T.UnitRoundoff * sum.ToWideDouble();
    }
}

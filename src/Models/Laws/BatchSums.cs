namespace MarkovSolver.Models;

/// <summary>Convolutions of a sequence with the law of a batch X. They keep its length.</summary>
internal sealed class BatchSums<T>(BatchSize batch, int length, Work work) where T : struct, IScalar<T>
{
    private readonly (EstimateVector<T> Tails, EstimateVector<T> Probabilities, EstimateVector<T> Excesses) table =
        batch.Table<T>(length + 1);

    private double Roundings => batch.Continuation.IsZero ? Math.Min(batch.Listed, length) + 3 : (3 * length) + 3;

    /// <summary>P(X &gt; k).</summary>
    public Estimate<T> Above(int k) => k < table.Tails.Length ? table.Tails[k] : default;

    /// <summary>P(X = k + 1).</summary>
    public Estimate<T> Next(int k) => k < table.Tails.Length ? table.Probabilities[k] : default;

    /// <summary>E[max(X − k, 0)].</summary>
    public Estimate<T> Excess(int k) => k < table.Tails.Length ? table.Excesses[k] : default;

    /// <summary>Σ x(j) P(X &gt; n − j): what a batch carries from n or below to above it.</summary>
    public EstimateVector<T> Crossing(EstimateVector<T> x) =>
        new(Convolve(x.Values, table.Tails.Values), x.Roundings + Roundings);

    /// <summary>Σ x(j) P(X = n + 1 − j): what it carries to n + 1.</summary>
    public EstimateVector<T> Landing(EstimateVector<T> x) =>
        new(Convolve(x.Values, table.Probabilities.Values), x.Roundings + Roundings);

    /// <summary>Σ w(k) P(k batches hold n jobs), by Horner's rule.</summary>
    public EstimateVector<T> Compound(EstimateVector<T> weights)
    {
        if (batch.IsSingle)
            return weights;
        T[] sum = [];
        for (int k = weights.Length - 1; k >= 0; k--)
            sum = [weights.Values[k], .. Convolve(sum, table.Probabilities.Values)];

        // A term meets the roundings of a geometric law once for each job in it, and not for each batch.
        return new(sum, weights.Roundings + (weights.Length * (Math.Min(batch.Listed, length) + 8.0)));
    }

    private T[] Convolve(T[] x, T[] law)
    {
        work.Check();
        work.Spend(2.0 * x.Length * batch.Listed * Scalar.Seconds<T>());
        var sums = new T[x.Length];
        T continuation = T.FromRational(batch.Continuation);
        for (int n = 0; n < x.Length; n++)
        {
            int terms = Math.Min(n + 1, batch.Listed);
            sums[n] = Convolution.Of<T>(x.AsSpan(n + 1 - terms, terms), law.AsSpan(0, terms), work);
            if (n > 0 && !continuation.IsZero)
                sums[n] += continuation * sums[n - 1];
        }

        return sums;
    }
}

namespace MarkovSolver.Chains;

/// <summary>A count plus a constant.</summary>
internal sealed class ShiftedCount(CountDistribution inner, int shift) : CountDistribution
{
    public override Rational Mean => inner.Mean + shift;

    internal override Rational SecondFactorialMoment =>
        inner.SecondFactorialMoment + (2 * inner.Mean * shift) + (shift * (shift - 1L));

    internal override WideDouble TailRatio(int k) => k < shift ? 1 : inner.TailRatio(k - shift);

    internal override CountTable<T> Table<T>(int count, Work work)
    {
        int below = Math.Min(shift, count);
        CountTable<T> table = inner.Table<T>(Math.Max(1, count - below), work);
        T[] probabilities = [.. new T[below], .. table.Probabilities.AsSpan(0, count - below)];
        T[] tails = [.. Enumerable.Repeat(T.One, below), .. table.Tails.AsSpan(0, count - below)];
        return new(probabilities, tails, k => table.Roundings(Math.Max(0, k - shift)));
    }
}

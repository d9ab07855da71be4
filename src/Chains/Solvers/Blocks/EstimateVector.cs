namespace MarkovSolver.Chains;

/// <summary>Non-negative values that share one count of roundings.</summary>
internal sealed record EstimateVector<T>(T[] Values, double Roundings) where T : struct, IScalar<T>
{
    public int Length => Values.Length;

    public IEnumerable<Estimate<T>> Estimates => Values.Select(value => new Estimate<T>(value, Roundings));

    public Estimate<T> this[int index] => new(Values[index], Roundings);

    public static EstimateVector<T> Of(IEnumerable<Estimate<T>> estimates)
    {
        Estimate<T>[] all = [.. estimates];
        double roundings = all.Length == 0 ? 0 : all.Max(estimate => estimate.Roundings);
        return new(Array.ConvertAll(all, estimate => estimate.Value), roundings);
    }

    public static EstimateVector<T> Of(IEnumerable<Rational> exact) => new([.. exact.Select(T.FromRational)], 1);

    public static EstimateVector<T> Ones(int length) => new([.. Enumerable.Repeat(T.One, length)], 0);

    public static EstimateVector<T> operator +(EstimateVector<T> left, EstimateVector<T> right) => new(
        [.. left.Values.Select((value, index) => value + right.Values[index])], Math.Max(left.Roundings, right.Roundings) + 1);

    public static EstimateVector<T> operator *(EstimateVector<T> vector, Estimate<T> factor) =>
        new(Array.ConvertAll(vector.Values, value => value * factor.Value), vector.Roundings + factor.Roundings + 1);

    public static EstimateVector<T> operator /(EstimateVector<T> vector, Estimate<T> divisor) =>
        new(Array.ConvertAll(vector.Values, value => value / divisor.Value), vector.Roundings + divisor.Roundings + 1);

    public Estimate<T> Sum() => Sum(0, Length);

    /// <summary>Of the entries from first up to, not including, end.</summary>
    public Estimate<T> Sum(int first, int end) =>
        new(Summation<T>.Of(Values.AsSpan(first..end)), Roundings + Summation<T>.Roundings(end - first));

    public Estimate<T> Dot(EstimateVector<T> other)
    {
        Summation<T> sum = default;
        for (int index = 0; index < Values.Length; index++)
        {
            if (!other.Values[index].IsZero)
                sum.Add(Values[index] * other.Values[index]);
        }

        return new(sum.Total, Roundings + other.Roundings + Summation<T>.Roundings(Length) + 1);
    }

    /// <summary>Σ this[i] · other[last − i], for i from 0 to last.</summary>
    public Estimate<T> Convolve(EstimateVector<T> other, int last, Work work) => new(
        Convolution.Of<T>(Values.AsSpan(0, last + 1), other.Values.AsSpan(0, last + 1), work), Roundings + other.Roundings
            + last + 2);

    public EstimateVector<T> Slice(int first, int length) => new(Values[first..(first + length)], Roundings);

    public EstimateVector<T> Gather(int[] indices) => new(Array.ConvertAll(indices, index => Values[index]), Roundings);

    /// <summary>This vector, and then the other.</summary>
    public EstimateVector<T> Concat(EstimateVector<T> other) =>
        new([.. Values, .. other.Values], Math.Max(Roundings, other.Roundings));

    /// <summary>This row times a matrix whose entries have so many roundings.</summary>
    public EstimateVector<T> Times(DenseMatrix<T> matrix, double entryRoundings, Work work) =>
        new(matrix.FromLeft(Values, work), Roundings + entryRoundings + matrix.Rows + 1);
}

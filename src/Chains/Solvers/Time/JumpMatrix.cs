namespace MarkovSolver.Chains;

/// <summary>
/// The stochastic matrix of one jump, arranged so that each new entry of a vector gathers from one row: P for a backward vector and its
/// transpose for a forward one. A CTMC is uniformized (Jensen, 1953): P = I + Q / Λ.
/// </summary>
internal sealed record JumpMatrix<T>(SparsePattern Pattern, T[] Values, T[] Diagonal) where T : struct, IScalar<T>
{
    /// <summary>Λ: a little above the fastest exit rate, so that every state may stay put; 1 for a DTMC.</summary>
    public static Rational RateOf(SparseMatrix<T> matrix, ChainKind kind) => kind == ChainKind.Dtmc || matrix.Largest.IsZero
        ? 1
        : Rational.Parse((Enumerable.Range(0, matrix.StateCount).Max(matrix.ExitRate).ToWideDouble() * 1.02).ToString(3));

    /// <summary>Converts to the working scalar first, so that a row sums to 1 in that precision.</summary>
    public static JumpMatrix<T> Of<TSource>(SparseMatrix<TSource> matrix, ChainKind kind, Rational rate, Direction direction) where TSource : struct, IScalar<TSource>
    {
        T[] values = LargeArray.Uninitialized<T>(matrix.Pattern.EntryCount), diagonal = new T[matrix.StateCount];
        T uniform = T.FromRational(rate);
        for (int state = 0; state < matrix.StateCount; state++)
        {
            Span<T> row = values.AsSpan(matrix.Pattern.RowStart[state]..matrix.Pattern.RowStart[state + 1]);
            for (int k = 0; k < row.Length; k++)
                row[k] = Scalar.Convert<TSource, T>(matrix.RowValues(state)[k]);
            T exit = Summation<T>.Of(row), stay = kind == ChainKind.Dtmc ? Scalar.Convert<TSource, T>(matrix.SelfLoop(state)) : uniform - exit;
            T total = kind == ChainKind.Dtmc ? exit + stay : uniform;
            diagonal[state] = stay / total;
            foreach (ref T value in row)
                value /= total;
        }

        if (direction == Direction.Backward)
            return new(matrix.Pattern, values, diagonal);
        (SparsePattern reversed, T[] transposed) = matrix.Pattern.Transpose((_, entry) => values[entry]);
        return new(reversed, transposed, diagonal);
    }

    /// <summary>One entry of the vector after the jump.</summary>
    public T Gather(int row, ReadOnlySpan<T> vector)
    {
        (int first, int end) = (Pattern.RowStart[row], Pattern.RowStart[row + 1]);
        if (end - first > JumpMatrix.ShortRow)
            return GatherPairwise(first, end, vector) + (Diagonal[row] * vector[row]);
        T sum = Diagonal[row] * vector[row];
        for (int entry = first; entry < end; entry++)
            sum += Values[entry] * vector[Pattern.Columns[entry]];
        return sum;
    }

    /// <summary>The roundings of one such entry.</summary>
    public double GatherRoundings => Math.Max(Math.Min(Pattern.LongestRow, JumpMatrix.ShortRow), Summation<T>.Roundings(Pattern.LongestRow) + 1) + 1;

    private T GatherPairwise(int first, int end, ReadOnlySpan<T> vector)
    {
        var sum = default(Summation<T>);
        for (int entry = first; entry < end; entry++)
            sum.Add(Values[entry] * vector[Pattern.Columns[entry]]);
        return sum.Total;
    }
}

internal static class JumpMatrix
{
    /// <summary>Longer rows are summed pairwise, or one state with a million predecessors would spoil the bound.</summary>
    public const int ShortRow = 24;
}

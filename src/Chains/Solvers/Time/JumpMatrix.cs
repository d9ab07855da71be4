namespace MarkovSolver.Chains;

/// <summary>
/// The stochastic matrix of one jump, arranged so that each new entry of a vector gathers from one row: P for a backward vector
/// and its transpose for a forward one. A CTMC is uniformized (Jensen, 1953): P = I + Q / Λ.
/// </summary>
internal sealed record JumpMatrix<T>(SparsePattern Pattern, T[] Values, T[] Diagonal) where T : struct, IScalar<T>
{
    /// <summary>The roundings of one entry of the vector after a jump: those of the longest sum, and of a product.</summary>
    public double GatherRoundings
    {
        get
        {
            int plain = Math.Min(Pattern.LongestRow, JumpMatrix.ShortRow);
            int pairwise = Summation<T>.Roundings(Pattern.LongestRow) + 1;
            return Math.Max(plain, pairwise) + 1;
        }
    }

    /// <summary>Λ: a little above the fastest exit rate, so that every state may stay put; 1 for a DTMC.</summary>
    public static Rational RateOf(SparseMatrix<T> matrix, ChainKind kind, Work? work = null)
    {
        if (kind == ChainKind.Dtmc || matrix.Largest.IsZero)
            return 1;
        T fastest = T.Zero;
        for (int state = 0; state < matrix.StateCount; state++)
        {
            work?.Check();
            fastest = Scalar.Max(fastest, matrix.ExitRate(state));
        }

        return Rational.Parse((fastest.ToWideDouble() * 1.02).ToString(3));
    }

    /// <summary>Converts to the working scalar first, so that a row sums to 1 in that precision.</summary>
    public static JumpMatrix<T> Of<TSource>(
        SparseMatrix<TSource> matrix, ChainKind kind, Rational rate, Direction direction, Work work)
        where TSource : struct, IScalar<TSource>
    {
        T[] values = LargeArray.Uninitialized<T>(matrix.Pattern.EntryCount);
        var diagonal = new T[matrix.StateCount];
        T uniform = T.FromRational(rate);
        for (int state = 0; state < matrix.StateCount; state++)
        {
            Span<T> row = values.AsSpan(matrix.Pattern.RowStart[state]..matrix.Pattern.RowStart[state + 1]);
            for (int k = 0; k < row.Length; k++)
                row[k] = Scalar.Convert<TSource, T>(matrix.RowValues(state)[k]);
            T exit = Summation<T>.Of(row);
            T stay = kind == ChainKind.Dtmc ? Scalar.Convert<TSource, T>(matrix.SelfLoop(state)) : uniform - exit;
            T total = kind == ChainKind.Dtmc ? exit + stay : uniform;
            diagonal[state] = stay / total;
            foreach (ref T value in row)
            {
                work.Check();
                value /= total;
            }
        }

        if (direction == Direction.Backward)
            return new(matrix.Pattern, values, diagonal);
        (SparsePattern reversed, T[] transposed) = matrix.Pattern.Transpose((_, entry) => values[entry], work);
        return new(reversed, transposed, diagonal);
    }

    /// <summary>One entry of the vector after the jump.</summary>
    public T Gather(int row, ReadOnlySpan<T> vector, Work work)
    {
        int first = Pattern.RowStart[row];
        int end = Pattern.RowStart[row + 1];
        if (end - first > JumpMatrix.ShortRow)
            return GatherPairwise(first, end, vector, work) + (Diagonal[row] * vector[row]);
        T sum = Diagonal[row] * vector[row];
        for (int entry = first; entry < end; entry++)
            sum += Values[entry] * vector[Pattern.Columns[entry]];
        return sum;
    }

    private T GatherPairwise(int first, int end, ReadOnlySpan<T> vector, Work work)
    {
        var sum = default(Summation<T>);
        for (int entry = first; entry < end; entry++)
        {
            work.Tick<T>(entry);
            sum.Add(Values[entry] * vector[Pattern.Columns[entry]]);
        }

        return sum.Total;
    }
}

internal static class JumpMatrix
{
    /// <summary>Longer rows are summed pairwise, or one state with a million predecessors would spoil the bound.</summary>
    public const int ShortRow = 24;
}

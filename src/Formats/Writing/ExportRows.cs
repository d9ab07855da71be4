namespace MarkovSolver.Formats;

/// <summary>
/// A chain's entries as they are written: row by row, with the diagonal in its place and with all their digits.
/// </summary>
internal sealed class ExportRows<T>(SparseMatrix<T> matrix, bool isGenerator, Work work) where T : struct, IScalar<T>
{
    private readonly int batchMask = Math.Min(Scalar.Batch<T>(), 1 << 13) - 1;
    private T latest = T.Zero;
    private string latestText = "0";
    private int visited;

    public int StateCount => matrix.StateCount;

    public long Count()
    {
        long count = 0;
        for (int state = 0; state < StateCount; state++)
        {
            work.Step("Writing", state, StateCount);
            count += Length(state);
        }

        return count;
    }

    public int Length(int state)
    {
        int others = matrix.Pattern.Row(state).Length;
        bool hasDiagonal = isGenerator ? others > 0 : !matrix.SelfLoop(state).IsZero;
        return hasDiagonal ? others + 1 : others;
    }

    public void ForEach(Action<int, int, T> visit)
    {
        for (int from = 0; from < StateCount; from++)
            ForEach(from, visit);
    }

    public void ForEach(int from, Action<int, int, T> visit)
    {
        ReadOnlySpan<int> row = matrix.Pattern.Row(from);
        EntryValues<T> values = matrix.RowValues(from);
        T diagonal = isGenerator ? -matrix.ExitRate(from) : matrix.SelfLoop(from);
        int place = ~row.BinarySearch(from);
        for (int k = 0; k <= row.Length; k++)
        {
            visited++;
            if ((visited & batchMask) == 0)
                work.Report("Writing", (double)from / StateCount);
            if (k == place && !diagonal.IsZero)
                visit(from, from, diagonal);
            if (k < row.Length)
                visit(from, row[k], values[k]);
        }
    }

    public string Text(T value)
    {
        if (value != latest)
        {
            latest = value;
            latestText = value is Rational exact ? exact.ToShortString() : value.ToString()!;
        }

        return latestText;
    }
}

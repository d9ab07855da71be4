namespace MarkovSolver.Chains;

/// <summary>Which state leads to which: compressed rows with ascending columns and no diagonal.</summary>
internal sealed class SparsePattern(int[] rowStart, int[] columns)
{
    private int? longestRow;

    public int[] RowStart { get; } = rowStart;

    /// <summary>May be longer than <see cref="EntryCount"/>.</summary>
    public int[] Columns { get; } = columns;

    public int StateCount => RowStart.Length - 1;

    public int EntryCount => RowStart[^1];

    public int LongestRow => longestRow ??= Enumerable.Range(0, StateCount).Max(state => RowStart[state + 1] - RowStart[state]);

    public ReadOnlySpan<int> Row(int state) => Columns.AsSpan(RowStart[state], RowStart[state + 1] - RowStart[state]);

    /// <summary>The position of an entry, or −1.</summary>
    public int Find(int from, int to) => Row(from).BinarySearch(to) is >= 0 and int offset ? RowStart[from] + offset : -1;

    public bool SameAs(SparsePattern other) =>
        ReferenceEquals(this, other)
        || (RowStart.AsSpan().SequenceEqual(other.RowStart) && Columns.AsSpan(0, EntryCount).SequenceEqual(other.Columns.AsSpan(0, EntryCount)));

    /// <summary>The reversed transitions, with their values.</summary>
    public (SparsePattern Pattern, TValue[] Values) Transpose<TValue>(Func<int, int, TValue> valueOfRowAndEntry)
    {
        int[] start = new int[StateCount + 1];
        foreach (int column in Columns.AsSpan(0, EntryCount))
            start[column + 1]++;
        Indices.Accumulate(start);
        int[] next = start[..^1], rows = LargeArray.Uninitialized<int>(EntryCount);
        TValue[] values = LargeArray.Uninitialized<TValue>(EntryCount);
        for (int row = 0; row < StateCount; row++)
        {
            for (int entry = RowStart[row]; entry < RowStart[row + 1]; entry++)
            {
                int slot = next[Columns[entry]]++;
                rows[slot] = row;
                values[slot] = valueOfRowAndEntry(row, entry);
            }
        }

        return (new(start, rows), values);
    }

    /// <summary>The reversed transitions.</summary>
    public SparsePattern Transpose() => Transpose(static (_, _) => false).Pattern;

    /// <summary>The marked states and all that they lead to, entering only states that are allowed.</summary>
    public bool[] Reach(bool[] marked, bool[]? allowed = null)
    {
        bool[] reached = [.. marked];
        int[] queue = LargeArray.Uninitialized<int>(StateCount);
        int tail = 0;
        for (int state = 0; state < StateCount; state++)
        {
            if (marked[state])
                queue[tail++] = state;
        }

        for (int head = 0; head < tail; head++)
        {
            foreach (int next in Row(queue[head]))
            {
                if (!reached[next] && allowed?[next] != false)
                    reached[queue[tail++] = next] = true;
            }
        }

        return reached;
    }
}

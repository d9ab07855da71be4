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

    public int LongestRow => longestRow ??= FindLongestRow();

    public ReadOnlySpan<int> Row(int state) => Columns.AsSpan(RowStart[state], RowStart[state + 1] - RowStart[state]);

    /// <summary>The position of an entry, or −1.</summary>
    public int Find(int from, int to)
    {
        int offset = Row(from).BinarySearch(to);
        return offset >= 0 ? RowStart[from] + offset : -1;
    }

    public bool SameAs(SparsePattern other) =>
        ReferenceEquals(this, other)
        || (RowStart.AsSpan().SequenceEqual(other.RowStart)
            && Columns.AsSpan(0, EntryCount).SequenceEqual(other.Columns.AsSpan(0, EntryCount)));

    /// <summary>The reversed transitions, with their values.</summary>
    public (SparsePattern Pattern, TValue[] Values) Transpose<TValue>(
        Func<int, int, TValue> valueOfRowAndEntry, Work? work = null)
    {
        int[] start = new int[StateCount + 1];
        CancellationToken cancellation = work?.Cancellation ?? default;
        foreach (int column in Columns.AsSpan(0, EntryCount))
        {
            cancellation.ThrowIfCancellationRequested();
            start[column + 1]++;
        }

        Indices.Accumulate(start);
        int[] next = start[..^1];
        int[] rows = LargeArray.Uninitialized<int>(EntryCount);
        TValue[] values = LargeArray.Uninitialized<TValue>(EntryCount);
        for (int row = 0; row < StateCount; row++)
        {
            cancellation.ThrowIfCancellationRequested();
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
    public SparsePattern Transpose(Work? work = null) => Transpose(static (_, _) => false, work).Pattern;

    /// <summary>The marked states and all that they lead to, entering only states that are allowed.</summary>
    public bool[] Reach(bool[] marked, bool[]? allowed = null, Work? work = null)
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
            work?.Check();
            foreach (int next in Row(queue[head]))
            {
                if (reached[next] || allowed?[next] == false)
                    continue;
                reached[next] = true;
                queue[tail++] = next;
            }
        }

        return reached;
    }

    private int FindLongestRow()
    {
        int longest = 0;
        for (int state = 0; state < StateCount; state++)
            longest = Math.Max(longest, RowStart[state + 1] - RowStart[state]);
        return longest;
    }
}

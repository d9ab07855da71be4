using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>
/// A transition or a reward as its file spells it. The value and the action are words of a <see cref="WordPool"/>.
/// </summary>
internal readonly record struct ValueLine(int From, int To, int Value, int Action, int Number);

/// <summary>The transitions or the rewards of one file, with parallel lines kept apart and in their order.</summary>
internal sealed class ValueLines(string source, WordPool values, WordPool actions, ReadingMemory memory)
{
    /// <summary>So many lines must come before a header is believed.</summary>
    private const int Trial = 1 << 12;

    private ValueLine[] lines = [];
    private bool isGrouped = true;

    public int Count { get; private set; }

    /// <summary>How many lines a header says that there are.</summary>
    public long Promised { get; set; }

    public Span<ValueLine> All => lines.AsSpan(0, Count);

    /// <summary>Takes the lines that leave a state off the front of sorted lines.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<ValueLine> TakeRow(scoped ref Span<ValueLine> rest, int from)
    {
        int length = 0;
        while (length < rest.Length && rest[length].From == from)
            length++;
        Span<ValueLine> row = rest[..length];
        rest = rest[length..];
        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int from, int to, ReadOnlySpan<byte> value, ReadOnlySpan<byte> action, int number)
    {
        if (Count == lines.Length)
            memory.Grow(ref lines, Count < Trial ? 0 : Promised);
        isGrouped &= Count == 0 || lines[Count - 1].From <= from;
        lines[Count] = new(from, to, values.Intern(value), actions.Intern(action), number);
        Count++;
    }

    public ChainFormatException Error(ValueLine line, string cause) => new(source, line.Number, cause);

    /// <summary>Orders the lines by source and then by target. Parallel ones stay in the file's order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sort(int stateCount, Work work)
    {
        if (!isGrouped)
            Group(stateCount, work);
        Span<ValueLine> rest = All;
        long[] keys = [];
        for (int done = 0; !rest.IsEmpty; done++)
        {
            work.Step("Reading rewards", done, stateCount);
            Span<ValueLine> row = TakeRow(ref rest, rest[0].From);
            if (keys.Length < row.Length)
                keys = new long[row.Length];
            bool isSorted = true;
            for (int k = 0; k < row.Length; k++)
            {
                keys[k] = ((long)row[k].To << 32) + k;
                isSorted &= k == 0 || keys[k - 1] < keys[k];
            }

            if (!isSorted)
                keys.AsSpan(0, row.Length).Sort(row);
        }
    }

    private void Group(int stateCount, Work work)
    {
        double bytes = (5.0 * sizeof(int) * Count) + ((double)sizeof(int) * stateCount);
        memory.Take(bytes);
        int[] next = new int[stateCount + 1];
        foreach (ValueLine line in All)
            next[line.From + 1]++;
        Indices.Accumulate(next);
        var grouped = new ValueLine[Count];
        for (int k = 0; k < Count; k++)
        {
            work.Step("Reading rewards", k, Count);
            grouped[next[lines[k].From]++] = lines[k];
        }

        lines = grouped;
        isGrouped = true;
        memory.Release(bytes);
    }
}

using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>Some rows of a matrix, with the codes of the thread that wrote them.</summary>
internal sealed class RowBatch<T> where T : struct, IScalar<T>
{
    /// <summary>Each entry's column above its code.</summary>
    public long[] Entries = [];

    public int EntryCount { get; set; }

    public List<(int State, T Value)> SelfLoops { get; } = [];

    public RowWriter<T>? Writer { get; set; }
}

/// <summary>Turns the moves of states into rows: sorted by column, with the moves to one state merged. For one thread.</summary>
/// <param name="generator">The thread's own.</param>
/// <param name="keys">The packed states, sorted.</param>
internal sealed class RowWriter<T>(MoveGenerator generator, ulong[] keys) where T : struct, IScalar<T>
{
    private const int ShortRow = 24;

    private readonly MemoryAccount memory = generator.Model.Memory;
    private readonly StateIndex index = new(keys, generator.Model.Layout.Width);

    public RateTable<T> Rates { get; } = new(generator.Model.Numbers);

    /// <summary>For each of its codes so far, that in the matrix.</summary>
    public List<int> MatrixCodes { get; } = [];

    /// <param name="first">The first state.</param>
    /// <param name="ends">Receives the end of each row within the batch.</param>
    /// <param name="isDeadlock">For all states. One with no move gets a self-loop.</param>
    /// <param name="batch">Is filled anew.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(int first, Span<int> ends, bool[] isDeadlock, RowBatch<T> batch)
    {
        batch.Writer = this;
        batch.SelfLoops.Clear();
        int count = 0;
        for (int state = first; state < first + ends.Length; state++)
        {
            memory.Work.Check();
            generator.Clear();
            generator.AddMoves(index[state]);
            if (generator.Count == 0)
            {
                isDeadlock[state] = true;
                batch.SelfLoops.Add((state, T.One));
            }

            if (count + generator.Count > batch.Entries.Length)
                LargeArray.Resize(ref batch.Entries, count, (count + generator.Count) * 3 / 2, memory);
            Span<long> row = batch.Entries.AsSpan(count, generator.Count);
            ListSorted(state, row);
            count += Merge(state, row, batch);
            ends[state - first] = count;
        }

        batch.EntryCount = count;
    }

    /// <summary>Each move as its column above its weight, so that sorting the numbers sorts the columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ListSorted(int state, Span<long> row)
    {
        for (int move = 0; move < row.Length; move++)
        {
            long entry = ((long)index.Find(generator.Target(move), state) << 32) | (uint)move;
            int place = move;
            for (; row.Length <= ShortRow && place > 0 && row[place - 1] > entry; place--)
                row[place] = row[place - 1];
            row[place] = entry;
        }

        if (row.Length > ShortRow)
            row.Sort();

        // Moves to one state stay in the order of the model's text, as the weights' numbers differ between threads.
        foreach (ref long entry in row)
            entry += generator.Weight((int)entry) - (int)entry;
    }

    /// <summary>Leaves the row's entries at its front, and returns their count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Merge(int state, Span<long> row, RowBatch<T> batch)
    {
        int count = 0;
        for (int next = 0; next < row.Length;)
        {
            long column = row[next] >> 32;
            int end = next + 1;
            while (end < row.Length && row[end] >> 32 == column)
                end++;
            if (column == state)
                batch.SelfLoops.Add((state, Rates.Sum(row[next..end])));
            else
                row[count++] =
                    (column << 32) | (uint)(end == next + 1 ? Rates.CodeOf((int)row[next]) : Rates.CodeOf(row[next..end]));
            next = end;
        }

        return count;
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MarkovSolver.Formats;

/// <summary>
/// Writes the matrix of a model whose states are known, in arrays that are made once, at their final size. The moves are
/// generated a second time, in the states' own order, which is quicker than storing and renumbering them.
/// </summary>
internal sealed class MatrixAssembler<T> where T : struct, IScalar<T>
{
    private const int MovesPerBatch = 1 << 15;
    private const int BatchesPerThread = 8;
    private const int WorthThreads = 50_000;

    private readonly Crew crew;
    private readonly ulong[] keys;
    private readonly MemoryAccount memory;
    private readonly RowWriter<T> own;
    private readonly RowWriter<T>?[] helpers;
    private readonly int[] start;
    private readonly int[] columns;
    private readonly int rowsPerBatch;
    private EntryCodes codes;
    private T[]? selfLoops;

    /// <param name="generator">The model's own.</param>
    /// <param name="crew">Those for other threads.</param>
    /// <param name="keys">The packed states, sorted.</param>
    /// <param name="moveCount">The moves between different states.</param>
    public MatrixAssembler(MoveGenerator generator, Crew crew, ulong[] keys, int moveCount)
    {
        (this.crew, this.keys) = (crew, keys);
        memory = generator.Model.Memory;
        own = new(generator, keys);
        helpers = new RowWriter<T>[crew.Size];
        int stateCount = keys.Length / generator.Model.Layout.Width;
        memory.Take(Bytes(stateCount, moveCount));
        start = LargeArray.Uninitialized<int>(stateCount + 1);
        columns = LargeArray.Uninitialized<int>(moveCount);
        codes = new(moveCount, distinct: 1);
        IsDeadlock = new bool[stateCount];
        rowsPerBatch = Math.Max(1, MovesPerBatch / ((moveCount / stateCount) + 1));
    }

    /// <summary>The states with no move, each of which got a self-loop.</summary>
    public bool[] IsDeadlock { get; }

    private int StateCount => IsDeadlock.Length;

    /// <summary>What the matrix takes at least: a column and a code for each entry.</summary>
    public static double Bytes(int stateCount, long moveCount) => (5.0 * moveCount) + (5.0 * stateCount);

    public SparseMatrix<T> Assemble()
    {
        List<RowBatch<T>> batches = [];
        start[0] = 0;
        for (int first = 0; first < StateCount;)
        {
            bool isShared = StateCount >= WorthThreads && crew.IsUseful;
            int count = Math.Min(isShared ? crew.Size * BatchesPerThread : 1, ((StateCount - first - 1) / rowsPerBatch) + 1);
            while (batches.Count < count)
                batches.Add(new());
            if (StateCount > rowsPerBatch)
                memory.Work.Report("Assembling the matrix", (double)first / StateCount);
            first = WriteRound(first, batches[..count], isShared);
        }

        foreach (RowWriter<T> helper in helpers.OfType<RowWriter<T>>())
            own.Rates.CoverErrorsOf(helper.Rates);
        T[] values = own.Rates.Values();
        T largest = values.Aggregate(T.Zero, Scalar.Max);
        SparseMatrix<T> matrix = new(new(start, columns), new(values, codes), selfLoops, largest, own.Rates.Roundings);
        return own.Rates.LowParts(codes) is { } lowParts ? matrix.WithLowParts(_ => lowParts) : matrix;
    }

    /// <summary>Returns the next state.</summary>
    private int WriteRound(int first, List<RowBatch<T>> batches, bool isShared)
    {
        int FirstOf(int batch) => (int)Math.Min(StateCount, first + ((long)batch * rowsPerBatch));
        Span<int> Ends(int batch) => start.AsSpan((FirstOf(batch) + 1)..(FirstOf(batch + 1) + 1));
        void Write(RowWriter<T> writer, int batch) => writer.Write(FirstOf(batch), Ends(batch), IsDeadlock, batches[batch]);
        if (isShared)
            crew.Run(batches.Count, (member, generator, batch) => Write(helpers[member] ??= new(generator, keys), batch));
        else
            Write(own, 0);

        int[] offsets = [start[first], .. batches.Select(batch => batch.EntryCount)];
        Indices.Accumulate(offsets);
        batches.ForEach(batch => Admit(batch, start[first]));
        memory.Work.For(batches.Count, batch => Copy(batches[batch], offsets[batch], Ends(batch)));
        return FirstOf(batches.Count);
    }

    /// <summary>What only one thread can do: to give new values their codes, and to store the self-loops.</summary>
    private void Admit(RowBatch<T> batch, int written)
    {
        RowWriter<T> writer = batch.Writer!;
        for (int code = writer.MatrixCodes.Count; writer != own && code < writer.Rates.Count; code++)
            writer.MatrixCodes.Add(own.Rates.CodeOf(writer.Rates, code));
        if (EntryCodes.WidthFor(own.Rates.Count) is int width && width > codes.Width)
        {
            memory.Take((double)width * codes.Length);
            memory.Release((double)codes.Width * codes.Length);
            codes = codes.Widened(written, own.Rates.Count, memory.Work);
        }

        if (batch.SelfLoops.Count > 0 && selfLoops is null)
        {
            selfLoops = LargeArray.Uninitialized<T>(StateCount, memory);
            Array.Fill(selfLoops, T.Zero);
        }

        foreach ((int state, T value) in batch.SelfLoops)
            selfLoops![state] = value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Copy(RowBatch<T> batch, int offset, Span<int> ends)
    {
        ReadOnlySpan<int> matrixCodes = CollectionsMarshal.AsSpan(batch.Writer!.MatrixCodes);
        ReadOnlySpan<long> entries = batch.Entries.AsSpan(0, batch.EntryCount);
        for (int k = 0; k < entries.Length; k++)
        {
            columns[offset + k] = (int)(entries[k] >> 32);
            codes[offset + k] = matrixCodes.IsEmpty ? (int)entries[k] : matrixCodes[(int)entries[k]];
        }

        foreach (ref int end in ends)
            end += offset;
    }
}

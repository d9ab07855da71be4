using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>Entries (row, column, value) in any order, on their way into a <see cref="SparseMatrix{T}"/>.</summary>
/// <param name="memory">Counts them, and the matrix, with whatever else shares the limit.</param>
internal sealed class Triplets<T>(MemoryAccount memory) where T : struct, IScalar<T>
{
    private int[] rows = [];
    private int[] columns = [];
    private T[] values = [];

    /// <param name="work">Its memory limit and its cancellation hold; by default, the default limit.</param>
    public Triplets(Work? work = null) : this(new MemoryAccount(work, "Storing the transitions")) { }

    public int Count { get; private set; }

    /// <summary>Is kept in step with the entries, which must then be positive and off the diagonal.</summary>
    public EntryShares? Shares { get; init; }

    public Span<int> Rows => rows.AsSpan(0, Count);

    public Span<int> Columns => columns.AsSpan(0, Count);

    public Span<T> Values => values.AsSpan(0, Count);

    private static int EntryBytes => (2 * sizeof(int)) + Unsafe.SizeOf<T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int row, int column, T value)
    {
        if (Count == rows.Length)
            Grow();
        if (RuntimeHelpers.IsReferenceOrContainsReferences<T>())
            memory.Take(Scalar.HeapBytes(value));
        rows[Count] = row;
        columns[Count] = column;
        values[Count++] = value;
    }

    public void Reserve(long capacity)
    {
        if (capacity <= rows.Length)
            return;
        Limits.CheckTransitions(capacity);
        memory.Work.CheckMemory((double)capacity * EntryBytes, "Storing the transitions");
        LargeArray.Resize(ref values, Count, (int)capacity, memory);
        LargeArray.Resize(ref rows, Count, (int)capacity, memory);
        LargeArray.Resize(ref columns, Count, (int)capacity, memory);
        Shares?.Reserve((int)capacity);
    }

    public void Transpose() => (rows, columns) = (columns, rows);

    /// <summary>Builds the matrix from non-negative entries. It may take over the storage, so this object is spent.</summary>
    public SparseMatrix<T> ToMatrix(int stateCount, double entryRoundings, RawEntries<T>? raw = null)
    {
        memory.Take((stateCount + 1.0) * sizeof(int));
        int[] start = new int[stateCount + 1];
        bool isGrouped = true;
        int previous = 0;
        CancellationToken cancellation = memory.Work.Cancellation;
        foreach (int row in Rows)
        {
            cancellation.ThrowIfCancellationRequested();
            start[row + 1]++;
            isGrouped &= row >= previous;
            previous = row;
        }

        Indices.Accumulate(start);
        if (isGrouped)
            return SparseMatrixBuilder<T>.FromRows(start, columns, values, entryRoundings, memory, raw, Shares);

        memory.Take((double)stateCount * sizeof(int));
        Shares?.Group(Rows, start);
        int[] next = start[..^1];
        int[] groupedColumns = LargeArray.Uninitialized<int>(Count, memory);
        T[] groupedValues = LargeArray.Uninitialized<T>(Count, memory);
        for (int entry = 0; entry < Count; entry++)
        {
            cancellation.ThrowIfCancellationRequested();
            int slot = next[rows[entry]]++;
            groupedColumns[slot] = columns[entry];
            groupedValues[slot] = values[entry];
        }

        return SparseMatrixBuilder<T>.FromRows(start, groupedColumns, groupedValues, entryRoundings, memory, raw, Shares);
    }

    private void Grow()
    {
        Limits.CheckTransitions(Count + 1L);
        Reserve(memory.NextCapacity(Count, EntryBytes, Limits.MaxTransitions));
    }
}

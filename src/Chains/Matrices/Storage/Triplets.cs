using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>Entries (row, column, value) in any order, on their way into a <see cref="SparseMatrix{T}"/>.</summary>
internal sealed class Triplets<T> where T : struct, IScalar<T>
{
    private int[] rows = [];
    private int[] columns = [];
    private T[] values = [];

    public int Count { get; private set; }

    public Span<int> Rows => rows.AsSpan(0, Count);

    public Span<int> Columns => columns.AsSpan(0, Count);

    public Span<T> Values => values.AsSpan(0, Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int row, int column, T value)
    {
        if (Count == rows.Length)
            Reserve(Math.Max(Count + 16L, Math.Min(2L * Count, Limits.MaxTransitions)));
        rows[Count] = row;
        columns[Count] = column;
        values[Count++] = value;
    }

    public void Reserve(long capacity)
    {
        if (capacity <= rows.Length)
            return;
        Limits.CheckTransitions(capacity);
        Limits.CheckMemory(((double)capacity + Count) * ((2 * sizeof(int)) + Unsafe.SizeOf<T>()), null, "Storing the transitions");
        LargeArray.Resize(ref rows, Count, (int)capacity);
        LargeArray.Resize(ref columns, Count, (int)capacity);
        LargeArray.Resize(ref values, Count, (int)capacity);
    }

    public void Transpose() => (rows, columns) = (columns, rows);

    /// <summary>Builds the matrix from non-negative entries. It may take over the storage, so this object is spent afterwards.</summary>
    public SparseMatrix<T> ToMatrix(int stateCount, double entryRoundings)
    {
        int[] start = new int[stateCount + 1];
        bool isGrouped = true;
        int previous = 0;
        foreach (int row in Rows)
        {
            start[row + 1]++;
            isGrouped &= row >= previous;
            previous = row;
        }

        Indices.Accumulate(start);
        if (isGrouped)
            return SparseMatrixBuilder<T>.FromRows(start, columns, values, entryRoundings);

        int[] next = start[..^1], groupedColumns = LargeArray.Uninitialized<int>(Count);
        T[] groupedValues = LargeArray.Uninitialized<T>(Count);
        for (int entry = 0; entry < Count; entry++)
        {
            int slot = next[rows[entry]]++;
            groupedColumns[slot] = columns[entry];
            groupedValues[slot] = values[entry];
        }

        return SparseMatrixBuilder<T>.FromRows(start, groupedColumns, groupedValues, entryRoundings);
    }
}

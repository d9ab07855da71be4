using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MarkovSolver.Chains;

/// <summary>Assembles a <see cref="SparseMatrix{T}"/> row by row from non-negative entries in any order. Repeats are added and zeros dropped.</summary>
internal sealed class SparseMatrixBuilder<T> where T : struct, IScalar<T>
{
    private readonly List<int> rowStart = [0];
    private readonly double entryRoundings;
    private List<T>? selfLoops;
    private int[] columns;
    private T[] values;
    private int count;
    private int mergeRoundings;
    private T largest;

    public SparseMatrixBuilder(double entryRoundings, int capacity = 16)
        : this(entryRoundings, LargeArray.Uninitialized<int>(capacity), LargeArray.Uninitialized<T>(capacity)) { }

    private SparseMatrixBuilder(double entryRoundings, int[] columns, T[] values)
    {
        this.entryRoundings = entryRoundings;
        this.columns = columns;
        this.values = values;
    }

    public int RowCount => rowStart.Count - 1;

    public int EntryCount => count;

    /// <summary>Builds from entries grouped by row, compacting the given arrays in place.</summary>
    public static SparseMatrix<T> FromRows(int[] start, int[] columns, T[] values, double entryRoundings)
    {
        var builder = new SparseMatrixBuilder<T>(entryRoundings, columns, values);
        builder.rowStart.Capacity = start.Length;
        for (int row = 0; row + 1 < start.Length; row++)
            builder.Close(start[row], start[row + 1]);
        return builder.Build();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int column, T value)
    {
        if (count == columns.Length)
            Grow();
        columns[count] = column;
        values[count++] = value;
    }

    public void EndRow() => Close(rowStart[^1], count);

    public SparseMatrix<T> Build()
    {
        if (selfLoops is not null)
            PadSelfLoops(RowCount);
        return new(new SparsePattern([.. rowStart], columns), values, selfLoops?.ToArray(), largest, entryRoundings + mergeRoundings);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SortRow(Span<int> keys, Span<T> items)
    {
        if (keys.Length > 24)
        {
            for (int i = 1; i < keys.Length; i++)
            {
                if (keys[i] < keys[i - 1])
                {
                    keys.Sort(items);
                    return;
                }
            }

            return;
        }

        for (int i = 1; i < keys.Length; i++)
        {
            (int key, T item, int j) = (keys[i], items[i], i);
            for (; j > 0 && keys[j - 1] > key; j--)
                (keys[j], items[j]) = (keys[j - 1], items[j - 1]);
            (keys[j], items[j]) = (key, item);
        }
    }

    /// <summary>Makes the entries from first to end the next row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Close(int first, int end)
    {
        SortRow(columns.AsSpan(first..end), values.AsSpan(first..end));
        int row = RowCount, kept = rowStart[^1];
        for (int entry = first; entry < end;)
        {
            int column = columns[entry], repeats = 1;
            while (entry + repeats < end && columns[entry + repeats] == column)
                repeats++;
            T value = values[entry];
            if (repeats > 1)
            {
                value = Summation<T>.Of(values.AsSpan(entry, repeats));
                mergeRoundings = Math.Max(mergeRoundings, Summation<T>.Roundings(repeats));
            }

            entry += repeats;
            if (value.IsZero)
                continue;
            if (column == row)
            {
                PadSelfLoops(row).Add(value);
                continue;
            }

            if (value > largest)
                largest = value;
            columns[kept] = column;
            values[kept++] = value;
        }

        count = kept;
        rowStart.Add(kept);
    }

    private List<T> PadSelfLoops(int length)
    {
        selfLoops ??= [];
        int filled = selfLoops.Count;
        CollectionsMarshal.SetCount(selfLoops, length);
        CollectionsMarshal.AsSpan(selfLoops)[filled..].Clear();
        return selfLoops;
    }

    private void Grow()
    {
        Limits.CheckTransitions(count + 1L);
        int capacity = (int)Math.Min(Math.Max(16, 2L * count), Limits.MaxTransitions);
        Limits.CheckMemory(((double)capacity + count) * (sizeof(int) + Unsafe.SizeOf<T>()), null, "Storing the transitions");
        LargeArray.Resize(ref columns, count, capacity);
        LargeArray.Resize(ref values, count, capacity);
    }
}

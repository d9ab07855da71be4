using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Assembles a <see cref="SparseMatrix{T}"/> row by row from non-negative entries in any order.
/// Repeats are added and zeros dropped. It keeps to the memory limit, and each row is a checkpoint.
/// </summary>
internal sealed class SparseMatrixBuilder<T> where T : struct, IScalar<T>
{
    /// <summary>Rows up to this length are sorted by insertion.</summary>
    private const int ShortRow = 24;

    private readonly double entryRoundings;
    private readonly MemoryAccount memory;
    private readonly CancellationToken cancellation;
    private int[] rowStart = [0];
    private int[] columns;
    private T[] values;
    private T[] selfLoops = [];
    private int rowCount;
    private int count;
    private int mergeRoundings;
    private T largest;
    private int[] spareKeys = [];

    /// <param name="entryRoundings">How far an entry may be from the number it stands for.</param>
    /// <param name="capacity">The entries to make room for.</param>
    /// <param name="work">Its memory limit and its cancellation hold; by default, the default limit.</param>
    public SparseMatrixBuilder(double entryRoundings, int capacity = 16, Work? work = null)
        : this(entryRoundings, new MemoryAccount(work, "Storing the transitions"), capacity) { }

    /// <summary>Shares its limit with whatever else the account counts.</summary>
    public SparseMatrixBuilder(double entryRoundings, MemoryAccount memory, int capacity = 16)
        : this(entryRoundings, memory, [], [])
    {
        memory.Take((double)capacity * EntryBytes);
        columns = LargeArray.Uninitialized<int>(capacity);
        values = LargeArray.Uninitialized<T>(capacity);
    }

    private SparseMatrixBuilder(double entryRoundings, MemoryAccount memory, int[] columns, T[] values)
    {
        this.entryRoundings = entryRoundings;
        this.memory = memory;
        cancellation = memory.Work.Cancellation;
        this.columns = columns;
        this.values = values;
    }

    public int RowCount => rowCount;

    public int EntryCount => count;

    /// <summary>Is told of the entries that get merged.</summary>
    public RawEntries<T>? Raw { get; init; }

    private EntryShares? Shares { get; init; }

    private static int EntryBytes => sizeof(int) + Unsafe.SizeOf<T>();

    /// <summary>Builds from entries grouped by row, compacting the three arrays in place.</summary>
    public static SparseMatrix<T> FromRows(
        int[] start, int[] columns, T[] values, double entryRoundings,
        MemoryAccount? memory = null, RawEntries<T>? raw = null, EntryShares? shares = null)
    {
        memory ??= new(null, "Storing the transitions");
        var builder = new SparseMatrixBuilder<T>(entryRoundings, memory, columns, values) { Raw = raw, Shares = shares };
        builder.ReserveRows(start.Length - 1);
        for (int row = 0; row + 1 < start.Length; row++)
            builder.Close(start[row], start[row + 1]);
        return builder.Build();
    }

    /// <summary>Makes room for just so many rows, which saves growing and trimming.</summary>
    public void ReserveRows(int rows) => LargeArray.Resize(ref rowStart, rowCount + 1, rows + 1, memory);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int column, T value)
    {
        if (count == columns.Length)
            GrowEntries();
        columns[count] = column;
        values[count++] = value;
    }

    public void EndRow() => Close(rowStart[rowCount], count);

    public SparseMatrix<T> Build()
    {
        if (rowStart.Length != rowCount + 1)
            ReserveRows(rowCount);
        if (selfLoops.Length != 0 && selfLoops.Length != rowCount)
            ResizeSelfLoops(rowCount);
        var pattern = new SparsePattern(rowStart, columns);
        return new(pattern, values, selfLoops.Length == 0 ? null : selfLoops, largest, entryRoundings + mergeRoundings);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SortRow<TItem>(Span<int> keys, Span<TItem> items)
    {
        if (keys.Length > ShortRow)
        {
            if (!IsAscending(keys))
                keys.Sort(items);
            return;
        }

        for (int i = 1; i < keys.Length; i++)
        {
            int key = keys[i];
            TItem item = items[i];
            int place = i;
            for (; place > 0 && keys[place - 1] > key; place--)
            {
                keys[place] = keys[place - 1];
                items[place] = items[place - 1];
            }

            keys[place] = key;
            items[place] = item;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool IsAscending(ReadOnlySpan<int> keys)
    {
        for (int i = 1; i < keys.Length; i++)
        {
            if (keys[i] < keys[i - 1])
                return false;
        }

        return true;
    }

    /// <summary>Makes the entries from first to end the next row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Close(int first, int end)
    {
        cancellation.ThrowIfCancellationRequested();
        if (rowCount + 1 == rowStart.Length)
            ReserveRows(memory.NextCapacity(rowCount, sizeof(int), Array.MaxLength - 1));
        if (Shares?.Stored is { } shares && !IsAscending(columns.AsSpan(first..end)))
            SortShares(columns.AsSpan(first..end), shares.AsSpan(first..end));
        SortRow(columns.AsSpan(first..end), values.AsSpan(first..end));
        int row = rowCount;
        int kept = rowStart[row];
        for (int entry = first; entry < end;)
        {
            int column = columns[entry];
            int repeats = 1;
            while (entry + repeats < end && columns[entry + repeats] == column)
                repeats++;
            T value = repeats == 1 ? values[entry] : Merge(column, values.AsSpan(entry, repeats));
            if (Shares is not null && (repeats > 1 || kept != entry))
                MoveShare(Shares, kept, entry, repeats, value);
            entry += repeats;
            if (value.IsZero)
                continue;
            if (column == row)
            {
                if (row >= selfLoops.Length)
                    ResizeSelfLoops(rowStart.Length - 1);
                selfLoops[row] = value;
                continue;
            }

            if (value > largest)
                largest = value;
            columns[kept] = column;
            values[kept++] = value;
        }

        count = kept;
        rowStart[++rowCount] = kept;
    }

    /// <summary>A sort looks only at the keys, so a copy of them puts the shares in the order that the values will get.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SortShares(ReadOnlySpan<int> keys, Span<float> shares)
    {
        if (spareKeys.Length < keys.Length)
            spareKeys = new int[Math.Max(keys.Length, 2 * spareKeys.Length)];
        keys.CopyTo(spareKeys);
        SortRow(spareKeys.AsSpan(0, keys.Length), shares);
    }

    private void MoveShare(EntryShares shares, int kept, int first, int repeats, T sum)
    {
        if (repeats > 1)
            shares.Merge(kept, first, ((WideDouble[])(object)values).AsSpan(first, repeats), sum.ToWideDouble());
        else if (shares.Stored is { } stored)
            stored[kept] = stored[first];
    }

    private T Merge(int column, ReadOnlySpan<T> repeats)
    {
        Raw?.KeepMerged(rowCount, column, repeats);
        mergeRoundings = Math.Max(mergeRoundings, Summation<T>.Roundings(repeats.Length));
        return Summation<T>.Of(repeats);
    }

    private void ResizeSelfLoops(int length)
    {
        int used = Math.Min(selfLoops.Length, length);
        LargeArray.Resize(ref selfLoops, used, length, memory);
        selfLoops.AsSpan(used).Clear();
    }

    private void GrowEntries()
    {
        Limits.CheckTransitions(count + 1L);
        int capacity = memory.NextCapacity(count, EntryBytes, Limits.MaxTransitions);
        LargeArray.Resize(ref values, count, capacity, memory);
        LargeArray.Resize(ref columns, count, capacity, memory);
    }
}

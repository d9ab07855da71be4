using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The a(i, j) of <see cref="SweepMatrix"/> in compressed rows, with the loops that take nearly all of its time.
/// </summary>
/// <param name="pattern">Their places.</param>
/// <param name="values">Their values.</param>
internal sealed unsafe class RateRows(SparsePattern pattern, EntryValues<double> values)
{
    /// <summary>Fewer entries than this stay in the cache, whatever their width.</summary>
    private const int WorthCoding = 100_000;

    private const int MostCodes = 1 << 16;

    /// <summary>The kernels are compiled once for each way of storing the values.</summary>
    private interface IStorage
    {
        static abstract double At(double* table, uint* codes, nint entry);
    }

    public SparsePattern Pattern => pattern;

    public EntryValues<double> Values => values;

    /// <summary>A matrix's entries times a power of two. Those with few distinct values get codes, if they have none.</summary>
    public static RateRows Of(SparseMatrix<WideDouble> matrix, WideDouble scale, Work work)
    {
        int entries = matrix.Pattern.EntryCount;
        if (matrix.Values.Codes is null && entries >= WorthCoding && TryCode(matrix, scale, work) is { } coded)
            return new(matrix.Pattern, coded);
        WideDouble[] wide = matrix.Values.Table;
        double[] table = LargeArray.Uninitialized<double>(matrix.Values.Codes is null ? entries : wide.Length);
        for (int index = 0; index < table.Length; index++)
        {
            work.Tick<double>(index);
            table[index] = (wide[index] * scale).ToDouble();
        }

        return new(matrix.Pattern, new(table, matrix.Values.Codes));
    }

    /// <summary>Each thread gathers the entries of a range of columns, so the result does not depend on their number.</summary>
    public RateRows Transposed(Work work)
    {
        int count = pattern.StateCount;
        int threads = pattern.EntryCount < WorthCoding ? 1 : Math.Min(work.Threads, 4);
        int length = ((count - 1) / threads) + 1;

        // Each column's start is one place late while it is filled, which leaves it in the right one.
        int[] start = LargeArray.Zeroed<int>(count + 1, work);
        work.ForRanges(count, length, (from, to) => CountColumns(start, from, to, work));
        for (int column = 0, total = 0; column < count; column++)
            (start[column + 1], total) = (total, total + start[column + 1]);
        EntryValues<double> moved = values.Codes is null
            ? LargeArray.Uninitialized<double>(pattern.EntryCount)
            : new EntryValues<double>(values.Table, new(pattern.EntryCount, values.Table.Length));
        int[] rows = LargeArray.Uninitialized<int>(pattern.EntryCount);
        work.ForRanges(count, length, (from, to) => Scatter(start, rows, moved, from, to, work));
        return new(new(start, rows), moved);
    }

    /// <summary>Solves each of some equations in turn for its own unknown.</summary>
    public void Relax(in Relaxation pass, int firstRow, int rows)
    {
        switch (values.Codes?.Width)
        {
            case null:
                Relax<Plain>(pass, firstRow, rows);
                break;
            case 1:
                Relax<Coded<byte>>(pass, firstRow, rows);
                break;
            case 2:
                Relax<Coded<ushort>>(pass, firstRow, rows);
                break;
            default:
                Relax<Coded<uint>>(pass, firstRow, rows);
                break;
        }
    }

    private static EntryValues<double>? TryCode(SparseMatrix<WideDouble> matrix, WideDouble scale, Work work)
    {
        OrderedDictionary<double, bool> distinct = [];
        var codes = new EntryCodes(matrix.Pattern.EntryCount, distinct: 1);
        for (int entry = 0; entry < codes.Length; entry++)
        {
            work.Tick<double>(entry);
            if (distinct.TryAdd((matrix.Values[entry] * scale).ToDouble(), true, out int code))
            {
                if (distinct.Count > MostCodes)
                    return null;
                if (EntryCodes.WidthFor(distinct.Count) > codes.Width)
                    codes = codes.Widened(entry, distinct.Count, work);
            }

            codes[entry] = code;
        }

        return new([.. distinct.Keys], codes);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountColumns(int[] counts, int from, int to, Work work)
    {
        int[] columns = pattern.Columns;
        for (int entry = 0, end = pattern.EntryCount; entry < end; entry++)
        {
            work.Tick<int>(entry);
            if ((uint)(columns[entry] - from) < (uint)(to - from))
                counts[columns[entry] + 1]++;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(int[] next, int[] rows, EntryValues<double> moved, int from, int to, Work work)
    {
        (int[] start, int[] columns) = (pattern.RowStart, pattern.Columns);
        for (int row = 0; row < start.Length - 1; row++)
        {
            work.Check();
            for (int entry = start[row]; entry < start[row + 1]; entry++)
            {
                if ((uint)(columns[entry] - from) >= (uint)(to - from))
                    continue;
                int slot = next[columns[entry] + 1]++;
                rows[slot] = row;
                if (moved.Codes is { } codes)
                    codes[slot] = values.Codes![entry];
                else
                    moved.Table[slot] = values.Table[entry];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Relax<TStorage>(in Relaxation pass, nint row, int rows) where TStorage : struct, IStorage
    {
        fixed (int* first = pattern.RowStart, column = pattern.Columns)
        fixed (uint* codes = values.Codes?.Words)
        fixed (double* table = values.Table, x = pass.Unknowns, b = pass.Given, exit = pass.Exit)
        {
            nint step = pass.Step;
            nint held = pass.Held;
            for (; rows > 0; rows--, row += step)
            {
                // Two sums halve the chain of additions that each state waits for.
                double even = b is null ? 0 : b[row];
                double odd = 0;
                nint entry = first[row];
                nint end = first[row + 1];
                for (; entry + 1 < end; entry += 2)
                {
                    even = double.MultiplyAddEstimate(TStorage.At(table, codes, entry), x[column[entry]], even);
                    odd = double.MultiplyAddEstimate(TStorage.At(table, codes, entry + 1), x[column[entry + 1]], odd);
                }

                if (entry < end)
                    even = double.MultiplyAddEstimate(TStorage.At(table, codes, entry), x[column[entry]], even);
                if (row != held)
                    x[row] = (even + odd) * (1 / exit[row]);
            }
        }
    }

    private readonly struct Plain : IStorage
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static double At(double* table, uint* codes, nint entry) => table[entry];
    }

    private readonly struct Coded<TCode> : IStorage where TCode : unmanaged, System.Numerics.IBinaryInteger<TCode>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static double At(double* table, uint* codes, nint entry) => table[uint.CreateTruncating(((TCode*)codes)[entry])];
    }
}

/// <summary>One pass of a sweep.</summary>
/// <param name="Unknowns">They are changed in place.</param>
/// <param name="Given">The right-hand side; null for zero.</param>
/// <param name="Exit">The diagonal.</param>
/// <param name="Step">1 or −1.</param>
/// <param name="Held">A state that stays as it is, or −1.</param>
internal readonly record struct Relaxation(double[] Unknowns, double[]? Given, double[] Exit, int Step, int Held);

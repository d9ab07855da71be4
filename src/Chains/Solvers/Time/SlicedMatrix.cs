using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MarkovSolver.Chains;

/// <summary>
/// A jump matrix in doubles, in slices of four rows stored column by column (SELL-4, after Kreutzer and others, 2014),
/// so that one vector operation serves four rows however short they are.
/// </summary>
internal sealed unsafe class SlicedMatrix
{
    public const int Height = 4;

    private readonly int[] sliceStart;
    private readonly int[] columns;
    private readonly double[] values;
    private readonly double[] diagonal;
    private readonly Dictionary<int, (int[] Columns, double[] Values)> longRows = [];
    private readonly bool[] hasLongRow;

    public SlicedMatrix(JumpMatrix<WideDouble> jumps, Work work)
    {
        SparsePattern pattern = jumps.Pattern;
        EntryCount = pattern.EntryCount;
        SliceCount = (pattern.StateCount + Height - 1) / Height;
        sliceStart = new int[SliceCount + 1];
        for (int row = 0; row < pattern.StateCount; row++)
        {
            int length = pattern.Row(row).Length;
            ref int slots = ref sliceStart[(row / Height) + 1];
            if (length <= JumpMatrix.ShortRow)
                slots = Math.Max(slots, Height * length);
        }

        Indices.Accumulate(sliceStart);
        columns = LargeArray.Zeroed<int>(sliceStart[^1], work);
        values = LargeArray.Zeroed<double>(sliceStart[^1], work);
        diagonal = new double[SliceCount * Height];
        hasLongRow = new bool[SliceCount];
        for (int row = 0; row < pattern.StateCount; row++)
        {
            work.Check();
            diagonal[row] = jumps.Diagonal[row].ToDouble();
            Store(row, pattern.Row(row), jumps.Values.AsSpan(pattern.RowStart[row]..pattern.RowStart[row + 1]));
        }
    }

    public int SliceCount { get; }

    public int EntryCount { get; }

    /// <summary>
    /// One jump for a range of slices. Results below the floor become zero, which keeps slow subnormal numbers away.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(int firstSlice, int endSlice, double* x, double* result, double floor)
    {
        fixed (int* columnStart = columns)
        fixed (double* valueStart = values, stay = diagonal)
        {
            for (int slice = firstSlice; slice < endSlice; slice++)
            {
                nint row = (nint)slice * Height;
                Vector256<double> sum = Vector256.Load(stay + row) * Vector256.Load(x + row);
                for (nint slot = sliceStart[slice], end = sliceStart[slice + 1]; slot < end; slot += Height)
                {
                    int* at = columnStart + slot;
                    Vector256<double> weights = Vector256.Load(valueStart + slot);
                    var gathered = Vector256.Create(x[at[0]], x[at[1]], x[at[2]], x[at[3]]);
                    sum = Vector256.MultiplyAddEstimate(weights, gathered, sum);
                }

                if (hasLongRow[slice])
                    sum += LongRows((int)row, x);
                (sum & Vector256.GreaterThanOrEqual(sum, Vector256.Create(floor))).Store(result + row);
            }
        }
    }

    private static double Pairwise(ReadOnlySpan<int> at, ReadOnlySpan<double> weights, double* x)
    {
        int half = at.Length / 2;
        if (at.Length > 8)
            return Pairwise(at[..half], weights[..half], x) + Pairwise(at[half..], weights[half..], x);
        double sum = 0;
        for (int k = 0; k < at.Length; k++)
            sum += weights[k] * x[at[k]];
        return sum;
    }

    private void Store(int row, ReadOnlySpan<int> at, ReadOnlySpan<WideDouble> entries)
    {
        if (at.Length > JumpMatrix.ShortRow)
        {
            longRows[row] = (at.ToArray(), Array.ConvertAll(entries.ToArray(), value => value.ToDouble()));
            hasLongRow[row / Height] = true;
            return;
        }

        int slot = sliceStart[row / Height] + (row % Height);
        for (int k = 0; k < at.Length; k++, slot += Height)
        {
            columns[slot] = at[k];
            values[slot] = entries[k].ToDouble();
        }
    }

    private Vector256<double> LongRows(int row, double* x) =>
        Vector256.Create(LongRow(row, x), LongRow(row + 1, x), LongRow(row + 2, x), LongRow(row + 3, x));

    private double LongRow(int row, double* x) =>
        longRows.TryGetValue(row, out (int[] Columns, double[] Values) entries)
            ? Pairwise(entries.Columns, entries.Values, x)
            : 0;
}

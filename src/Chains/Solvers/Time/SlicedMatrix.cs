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

    public SlicedMatrix(JumpMatrix<WideDouble> jumps)
    {
        SparsePattern pattern = jumps.Pattern;
        int ShortLength(int row) => row < pattern.StateCount && pattern.Row(row).Length <= JumpMatrix.ShortRow ? pattern.Row(row).Length : 0;
        SliceCount = (pattern.StateCount + Height - 1) / Height;
        sliceStart = new int[SliceCount + 1];
        for (int row = 0; row < pattern.StateCount; row++)
            sliceStart[(row / Height) + 1] = Math.Max(sliceStart[(row / Height) + 1], Height * ShortLength(row));
        Indices.Accumulate(sliceStart);
        (columns, values) = (LargeArray.Zeroed<int>(sliceStart[^1]), LargeArray.Zeroed<double>(sliceStart[^1]));
        (diagonal, hasLongRow) = (new double[SliceCount * Height], new bool[SliceCount]);
        for (int row = 0; row < pattern.StateCount; row++)
        {
            int first = pattern.RowStart[row], length = pattern.Row(row).Length;
            diagonal[row] = jumps.Diagonal[row].ToDouble();
            if (length > JumpMatrix.ShortRow)
                (longRows[row], hasLongRow[row / Height]) = ((pattern.Row(row).ToArray(), [.. jumps.Values.Skip(first).Take(length).Select(value => value.ToDouble())]), true);
            for (int k = 0, slot = sliceStart[row / Height] + (row % Height); k < ShortLength(row); k++, slot += Height)
                (columns[slot], values[slot]) = (pattern.Columns[first + k], jumps.Values[first + k].ToDouble());
        }

        EntryCount = pattern.EntryCount;
    }

    public int SliceCount { get; }

    public int EntryCount { get; }

    /// <summary>One jump for a range of slices. Results below the floor become zero, which keeps slow subnormal numbers away.</summary>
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
                    sum = Vector256.MultiplyAddEstimate(Vector256.Load(valueStart + slot), Vector256.Create(x[at[0]], x[at[1]], x[at[2]], x[at[3]]), sum);
                }

                if (hasLongRow[slice])
                    sum += Vector256.Create(LongRow((int)row, x), LongRow((int)row + 1, x), LongRow((int)row + 2, x), LongRow((int)row + 3, x));
                (sum & Vector256.GreaterThanOrEqual(sum, Vector256.Create(floor))).Store(result + row);
            }
        }
    }

    private static double Pairwise(ReadOnlySpan<int> at, ReadOnlySpan<double> weights, double* x)
    {
        if (at.Length > 8)
            return Pairwise(at[..(at.Length / 2)], weights[..(at.Length / 2)], x) + Pairwise(at[(at.Length / 2)..], weights[(at.Length / 2)..], x);
        double sum = 0;
        for (int k = 0; k < at.Length; k++)
            sum += weights[k] * x[at[k]];
        return sum;
    }

    private double LongRow(int row, double* x) => longRows.TryGetValue(row, out (int[] Columns, double[] Values) entries) ? Pairwise(entries.Columns, entries.Values, x) : 0;
}

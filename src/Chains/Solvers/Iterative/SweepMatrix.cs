using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>The order in which a Gauss–Seidel sweep visits the states.</summary>
internal enum SweepOrder
{
    Backward,
    Symmetric,
    Forward,
}

/// <summary>
/// The equations d(i) x(i) = b(i) + Σ a(i, j) x(j) in doubles, where d is the exit rate and a gathers a state's inflow (for x M = c)
/// or its successors (for M h = b). The rates are scaled by a power of two so that the largest is near 1.
/// </summary>
internal sealed unsafe class SweepMatrix
{
    /// <summary>With values up to 2^600, rates down to this keep every flow in range.</summary>
    private const double SmallestRate = 1e-90;

    private readonly int[] start;
    private readonly int[] columns;
    private readonly double[] values;
    private readonly double[] inverse;

    // What the exit rate's double leaves of the exact sum.
    private readonly double[] exitLow;
    private readonly double noise;

    /// <param name="matrix">The rates.</param>
    /// <param name="count">The unknowns: all states, or all but the sink, whose entry of every vector stays zero.</param>
    /// <param name="fromLeft">Whether the unknown is a row vector.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SweepMatrix(SparseMatrix<WideDouble> matrix, int count, bool fromLeft)
    {
        (Count, Length, RateUnit) = (count, matrix.StateCount, WideDouble.ScaleB(1, matrix.Largest.BinaryExponent));
        (Exit, exitLow, inverse) = (LargeArray.Zeroed<double>(Length), LargeArray.Zeroed<double>(Length), LargeArray.Zeroed<double>(Length));
        double[] rates = LargeArray.Uninitialized<double>(matrix.Pattern.EntryCount);
        WideDouble scale = 1 / RateUnit;
        for (int state = 0; state < count; state++)
        {
            for (int entry = matrix.Pattern.RowStart[state]; entry < matrix.Pattern.RowStart[state + 1]; entry++)
            {
                if ((rates[entry] = (matrix.Values[entry] * scale).ToDouble()) < SmallestRate)
                    throw new AccuracyException("The rates span more than 90 orders of magnitude, which iteration in doubles cannot follow. Use a direct method.");
                Add(ref Exit[state], ref exitLow[state], rates[entry]);
            }

            inverse[state] = 1 / Exit[state];
        }

        (SparsePattern pattern, values) = fromLeft ? matrix.Pattern.Transpose((_, entry) => rates[entry]) : (matrix.Pattern, rates);
        (start, columns, EntryCount) = (pattern.RowStart, pattern.Columns, pattern.EntryCount);

        // The compensated sums themselves err by far less than the tenth of a rounding that is added.
        noise = (matrix.EntryRoundings + 0.1) * WideDouble.UnitRoundoff.ToDouble();
    }

    public int Count { get; }

    /// <summary>The length of a vector.</summary>
    public int Length { get; }

    public int EntryCount { get; }

    /// <summary>The rate that a scaled rate of 1 stands for.</summary>
    public WideDouble RateUnit { get; }

    public double[] Exit { get; }

    /// <summary>How many sweeps have been made.</summary>
    public long Sweeps { get; private set; }

    /// <summary>Solves each equation in turn for its own unknown, in place. A null b is zero; one state may be held fixed.</summary>
    public void Sweep(double[] x, double[]? b, SweepOrder order, int held = -1)
    {
        if (order != SweepOrder.Backward)
            Pass(x, b, 0, 1, held);
        if (order != SweepOrder.Forward)
            Pass(x, b, Count - 1, -1, held);
    }

    /// <summary>
    /// b(i) + Σ a(i, j) x(j) − d(i) x(i), in twice the working precision, and a bound on how far that can be from its value
    /// with the true rates in place of the stored ones.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Residual, double Doubt) Residual(double[] x, double given, int row)
    {
        double outflow = Exit[row] * x[row], sum = -outflow, low = -Math.FusedMultiplyAdd(Exit[row], x[row], -outflow) - (exitLow[row] * x[row]), size = Math.Abs(outflow);
        Add(ref sum, ref low, given);
        for (int entry = start[row]; entry < start[row + 1]; entry++)
        {
            double term = values[entry] * x[columns[entry]];
            low += Math.FusedMultiplyAdd(values[entry], x[columns[entry]], -term);
            Add(ref sum, ref low, term);
            size += Math.Abs(term);
        }

        // The constant covers products that underflowed.
        return (sum + low, (noise * size) + (1e-15 * Math.Abs(sum + low)) + 1e-305);
    }

    /// <summary>Knuth's exact sum: the rounding error goes to the low part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(ref double high, ref double low, double term)
    {
        double sum = high + term, part = sum - high;
        low += high - (sum - part) + (term - part);
        high = sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pass(double[] vector, double[]? given, nint row, nint step, nint held)
    {
        Sweeps++;
        fixed (int* first = start, at = columns)
        fixed (double* rate = values, x = vector, b = given, factor = inverse)
        {
            for (int left = Count; left > 0; left--, row += step)
            {
                // Two sums halve the chain of additions that each state waits for.
                (double even, double odd, nint entry, nint end) = (b is null ? 0 : b[row], 0, first[row], first[row + 1]);
                for (; entry + 1 < end; entry += 2)
                {
                    even = double.MultiplyAddEstimate(rate[entry], x[at[entry]], even);
                    odd = double.MultiplyAddEstimate(rate[entry + 1], x[at[entry + 1]], odd);
                }

                if (entry < end)
                    even = double.MultiplyAddEstimate(rate[entry], x[at[entry]], even);
                if (row != held)
                    x[row] = (even + odd) * factor[row];
            }
        }
    }
}

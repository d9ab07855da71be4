using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The equations d(i) x(i) = b(i) + Σ a(i, j) x(j) in doubles, where d is the exit rate and a gathers a state's inflow
/// (for x M = c) or its successors (for M h = b). The rates are scaled by a power of two so that the largest is near 1.
/// </summary>
internal sealed unsafe class SweepMatrix
{
    /// <summary>With values up to 2^600, rates down to this keep every flow in range.</summary>
    private const double SmallestRate = 1e-90;

    private const double UnitRoundoff = 1.0 / (1L << 53);

    /// <summary>Covers the rounding of a residual's two parts to one double.</summary>
    private const double LastRounding = 1e-15;

    /// <summary>Covers the products that underflowed, however many there are.</summary>
    private const double Underflow = 1e-305;

    private const int RowsPerCheckpoint = 1 << 10;

    // The a(i, j), in compressed rows.
    private readonly int[] start;
    private readonly int[] columns;
    private readonly double[] values;

    private readonly double[] inverseExit;

    // What the exit rate's double leaves of the exact sum.
    private readonly double[] exitLow;

    // How far a residual can be off, relative to the sum of its flows.
    private readonly double noise;
    private readonly CancellationToken cancellation;

    /// <param name="matrix">The rates.</param>
    /// <param name="count">The unknowns: all states, or all but the sink, whose entry of every vector stays zero.</param>
    /// <param name="fromLeft">Whether the unknown is a row vector.</param>
    /// <param name="cancellation">Stops the building, and every later sweep.</param>
    /// <exception cref="AccuracyException">The rates span more than doubles can follow.</exception>
    public SweepMatrix(SparseMatrix<WideDouble> matrix, int count, bool fromLeft, CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        Count = count;
        Length = matrix.StateCount;
        RateUnit = WideDouble.ScaleB(1, matrix.Largest.BinaryExponent);
        Exit = LargeArray.Zeroed<double>(Length);
        exitLow = LargeArray.Zeroed<double>(Length);
        inverseExit = LargeArray.Zeroed<double>(Length);
        double[] rates = ScaleRatesAndSumExits(matrix);

        SparsePattern pattern = matrix.Pattern;
        values = rates;
        if (fromLeft)
            (pattern, values) = Transpose(pattern, rates, cancellation);
        start = pattern.RowStart;
        columns = pattern.Columns;

        // No equation, and no exit rate, has more terms than there are states.
        noise = (matrix.EntryRoundings + CompensatedRoundings(Length)) * UnitRoundoff;
    }

    /// <summary>The unknowns.</summary>
    public int Count { get; }

    /// <summary>The length of a vector.</summary>
    public int Length { get; }

    /// <summary>The rate that a scaled rate of 1 stands for.</summary>
    public WideDouble RateUnit { get; }

    /// <summary>The d(i).</summary>
    public double[] Exit { get; }

    /// <summary>How many sweeps have been made.</summary>
    public long Sweeps { get; private set; }

    /// <summary>
    /// What compensated sums of m terms can lose, in roundings of their size: m²u in all, for an equation and its exit
    /// rate. Up to 30 million terms that is less than the tenth which is always allowed.
    /// </summary>
    public static double CompensatedRoundings(double terms) => Math.Max(0.1, terms * terms * UnitRoundoff);

    /// <summary>
    /// Solves each equation in turn for its own unknown, in place. A null b is zero; one state may be held fixed.
    /// </summary>
    public void Sweep(double[] x, double[]? b, SweepOrder order, int held = -1)
    {
        if (order != SweepOrder.Backward)
            Pass(x, b, firstRow: 0, step: 1, held);
        if (order != SweepOrder.Forward)
            Pass(x, b, firstRow: Count - 1, step: -1, held);
    }

    /// <summary>
    /// b(i) + Σ a(i, j) x(j) − d(i) x(i), in twice the working precision, and a bound on how far that can be from its
    /// value with the true rates in place of the stored ones.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Residual, double Doubt) Residual(double[] x, double given, int row)
    {
        // The residual is high + low. A fused multiply-add gives the exact error of a product.
        double outflow = Exit[row] * x[row];
        double outflowError = Math.FusedMultiplyAdd(Exit[row], x[row], -outflow);
        double high = -outflow;
        double low = -outflowError - (exitLow[row] * x[row]);
        double flows = Math.Abs(outflow);
        Add(ref high, ref low, given);
        for (int entry = start[row]; entry < start[row + 1]; entry++)
        {
            double neighbour = x[columns[entry]];
            double term = values[entry] * neighbour;
            low += Math.FusedMultiplyAdd(values[entry], neighbour, -term);
            Add(ref high, ref low, term);
            flows += Math.Abs(term);
        }

        double residual = high + low;
        return (residual, (noise * flows) + (LastRounding * Math.Abs(residual)) + Underflow);
    }

    /// <summary>Knuth's exact sum: the rounding error goes to the low part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(ref double high, ref double low, double term)
    {
        double sum = high + term;
        double termPart = sum - high;
        low += high - (sum - termPart) + (term - termPart);
        high = sum;
    }

    private static (SparsePattern Pattern, double[] Rates) Transpose(
        SparsePattern pattern, double[] rates, CancellationToken cancellation)
    {
        return pattern.Transpose((_, entry) =>
        {
            cancellation.ThrowIfCancellationRequested();
            return rates[entry];
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] ScaleRatesAndSumExits(SparseMatrix<WideDouble> matrix)
    {
        int[] rowStart = matrix.Pattern.RowStart;
        double[] rates = LargeArray.Uninitialized<double>(matrix.Pattern.EntryCount);
        WideDouble scale = 1 / RateUnit;
        for (int state = 0; state < Count; state++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int entry = rowStart[state]; entry < rowStart[state + 1]; entry++)
            {
                double rate = (matrix.Values[entry] * scale).ToDouble();
                if (rate < SmallestRate)
                {
                    throw new AccuracyException(
                        "The rates span more than 90 orders of magnitude, which iteration in doubles cannot follow. "
                        + "Use a direct method, such as SolverOptions.Method = Sparse.");
                }

                rates[entry] = rate;
                Add(ref Exit[state], ref exitLow[state], rate);
            }

            inverseExit[state] = 1 / Exit[state];
        }

        return rates;
    }

    private void Pass(double[] x, double[]? b, int firstRow, int step, int held)
    {
        Sweeps++;
        for (int done = 0; done < Count; done += RowsPerCheckpoint)
        {
            cancellation.ThrowIfCancellationRequested();
            Relax(x, b, firstRow + (done * step), step, Math.Min(RowsPerCheckpoint, Count - done), held);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Relax(double[] vector, double[]? given, nint row, nint step, int rows, nint held)
    {
        fixed (int* first = start, column = columns)
        fixed (double* rate = values, x = vector, b = given, inverse = inverseExit)
        {
            for (; rows > 0; rows--, row += step)
            {
                // Two sums halve the chain of additions that each state waits for.
                double even = b is null ? 0 : b[row];
                double odd = 0;
                nint entry = first[row];
                nint end = first[row + 1];
                for (; entry + 1 < end; entry += 2)
                {
                    even = double.MultiplyAddEstimate(rate[entry], x[column[entry]], even);
                    odd = double.MultiplyAddEstimate(rate[entry + 1], x[column[entry + 1]], odd);
                }

                if (entry < end)
                    even = double.MultiplyAddEstimate(rate[entry], x[column[entry]], even);
                if (row != held)
                    x[row] = (even + odd) * inverse[row];
            }
        }
    }
}

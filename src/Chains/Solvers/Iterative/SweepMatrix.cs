using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The equations d(i) x(i) = b(i) + Σ a(i, j) x(j) in doubles, where d is the exit rate and a gathers a state's inflow
/// (for x M = c) or its successors (for M h = b). The rates are scaled by a power of two so that the largest is near 1.
/// </summary>
internal sealed unsafe class SweepMatrix
{
    public const double UnitRoundoff = 1.0 / (1L << 53);

    /// <summary>With values up to 2^600, rates down to this keep every flow in range.</summary>
    private const double SmallestRate = 1e-90;

    /// <summary>Covers the rounding of a residual's two parts to one double.</summary>
    private const double LastRounding = 1e-15;

    /// <summary>Covers the products that underflowed, however many there are.</summary>
    private const double Underflow = 1e-305;

    private const int RowsPerCheckpoint = 1 << 10;

    private readonly SparseMatrix<WideDouble> matrix;
    private readonly bool fromLeft;

    // The a(i, j), in compressed rows.
    private readonly int[] start;
    private readonly int[] columns;
    private readonly double[] values;

    private readonly double[] inverseExit;

    // What the exit rate's double leaves of the exact sum.
    private readonly double[] exitLow;

    private readonly CancellationToken cancellation;

    // Once they are included, a(i, j) stands for its value times 1 + its share.
    private float[]? shares;
    private bool hasLowParts;

    // How far a rate may be from what it stands for.
    private double rateRoundings;
    private bool doubtsRates = true;

    /// <param name="matrix">The rates.</param>
    /// <param name="count">The unknowns: all states, or all but the sink, whose entry of every vector stays zero.</param>
    /// <param name="fromLeft">Whether the unknown is a row vector.</param>
    /// <param name="cancellation">Stops the building, and every later sweep.</param>
    /// <exception cref="AccuracyException">The rates span more than doubles can follow.</exception>
    public SweepMatrix(SparseMatrix<WideDouble> matrix, int count, bool fromLeft, CancellationToken cancellation)
    {
        this.matrix = matrix;
        this.fromLeft = fromLeft;
        this.cancellation = cancellation;
        rateRoundings = matrix.EntryRoundings;
        Count = count;
        Length = matrix.StateCount;
        RateUnit = WideDouble.ScaleB(1, matrix.Largest.BinaryExponent);
        Exit = LargeArray.Zeroed<double>(Length);
        exitLow = LargeArray.Zeroed<double>(Length);
        inverseExit = LargeArray.Zeroed<double>(Length);
        double[] rates = ScaleRatesAndSumExits();

        SparsePattern pattern = matrix.Pattern;
        values = rates;
        if (fromLeft)
            (pattern, values) = Transpose(pattern, rates, cancellation);
        start = pattern.RowStart;
        columns = pattern.Columns;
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

    /// <summary>What the rates' errors can do to any solution, by the tree theorem.</summary>
    public double TreeError => Roundoff.ToBound<WideDouble>(2.0 * Count * rateRoundings).ToDouble();

    /// <summary>The relative error that a solution has besides what its residual shows.</summary>
    public double InheritedError => doubtsRates ? 0 : TreeError;

    /// <summary>From now on the rates' errors count in <see cref="InheritedError"/>, and not in a residual's doubt.</summary>
    public void TrustRates() => doubtsRates = false;

    /// <summary>From now on residuals are those of the rates with their low parts. Sweeps do without them.</summary>
    public void IncludeLowParts(Work work)
    {
        if (hasLowParts)
            return;
        LowParts lowParts = matrix.LowParts(work);
        if (lowParts.Shares is { } byEntry)
        {
            double shareBytes = sizeof(float) * (fromLeft ? 2.0 : 1.0) * matrix.Pattern.EntryCount;
            work.CheckMemory(CostModel.IterationBytes(matrix.Pattern) + shareBytes, "Iteration to this tolerance");
            AddShares(byEntry);
        }

        rateRoundings = lowParts.Roundings;
        hasLowParts = true;
    }

    /// <summary>
    /// Gives a state one more transition to the sink, at an exact rate well above its others. Returns that rate.
    /// </summary>
    public WideDouble Drain(int state)
    {
        double rate = Math.ScaleB(16, Math.ILogB(Exit[state]));
        Add(ref Exit[state], ref exitLow[state], rate);
        inverseExit[state] = 1 / Exit[state];
        return rate * RateUnit;
    }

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

        if (shares is not null)
        {
            for (int entry = start[row]; entry < start[row + 1]; entry++)
                low += values[entry] * x[columns[entry]] * shares[entry];
        }

        double residual = high + low;
        double size = Math.Abs(residual);
        double ofRates = doubtsRates ? rateRoundings * UnitRoundoff * flows : 0;
        return (residual, ofRates + (LowPartLoss(row) * (flows + size)) + (LastRounding * size) + Underflow);
    }

    /// <summary>Whether all the other unknowns of an equation are zero.</summary>
    public bool ReadsOnlyZeros(double[] x, int row)
    {
        for (int entry = start[row]; entry < start[row + 1]; entry++)
        {
            if (x[columns[entry]] != 0)
                return false;
        }

        return true;
    }

    /// <summary>Knuth's exact sum: the rounding error goes to the low part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(ref double high, ref double low, double term)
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

    /// <summary>
    /// What the low parts of an equation and of its exit rate can lose, relative to its flows. With t terms in the two,
    /// they hold at most 2(t + e) roundings of the flows, and meet at most 4t roundings themselves.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double LowPartLoss(int row)
    {
        int[] exits = matrix.Pattern.RowStart;
        double terms = 3.0 + (start[row + 1] - start[row]) + (exits[row + 1] - exits[row]);
        return 8 * UnitRoundoff * UnitRoundoff * terms * (terms + matrix.EntryRoundings);
    }

    /// <summary>Puts the shares in the order of the a(i, j), and adds them to the exit rates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddShares(float[] byEntry)
    {
        SparsePattern pattern = matrix.Pattern;
        float[] ordered = fromLeft ? LargeArray.Zeroed<float>(pattern.EntryCount) : byEntry;
        int[] nextSlot = fromLeft ? [.. start] : [];
        for (int state = 0; state < Count; state++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int entry = pattern.RowStart[state]; entry < pattern.RowStart[state + 1]; entry++)
            {
                int slot = entry;
                if (fromLeft)
                {
                    slot = nextSlot[pattern.Columns[entry]]++;
                    ordered[slot] = byEntry[entry];
                }

                exitLow[state] += values[slot] * byEntry[entry];
            }
        }

        shares = ordered;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] ScaleRatesAndSumExits()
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

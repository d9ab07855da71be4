using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The equations d(i) x(i) = b(i) + Σ a(i, j) x(j) in doubles, where d is the exit rate and a gathers a state's inflow
/// (for x M = c) or its successors (for M h = b). The rates are scaled by a power of two so that the largest is near 1.
/// </summary>
internal sealed class SweepMatrix
{
    public const double UnitRoundoff = 1.0 / (1L << 53);

    /// <summary>With values up to 2^600, rates down to this keep every flow in range.</summary>
    private const double SmallestRate = 1e-90;

    /// <summary>Covers the rounding of a residual's two parts to one double.</summary>
    private const double LastRounding = 1e-15;

    /// <summary>Covers the products that underflowed, however many there are.</summary>
    private const double Underflow = 1e-305;

    private const int RowsPerTask = 1 << 12;

    private readonly SparseMatrix<WideDouble> matrix;
    private readonly bool fromLeft;
    private readonly Work work;

    // The a(i, j), in compressed rows.
    private readonly int[] start;
    private readonly int[] columns;
    private readonly EntryValues<double> values;
    private readonly Sweeper sweeper;

    // What the exit rate's double leaves of the exact sum.
    private readonly double[] exitLow;

    // Once they are included, a(i, j) stands for its value times 1 + its share.
    private EntryValues<float>? shares;
    private bool hasLowParts;

    // How far a rate may be from what it stands for.
    private double rateRoundings;
    private bool doubtsRates = true;

    /// <param name="matrix">The rates.</param>
    /// <param name="count">The unknowns: all states, or all but the sink, whose entry of every vector stays zero.</param>
    /// <param name="fromLeft">Whether the unknown is a row vector.</param>
    /// <param name="work">For threads, and to stop the building and every later sweep.</param>
    /// <exception cref="AccuracyException">The rates span more than doubles can follow.</exception>
    public SweepMatrix(SparseMatrix<WideDouble> matrix, int count, bool fromLeft, Work work)
    {
        this.matrix = matrix;
        this.fromLeft = fromLeft;
        this.work = work;
        rateRoundings = matrix.EntryRoundings;
        Count = count;
        Length = matrix.StateCount;
        RateUnit = WideDouble.ScaleB(1, matrix.Largest.BinaryExponent);
        Exit = LargeArray.Zeroed<double>(Length);
        exitLow = LargeArray.Zeroed<double>(Length);
        var leaving = RateRows.Of(matrix, 1 / RateUnit, work);
        work.ForRanges(Count, RowsPerTask, (from, to) => SumExits(leaving.Values, from, to));

        RateRows rows = fromLeft ? leaving.Transposed(work) : leaving;
        (start, columns, values) = (rows.Pattern.RowStart, rows.Pattern.Columns, rows.Values);
        sweeper = new(rows, Count, work);
    }

    public SparseMatrix<WideDouble> Source => matrix;

    public SweepBlocks Blocks => sweeper.Blocks;

    /// <summary>The unknowns.</summary>
    public int Count { get; }

    /// <summary>The length of a vector.</summary>
    public int Length { get; }

    /// <summary>The rate that a scaled rate of 1 stands for.</summary>
    public WideDouble RateUnit { get; }

    /// <summary>The d(i).</summary>
    public double[] Exit { get; }

    /// <summary>How many sweeps have been made.</summary>
    public long Sweeps => sweeper.Count;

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
        if (lowParts.Shares is not null)
            AddShares(lowParts, work);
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
        return rate * RateUnit;
    }

    /// <summary>
    /// Solves each equation in turn for its own unknown, in place. A null b is zero; one state may be held fixed.
    /// </summary>
    public void Sweep(double[] x, double[]? b, SweepOrder order, int held = -1) =>
        sweeper.Sweep(new(x, b, Exit, Step: 1, held), order);

    /// <summary>Σ a(i, j) x(j) in plain doubles, for one of the <see cref="Blocks"/>.</summary>
    public void Multiply(double[] x, int block, Span<double> products) => sweeper.Multiply(x, block, products);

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
            double rate = values[entry];
            double term = rate * neighbour;
            low += Math.FusedMultiplyAdd(rate, neighbour, -term);
            Add(ref high, ref low, term);
            flows += Math.Abs(term);
        }

        if (shares is { } lost)
        {
            for (int entry = start[row]; entry < start[row + 1]; entry++)
                low += values[entry] * x[columns[entry]] * lost[entry];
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
    private void AddShares(LowParts lowParts, Work asking)
    {
        work.ForRanges(Count, RowsPerTask, (from, to) => AddToExits(lowParts, from, to));
        if (!fromLeft || (lowParts.Codes is not null && lowParts.Codes == matrix.Values.Codes))
        {
            shares = new(lowParts.Shares!, lowParts.Codes is null ? null : fromLeft ? values.Codes : lowParts.Codes);
            return;
        }

        SparsePattern pattern = matrix.Pattern;
        asking.CheckMemory(
            CostModel.IterationBytes(matrix) + (2.0 * sizeof(float) * pattern.EntryCount), "Iteration to this tolerance");
        float[] ordered = LargeArray.Zeroed<float>(pattern.EntryCount);
        int[] nextSlot = [.. start];
        for (int entry = 0; entry < ordered.Length; entry++)
        {
            work.Tick<float>(entry);
            ordered[nextSlot[pattern.Columns[entry]]++] = (float)lowParts[entry];
        }

        shares = ordered;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddToExits(LowParts lowParts, int from, int to)
    {
        int[] rowStart = matrix.Pattern.RowStart;
        WideDouble scale = 1 / RateUnit;
        for (int state = from; state < to; state++)
        {
            work.Check();
            for (int entry = rowStart[state]; entry < rowStart[state + 1]; entry++)
                exitLow[state] += (matrix.Values[entry] * scale).ToDouble() * lowParts[entry];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumExits(EntryValues<double> rates, int from, int to)
    {
        int[] rowStart = matrix.Pattern.RowStart;
        for (int state = from; state < to; state++)
        {
            work.Check();
            (double high, double low) = (0, 0);
            for (int entry = rowStart[state]; entry < rowStart[state + 1]; entry++)
            {
                double rate = rates[entry];
                if (rate < SmallestRate)
                {
                    throw new AccuracyException(
                        "The rates span more than 90 orders of magnitude, which iteration in doubles cannot follow. "
                        + "Use a direct method, such as SolverOptions.Method = Sparse.");
                }

                Add(ref high, ref low, rate);
            }

            (Exit[state], exitLow[state]) = (high, low);
        }
    }
}

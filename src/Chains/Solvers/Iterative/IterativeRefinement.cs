using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>
/// Drives GMRES until each equation's residual is small beside that state's own flow. The order of the sweep can matter
/// tenfold and cannot be told beforehand, so each is tried briefly, and after that whichever last did best is used.
/// </summary>
/// <param name="matrix">The equations.</param>
/// <param name="mostSweeps">The matrix's count of sweeps at which to give up.</param>
/// <param name="work">For threads and progress.</param>
internal sealed class IterativeRefinement(SweepMatrix matrix, long mostSweeps, Work work)
{
    private const int TrialSteps = 6;

    /// <summary>What a step of GMRES costs besides sweeping, in sweeps.</summary>
    private const double StepCost = 1.5;

    /// <summary>What a cycle costs besides its steps, in sweeps.</summary>
    private const double CycleCost = 2;

    /// <summary>The cycles within which the residual must halve, and the same once they are deep.</summary>
    private const int Patience = 40, DeepPatience = 10;

    /// <summary>A cycle that leaves this much of the residual's norm is slow. A few in a row make the cycles deeper.</summary>
    private const double SlowReduction = 0.8;

    /// <summary>Digits for a sweep's worth of work.</summary>
    private const double FairGain = 0.01;

    private const int DeepenAfter = 3;

    private const int MostDepth = 27;

    /// <summary>Below this share of the unknowns, residuals are rounding, and get no patience.</summary>
    private const double Rounding = 1e-14;

    /// <summary>A residual above this that has not halved for <see cref="PlainAfter"/> cycles is left to plain sweeps.</summary>
    private const double Rough = 0.02;

    private const int PlainAfter = 4;

    private const int OpeningSweeps = 80;

    /// <summary>Above this residual, the correction is about as large as the unknowns.</summary>
    private const double VeryRough = 0.1;

    /// <summary>A correction that leads beyond this is not made.</summary>
    private const double LargestValue = 1e290;

    /// <summary>An unknown that must stay positive falls by at most this factor in a cycle.</summary>
    private const double SteepestFall = 16;

    /// <summary>Above this share of the unknowns, a residual in plain doubles is mostly signal.</summary>
    private const double PlainResidual = 1e-14;

    private const int Chunk = 1 << 15;

    // For each order, the digits gained for each sweep's worth of work in its latest cycle; NaN before its trial.
    private readonly double[] gains = [double.NaN, double.NaN, double.NaN];

    private Gmres gmres = Gmres.For(matrix, work);
    private int slowCycles;

    /// <summary>Whether the latest run was ended by the limit on sweeps, or by a pace that would have led past it.</summary>
    public bool LacksSweeps { get; private set; }

    /// <summary>
    /// Improves x until the largest residual, relative to d(i) times the state's unit, is below the target or will not
    /// fall. Returns that residual.
    /// </summary>
    /// <param name="x">The unknowns.</param>
    /// <param name="b">The right-hand side; null for zero.</param>
    /// <param name="units">What each unknown is measured in.</param>
    /// <param name="target">The residual to reach.</param>
    /// <param name="afterCycle">For unknowns that must stay positive: renews the units, and returns the state to ignore.</param>
    /// <param name="ignored">A state whose equation follows from the others, or −1.</param>
    public double Run(double[] x, double[]? b, double[] units, double target, Func<int>? afterCycle, int ignored)
    {
        bool keepsPositive = afterCycle is not null;
        double best = double.PositiveInfinity;
        int sinceBest = 0;
        var pace = new Pace();
        LacksSweeps = false;
        while (true)
        {
            (double residual, double size) = Largest(x, b, units, ignored);
            sinceBest++;
            if (residual < best / 2)
            {
                best = residual;
                sinceBest = 0;
            }

            work.Report(Invariant($"Iterating: {matrix.Sweeps:N0} sweeps, residual {residual:0e0}"));
            int patience = gmres.Depth < MostDepth ? Patience : DeepPatience;
            bool hasStalled = sinceBest > (residual < Rounding * size ? 1 : patience);
            if (residual <= target || !double.IsFinite(residual) || hasStalled)
                return residual;

            // While the residual is rough, its pace says nothing of what is to come.
            if (residual < Rough)
                pace.Record(matrix.Sweeps, residual);
            LacksSweeps = matrix.Sweeps >= mostSweeps || pace.CannotReach(target, mostSweeps);
            if (LacksSweeps)
                return residual;

            if (keepsPositive && residual > VeryRough && gmres.IsLean && matrix.Sweeps < OpeningSweeps)
            {
                // Until the small entries have their size, plain sweeps do as much as a cycle, at half its cost.
                for (int sweep = 0; sweep < 4; sweep++)
                    matrix.Sweep(x, b, SweepOrder.Symmetric);
                sinceBest = 0;
            }
            else if (keepsPositive && residual > Rough && sinceBest >= PlainAfter)
            {
                // While the units are off by orders of magnitude, corrections overshoot zero and can go round in
                // circles. Plain sweeps cannot.
                int sweeps = gmres.MostSteps * (sinceBest - PlainAfter + 1);
                for (int sweep = 0; sweep < sweeps; sweep++)
                    matrix.Sweep(x, b, SweepOrder.Symmetric);
            }
            else
            {
                (SweepOrder order, int steps) = NextCycle();
                long before = matrix.Sweeps;
                (double[] correction, double reduction) = gmres.Cycle(x, b, units, order, steps, target / residual / 4);
                work.ForRanges(matrix.Count, Chunk, (from, to) => Correct(x, correction, keepsPositive, from, to));

                // A plain sweep mends what holding the unknowns positive spoilt.
                if (keepsPositive && residual > VeryRough)
                    matrix.Sweep(x, b, SweepOrder.Symmetric, ignored);
                RecordGain(order, reduction, matrix.Sweeps - before);
                bool isSlow = reduction > SlowReduction || sinceBest > DeepPatience;
                if (steps == gmres.MostSteps && TryDeepen(isSlow))
                {
                    pace = new();
                    sinceBest = 0;
                }
            }

            ignored = afterCycle?.Invoke() ?? ignored;
        }
    }

    /// <summary>The largest residual, as <see cref="Run"/> measures it, and the largest unknown in its unit.</summary>
    public (double Residual, double Size) Largest(double[] x, double[]? b, double[] units, int ignored)
    {
        // Plain doubles tell a residual well enough until it nears their rounding.
        (double residual, double size) = Most(work.OverRanges(
            matrix.Blocks.Count, Chunk / SweepBlocks.Rows, (from, to) => Roughly(x, b, units, ignored, from, to)));
        if (residual > PlainResidual * size)
            return (residual, size);
        return (work.OverRanges(matrix.Count, Chunk, (from, to) => Precisely(x, b, units, ignored, from, to)).Aggregate(Math.Max),
            size);
    }

    private static (double Residual, double Size) Most((double Residual, double Size)[] parts) =>
        parts.Aggregate((most, next) => (Math.Max(most.Residual, next.Residual), Math.Max(most.Size, next.Size)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Correct(double[] x, double[] correction, bool keepsPositive, int from, int to)
    {
        for (int state = from; state < to; state++)
        {
            double corrected = x[state] + correction[state];
            if (!(Math.Abs(corrected) < LargestValue))
                continue;
            double least = x[state] / SteepestFall;
            x[state] = keepsPositive && corrected < least ? least : corrected;
        }
    }

    /// <summary>A short trial of an order that has had none, or a full cycle in the best.</summary>
    private (SweepOrder Order, int Steps) NextCycle()
    {
        // On a large system the trials cost as much as several digits, so they wait until the usual best is slow.
        if (gmres.IsLean && !(gains[(int)SweepOrder.Symmetric] < FairGain))
            return (SweepOrder.Symmetric, gmres.MostSteps);
        int untried = Array.FindIndex(gains, double.IsNaN);
        if (untried >= 0)
            return ((SweepOrder)untried, TrialSteps);
        return ((SweepOrder)Array.IndexOf(gains, gains.Max()), gmres.MostSteps);
    }

    /// <summary>
    /// After a few slow cycles, takes a longer basis in doubles, or else triples the depth, if the sweeps that are left allow a
    /// few cycles of the new kind.
    /// </summary>
    private bool TryDeepen(bool isSlow)
    {
        slowCycles = isSlow ? slowCycles + 1 : 0;
        int depth = 3 * gmres.Depth;
        bool isAffordable = 4 * depth * gmres.MostSteps < mostSweeps - matrix.Sweeps;
        if (slowCycles >= DeepenAfter && gmres.IsLean && CostModel.ThoroughBytes(matrix.Source) <= work.MemoryLimit)
        {
            gmres = Gmres.Thorough(matrix, work);
            slowCycles = 0;
            return true;
        }

        if (slowCycles < DeepenAfter || depth > MostDepth || !isAffordable)
            return false;
        gmres.Depth = depth;
        slowCycles = 0;
        return true;
    }

    private void RecordGain(SweepOrder order, double reduction, long sweeps)
    {
        int sweepsPerStep = gmres.Depth * (order == SweepOrder.Symmetric ? 2 : 1);
        double cost = (sweeps * (1 + (StepCost / sweepsPerStep))) + CycleCost;
        double digits = -Math.Log10(Math.Max(reduction, 1e-16));
        gains[(int)order] = digits / cost;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Residual, double Size) Roughly(double[] x, double[]? b, double[] units, int ignored, int from, int to)
    {
        Span<double> products = stackalloc double[SweepBlocks.Rows];
        double[] exit = matrix.Exit;
        double largest = 0;
        double size = 0;
        for (int block = from; block < to; block++)
        {
            work.Check();
            (int first, int length) = matrix.Blocks[block];
            Span<double> inflows = products[..length];
            matrix.Multiply(x, block, inflows);
            for (int k = 0, state = first; k < inflows.Length; k++, state++)
            {
                if (Math.Abs(x[state]) > size * units[state])
                    size = Math.Abs(x[state]) / units[state];
                double residual = Math.Abs(inflows[k] + (b?[state] ?? 0) - (exit[state] * x[state]));
                double flow = exit[state] * units[state];
                if (!(residual <= largest * flow) && state != ignored)
                    largest = Math.Max(largest, residual / flow);
            }
        }

        return (largest, size);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Precisely(double[] x, double[]? b, double[] units, int ignored, int from, int to)
    {
        double largest = 0;
        for (int state = from; state < to; state++)
        {
            work.Check();
            double residual = state == ignored ? 0 : matrix.Residual(x, b?[state] ?? 0, state).Residual;
            largest = Math.Max(largest, Math.Abs(residual) / (matrix.Exit[state] * units[state]));
        }

        return largest;
    }
}

using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Drives GMRES until each equation's residual is small beside that state's own flow. The order of the sweep can matter tenfold and cannot be
/// told beforehand, so each is tried briefly, and after that whichever last did best is used.
/// </summary>
internal sealed class IterativeRefinement(SweepMatrix matrix, long mostSweeps, Work work)
{
    private const int TrialSteps = 6;

    /// <summary>What a step of GMRES costs besides sweeping, in sweeps. The symmetric order makes two sweeps for each step.</summary>
    private const double StepCost = 1.5;

    /// <summary>The cycles within which the residual must halve.</summary>
    private const int Patience = 40;

    /// <summary>Below this, residuals are rounding, and get no patience.</summary>
    private const double Rounding = 1e-14;

    /// <summary>A residual above this that has not halved for so many cycles is left to plain sweeps.</summary>
    private const double Rough = 0.02, PlainAfter = 4;

    private readonly Gmres gmres = new(matrix, work);

    // For each order, the digits gained for each sweep's worth of work in its latest cycle.
    private readonly double[] gains = [double.NaN, double.NaN, double.NaN];

    /// <summary>
    /// Improves x until the largest residual, relative to d(i) times the state's unit, is below the target or will not fall. Returns that residual.
    /// </summary>
    /// <param name="x">The unknowns.</param>
    /// <param name="b">The right-hand side; null for zero.</param>
    /// <param name="units">What each unknown is measured in.</param>
    /// <param name="target">The residual to reach.</param>
    /// <param name="afterCycle">For unknowns that must stay positive: sets the units anew from them, and returns the state to ignore from then on.</param>
    /// <param name="ignored">A state whose equation follows from the others.</param>
    public double Run(double[] x, double[]? b, double[] units, double target, Func<int>? afterCycle, int ignored = -1)
    {
        (double best, int sinceBest) = (double.PositiveInfinity, 0);
        while (true)
        {
            double residual = Measure(x, b, units, ignored);
            (best, sinceBest) = residual < best / 2 ? (residual, 0) : (best, sinceBest + 1);
            work.Report(FormattableString.Invariant($"Iterating: {matrix.Sweeps:N0} sweeps, residual {residual:0e0}"));
            if (residual <= target || !double.IsFinite(residual) || matrix.Sweeps >= mostSweeps || sinceBest > (residual < Rounding ? 1 : Patience))
                return residual;

            // While the units are off by orders of magnitude, corrections overshoot zero and can go round in circles. Plain sweeps cannot.
            if (afterCycle is not null && residual > Rough && sinceBest >= PlainAfter)
            {
                for (int sweep = 0; sweep < Gmres.MostSteps * (sinceBest - PlainAfter + 1) && !work.Cancellation.IsCancellationRequested; sweep++)
                    matrix.Sweep(x, b, SweepOrder.Symmetric);
                ignored = afterCycle();
                continue;
            }

            int untried = Array.FindIndex(gains, double.IsNaN);
            var order = (SweepOrder)(untried >= 0 ? untried : Array.IndexOf(gains, gains.Max()));
            long before = matrix.Sweeps;
            (double[] correction, double reduction) = gmres.Cycle(x, b, units, order, untried >= 0 ? TrialSteps : Gmres.MostSteps, target / residual / 4);
            Correct(x, correction, keepsPositive: afterCycle is not null);

            // While the correction is as large as the unknowns, a plain sweep mends what holding them positive spoilt.
            if (afterCycle is not null && residual > 0.1)
                matrix.Sweep(x, b, SweepOrder.Symmetric, ignored);
            ignored = afterCycle?.Invoke() ?? ignored;
            double cost = ((matrix.Sweeps - before) * (1 + (StepCost / (order == SweepOrder.Symmetric ? 2 : 1)))) + 2;
            gains[(int)order] = -Math.Log10(Math.Max(reduction, 1e-16)) / cost;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Correct(double[] x, double[] correction, bool keepsPositive)
    {
        for (int state = 0; state < x.Length; state++)
        {
            double corrected = x[state] + correction[state];
            x[state] = !(Math.Abs(corrected) < 1e290) ? x[state] : keepsPositive && corrected < x[state] / 16 ? x[state] / 16 : corrected;
        }
    }

    private double Measure(double[] x, double[]? b, double[] units, int ignored)
    {
        const int Chunk = 1 << 15;
        double[] largest = new double[((matrix.Count - 1) / Chunk) + 1];
        work.ForRanges(matrix.Count, Chunk, (from, to) => largest[from / Chunk] = Largest(x, b, units, ignored, from, to));
        return largest.Aggregate(Math.Max);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Largest(double[] x, double[]? b, double[] units, int ignored, int from, int to)
    {
        double most = 0;
        for (int state = from; state < to; state++)
            most = Math.Max(most, state == ignored ? 0 : Math.Abs(matrix.Residual(x, b?[state] ?? 0, state).Residual) / (matrix.Exit[state] * units[state]));
        return most;
    }
}

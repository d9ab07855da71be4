using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>An iterate with its proven errors: the largest relative to an entry, and their sum relative to the entries' sum. Either may be infinite.</summary>
internal readonly record struct Certificate(double Relative, double Summed);

/// <summary>
/// Solves one system by iteration, and proves how well. A small residual r proves nothing by itself. But M has a non-negative inverse, so any z with
/// M z ≥ w &gt; 0 gives |error| ≤ z · max |r| / w, entry by entry; a second, rough solve finds such a z for w = each state's own flow.
/// A stationary vector is treated the same way, with its busiest state held fixed. See docs/accuracy.md.
/// </summary>
internal sealed class CertifiedIteration
{
    /// <summary>The largest value is kept near 2^600, which leaves 1e-450 of range below it.</summary>
    public const int TopExponent = 600;

    private const double SmallestFlow = 1e-280;

    private readonly SweepMatrix matrix;
    private readonly double[]? given;
    private readonly IterativeRefinement refinement;
    private readonly double[] units;
    private readonly double[] majorant;
    private int held = -1;
    private bool isAbsolute;

    /// <param name="matrix">The equations.</param>
    /// <param name="given">The right-hand side; null for a stationary vector.</param>
    /// <param name="mostSweeps">When to give up.</param>
    /// <param name="work">For threads and progress.</param>
    public CertifiedIteration(SweepMatrix matrix, double[]? given, long mostSweeps, Work work)
    {
        (this.matrix, this.given, refinement) = (matrix, given, new(matrix, matrix.Sweeps + mostSweeps, work));
        (Values, units, majorant) = (LargeArray.Zeroed<double>(matrix.Length), LargeArray.Zeroed<double>(matrix.Length), LargeArray.Zeroed<double>(matrix.Length));
        Start(work);
    }

    public double[] Values { get; }

    /// <summary>Iterates until the bound is well inside the tolerance, or will not fall. The absolute bound asks less of the small entries.</summary>
    public Certificate Reach(double tolerance, bool absolute)
    {
        isAbsolute = absolute;
        Certificate certificate = new(double.PositiveInfinity, double.PositiveInfinity);
        for (double target = Math.Min(tolerance * 1e-4, 1e-8), previous = double.PositiveInfinity; ;)
        {
            SetUnits();
            double residual = refinement.Run(Values, given, units, Math.Max(target, 3e-16), SetUnits, held);
            if (residual > 1e-3 && !absolute)
                return certificate;
            certificate = Certify();
            double bound = absolute ? certificate.Summed : certificate.Relative;
            if (bound <= tolerance / 4 || !(residual < previous / 2) || residual > target)
                return certificate;
            (target, previous) = (residual * (double.IsFinite(bound) ? tolerance / bound / 16 : 1e-4), residual);
        }
    }

    /// <summary>
    /// Fills the vector from below, which soon gives every entry its order of magnitude; from a uniform start the small ones would have to decay.
    /// A stationary vector grows from the state that a few sweeps show to be the busiest.
    /// </summary>
    private void Start(Work work)
    {
        if (given is null)
        {
            Values.AsSpan(0, matrix.Count).Fill(1);
            matrix.Sweep(Values, null, SweepOrder.Symmetric);
            matrix.Sweep(Values, null, SweepOrder.Symmetric);
            held = Busiest();
            Array.Clear(Values);
            Values[held] = Math.ScaleB(1, TopExponent);
        }

        for (int zeros = matrix.Count + 1, sweeps = 0; ; sweeps++)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            matrix.Sweep(Values, given, SweepOrder.Symmetric, held);
            (int before, zeros) = (zeros, Values.AsSpan(0, matrix.Count).Count(0.0));
            if (sweeps >= 2 && (zeros == 0 || zeros == before))
                return;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Busiest()
    {
        (int busiest, double most) = (0, 0);
        for (int state = 0; state < matrix.Count; state++)
        {
            if (Values[state] * matrix.Exit[state] > most)
                (busiest, most) = (state, Values[state] * matrix.Exit[state]);
        }

        return busiest;
    }

    /// <summary>Each unknown is its own unit, down to a floor: the end of the range, or for an absolute bound the mean flow. Returns the state that is held.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SetUnits()
    {
        double scale = given is null ? Math.ScaleB(1, Math.Clamp(TopExponent - Math.ILogB(Values[held = Busiest()]), -1000, 1000)) : 1, total = 0;
        for (int state = 0; state < matrix.Count; state++)
            total += (Values[state] *= scale) * matrix.Exit[state];
        double floor = isAbsolute ? total / matrix.Count : SmallestFlow;
        for (int state = 0; state < matrix.Count; state++)
            units[state] = Values[state] + (floor / matrix.Exit[state]);
        return held;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Certificate Certify()
    {
        // For a stationary vector the equations are kept singular, with the fixed state taking back all that the others are given:
        // they then converge as fast as the chain mixes, not as slowly as it returns to one state.
        double[] flows = LargeArray.Zeroed<double>(matrix.Length);
        for (int state = 0; state < matrix.Count; state++)
            flows[state] = state == held ? 0 : matrix.Exit[state] * units[state];
        if (held >= 0)
            flows[held] = -flows.Sum();
        refinement.Run(majorant, flows, units, 0.25, afterCycle: null, held);
        double multiple = held < 0 ? 0 : majorant[held] / Values[held];
        for (int state = 0; state < matrix.Count; state++)
            majorant[state] = state == held ? 0 : majorant[state] - (multiple * Values[state]);

        (double ratio, double relative, double errors, double total) = (0, 0, 0, 0);
        for (int state = 0; state < matrix.Count; state++)
        {
            total += Values[state];
            if (state == held)
                continue;
            (double residual, double doubt) = matrix.Residual(Values, given?[state] ?? 0, state);
            (double negated, double itsDoubt) = matrix.Residual(majorant, 0, state);
            ratio = Math.Max(ratio, -negated > itsDoubt ? (Math.Abs(residual) + doubt) / (-negated - itsDoubt) : double.PositiveInfinity);
            relative = Math.Max(relative, majorant[state] / Values[state]);
            errors += majorant[state];
        }

        // The margin covers the rounding of these few operations and sums.
        static double Proven(double bound) => bound >= 0 ? bound * 1.001 : double.PositiveInfinity;
        return double.IsFinite(ratio) ? new(Proven(ratio * relative), Proven(ratio * errors / total)) : new(double.PositiveInfinity, double.PositiveInfinity);
    }
}

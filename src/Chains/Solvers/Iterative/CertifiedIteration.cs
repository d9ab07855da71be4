using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Solves one system by iteration, and proves how well. A second, rough solve finds the majorant that a
/// <see cref="Certificate"/> needs, with each state's own flow as its right-hand side. A stationary vector is treated the
/// same way, with its busiest state held fixed.
/// </summary>
internal sealed class CertifiedIteration
{
    /// <summary>The largest value is kept near 2^600, which leaves 1e-450 of range below it.</summary>
    public const int TopExponent = 600;

    private const double SmallestFlow = 1e-280;

    /// <summary>About the least residual that a vector of doubles can have.</summary>
    private const double SmallestResidual = 3e-16;

    /// <summary>Above this residual, a relative bound is not worth trying for.</summary>
    private const double HopelessResidual = 1e-3;

    /// <summary>The majorant only has to push each state by a good part of its flow.</summary>
    private const double MajorantResidual = 0.25;

    private readonly SweepMatrix matrix;
    private readonly double[]? given;
    private readonly IterativeRefinement refinement;
    private readonly CancellationToken cancellation;
    private readonly double[] units;
    private readonly double[] majorant;
    private int held = -1;
    private bool isAbsolute;

    /// <param name="matrix">The equations.</param>
    /// <param name="given">The right-hand side; null for a stationary vector.</param>
    /// <param name="mostSweeps">When to give up.</param>
    /// <param name="work">For threads and progress.</param>
    /// <param name="kernels">The vector operations of GMRES.</param>
    public CertifiedIteration(SweepMatrix matrix, double[]? given, long mostSweeps, Work work, KrylovKernels kernels)
    {
        this.matrix = matrix;
        this.given = given;
        refinement = new(matrix, matrix.Sweeps + mostSweeps, work, kernels);
        cancellation = work.Cancellation;
        Values = LargeArray.Zeroed<double>(matrix.Length);
        units = LargeArray.Zeroed<double>(matrix.Length);
        majorant = LargeArray.Zeroed<double>(matrix.Length);
        if (given is null)
            SeedBusiest();
        FillFromBelow();
    }

    /// <summary>The iterate.</summary>
    public double[] Values { get; }

    /// <summary>Iterates until the bound is well inside the tolerance, or will not fall.</summary>
    /// <param name="tolerance">The bound to reach.</param>
    /// <param name="absolute">Whether that is the summed bound, which asks less of the small entries.</param>
    public Certificate Reach(double tolerance, bool absolute)
    {
        isAbsolute = absolute;
        double target = Math.Min(tolerance * 1e-4, 1e-8);
        double previous = double.PositiveInfinity;
        while (true)
        {
            SetUnits();
            double residual = refinement.Run(Values, given, units, Math.Max(target, SmallestResidual), SetUnits, held);

            // The values have moved since any earlier certificate, so that one no longer speaks of them.
            if (residual > HopelessResidual && !absolute)
                return Certificate.None;

            Certificate certificate = Certify();
            double bound = absolute ? certificate.Summed : certificate.Relative;
            bool isFalling = residual < previous / 2 && residual <= target;
            if (bound <= tolerance / 4 || !isFalling)
                return certificate;

            // The bound falls in proportion to the residual.
            double reduction = double.IsFinite(bound) ? tolerance / bound / 16 : 1e-4;
            target = residual * reduction;
            previous = residual;
        }
    }

    /// <summary>A stationary vector grows from the state that a few sweeps show to be the busiest.</summary>
    private void SeedBusiest()
    {
        Values.AsSpan(0, matrix.Count).Fill(1);
        matrix.Sweep(Values, null, SweepOrder.Symmetric);
        matrix.Sweep(Values, null, SweepOrder.Symmetric);
        held = Busiest();
        Array.Clear(Values);
        Values[held] = Math.ScaleB(1, TopExponent);
    }

    /// <summary>
    /// This soon gives every entry its order of magnitude; from a uniform start the small ones would have to decay.
    /// </summary>
    private void FillFromBelow()
    {
        const int FewestSweeps = 3;
        int previousZeros = matrix.Count + 1;
        for (int sweeps = 1; ; sweeps++)
        {
            matrix.Sweep(Values, given, SweepOrder.Symmetric, held);
            int zeros = Values.AsSpan(0, matrix.Count).Count(0.0);
            if (sweeps >= FewestSweeps && (zeros == 0 || zeros == previousZeros))
                return;
            previousZeros = zeros;
        }
    }

    /// <summary>The state with the largest flow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Busiest()
    {
        int busiest = 0;
        double most = 0;
        for (int state = 0; state < matrix.Count; state++)
        {
            double flow = Values[state] * matrix.Exit[state];
            if (flow > most)
            {
                busiest = state;
                most = flow;
            }
        }

        return busiest;
    }

    /// <summary>
    /// Makes each unknown its own unit, down to a floor: the end of the range, or for an absolute bound the mean flow.
    /// A stationary vector is first scaled back to the top of the range. Returns the state that is held.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SetUnits()
    {
        double scale = 1;
        if (given is null)
        {
            held = Busiest();
            scale = Math.ScaleB(1, Math.Clamp(TopExponent - Math.ILogB(Values[held]), -1000, 1000));
        }

        double totalFlow = 0;
        for (int state = 0; state < matrix.Count; state++)
        {
            Values[state] *= scale;
            totalFlow += Values[state] * matrix.Exit[state];
        }

        cancellation.ThrowIfCancellationRequested();
        double floor = isAbsolute ? totalFlow / matrix.Count : SmallestFlow;
        for (int state = 0; state < matrix.Count; state++)
            units[state] = Values[state] + (floor / matrix.Exit[state]);
        return held;
    }

    private Certificate Certify()
    {
        FindMajorant();
        return Certificate.Of(matrix, Values, given, majorant, held, cancellation);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindMajorant()
    {
        double[] flows = LargeArray.Zeroed<double>(matrix.Length);
        for (int state = 0; state < matrix.Count; state++)
            flows[state] = state == held ? 0 : matrix.Exit[state] * units[state];

        // For a stationary vector the equations are kept singular, with the held state taking back all that the others
        // are given. They then converge as fast as the chain mixes, not as slowly as it returns to one state.
        if (held >= 0)
            flows[held] = -flows.Sum();
        refinement.Run(majorant, flows, units, MajorantResidual, afterCycle: null, held);

        // Their solution is open by a multiple of the stationary vector, which is chosen to make it zero at that state.
        double multiple = held < 0 ? 0 : majorant[held] / Values[held];
        for (int state = 0; state < matrix.Count; state++)
            majorant[state] = state == held ? 0 : majorant[state] - (multiple * Values[state]);
    }
}

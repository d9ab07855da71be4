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

    /// <summary>Doubles reach this residual easily. A smaller one is left to <see cref="Polishing"/>.</summary>
    private const double SmallestTarget = 1e-14;

    /// <summary>A residual that stalls below this was stopped by rounding.</summary>
    private const double RoundingResidual = 1e-12;

    /// <summary>
    /// Below this tolerance the sums that follow need nearly all of it, so the iterate is made right to its last
    /// bit.
    /// </summary>
    private const double LastBitTolerance = 1e-13;

    /// <summary>Above this tolerance one more digit is cheap, so it is aimed at.</summary>
    private const double LooseTolerance = 2e-10;

    /// <summary>Above this residual, a relative bound is not worth trying for.</summary>
    private const double HopelessResidual = 1e-3;

    /// <summary>The majorant only has to push each state by a good part of its flow.</summary>
    private const double MajorantResidual = 0.25;

    private readonly SweepMatrix matrix;
    private readonly double[]? given;
    private readonly IterativeRefinement refinement;
    private readonly Work work;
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
        this.matrix = matrix;
        this.given = given;
        refinement = new(matrix, matrix.Sweeps + mostSweeps, work);
        this.work = work;
        Values = LargeArray.Zeroed<double>(matrix.Length);
        units = LargeArray.Zeroed<double>(matrix.Length);
        majorant = LargeArray.Zeroed<double>(matrix.Length);
        if (given is null)
            SeedBusiest();
        FillFromBelow();
    }

    /// <summary>The iterate.</summary>
    public double[] Values { get; }

    /// <summary>Whether more sweeps might have given a better bound.</summary>
    public bool LacksSweeps => refinement.LacksSweeps;

    /// <summary>Iterates until the bound is well inside the tolerance, or will not fall.</summary>
    /// <param name="tolerance">The bound to reach.</param>
    /// <param name="absolute">Whether that is the summed bound, which asks less of the small entries.</param>
    public Certificate Reach(double tolerance, bool absolute)
    {
        isAbsolute = absolute;
        bool wantsLastBit = tolerance < LastBitTolerance;
        double aim = tolerance > LooseTolerance ? tolerance / 10 : tolerance;
        var goal = new Goal(
            tolerance, wantsLastBit ? SweepMatrix.UnitRoundoff / 4 : Math.Min(aim * 0.9, tolerance / 4), absolute);
        (Certificate found, bool isHeldByRounding) = IterateInDoubles(goal);

        double bound = found.Bound(absolute);
        bool isGoodEnough = bound <= (wantsLastBit ? goal.Enough : 0.9 * aim);
        if (isHeldByRounding && !isGoodEnough && double.IsFinite(bound))
        {
            var iterate = new Iterate(Values, given, units, majorant, held);
            found = new Polishing(matrix, iterate, refinement, work).Reach(goal, found);
        }

        return found.Widened(matrix.InheritedError);
    }

    /// <summary>After a failure, the states that look most like a well: where an unknown or a residual stands out.</summary>
    public int[] Suspects()
    {
        int Largest(Func<int, double> size) => Enumerable.Range(0, matrix.Count).MaxBy(state =>
        {
            work.Check();
            return Math.Abs(size(state));
        });
        double Unbalanced(double[] x, double source, int state) =>
            matrix.Residual(x, source, state).Residual / (matrix.Exit[state] * units[state]);
        return
        [
            Largest(state => Unbalanced(Values, given?[state] ?? 0, state)),
            Largest(state => Unbalanced(majorant, matrix.Exit[state] * units[state], state)),
            Largest(state => majorant[state] / units[state]),
            Largest(state => Values[state]),
        ];
    }

    /// <summary>Goes as far as plain doubles do well.</summary>
    private (Certificate Found, bool IsHeldByRounding) IterateInDoubles(Goal goal)
    {
        double target = Math.Clamp(goal.Tolerance * 1e-4, SmallestTarget, 1e-8);
        while (true)
        {
            SetUnits();
            double residual = refinement.Run(Values, given, units, target, SetUnits, held);

            // The values have moved since any earlier certificate, so that one no longer speaks of them.
            bool isHopeless = residual > HopelessResidual || (LacksSweeps && residual > 4 * goal.Tolerance);
            if (isHopeless && !goal.IsAbsolute)
                return (Certificate.None, false);

            Certificate found = Certify();
            double bound = found.Bound(goal.IsAbsolute);
            if (bound <= goal.Enough || !(residual <= target))
                return (found, residual < RoundingResidual);

            // The bound falls in proportion to the residual.
            target = residual * (double.IsFinite(bound) ? goal.Enough / bound / 4 : 1e-4);
            if (target < SmallestTarget || found.Floor(goal.IsAbsolute) > goal.Enough)
                return (found, true);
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

        work.Check();
        double floor = isAbsolute ? totalFlow / matrix.Count : SmallestFlow;
        for (int state = 0; state < matrix.Count; state++)
            units[state] = Values[state] + (floor / matrix.Exit[state]);
        return held;
    }

    private Certificate Certify()
    {
        FindMajorant();
        return Certificate.Of(matrix, Values, given, majorant, held, work);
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

using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>The balance equations by iteration. It returns nothing that it has not proved to be within the tolerance.</summary>
/// <param name="matrix">The rates.</param>
/// <param name="why">The first half of the reason that results carry.</param>
/// <param name="work">With the tolerance.</param>
internal sealed class IterativeSolver(SparseMatrix<WideDouble> matrix, string why, Work work)
    : IBalanceSolver<WideDouble>
{
    public const int DefaultSweeps = 200_000;

    /// <summary>A result is rounded to doubles, and its proof needs some room besides.</summary>
    private const double LeastError = 1.5 * SweepMatrix.UnitRoundoff;

    private SweepMatrix? stationaryEquations;
    private DrainedSystem? leftSystem;
    private DrainedSystem? rightSystem;
    private Wells? wells;

    // Of the latest system that failed.
    private int[] suspects = [];

    /// <summary>When to give up, for each question.</summary>
    public long MostSweeps { get; set; } = DefaultSweeps;

    /// <summary>Whether a stationary distribution may be returned with an absolute bound alone.</summary>
    public bool AcceptsAbsolute { get; set; } = true;

    /// <summary>After a failure: whether more sweeps might have helped.</summary>
    public bool LacksSweeps { get; private set; }

    /// <summary>After a failure: whether it showed that even an absolute bound is out of reach.</summary>
    public bool MissesAbsolute { get; private set; }

    private double Tolerance => work.Options.Tolerance;

    /// <exception cref="AccuracyException">No result in doubles can be proved to be within the tolerance.</exception>
    public void CheckTolerance(bool isStationary)
    {
        double least = isStationary ? LeastErrorOfDistribution(matrix.StateCount) : LeastError;
        if (Tolerance >= least)
            return;
        throw new AccuracyException(
            Invariant($"The tolerance of {(WideDouble)Tolerance} is below {Spell(least)}, ")
            + "the least that can be proved here in doubles. Raise SolverOptions.Tolerance, or ask a direct "
            + "method for more digits.",
            least);
    }

    /// <exception cref="AccuracyException">The tolerance was not reached.</exception>
    public Solution<WideDouble> Stationary()
    {
        if (matrix.StateCount == 1)
            return new([1], new(SolverMethod.Iterative, "The chain has one state.", 0, 0));
        CheckTolerance(isStationary: true);
        (double[] weights, Provenance provenance) = IterateStationary();
        stationaryEquations = null;
        Garbage.CollectIfMuch(CostModel.IterationBytes(matrix));
        return Solution<WideDouble>.Normalized(Widen(weights, 1), provenance, work);
    }

    public Solution<WideDouble> SolveLeft(WideDouble[] c) => Solve(c, fromLeft: true);

    public Solution<WideDouble> SolveRight(WideDouble[] b) => Solve(b, fromLeft: false);

    public void Dispose()
    {
    }

    private (double[] Weights, Provenance Provenance) IterateStationary()
    {
        SweepMatrix equations = stationaryEquations ??= Equations(matrix.StateCount, fromLeft: true);
        long before = equations.Sweeps;
        var iteration = new CertifiedIteration(equations, given: null, MostSweeps, work);

        // Normalising doubles either bound.
        double wanted = Tolerance / 2;
        Certificate found = iteration.Reach(wanted, absolute: false);
        MissesAbsolute = double.IsFinite(found.Summed) && found.Floor(absolute: true) > Tolerance;
        if (AcceptsAbsolute && found.Summed > wanted && !MissesAbsolute)
            found = iteration.Reach(wanted, absolute: true);

        long sweeps = equations.Sweeps - before;
        LacksSweeps = iteration.LacksSweeps;
        double absoluteBound = found.SummedAfterNormalizing(matrix.StateCount);
        bool lacksRelative = !AcceptsAbsolute && found.Relative > Tolerance;
        if (absoluteBound > Tolerance || lacksRelative)
            throw Failure("absolute", absoluteBound, sweeps);
        Provenance provenance =
            Proved(Roundoff.FromBound<WideDouble>(found.Relative), sweeps) with { AbsoluteError = absoluteBound };
        return (iteration.Values, provenance);
    }

    private static WideDouble[] Widen(double[] values, WideDouble unit)
    {
        WideDouble[] wide = LargeArray.Uninitialized<WideDouble>(values.Length);
        for (int state = 0; state < values.Length; state++)
            wide[state] = values[state] * unit;
        return wide;
    }

    /// <summary>A distribution's bound covers its normalisation, and any mean that is taken of it.</summary>
    private static double LeastErrorOfDistribution(int count)
    {
        double normalized = new Certificate(LeastError, LeastError).SummedAfterNormalizing(count);
        return normalized + Roundoff.ToBound<WideDouble>(Summation<WideDouble>.Roundings(count) + 2).ToDouble();
    }

    /// <summary>A bound, raised a little so that its two digits are still one.</summary>
    private static string Spell(double bound) => ((WideDouble)(bound * 1.05)).ToString(2);

    /// <summary>Later classes build on this one's values, so its bound must be relative.</summary>
    private Solution<WideDouble> Solve(WideDouble[] given, bool fromLeft)
    {
        CheckTolerance(isStationary: false);
        ref DrainedSystem? system = ref fromLeft ? ref leftSystem : ref rightSystem;
        system ??= new(matrix, Equations(matrix.StateCount - 1, fromLeft), fromLeft, work);
        wells ??= new(matrix, work);
        long before = system.Equations.Sweeps;

        (WideDouble[] values, double roundings) = SolveAroundWells(system, wells, given, before);
        long sweeps = system.Equations.Sweeps - before;
        double bound = Roundoff.ToBound<WideDouble>(roundings).ToDouble();
        if (bound > Tolerance)
            throw Failure("relative", bound, sweeps);
        return new(values, Proved(roundings, sweeps));
    }

    /// <summary>A failure may be due to a well that the first walks missed. If so, that one is drained too.</summary>
    private CountedVector SolveAroundWells(DrainedSystem system, Wells known, WideDouble[] given, long sweepsBefore)
    {
        while (true)
        {
            system.Drain(known.States);
            try
            {
                return system.Solve(given, vector => SolveDrained(system, vector, sweepsBefore));
            }
            catch (AccuracyException)
            {
                bool hasSweepsLeft = system.Equations.Sweeps - sweepsBefore < MostSweeps / 2;
                if (!hasSweepsLeft || !suspects.Any(known.TryAddFrom))
                    throw;
            }
        }
    }

    private CountedVector SolveDrained(DrainedSystem system, WideDouble[] given, long sweepsBefore)
    {
        // The top of the range leaves room for any solution that can be proved, and much below it for chances of escape.
        // An entry that underflows must still not pass for an exact zero.
        WideDouble unit = WideDouble.ScaleB(1, given.Max().BinaryExponent - CertifiedIteration.TopExponent);
        double Scaled(WideDouble value) => value.IsZero ? 0 : Math.Max((value / unit).ToDouble(), double.Epsilon);
        double[] scaled = Array.ConvertAll(given, Scaled);
        SweepMatrix equations = system.Equations;
        long sweepsLeft = MostSweeps - (equations.Sweeps - sweepsBefore);
        var iteration = new CertifiedIteration(equations, scaled, sweepsLeft, work);
        Certificate found = iteration.Reach(Tolerance / system.ErrorGrowth, absolute: false);

        LacksSweeps = iteration.LacksSweeps;
        if (found.Relative <= Tolerance)
            return new(
                Widen(iteration.Values, unit / equations.RateUnit), Roundoff.FromBound<WideDouble>(found.Relative));
        suspects = iteration.Suspects();
        throw Failure("relative", found.Relative, equations.Sweeps - sweepsBefore);
    }

    private SweepMatrix Equations(int count, bool fromLeft)
    {
        work.CheckMemory(CostModel.IterationBytes(matrix), Invariant($"Iteration on {matrix.StateCount:N0} states"));
        return new(matrix, count, fromLeft, work);
    }

    private Provenance Proved(double roundings, long sweeps) => new(
        SolverMethod.Iterative,
        Invariant($"{why}, so Gauss–Seidel with GMRES made {sweeps:N0} sweeps, and its bound was then proved."),
        roundings);

    private AccuracyException Failure(string kind, double bound, long sweeps)
    {
        string reached =
            double.IsFinite(bound) ? $"its {kind} error bound is {Spell(bound)}" : "its error bound is still infinite";
        return new(
            Invariant($"Iteration did not reach the tolerance of {(WideDouble)Tolerance}: after {sweeps:N0} sweeps {reached}. ")
            + "Raise SolverOptions.Tolerance, or use a direct method, such as SolverOptions.Method = Sparse.",
            bound);
    }
}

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

    private SweepMatrix? leftEquations;
    private SweepMatrix? rightEquations;

    /// <summary>When to give up, for each system.</summary>
    public long MostSweeps { get; set; } = DefaultSweeps;

    /// <summary>Whether a stationary distribution may be returned with an absolute bound alone.</summary>
    public bool AcceptsAbsolute { get; set; } = true;

    /// <summary>The vector operations of GMRES.</summary>
    public KrylovKernels Kernels { get; init; } = KrylovKernels.Usual;

    private double Tolerance => work.Options.Tolerance;

    /// <exception cref="AccuracyException">The tolerance was not reached.</exception>
    public Solution<WideDouble> Stationary()
    {
        if (matrix.StateCount == 1)
            return new([1], new(SolverMethod.Iterative, "The chain has one state.", 0, 0));
        SweepMatrix equations = Equations(matrix.StateCount, fromLeft: true);
        long before = equations.Sweeps;
        var iteration = new CertifiedIteration(equations, given: null, MostSweeps, work, Kernels);

        // Normalising doubles either bound.
        double wanted = Tolerance / 2;
        Certificate found = iteration.Reach(wanted, absolute: false);
        if (AcceptsAbsolute && found.Summed > wanted)
            found = iteration.Reach(wanted, absolute: true);

        long sweeps = equations.Sweeps - before;
        double absoluteBound = found.SummedAfterNormalizing();
        bool lacksRelative = !AcceptsAbsolute && found.Relative > Tolerance;
        if (absoluteBound > Tolerance || lacksRelative)
            throw Failure("absolute", absoluteBound, sweeps);
        Provenance provenance = Proved(found, sweeps) with { AbsoluteError = absoluteBound };
        return Solution<WideDouble>.Normalized(Widen(iteration.Values, 1), provenance, work);
    }

    public Solution<WideDouble> SolveLeft(WideDouble[] c) => Solve(c, fromLeft: true);

    public Solution<WideDouble> SolveRight(WideDouble[] b) => Solve(b, fromLeft: false);

    public void Dispose()
    {
    }

    private static WideDouble[] Widen(double[] values, WideDouble unit)
    {
        WideDouble[] wide = LargeArray.Uninitialized<WideDouble>(values.Length);
        for (int state = 0; state < values.Length; state++)
            wide[state] = values[state] * unit;
        return wide;
    }

    /// <summary>Later classes build on this one's values, so its bound must be relative.</summary>
    private Solution<WideDouble> Solve(WideDouble[] given, bool fromLeft)
    {
        SweepMatrix equations = Equations(matrix.StateCount - 1, fromLeft);
        long before = equations.Sweeps;

        // The right-hand side goes halfway up the range, which leaves room for a far larger solution.
        WideDouble unit = WideDouble.ScaleB(1, given.Max().BinaryExponent - (CertifiedIteration.TopExponent / 2));
        double[] scaled = [.. given.Select(value => (value / unit).ToDouble())];
        var iteration = new CertifiedIteration(equations, scaled, MostSweeps, work, Kernels);
        Certificate found = iteration.Reach(Tolerance, absolute: false);

        long sweeps = equations.Sweeps - before;
        if (found.Relative > Tolerance)
            throw Failure("relative", found.Relative, sweeps);
        return new(Widen(iteration.Values, unit / equations.RateUnit), Proved(found, sweeps));
    }

    private SweepMatrix Equations(int count, bool fromLeft)
    {
        work.CheckMemory(CostModel.IterationBytes(matrix.Pattern), Invariant($"Iteration on {matrix.StateCount:N0} states"));
        ref SweepMatrix? equations = ref fromLeft ? ref leftEquations : ref rightEquations;
        equations ??= new(matrix, count, fromLeft, work.Cancellation);
        return equations;
    }

    private Provenance Proved(Certificate found, long sweeps) => new(
        SolverMethod.Iterative,
        Invariant($"{why}, so Gauss–Seidel with GMRES made {sweeps:N0} sweeps, and its bound was then proved."),
        Roundoff.FromBound<WideDouble>(found.Relative));

    private AccuracyException Failure(string kind, double bound, long sweeps)
    {
        // Raised a little, so that its two digits are still a bound.
        string reached = double.IsFinite(bound)
            ? $"its {kind} error bound is {((WideDouble)(bound * 1.05)).ToString(2)}"
            : "its error bound is still infinite";
        return new(
            Invariant($"Iteration did not reach the tolerance of {(WideDouble)Tolerance}: after {sweeps:N0} sweeps {reached}. ")
            + "Raise SolverOptions.Tolerance, or use a direct method, such as SolverOptions.Method = Sparse.",
            bound);
    }
}

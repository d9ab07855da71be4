using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>The balance equations by iteration. It returns nothing that it has not proved to be within the tolerance.</summary>
/// <param name="matrix">The rates.</param>
/// <param name="why">The first half of the reason that results carry.</param>
/// <param name="work">With the tolerance.</param>
internal sealed class IterativeSolver(SparseMatrix<WideDouble> matrix, string why, Work work) : IBalanceSolver<WideDouble>
{
    public const int DefaultSweeps = 200_000;

    private readonly SweepMatrix?[] sides = new SweepMatrix[2];

    /// <summary>When to give up, for each system.</summary>
    public long MostSweeps { get; set; } = DefaultSweeps;

    /// <summary>Whether a stationary distribution may be returned with an absolute bound alone.</summary>
    public bool AcceptsAbsolute { get; set; } = true;

    private double Tolerance => work.Options.Tolerance;

    public Solution<WideDouble> Stationary()
    {
        if (matrix.StateCount == 1)
            return new([1], new(SolverMethod.Iterative, "The chain has one state.", 0, 0));
        SweepMatrix equations = Equations(matrix.StateCount, fromLeft: true);
        long before = equations.Sweeps;
        var iteration = new CertifiedIteration(equations, null, MostSweeps, work);

        // Normalising doubles either bound.
        Certificate found = iteration.Reach(Tolerance / 2, absolute: false);
        if (AcceptsAbsolute && !(found.Summed <= Tolerance / 2))
            found = iteration.Reach(Tolerance / 2, absolute: true);
        double bound = found.Summed < 0.5 ? (2 * found.Summed / (1 - found.Summed)) + 5e-15 : 2;
        if (bound > Tolerance || (!AcceptsAbsolute && !(found.Relative <= Tolerance)))
            throw Failure("absolute", bound, equations.Sweeps - before);
        var provenance = new Provenance(SolverMethod.Iterative, Reason(equations.Sweeps - before), Roundoff.FromBound<WideDouble>(found.Relative), bound);
        return Solution<WideDouble>.Normalized(Widen(iteration.Values, 1), provenance, work);
    }

    public Solution<WideDouble> SolveLeft(WideDouble[] c) => Solve(c, fromLeft: true);

    public Solution<WideDouble> SolveRight(WideDouble[] b) => Solve(b, fromLeft: false);

    public void Dispose() { }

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
        WideDouble unit = WideDouble.ScaleB(1, given.Max().BinaryExponent - (CertifiedIteration.TopExponent / 2));
        var iteration = new CertifiedIteration(equations, [.. given.Select(value => (value / unit).ToDouble())], MostSweeps, work);
        double bound = iteration.Reach(Tolerance, absolute: false).Relative;
        return bound <= Tolerance
            ? new(Widen(iteration.Values, unit / equations.RateUnit), new(SolverMethod.Iterative, Reason(equations.Sweeps - before), Roundoff.FromBound<WideDouble>(bound)))
            : throw Failure("relative", bound, equations.Sweeps - before);
    }

    private SweepMatrix Equations(int count, bool fromLeft)
    {
        work.CheckMemory(CostModel.IterationBytes(matrix.Pattern), Invariant($"Iteration on {matrix.StateCount:N0} states"));
        return sides[fromLeft ? 0 : 1] ??= new(matrix, count, fromLeft);
    }

    private string Reason(long sweeps) => Invariant($"{why}, so Gauss–Seidel with GMRES made {sweeps:N0} sweeps, and its bound was then proved.");

    private AccuracyException Failure(string kind, double bound, long sweeps) => new(
        Invariant($"Iteration did not reach the tolerance of {(WideDouble)Tolerance}: after {sweeps:N0} sweeps {(double.IsFinite(bound) ? $"its {kind} error bound is {((WideDouble)(bound * 1.05)).ToString(2)}" : "its error bound is still infinite")}. ")
        + "Raise the tolerance, or use a direct method.", bound);
}

namespace MarkovSolver.Chains;

/// <summary>
/// For a chain that looks costly to factor. Iteration is tried first, for a limited time, and counts only if it proves every entry to a relative
/// tolerance. Then comes state reduction if that is affordable, and only if it is not, iteration to the end with an absolute bound.
/// </summary>
internal sealed class AdaptiveSolver(SparseMatrix<WideDouble> matrix, Planner planner, double predictedSeconds, Work work) : IBalanceSolver<WideDouble>
{
    /// <summary>Below this predicted time, state reduction is simply done.</summary>
    private const double CheapSeconds = 3;

    private const double AffordableSeconds = 300;
    private const int TrialSweeps = 2000;

    private readonly IterativeSolver iteration = new(matrix, "Factoring this chain would cost too much", work);
    private ReductionSolver<WideDouble>? reduction;

    /// <summary>Whether iteration has a fair chance of being quicker.</summary>
    public static bool IsWorthTrying(double predictedSeconds, SparsePattern pattern) => predictedSeconds > Math.Max(CheapSeconds, 600 * CostModel.Sweep(pattern));

    public Solution<WideDouble> Stationary() => Solve(solver => solver.Stationary());

    public Solution<WideDouble> SolveLeft(WideDouble[] c) => Solve(solver => solver.SolveLeft(c));

    public Solution<WideDouble> SolveRight(WideDouble[] b) => Solve(solver => solver.SolveRight(b));

    public void Dispose() => reduction?.Dispose();

    private Solution<WideDouble> Solve(Func<IBalanceSolver<WideDouble>, Solution<WideDouble>> question)
    {
        if (reduction is not null)
            return question(reduction);

        // A chain that is hopeless to factor is spared the ordering, which would itself take long.
        bool isHopeless = predictedSeconds > 100 * AffordableSeconds;
        (iteration.MostSweeps, iteration.AcceptsAbsolute) = (Math.Min(TrialSweeps, SweepsWorth(predictedSeconds)), false);
        if (!isHopeless && Attempt(question, out _) is { } quick)
            return quick;

        // The plan itself may turn out far dearer than the guess, and so worth a longer trial.
        if (!isHopeless && planner.Plan.Seconds <= AffordableSeconds && SweepsWorth(planner.Plan.Seconds) > 2 * iteration.MostSweeps)
        {
            iteration.MostSweeps = SweepsWorth(planner.Plan.Seconds);
            if (Attempt(question, out _) is { } longer)
                return longer;
        }

        if (isHopeless || !Fits(planner.Plan) || planner.Plan.Seconds > AffordableSeconds)
        {
            (iteration.MostSweeps, iteration.AcceptsAbsolute) = (IterativeSolver.DefaultSweeps, true);
            if (Attempt(question, out AccuracyException? failure) is { } slow)
                return slow;
            if (!Fits(planner.Plan))
                throw new AccuracyException($"{failure!.Message} That would need about {Limits.Bytes(planner.Plan.MemoryBytes)}.", failure.ReachedBound);
            work.Options.OnNote?.Invoke($"Iteration did not reach the tolerance, so the chain is factored, which takes {Limits.Roughly(planner.Plan.Flops)} flops.");
        }

        return question(reduction = new(matrix, planner.Plan, planner.KeepsLast, work));
    }

    private Solution<WideDouble>? Attempt(Func<IBalanceSolver<WideDouble>, Solution<WideDouble>> question, out AccuracyException? failure)
    {
        try
        {
            failure = null;
            return question(iteration);
        }
        catch (AccuracyException fault)
        {
            failure = fault;
            return null;
        }
    }

    private long SweepsWorth(double seconds) => (long)(seconds / 4 / CostModel.Sweep(matrix.Pattern));

    private bool Fits(EliminationPlan plan) => Factorization.Fits(plan, sizeof(double), planner.KeepsLast, work);
}

using Question = System.Func<
    MarkovSolver.Chains.IBalanceSolver<MarkovSolver.Chains.WideDouble>,
    MarkovSolver.Chains.Solution<MarkovSolver.Chains.WideDouble>>;

namespace MarkovSolver.Chains;

/// <summary>
/// For a chain that looks costly to factor. Iteration is tried first, for a limited time, and counts only if it proves
/// every entry to a relative tolerance. Then comes state reduction if that is affordable, and only if it is not,
/// iteration to the end with an absolute bound.
/// </summary>
/// <param name="matrix">The rates.</param>
/// <param name="planner">Is asked for its plan only when that is needed.</param>
/// <param name="predictedSeconds">A guess at the time of state reduction.</param>
/// <param name="work">With the tolerance and the memory limit.</param>
internal sealed class AdaptiveSolver(
    SparseMatrix<WideDouble> matrix, Planner planner, double predictedSeconds, Work work)
    : IBalanceSolver<WideDouble>
{
    /// <summary>Below this predicted time, state reduction is simply done.</summary>
    private const double CheapSeconds = 3;

    private const double AffordableSeconds = 300;

    /// <summary>A chain that is guessed to take longer is spared the ordering, which would itself take long.</summary>
    public const double HopelessSeconds = 100 * AffordableSeconds;

    /// <summary>Iteration rarely needs fewer sweeps.</summary>
    private const int LikelySweeps = 600;

    private const int TrialSweeps = 2000;

    private readonly IterativeSolver iteration = new(matrix, "Factoring this chain would cost too much", work);
    private ReductionSolver<WideDouble>? reduction;
    private AccuracyException? latestFailure;

    private bool PlanFits => Factorization.Fits(planner.Plan, sizeof(double), planner.KeepsLast, work);

    private bool PlanIsQuick => planner.Plan.Seconds <= AffordableSeconds;

    /// <summary>Whether iteration has a fair chance of being quicker.</summary>
    public static bool IsWorthTrying(double predictedSeconds, SparsePattern pattern) =>
        predictedSeconds > Math.Max(CheapSeconds, LikelySweeps * CostModel.Sweep(pattern));

    public Solution<WideDouble> Stationary() => Solve(solver => solver.Stationary(), isStationary: true);

    public Solution<WideDouble> SolveLeft(WideDouble[] c) => Solve(solver => solver.SolveLeft(c), isStationary: false);

    public Solution<WideDouble> SolveRight(WideDouble[] b) =>
        Solve(solver => solver.SolveRight(b), isStationary: false);

    public void Dispose() => reduction?.Dispose();

    private Solution<WideDouble> Solve(Question question, bool isStationary)
    {
        if (reduction is not null)
            return question(reduction);

        // Factoring could not meet such a tolerance either.
        iteration.CheckTolerance(isStationary);
        bool isHopeless = predictedSeconds > HopelessSeconds;
        if (!isHopeless && TryBriefly(question) is { } quick)
            return quick;
        if (isHopeless || !PlanFits || !PlanIsQuick)
        {
            bool mayDoBetter = isHopeless || iteration.LacksSweeps || (isStationary && !iteration.MissesAbsolute);
            if (mayDoBetter && TryIteration(question, IterativeSolver.DefaultSweeps, acceptsAbsolute: true) is { } slow)
                return slow;
            AdmitLastResort(latestFailure!);
        }

        reduction = new(matrix, planner.Plan, planner.KeepsLast, work);
        return question(reduction);
    }

    /// <summary>Iteration for a quarter of the time that state reduction would take.</summary>
    private Solution<WideDouble>? TryBriefly(Question question)
    {
        long trialSweeps = Math.Min(TrialSweeps, SweepsWorth(predictedSeconds));
        if (TryIteration(question, trialSweeps, acceptsAbsolute: false) is { } quick)
            return quick;
        if (!iteration.LacksSweeps)
            return null;

        // The plan itself may turn out far dearer than the guess, and so worth a longer trial.
        long longerSweeps = SweepsWorth(planner.Plan.Seconds);
        return PlanIsQuick && longerSweeps > 2 * trialSweeps
            ? TryIteration(question, longerSweeps, acceptsAbsolute: false)
            : null;
    }

    private Solution<WideDouble>? TryIteration(Question question, long mostSweeps, bool acceptsAbsolute)
    {
        iteration.MostSweeps = mostSweeps;
        iteration.AcceptsAbsolute = acceptsAbsolute;
        try
        {
            return question(iteration);
        }
        catch (AccuracyException failure)
        {
            latestFailure = failure;
            return null;
        }
    }

    /// <summary>After iteration has failed for good: warns that the factoring will be long, or throws if it cannot fit.</summary>
    private void AdmitLastResort(AccuracyException failure)
    {
        EliminationPlan plan = planner.Plan;
        if (!PlanFits)
        {
            double bytes = plan.Bytes(sizeof(double), planner.KeepsLast);
            string cure = bytes > work.MemoryLimit ? ", which is above SolverOptions.MaxMemory" : "";
            throw new AccuracyException(
                $"{failure.Message} That would need about {Limits.Bytes(bytes)}{cure}.", failure.ReachedBound);
        }

        work.Options.OnNote?.Invoke(
            $"Iteration did not reach the tolerance, so the chain is factored, which takes {Limits.Roughly(plan.Flops)} flops.");
    }

    private long SweepsWorth(double seconds) => (long)(seconds / 4 / CostModel.Sweep(matrix.Pattern));
}

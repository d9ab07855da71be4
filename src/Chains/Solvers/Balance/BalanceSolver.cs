namespace MarkovSolver.Chains;

/// <summary>Chooses between state reduction, its exact form and iteration.</summary>
internal static class BalanceSolver
{
    /// <summary>Below this order, plain elimination on fractions is as quick as lifting.</summary>
    private const int WorthLifting = 16;

    private const string Cure = "Let the method be chosen automatically.";

    /// <summary>For a block whose last state is a sink that all others reach.</summary>
    public static IBalanceSolver<T> ForPassage<T>(SparseMatrix<T> matrix, Work work) where T : struct, IScalar<T>
    {
        bool mayFactor = work.Options.Method is not (SolverMethod.Iterative or SolverMethod.PAdic);
        if (matrix is SparseMatrix<WideDouble> wide && mayFactor && work.Options.Certify)
            return (IBalanceSolver<T>)(object)new PassageSolver(wide, work);
        return For(matrix, new(matrix.Pattern, keepsLast: true, work), work);
    }

    /// <summary>The block is absorbing if the planner keeps its last state.</summary>
    /// <exception cref="InvalidChainException">The method that was asked for does not work in this scalar.</exception>
    public static IBalanceSolver<T> For<T>(SparseMatrix<T> matrix, Planner planner, Work work) where T : struct, IScalar<T>
    {
        SolverMethod asked = work.Options.Method;
        if (asked == SolverMethod.PAdic && !Scalar.IsExact<T>())
        {
            throw new InvalidChainException(
                "The p-adic method works on fractions only. Ask for exact arithmetic, "
                + "or let the method be chosen automatically.");
        }

        if (asked == SolverMethod.Iterative && matrix is not SparseMatrix<WideDouble>)
            throw new InvalidChainException($"Iteration works in doubles only. {Cure}");

        object? special = matrix switch
        {
            SparseMatrix<Rational> exact => WithLifting(exact, planner, work),
            SparseMatrix<WideDouble> wide => WithIteration(wide, planner, work),
            _ => null,
        };
        return (IBalanceSolver<T>?)special ?? new ReductionSolver<T>(matrix, planner.Plan, planner.KeepsLast, work);
    }

    private static PAdicSolver? WithLifting(SparseMatrix<Rational> matrix, Planner planner, Work work)
    {
        SolverMethod asked = work.Options.Method;
        bool lifts = asked == SolverMethod.PAdic || (asked == SolverMethod.Auto && matrix.StateCount > WorthLifting);
        return lifts ? PAdicSolver.TryCreate(matrix, planner.Plan, work) : null;
    }

    /// <summary>Iteration is tried as soon as a guess at the cost of factoring is high.</summary>
    private static IBalanceSolver<WideDouble>? WithIteration(SparseMatrix<WideDouble> matrix, Planner planner, Work work)
    {
        if (work.Options.Method == SolverMethod.Iterative)
            return new IterativeSolver(matrix, "Iteration was asked for", work);
        if (work.Options.Method != SolverMethod.Auto)
            return null;
        double seconds = planner.GuessedSeconds.FirstOrDefault(guess => AdaptiveSolver.IsWorthTrying(guess, matrix.Pattern));
        if (seconds > AdaptiveSolver.HopelessSeconds && planner.LooksWide)
            work.CheckMemory(CostModel.IterationBytes(matrix), "Iteration, which takes the least memory,");
        return seconds > 0 && CostModel.IterationBytes(matrix) <= work.MemoryLimit
            ? new AdaptiveSolver(matrix, planner, seconds, work)
            : null;
    }
}

namespace MarkovSolver.Chains;

/// <summary>Chooses between state reduction, its exact form and iteration.</summary>
internal static class BalanceSolver
{
    /// <summary>Below this order, plain elimination on fractions is as quick as lifting.</summary>
    private const int WorthLifting = 16;

    /// <summary>The block is absorbing if the planner keeps its last state.</summary>
    public static IBalanceSolver<T> For<T>(SparseMatrix<T> matrix, Planner planner, Work work) where T : struct, IScalar<T>
    {
        SolverMethod asked = work.Options.Method;
        if (asked == SolverMethod.PAdic && !Scalar.IsExact<T>())
            throw new InvalidChainException("The p-adic method works on fractions only. Ask for exact arithmetic, or let the method be chosen automatically.");
        if (asked == SolverMethod.Iterative && matrix is not SparseMatrix<WideDouble>)
            throw new InvalidChainException("Iteration works in doubles only. Let the method be chosen automatically.");
        if (matrix is SparseMatrix<Rational> exact && (asked == SolverMethod.PAdic || (asked == SolverMethod.Auto && matrix.StateCount > WorthLifting))
            && PAdicSolver.TryCreate(exact, planner.Plan, work) is { } lifting)
        {
            return (IBalanceSolver<T>)(object)lifting;
        }

        return matrix is SparseMatrix<WideDouble> wide && WithIteration(wide, planner, work) is { } iterative
            ? (IBalanceSolver<T>)iterative
            : new ReductionSolver<T>(matrix, planner.Plan, planner.KeepsLast, work);
    }

    /// <summary>Iteration is tried as soon as a guess at the cost of factoring is high.</summary>
    private static IBalanceSolver<WideDouble>? WithIteration(SparseMatrix<WideDouble> matrix, Planner planner, Work work)
    {
        if (work.Options.Method != SolverMethod.Auto)
            return work.Options.Method == SolverMethod.Iterative ? new IterativeSolver(matrix, "Iteration was asked for", work) : null;
        double seconds = planner.GuessedSeconds.FirstOrDefault(guess => AdaptiveSolver.IsWorthTrying(guess, matrix.Pattern));
        return seconds > 0 && CostModel.IterationBytes(matrix.Pattern) <= work.MemoryLimit
            ? new AdaptiveSolver(matrix, planner, seconds, work)
            : null;
    }
}

using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>Picks the method for πQ = 0 from the chain's structure, cheapest test first.</summary>
internal static class StationarySolver
{
    public static Solution<T> Solve<T>(TransitionMatrix<T> matrix, Work work) where T : struct, IScalar<T>
    {
        work.Cancellation.ThrowIfCancellationRequested();
        SolverMethod asked = work.Options.Method;
        if (asked == SolverMethod.Lu)
            return LuSolver.Solve(matrix, work);
        if (matrix is BirthDeathMatrix<T> { ReachesBottom: true } line && asked is SolverMethod.Auto or SolverMethod.BirthDeath)
            return BirthDeathSolver.Solve(line, work);
        if (matrix is SkipFreeMatrix<T> rows && asked is SolverMethod.Auto or SolverMethod.SkipFree && SkipFreeSolver.TrySolve(rows, work) is { } balanced)
            return balanced;

        SparseMatrix<T> sparse = matrix.ToSparse(work);
        if (TryByCuts(sparse, work) is { } simple)
            return simple;

        // Most chains are irreducible, so the planner starts on that guess while the classes are found. Both wait mostly for memory.
        var planner = new Planner(sparse.Pattern, keepsLast: false, work);
        StrongComponents classes = work.Alongside(() => StrongComponents.Of(sparse.Pattern, work), planner.IsWorthPreparing ? planner.Prepare : null);
        if (classes.Count == 1)
            return Reduce(sparse, planner, work);

        int[] closed = classes.Closed(sparse.Pattern, work);
        if (closed.Length > 1)
        {
            throw new InvalidChainException(Invariant(
                $"The chain has {closed.Length:N0} closed classes (the states with index {classes.Members(closed[0])[0]} and {classes.Members(closed[1])[0]} never reach each other), so the long run depends on where it starts. Ask for the long-run distribution from an initial state."))
            {
                HasSeveralClosedClasses = true,
            };
        }

        int[] members = classes.Members(closed[0]).ToArray();
        Solution<T> recurrent = SolveIrreducible(sparse.Restrict(members, classes.Rank, work), work);
        return recurrent with { Values = Indices.Scatter(recurrent.Values, members, sparse.StateCount) };
    }

    public static Solution<T> SolveIrreducible<T>(SparseMatrix<T> matrix, Work work) where T : struct, IScalar<T> =>
        work.Options.Method == SolverMethod.Lu ? LuSolver.Solve(matrix, work) : TryByCuts(matrix, work) ?? Reduce(matrix, new(matrix.Pattern, keepsLast: false, work), work);

    /// <summary>The methods that balance the flow across cuts. Where they apply there is one closed class, so they need no classification.</summary>
    private static Solution<T>? TryByCuts<T>(SparseMatrix<T> matrix, Work work) where T : struct, IScalar<T>
    {
        SolverMethod asked = work.Options.Method;
        return (asked is SolverMethod.Auto or SolverMethod.BirthDeath ? BirthDeathSolver.TrySolve(matrix, work) : null)
            ?? (asked is SolverMethod.Auto or SolverMethod.SkipFree ? HessenbergSolver.TrySolve(matrix, work) : null);
    }

    private static Solution<T> Reduce<T>(SparseMatrix<T> matrix, Planner planner, Work work) where T : struct, IScalar<T>
    {
        if (work.Options.Method is SolverMethod.BirthDeath or SolverMethod.SkipFree)
        {
            string need = work.Options.Method == SolverMethod.BirthDeath ? "states that form a line" : "a chain that moves by single steps in one direction";
            throw new InvalidChainException($"The {work.Options.Method.Name()} method needs {need}, and this chain is not one. Let the method be chosen automatically.");
        }

        if (work.Options.Method is SolverMethod.Uniformization or SolverMethod.Squaring or SolverMethod.Resolvent)
            throw new InvalidChainException($"The {work.Options.Method.Name()} method does not find stationary distributions. Let the method be chosen automatically.");
        using IBalanceSolver<T> solver = BalanceSolver.For(matrix, planner, work);
        return solver.Stationary();
    }
}

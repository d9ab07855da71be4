using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>Picks the method for πQ = 0 from the chain's structure, cheapest test first.</summary>
internal static class StationarySolver
{
    private const string Cure = "Let the method be chosen automatically.";

    /// <exception cref="InvalidChainException">
    /// There are several closed classes, or the method asked for does not suit the chain.
    /// </exception>
    public static Solution<T> Solve<T>(TransitionMatrix<T> matrix, Work work) where T : struct, IScalar<T>
    {
        work.Check();
        if (work.Options.Method == SolverMethod.Lu)
            return LuSolver.Solve(matrix, work);
        if (TryUnwritten(matrix, work) is { } structured)
            return structured;
        SparseMatrix<T> sparse = matrix.ToSparse(work);
        if (TryByCuts(sparse, work) is { } simple)
            return simple;

        // Most chains are irreducible, so the planner starts on that guess while the classes are found. Both wait mostly for
        // memory.
        var planner = new Planner(sparse.Pattern, keepsLast: false, work);
        Action? prepare = planner.IsWorthPreparing ? planner.Prepare : null;
        StrongComponents classes = work.Alongside(() => StrongComponents.Of(sparse.Pattern, work), prepare);
        return classes.Count == 1 ? Reduce(sparse, planner, work) : SolveClosedClass(sparse, classes, work);
    }

    public static Solution<T> SolveIrreducible<T>(SparseMatrix<T> matrix, Work work) where T : struct, IScalar<T>
    {
        if (work.Options.Method == SolverMethod.Lu)
            return LuSolver.Solve(matrix, work);
        return TryByCuts(matrix, work) ?? Reduce(matrix, new(matrix.Pattern, keepsLast: false, work), work);
    }

    private static bool Allows(SolverMethod method, Work work) =>
        work.Options.Method == SolverMethod.Auto || work.Options.Method == method;

    /// <summary>The methods for chains whose rows need not be written out.</summary>
    private static Solution<T>? TryUnwritten<T>(TransitionMatrix<T> matrix, Work work) where T : struct, IScalar<T>
    {
        if (matrix is BirthDeathMatrix<T> { ReachesBottom: true } line && Allows(SolverMethod.BirthDeath, work))
            return BirthDeathSolver.Solve(line, work, BirthDeathSolver.PrintedShares(line, work));
        if (matrix is SkipFreeMatrix<T> rows && Allows(SolverMethod.SkipFree, work))
            return SkipFreeSolver.TrySolve(rows, work);
        return null;
    }

    /// <summary>
    /// The methods that balance the flow across cuts. Where they apply there is one closed class, so they need no classification.
    /// </summary>
    private static Solution<T>? TryByCuts<T>(SparseMatrix<T> matrix, Work work) where T : struct, IScalar<T>
    {
        if (Allows(SolverMethod.BirthDeath, work) && BirthDeathSolver.TrySolve(matrix, work) is { } line)
            return line;
        return Allows(SolverMethod.SkipFree, work) ? HessenbergSolver.TrySolve(matrix, work) : null;
    }

    private static Solution<T> SolveClosedClass<T>(SparseMatrix<T> matrix, StrongComponents classes, Work work)
        where T : struct, IScalar<T>
    {
        int[] closed = classes.Closed(matrix.Pattern, work);
        if (closed.Length > 1)
        {
            string example =
                Invariant($"the states with index {classes.Members(closed[0])[0]} and {classes.Members(closed[1])[0]}");
            string message = Invariant($"The chain has {closed.Length:N0} closed classes ({example} never reach each other), ")
                + "so the long run depends on where it starts. Ask for the long-run distribution from an initial state.";
            throw new InvalidChainException(message) { HasSeveralClosedClasses = true };
        }

        int[] members = classes.Members(closed[0]).ToArray();
        Solution<T> recurrent = SolveIrreducible(matrix.Restrict(members, classes.Rank, work), work);
        return recurrent with { Values = Indices.Scatter(recurrent.Values, members, matrix.StateCount) };
    }

    private static Solution<T> Reduce<T>(SparseMatrix<T> matrix, Planner planner, Work work) where T : struct, IScalar<T>
    {
        string? objection = work.Options.Method switch
        {
            SolverMethod.BirthDeath => "needs states that form a line, and this chain is not one",
            SolverMethod.SkipFree => "needs a chain that moves by single steps in one direction, and this chain is not one",
            SolverMethod.Uniformization or SolverMethod.Squaring or SolverMethod.Resolvent =>
                "does not find stationary distributions",
            _ => null,
        };
        if (objection is not null)
            throw new InvalidChainException($"The {work.Options.Method.Name()} method {objection}. {Cure}");
        using IBalanceSolver<T> solver = BalanceSolver.For(matrix, planner, work);
        return solver.Stationary();
    }
}

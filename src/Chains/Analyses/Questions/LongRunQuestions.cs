namespace MarkovSolver.Chains;

/// <summary>The stationary distribution.</summary>
internal sealed class StationaryQuestion : IQuestion
{
    public Solution<T> Ask<T>(SparseMatrix<T> matrix, ChainKind kind, Work work) where T : struct, IScalar<T> =>
        StationarySolver.Solve(matrix, work);
}

/// <summary>The stationary distribution of one closed class, on its members.</summary>
internal sealed class ClassQuestion(int component) : IQuestion
{
    public Solution<T> Ask<T>(SparseMatrix<T> matrix, ChainKind kind, Work work) where T : struct, IScalar<T>
    {
        using var longRun = new LongRun<T>(matrix, work);
        return longRun.Within(component);
    }
}

/// <summary>The share of time in each state in the long run, from a start.</summary>
internal sealed class LongRunQuestion(Start start) : IQuestion
{
    public Solution<T> Ask<T>(SparseMatrix<T> matrix, ChainKind kind, Work work) where T : struct, IScalar<T>
    {
        using var longRun = new LongRun<T>(matrix, work);
        return longRun.From(start.In<T>());
    }
}

/// <summary>The mean time between two entries into each state.</summary>
internal sealed class ReturnTimeQuestion : IQuestion
{
    public Solution<T> Ask<T>(SparseMatrix<T> matrix, ChainKind kind, Work work) where T : struct, IScalar<T>
    {
        using var longRun = new LongRun<T>(matrix, work);
        return longRun.MeanReturnTimes(kind);
    }
}

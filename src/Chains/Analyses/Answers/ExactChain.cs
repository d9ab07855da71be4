namespace MarkovSolver.Chains;

/// <summary>A question about a chain whose answer is a value for each state. It can be asked in any scalar.</summary>
internal interface IQuestion
{
    Solution<T> Ask<T>(SparseMatrix<T> matrix, ChainKind kind, Work work) where T : struct, IScalar<T>;
}

/// <summary>A chain as its input gave it, before any rounding, so that a question can be asked again in more bits.</summary>
/// <param name="kind">How time passes.</param>
/// <param name="origin">The input; null if it is gone.</param>
/// <param name="size">About how many entries the matrix has.</param>
/// <param name="pattern">Writes out which they are.</param>
internal sealed class ExactChain(ChainKind kind, ChainOrigin? origin, double size, Func<Work, SparsePattern> pattern)
{
    public ChainKind Kind => kind;

    /// <exception cref="NotRefinableException">It costs too much, or the input is gone.</exception>
    public SparseMatrix<T> In<T>(Work work) where T : struct, IScalar<T>
    {
        if (origin is null || size * ChainOrigin.SecondsPerEntry > work.Options.Budget?.Left)
            throw new NotRefinableException();
        return origin.In<T>(pattern(work), work);
    }

    public Solution<T> Ask<T>(IQuestion question, Work work) where T : struct, IScalar<T> =>
        question.Ask(In<T>(work), kind, work);
}

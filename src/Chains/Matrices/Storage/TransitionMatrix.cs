namespace MarkovSolver.Chains;

/// <summary>The rates or probabilities of a finite chain, in whichever form is cheapest for its structure.</summary>
internal abstract class TransitionMatrix<T> where T : struct, IScalar<T>
{
    public abstract int StateCount { get; }

    /// <summary>The same entries, written out.</summary>
    public abstract SparseMatrix<T> ToSparse(Work work);
}

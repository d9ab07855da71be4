namespace MarkovSolver.Chains;

/// <summary>The rates or probabilities of a finite chain, in whichever form is cheapest for its structure.</summary>
internal abstract class TransitionMatrix<T> where T : struct, IScalar<T>
{
    public abstract int StateCount { get; }

    /// <summary>The exact input that the entries were rounded from, if it can be had again.</summary>
    public ChainOrigin? Origin { get; set; }

    /// <summary>The same entries, written out.</summary>
    public abstract SparseMatrix<T> ToSparse(Work work);
}

namespace MarkovSolver.Chains;

/// <summary>A dense block of a factor or of an update, read row by row however it is stored.</summary>
internal abstract class Block<T> where T : struct, IField<T>
{
    /// <summary>The entries of a row from first to end, which may be written to the scratch space.</summary>
    public abstract ReadOnlySpan<T> Row(int row, int first, int end, Span<T> scratch);

    /// <summary>Asks for a small factor's memory ahead of a step.</summary>
    public virtual void Prefetch(FrontStep step, int boundarySize) { }

    /// <summary>A factor's own, faster way to do a step of substitution. False if it has none.</summary>
    /// <param name="step">The step.</param>
    /// <param name="entries">
    /// Non-negative, at the front's pivots and then its boundary. A forward step starts with zeros there.
    /// </param>
    /// <param name="pivots">The pivots' exit rates.</param>
    /// <param name="space">This thread's working space.</param>
    public virtual bool TryStep(FrontStep step, Span<T> entries, ReadOnlySpan<T> pivots, StepSpace space) => false;
}

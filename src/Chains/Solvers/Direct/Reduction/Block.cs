namespace MarkovSolver.Chains;

/// <summary>A dense block of a factor or of an update, read row by row however it is stored.</summary>
internal abstract class Block<T> where T : struct, IField<T>
{
    /// <summary>The entries of a row from first to end, which may be written to the scratch space.</summary>
    public abstract ReadOnlySpan<T> Row(int row, int first, int end, Span<T> scratch);

    /// <summary>A lower factor's faster way to fill in a null vector's pivots from its boundary. False if it has none.</summary>
    public virtual bool TrySubstitute(Span<T> x, ReadOnlySpan<T> pivots, CancellationToken cancellation) => false;
}

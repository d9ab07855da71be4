namespace MarkovSolver.Chains;

/// <summary>A dense block of a factor or of an update, read row by row however it is stored.</summary>
internal abstract class Block<T> where T : struct, IField<T>
{
    /// <summary>The entries of a row from first to end, which may be written to the scratch space.</summary>
    public abstract ReadOnlySpan<T> Row(int row, int first, int end, Span<T> scratch);

    /// <summary>A lower factor's faster way to fill in the pivots' part of a null vector from the boundary's part. False if it has none.</summary>
    public virtual bool TrySubstitute(Span<T> x, ReadOnlySpan<T> pivots) => false;
}

/// <summary>A block in the scalar itself.</summary>
internal sealed class PlainBlock<T>(T[] entries, int offset, int stride) : Block<T> where T : struct, IField<T>
{
    /// <summary>A compact copy of part of a square matrix.</summary>
    public static PlainBlock<T> Copy(T[] matrix, int size, int corner, int rows, int columns)
    {
        if (rows == size && columns == size - 1)
            return new(matrix, 0, size);
        T[] copy = LargeArray.Uninitialized<T>(rows * columns);
        for (int row = 0; row < rows; row++)
            Array.Copy(matrix, ((corner + row) * size) + corner, copy, row * columns, columns);
        return new(copy, 0, columns);
    }

    public override ReadOnlySpan<T> Row(int row, int first, int end, Span<T> scratch) => entries.AsSpan(offset + (row * stride) + first, end - first);
}

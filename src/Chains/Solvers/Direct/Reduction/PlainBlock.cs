namespace MarkovSolver.Chains;

/// <summary>A block in the scalar itself.</summary>
internal sealed class PlainBlock<T>(T[] entries, int offset, int stride) : Block<T> where T : struct, IField<T>
{
    /// <summary>
    /// The first rows and columns of a square matrix: a compact copy, or the matrix itself if that is nearly all.
    /// </summary>
    public static PlainBlock<T> Corner(T[] matrix, int size, int rows, int columns, CancellationToken cancellation)
    {
        if (Math.Min(rows, columns) == size - 1)
            return new(matrix, 0, size);
        T[] copy = LargeArray.Uninitialized<T>(rows * columns);
        for (int row = 0; row < rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            Array.Copy(matrix, row * size, copy, row * columns, columns);
        }

        return new(copy, 0, columns);
    }

    public override ReadOnlySpan<T> Row(int row, int first, int end, Span<T> scratch) =>
        entries.AsSpan(offset + (row * stride) + first, end - first);
}

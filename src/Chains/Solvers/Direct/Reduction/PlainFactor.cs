namespace MarkovSolver.Chains;

/// <summary>
/// Both factors of a front in the scalar itself: the pivots' rows, and then the boundary's in the pivots' columns.
/// </summary>
internal sealed class PlainFactor<T>(T[] entries, int pivots, int headStride, int tailStride) : Block<T>
    where T : struct, IField<T>
{
    /// <summary>From an eliminated front: a compact copy, or the front itself if that is nearly all.</summary>
    public static PlainFactor<T> Of(T[] front, int size, int pivots, bool keepsUpper, CancellationToken cancellation)
    {
        if (pivots == size - 1)
            return new(front, pivots, size, size);
        int headStride = keepsUpper ? size : pivots;
        T[] copy = LargeArray.Uninitialized<T>((headStride + size - pivots) * pivots);
        int written = 0;
        for (int row = 0; row < size; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            int length = row < pivots ? headStride : pivots;
            Array.Copy(front, row * size, copy, written, length);
            written += length;
        }

        return new(copy, pivots, headStride, pivots);
    }

    public override ReadOnlySpan<T> Row(int row, int first, int end, Span<T> scratch)
    {
        int start = row < pivots ? row * headStride : (pivots * headStride) + ((row - pivots) * tailStride);
        return entries.AsSpan(start + first, end - first);
    }
}

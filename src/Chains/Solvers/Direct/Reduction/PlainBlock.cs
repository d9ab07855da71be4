namespace MarkovSolver.Chains;

/// <summary>A block in the scalar itself.</summary>
internal sealed class PlainBlock<T>(T[] entries, int offset, int stride) : Block<T> where T : struct, IField<T>
{
    public override ReadOnlySpan<T> Row(int row, int first, int end, Span<T> scratch) =>
        entries.AsSpan(offset + (row * stride) + first, end - first);
}

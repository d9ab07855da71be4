namespace MarkovSolver.Chains;

/// <summary>A block of wide-range values in the layout of the vector kernels.</summary>
internal sealed class WideBlock(WideRow corner, long stride, Lease lease = default) : VectorBlock
{
    /// <summary>The memory to give back, for an update.</summary>
    public Lease Lease => lease;

    public WideRow this[int row] => corner + (row * stride);

    public override ReadOnlySpan<WideDouble> Row(int row, int first, int end, Span<WideDouble> scratch)
    {
        for (int j = first; j < end; j++)
            scratch[j - first] = this[row].Read(j);
        return scratch[..(end - first)];
    }

    protected override WideRow WideRowAt(int row, int first, int end, WideRow scratch) => this[row] + first;
}

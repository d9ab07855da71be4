using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>A block of wide-range values in the layout of the vector kernels.</summary>
internal sealed unsafe class WideBlock(WideRow corner, long stride, Lease lease = default) : Block<WideDouble>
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

    /// <summary>Vectors run past the end of a row, into sums that are finished or that belong to no pivot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool TrySubstitute(
        Span<WideDouble> x, ReadOnlySpan<WideDouble> pivots, CancellationToken cancellation)
    {
        int length = pivots.Length + DoubleKernels.Padding;
        fixed (double* space = new double[(2 * length) + 2])
        {
            var sums = new WideRow(space, space + length);
            var factor = new WideRow(space + (2 * length), space + (2 * length) + 1);
            sums.Clear(length);
            for (int row = x.Length - 1; row >= 0; row--)
            {
                cancellation.ThrowIfCancellationRequested();
                if (row < pivots.Length)
                    x[row] = sums.Read(row) / pivots[row];
                factor.Write(0, x[row]);
                sums.AddMultiple(this[row], *factor.Mantissas, *factor.Exponents, Math.Min(row, pivots.Length));
            }
        }

        return true;
    }
}

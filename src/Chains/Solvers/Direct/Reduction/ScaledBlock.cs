using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>An update in doubles that stand for wide-range values, all with the same power of two as their unit.</summary>
internal sealed unsafe class ScaledBlock(double* entries, nint stride, WideDouble unit, Lease lease)
    : Block<WideDouble>
{
    public double* Entries => entries;

    public nint Stride => stride;

    /// <summary>The memory to give back.</summary>
    public Lease Lease => lease;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override ReadOnlySpan<WideDouble> Row(int row, int first, int end, Span<WideDouble> scratch)
    {
        double* source = entries + (row * stride) + first;
        scratch = scratch[..(end - first)];
        for (int j = 0; j < scratch.Length; j++)
            scratch[j] = WideDouble.Create(source[j], 0) * unit;
        return scratch;
    }
}

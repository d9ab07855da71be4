using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MarkovSolver.Chains;

/// <summary>A block of doubles that stand for wide-range values, all with the same power of two as their unit.</summary>
internal sealed unsafe class ScaledBlock(double* entries, nint stride, WideDouble unit, Lease lease = default)
    : Block<WideDouble>
{
    /// <summary>Values up to this, times entries up to 2^500, cannot overflow.</summary>
    private const double LargestValue = 1e140;

    /// <summary>
    /// Values lost below 2^−1022 add less than 1e-150 to a sum, so one above this is right. Its quotient by a pivot is
    /// at least 2^−500 of it, and so does not underflow.
    /// </summary>
    private const double SmallestSum = 1e-120;

    public double* Entries => entries;

    public nint Stride => stride;

    /// <summary>The memory to give back, for an update.</summary>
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

    /// <summary>Works in doubles scaled to the boundary's largest value, and gives up if a result leaves their range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public override bool TrySubstitute(
        Span<WideDouble> x, ReadOnlySpan<WideDouble> pivots, CancellationToken cancellation)
    {
        int count = pivots.Length;
        WideDouble top = 0;
        foreach (WideDouble value in x[count..])
            top = WideDouble.Max(top, value);
        if (top.IsZero)
            return false;
        WideDouble unitOfX = WideDouble.ScaleB(1, top.BinaryExponent);
        WideDouble inverse = 1 / unitOfX;

        Span<double> sums = count <= 512 ? stackalloc double[count] : new double[count];
        sums.Clear();
        for (int row = x.Length - 1; row >= 0; row--)
        {
            cancellation.ThrowIfCancellationRequested();
            double* lower = entries + (row * stride);
            double value;
            if (row >= count)
            {
                value = (x[row] * inverse).ToDouble();
            }
            else
            {
                // The diagonal holds the pivot as a scaled rate.
                value = sums[row] * (WideDouble.Radix / lower[row]);
                if (sums[row] < SmallestSum || value > LargestValue)
                    return false;
                x[row] = value * unitOfX;
            }

            AddMultiple(sums[..Math.Min(row, count)], lower, value);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddMultiple(Span<double> sums, double* row, double factor)
    {
        ref double sum = ref MemoryMarshal.GetReference(sums);
        nuint width = (nuint)Vector<double>.Count;
        nuint j = 0;
        for (; j + width <= (nuint)sums.Length; j += width)
            (Vector.LoadUnsafe(ref sum, j) + (Vector.Load(row + j) * factor)).StoreUnsafe(ref sum, j);
        for (; j < (nuint)sums.Length; j++)
            Unsafe.Add(ref sum, j) += row[j] * factor;
    }
}

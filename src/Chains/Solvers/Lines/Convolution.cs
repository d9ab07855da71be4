using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MarkovSolver.Chains;

/// <summary>One term of the convolution of two non-negative sequences.</summary>
internal static class Convolution
{
    /// <summary>Σ left[i] · right[^(i + 1)], which costs one rounding a term and one more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T Of<T>(ReadOnlySpan<T> left, ReadOnlySpan<T> right, Work work) where T : struct, IScalar<T>
    {
        if (typeof(T) == typeof(WidePair))
            return (T)(object)WidePair.Convolve(MemoryMarshal.Cast<T, WidePair>(left), MemoryMarshal.Cast<T, WidePair>(right));
        T sum = T.Zero;
        for (int i = 0; i < left.Length; i++)
        {
            if (RuntimeHelpers.IsReferenceOrContainsReferences<T>())
                work.Check();
            sum += left[i] * right[right.Length - 1 - i];
        }

        return sum;
    }
}

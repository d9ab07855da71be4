using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>Small operations on arrays of indices.</summary>
internal static class Indices
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Identity(int count)
    {
        int[] indices = LargeArray.Uninitialized<int>(count);
        for (int i = 0; i < count; i++)
            indices[i] = i;
        return indices;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Filled(int count, int value)
    {
        int[] indices = LargeArray.Uninitialized<int>(count);
        for (int i = 0; i < indices.Length; i++)
            indices[i] = value;
        return indices;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Invert(int[] permutation)
    {
        int[] inverse = LargeArray.Uninitialized<int>(permutation.Length);
        for (int i = 0; i < permutation.Length; i++)
            inverse[permutation[i]] = i;
        return inverse;
    }

    /// <summary>values[indices[0]], values[indices[1]], …</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TValue[] Gather<TValue>(TValue[] values, int[] indices)
    {
        TValue[] gathered = LargeArray.Uninitialized<TValue>(indices.Length);
        for (int i = 0; i < indices.Length; i++)
            gathered[i] = values[indices[i]];
        return gathered;
    }

    /// <summary>An array of the given length with values[i] at indices[i], and defaults elsewhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TValue[] Scatter<TValue>(TValue[] values, int[] indices, int length)
    {
        TValue[] scattered = LargeArray.Zeroed<TValue>(length);
        for (int i = 0; i < indices.Length; i++)
            scattered[indices[i]] = values[i];
        return scattered;
    }

    /// <summary>How many of the ascending, distinct values are smaller.</summary>
    public static int LowerBound(ReadOnlySpan<int> sorted, int value)
    {
        int index = sorted.BinarySearch(value);
        return index < 0 ? ~index : index;
    }

    /// <summary>Turns counts into running totals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Accumulate(Span<int> counts)
    {
        for (int i = 1; i < counts.Length; i++)
            counts[i] = checked(counts[i] + counts[i - 1]);
    }
}

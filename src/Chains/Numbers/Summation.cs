using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>Pairwise summation of a stream: each term meets O(log n) roundings, not O(n).</summary>
internal struct Summation<T> where T : struct, IField<T>
{
    private const int Block = 8;

    private Levels levels;
    private T block;
    private long count;

    public readonly T Total
    {
        get
        {
            T total = block;
            for (long filled = count / Block; filled != 0; filled &= filled - 1)
                total += levels[BitOperations.TrailingZeroCount(filled)];
            return total;
        }
    }

    /// <summary>The most roundings that a term of a sum of <paramref name="terms"/> meets.</summary>
    public static int Roundings(long terms) =>
        terms <= Block ? (int)Math.Max(terms - 1, 0) : Block + BitOperations.Log2((ulong)terms / Block) + 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T Of(ReadOnlySpan<T> terms)
    {
        if (terms.Length > Block)
        {
            int half = terms.Length / 2;
            return Of(terms[..half]) + Of(terms[half..]);
        }

        T total = T.Zero;
        foreach (T term in terms)
            total += term;
        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T term)
    {
        block += term;
        if (++count % Block == 0)
            Carry();
    }

    /// <summary>Level k holds the sum of 2^k blocks, and fills like a binary counter.</summary>
    private void Carry()
    {
        int top = BitOperations.TrailingZeroCount(count / Block);
        T carry = block;
        for (int level = 0; level < top; level++)
            carry += levels[level];
        levels[top] = carry;
        block = T.Zero;
    }

    [InlineArray(32)]
    private struct Levels
    {
        private T first;
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// One thread's access to an arena. Small leases are rounded up to a power of two, their size class. They are reused
/// latest first, while they are still in the cache, and take no lock.
/// </summary>
internal sealed unsafe class LocalArena(Arena arena)
{
    /// <summary>The doubles that are taken at once for small factors.</summary>
    public const int Chunk = 1 << 16;

    private const int LargestClass = 15;
    private const int KeptPerClass = 16;

    private readonly Lease[] kept = new Lease[(LargestClass + 1) * KeptPerClass];
    private readonly int[] counts = new int[LargestClass + 1];
    private Lease chunk;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lease Rent(long length)
    {
        int sizeClass = SizeClass(length);
        if (sizeClass > LargestClass)
            return arena.Rent(length);
        if (counts[sizeClass] == 0)
            return arena.Rent(1L << sizeClass);
        counts[sizeClass]--;
        return kept[(sizeClass * KeptPerClass) + counts[sizeClass]];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Return(Lease lease)
    {
        int sizeClass = SizeClass(lease.Length);
        if (sizeClass <= LargestClass && counts[sizeClass] < KeptPerClass)
            kept[(sizeClass * KeptPerClass) + counts[sizeClass]++] = lease;
        else
            arena.Return(lease);
    }

    /// <summary>Room that is never given back, packed tightly. A vector may be read from its last entry.</summary>
    public double* Keep(long length)
    {
        if (length > Chunk / 8)
            return arena.Rent(length + DoubleKernels.Padding).Start;
        if (chunk.Length < length + DoubleKernels.Padding)
            chunk = arena.RentForGood(Chunk);
        double* start = chunk.Start;
        chunk = new(start + length, chunk.Length - length);
        return start;
    }

    private static int SizeClass(long length) => BitOperations.Log2((ulong)Math.Max(length, 8) - 1) + 1;
}

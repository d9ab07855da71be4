using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace MarkovSolver.Chains;

/// <summary>Prefetch hints. They never fault, and do nothing on processors for which .NET has none.</summary>
internal static unsafe class Cache
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(void* address)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(address);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch<TItem>(ref TItem item) => Prefetch(Unsafe.AsPointer(ref item));

    /// <summary>The index may be one past the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch<TItem>(TItem[] array, int index) =>
        Prefetch(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(array), index));
}

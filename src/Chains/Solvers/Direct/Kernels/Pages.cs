using System.Runtime.InteropServices;

namespace MarkovSolver.Chains;

/// <summary>Gives native memory back to the system without freeing its addresses, where Linux offers that.</summary>
internal static unsafe class Pages
{
    /// <summary>Linux's MADV_DONTNEED.</summary>
    private const int DiscardAdvice = 4;

    private static readonly delegate* unmanaged<void*, nuint, int, int> Advise =
        OperatingSystem.IsLinux()
        && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address)
            ? (delegate* unmanaged<void*, nuint, int, int>)address
            : null;

    /// <summary>Drops the huge pages that lie wholly within a stretch, and their contents.</summary>
    public static void Discard(double* first, long length)
    {
        const nuint Mask = LargeArray.HugePage - 1;
        nuint start = ((nuint)first + Mask) & ~Mask;
        nuint end = (nuint)(first + length) & ~Mask;
        if (end > start && Advise is not null)
            _ = Advise((void*)start, end - start, DiscardAdvice);
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Allocates big arrays on huge pages, or on pages mapped all at once, where Linux offers that.
/// Touching fresh 4 kB pages can cost more than the arithmetic done on them.
/// </summary>
internal static unsafe class LargeArray
{
    public const int HugePage = 2 << 20;

    private const int Large = 1 << 17;

    /// <summary>The items to copy or clear between two checkpoints.</summary>
    private const int Piece = 1 << 18;

    // Linux's MADV_HUGEPAGE and MADV_POPULATE_WRITE.
    private const int HugePageAdvice = 14;
    private const int PopulateAdvice = 23;

    private static readonly delegate* unmanaged<void*, nuint, int, int> Advise =
        OperatingSystem.IsLinux()
        && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address)
            ? (delegate* unmanaged<void*, nuint, int, int>)address
            : null;

    public static TItem[] Uninitialized<TItem>(int length)
    {
        TItem[] array = GC.AllocateUninitializedArray<TItem>(length);
        long bytes = (long)length * Unsafe.SizeOf<TItem>();
        if (bytes >= Large)
        {
            fixed (byte* first = &MemoryMarshal.GetArrayDataReference((Array)array))
            {
                if (bytes >= HugePage)
                    PreferHugePages(first, bytes);

                // A longer array lies mostly on huge pages, and may never be filled.
                if (bytes <= 4 * HugePage)
                    Hint(first, bytes, PopulateAdvice);
            }
        }

        return array;
    }

    public static TItem[] Zeroed<TItem>(int length, Work? work = null)
    {
        if ((long)length * Unsafe.SizeOf<TItem>() < Large)
            return new TItem[length];
        TItem[] array = Uninitialized<TItem>(length);
        Clear(array, work);
        return array;
    }

    public static void Clear<TItem>(TItem[] array, Work? work)
    {
        for (long first = 0; first < array.Length; first += Piece)
        {
            work?.Check();
            Array.Clear(array, (int)first, (int)Math.Min(Piece, array.Length - first));
        }
    }

    public static void Resize<TItem>(ref TItem[] array, int used, int length)
    {
        TItem[] larger = Uninitialized<TItem>(length);
        Array.Copy(array, larger, used);
        array = larger;
    }

    /// <summary>A new array, counted.</summary>
    public static TItem[] Uninitialized<TItem>(int length, MemoryAccount memory)
    {
        memory.Take((double)length * Unsafe.SizeOf<TItem>());
        return Uninitialized<TItem>(length);
    }

    /// <summary>Moves the used part into an array of another length, counting both, with checkpoints on the way.</summary>
    public static void Resize<TItem>(ref TItem[] array, int used, int length, MemoryAccount memory)
    {
        TItem[] resized = Uninitialized<TItem>(length, memory);
        for (long first = 0; first < used; first += Piece)
        {
            memory.Work.Check();
            Array.Copy(array, first, resized, first, Math.Min(Piece, used - first));
        }

        memory.Release((double)array.Length * Unsafe.SizeOf<TItem>());
        array = resized;
    }

    public static void PreferHugePages(void* first, long bytes) => Hint(first, bytes, HugePageAdvice);

    /// <summary>It changes no contents, and a refusal costs nothing.</summary>
    private static void Hint(void* first, long bytes, int advice)
    {
        const int Page = 1 << 16;
        nuint start = ((nuint)first + Page - 1) & ~(nuint)(Page - 1);
        nuint end = ((nuint)first + (nuint)bytes) & ~(nuint)(Page - 1);
        if (Advise is not null && end > start)
            _ = Advise((void*)start, end - start, advice);
    }
}

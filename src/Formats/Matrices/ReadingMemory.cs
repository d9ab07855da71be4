using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>Adds up what the parts of one file take, and refuses before the limit is passed.</summary>
internal sealed class ReadingMemory(Work work)
{
    private const int FirstLength = 64;

    private double taken;

    public bool Fits(double bytes) => taken + bytes <= work.MemoryLimit;

    /// <exception cref="LimitExceededException">With what was taken before, it is too much.</exception>
    public void Take(double bytes)
    {
        work.CheckMemory(taken + bytes, "Reading the file");
        taken += bytes;
    }

    public void Release(double bytes) => taken -= bytes;

    /// <summary>Doubles a full array.</summary>
    public void Grow<TItem>(ref TItem[] items)
    {
        Limits.CheckTransitions(items.Length + 1L);
        int used = items.Length;
        int length = (int)Math.Clamp(2L * used, FirstLength, Limits.MaxTransitions);
        Take((double)length * Unsafe.SizeOf<TItem>());
        LargeArray.Resize(ref items, used, length);
        Release((double)used * Unsafe.SizeOf<TItem>());
    }
}

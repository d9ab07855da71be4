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

    /// <summary>
    /// Doubles a full array, or makes it as long as is wanted if that is more. The old one counts on, as it may linger.
    /// </summary>
    public void Grow<TItem>(ref TItem[] items, long wanted = 0)
    {
        if (items.Length >= Limits.MaxTransitions)
            throw new LimitExceededException("A part of the file is longer than an array can be. Use a smaller chain.");
        int used = items.Length;
        int length = (int)Math.Clamp(Math.Max(2L * used, wanted), FirstLength, Limits.MaxTransitions);
        Take((double)length * Unsafe.SizeOf<TItem>());
        LargeArray.Resize(ref items, used, length);
    }
}

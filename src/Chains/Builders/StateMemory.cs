namespace MarkovSolver.Chains;

/// <summary>
/// Counts the objects that explored states keep alive. Strings and flat arrays are counted one by one. Other states are
/// sampled, and what they share with their neighbours is left out.
/// </summary>
internal sealed class StateMemory<TState>(FoundStates<TState> found, MemoryAccount memory) where TState : notnull
{
    /// <summary>The states in a sample. As many before them show what is shared.</summary>
    private const int SampleSize = 4;

    /// <summary>
    /// From one sample to the next, neither the states nor their share of the limit grow by more than one part in this.
    /// </summary>
    private const int Parts = 32;

    private static readonly bool IsFlat = typeof(TState) == typeof(string)
        || (typeof(TState).IsArray && !StateAnatomy.HoldsReferences(typeof(TState).GetElementType()!));

    private double sampledBytes;
    private int nextSample = 1;
    private long collectedAt = GC.GetAllocatedBytesForCurrentThread();

    /// <summary>Counts the latest state, which is held so many times.</summary>
    public void CountLatest(int copies)
    {
        int latest = found.Count - 1;
        if (!IsFlat && latest == nextSample)
            Sample(latest);
        memory.Take(copies * (IsFlat ? StateAnatomy.OwnBytes(found[latest]) : sampledBytes));
    }

    /// <summary>
    /// A rule that makes an object for each transition leaves garbage, of which the runtime may let a hundred megabytes pile up.
    /// Under a limit that the caller set, it is collected sooner.
    /// </summary>
    public void LimitGarbage()
    {
        const long Least = 2 << 20;
        if (memory.Work.Options.MaxMemory is not long limit)
            return;
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        if (allocated - collectedAt < Math.Max(limit / 16, Least))
            return;
        GC.Collect(0);
        collectedAt = allocated;
    }

    private void Sample(int latest)
    {
        int size = Math.Min(SampleSize, (latest + 1) / 2);
        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance);
        for (int index = latest - (2 * size) + 1; index <= latest - size; index++)
            StateAnatomy.HeapBytes(found[index], seen);
        double bytes = 0;
        for (int index = latest - size + 1; index <= latest; index++)
            bytes += StateAnatomy.HeapBytes(found[index], seen);
        sampledBytes = bytes / size;

        double affordable = (double)memory.Work.MemoryLimit / Parts / Math.Max(sampledBytes, 1);
        nextSample = latest + 1 + (int)Math.Min(Math.Max(latest / Parts, Math.Min(latest, 32)), affordable);
    }
}

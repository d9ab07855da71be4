namespace MarkovSolver.Formats;

/// <summary>Counts what a table takes in memory as it is read, against the limit.</summary>
internal sealed class MemoryMeter(Work work)
{
    private const int CheckedEvery = 1 << 18;

    private long checkedAt;

    public Work Work => work;

    public long Bytes { get; private set; }

    /// <summary>What a string takes, with its place in a set or a list.</summary>
    public static long Of(string text) => 72 + (2L * text.Length);

    /// <exception cref="LimitExceededException">The limit is passed.</exception>
    public void Take(long bytes)
    {
        Bytes += bytes;
        if (Bytes - checkedAt >= CheckedEvery)
            Check(0);
    }

    /// <summary>Forgets what was taken since <see cref="Bytes"/> had this value.</summary>
    public void ReleaseTo(long bytes)
    {
        Bytes = bytes;
        checkedAt = bytes;
    }

    /// <summary>Throws if so many more bytes do not fit, or if the work was cancelled.</summary>
    public void Check(long more)
    {
        checkedAt = Bytes;
        work.Cancellation.ThrowIfCancellationRequested();
        if (Bytes + more > work.MemoryLimit)
        {
            throw new LimitExceededException(
                $"Holding this table needs more than the memory limit of {Limits.Bytes(work.MemoryLimit)}. "
                + "Raise SolverOptions.MaxMemory, or use Matrix Market, which takes far less.");
        }
    }
}

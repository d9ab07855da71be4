namespace MarkovSolver.Chains;

/// <summary>
/// Counts the memory of structures that grow together, against one limit. An array that was outgrown still takes memory,
/// so it counts until it has been collected. For one thread.
/// </summary>
/// <param name="work">Its limit holds; null for the default.</param>
/// <param name="purpose">What takes the memory, as the subject of a sentence.</param>
internal sealed class MemoryAccount(Work? work, string purpose)
{
    /// <summary>Less garbage than this is not worth a collection.</summary>
    private const double NegligibleBytes = 1 << 20;

    private double held;
    private double garbage;

    public Work Work { get; } = work ?? new();

    public double Held => held;

    /// <summary>Is called before the memory is taken.</summary>
    /// <exception cref="LimitExceededException">It would pass the limit.</exception>
    public void Take(double bytes)
    {
        if (held + garbage + bytes > Work.MemoryLimit)
            MakeRoom(bytes);
        held += bytes;
    }

    /// <summary>Is called once nothing refers to the memory.</summary>
    public void Release(double bytes)
    {
        held -= bytes;
        garbage += bytes;
    }

    /// <summary>
    /// The next capacity of a full array: twice as much, or as much as still fits. It is at least an eighth more, so that
    /// copying stays linear, and <see cref="Take"/> then refuses it.
    /// </summary>
    public int NextCapacity(int capacity, int itemBytes, int most)
    {
        double fitting = (Work.MemoryLimit - held) / itemBytes;
        double next = Math.Clamp(fitting, (1.125 * capacity) + 16, (2.0 * capacity) + 16);
        return (int)Math.Min(next, most);
    }

    /// <summary>Between two stages: returns the garbage of the first to the system, if there is much.</summary>
    public void GiveBack()
    {
        if (Garbage.CollectIfMuch(garbage))
            garbage = 0;
    }

    private void MakeRoom(double bytes)
    {
        if (held + bytes > Work.MemoryLimit)
            throw Limits.OutOfMemory($"{purpose} needs at least {Limits.Bytes(held + bytes)}", Work.MemoryLimit);
        if (garbage < NegligibleBytes)
            return;

        Garbage.Collect();
        garbage = 0;
    }
}

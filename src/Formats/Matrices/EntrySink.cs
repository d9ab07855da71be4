using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>Collects the entries of a streamed matrix within the memory limit, and makes the chain of them.</summary>
internal sealed class EntrySink<T> where T : struct, IScalar<T>
{
    /// <summary>States beyond those that the entries could mention, which a header may claim.</summary>
    private const int SpareStates = 1_000_000;

    /// <summary>So many entries must come before a count is believed that the file's length cannot vouch for.</summary>
    private const int Trial = 1 << 16;

    private static readonly double EntryBytes = (2 * sizeof(int)) + Scalar.Bytes<T>();

    private readonly MatrixEntries<T> entries;
    private readonly Triplets<T> stored;
    private readonly ReadingMemory memory;
    private long expected;
    private long capacity;

    /// <summary>The size of the entries must have passed <see cref="Admit"/>.</summary>
    public EntrySink(MatrixEntries<T> entries, ReadingMemory memory)
    {
        this.entries = entries;
        this.memory = memory;
        stored = entries.OffDiagonal;
    }

    public int StateCount => entries.StateCount;

    public bool WantsShares => entries.Shares is not null;

    /// <summary>Refuses a header's sizes before any memory is taken for them, and counts what the states need.</summary>
    public static int Admit(long states, long count, ReadingMemory memory, Func<string, ChainFormatException> error)
    {
        string claimed = states == long.MaxValue ? "over 10^18" : Invariant($"{states:N0}");
        if (states is < 1 or > Limits.MaxStates)
            throw error(Invariant($"The header claims {claimed} states, but a chain has from 1 to {Limits.MaxStates:N0}."));
        if (count > Limits.MaxTransitions)
            throw error(Invariant($"The header claims more entries than the limit of {Limits.MaxTransitions:N0}."));
        if (states > SpareStates + (2 * count))
        {
            throw error(Invariant(
                $"The header claims {claimed} states but only {count:N0} entries, so nearly all states would be isolated. ")
                + "Check the header.");
        }

        memory.Take(states * (36 + Scalar.Bytes<T>()));
        return (int)states;
    }

    /// <summary>Says how many entries will come at most, and whether the file is known to be long enough for them.</summary>
    public void Expect(long count, bool isCredible)
    {
        expected = Math.Min(count, Limits.MaxTransitions);
        Reserve(isCredible ? expected : Math.Min(expected, Trial));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int row, int column, T value, double share, int line)
    {
        if (stored.Count == capacity && row != column)
            Grow();
        entries.Add(row, column, value, share, line);
    }

    public MarkovChain<string, T> ToChain(ReadOptions options, List<string> notes)
    {
        // Entries that do not come row by row are copied once more.
        double copy = stored.Count * (sizeof(int) + (double)Unsafe.SizeOf<T>());
        if (!memory.Fits(copy) && !IsAscending(stored.Rows))
            memory.Take(copy);
        return MatrixInterpreter<T>.ToChain(entries, options, notes);
    }

    private static bool IsAscending(ReadOnlySpan<int> rows)
    {
        for (int entry = 1; entry < rows.Length; entry++)
        {
            if (rows[entry] < rows[entry - 1])
                return false;
        }

        return true;
    }

    private void Grow()
    {
        Limits.CheckTransitions(capacity + 1);
        Reserve(expected > capacity ? expected : Math.Clamp(2 * capacity, 16, Limits.MaxTransitions));
    }

    private void Reserve(long count)
    {
        memory.Take(count * EntryBytes);

        // Low parts must not be what makes a file too large, so they are kept only with room to spare.
        if (!memory.Fits(count * EntryBytes))
            entries.Shares?.Forget();
        else if (WantsShares)
            memory.Take(count * (double)sizeof(float));
        stored.Reserve(count);
        capacity = count;
    }
}

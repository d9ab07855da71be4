using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>
/// Remembers a number for the values of some variables, read from a packed state. Most commands and rewards read only a few,
/// whose values recur in many states. Where they do not, it turns itself off. For one thread.
/// </summary>
/// <param name="support">The bits of those variables.</param>
internal sealed class SupportMemo(ulong[] support)
{
    public const int MostEntries = 1 << 15;

    /// <summary>A slot has the masked words, and then its number plus one.</summary>
    private readonly int stride = support.Length + 1;

    private ulong[] slots = new ulong[8 * (support.Length + 1)];
    private int capacityBits = 3;
    private int count;
    private long lookups;

    public bool IsOn { get; private set; } = true;

    public bool IsFull => count == MostEntries;

    /// <summary>The most that an entry takes, with the tables that were outgrown.</summary>
    public int BytesPerEntry => 64 * stride;

    /// <summary>−1 if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(ReadOnlySpan<ulong> state)
    {
        lookups++;
        return (int)slots[Probe(state) + stride - 1] - 1;
    }

    public void Add(ReadOnlySpan<ulong> state, int number)
    {
        if (2 * ++count > 1 << capacityBits)
            Grow();
        Store(state, (ulong)number + 1);
    }

    /// <summary>Makes room, and stays on only if the entries were of use.</summary>
    public void Restart()
    {
        IsOn = lookups > 3L * count;
        (count, lookups) = (0, 0);
        Array.Clear(slots);
    }

    private void Store(ReadOnlySpan<ulong> state, ulong content)
    {
        int slot = Probe(state);
        for (int word = 0; word < support.Length; word++)
            slots[slot + word] = state[word] & support[word];
        slots[slot + stride - 1] = content;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Probe(ReadOnlySpan<ulong> state)
    {
        ulong first = state[0] & support[0];
        ulong hash = Mix(first);
        for (int word = 1; word < state.Length; word++)
            hash = Mix(hash ^ (state[word] & support[word]));
        ulong[] all = slots;
        int slot = (int)(hash >> -capacityBits) * stride;
        while (!(all[slot] == first && (stride == 2 || EndsAlike(slot, state))) && all[slot + stride - 1] != 0)
            slot = slot + stride == all.Length ? 0 : slot + stride;
        return slot;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong word) => Math.BigMul(word, 0x9E3779B97F4A7C15, out ulong low) * 0xD6E8FEB86659FD93 ^ low;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool EndsAlike(int slot, ReadOnlySpan<ulong> state)
    {
        ulong difference = 0;
        for (int word = 1; word < state.Length; word++)
            difference |= slots[slot + word] ^ (state[word] & support[word]);
        return difference == 0;
    }

    private void Grow()
    {
        ulong[] old = slots;
        slots = new ulong[2 * old.Length];
        capacityBits++;
        for (int slot = 0; slot < old.Length; slot += stride)
        {
            if (old[slot + stride - 1] != 0)
                Store(old.AsSpan(slot, stride - 1), old[slot + stride - 1]);
        }
    }
}

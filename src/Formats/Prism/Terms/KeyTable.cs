using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>Numbers keys of a fixed count of 64-bit words in the order they are added: open addressing, with no object for each key.</summary>
internal sealed class KeyTable(int width)
{
    // A slot holds the upper half of a key's hash above its number plus one, so that a miss rarely has to look at a key.
    private ulong[] slots = new ulong[16];
    private ulong[] keys = new ulong[8 * width];

    public int Width => width;

    public int Count { get; private set; }

    public ReadOnlySpan<ulong> this[int index] => keys.AsSpan(index * width, width);

    /// <summary>Starts fetching a key's slot, so that several lookups can wait for memory at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(ReadOnlySpan<ulong> key) => Cache.Prefetch(slots, (int)(Hash(key) >> 32) & (slots.Length - 1));

    /// <summary>−1 if it is not there.</summary>
    public int Find(ReadOnlySpan<ulong> key) => (int)slots[Probe(key, Hash(key))] - 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int FindOrAdd(ReadOnlySpan<ulong> key)
    {
        ulong hash = Hash(key);
        int slot = Probe(key, hash);
        if (slots[slot] != 0)
            return (int)slots[slot] - 1;
        key.CopyTo(keys.AsSpan(Count * width));
        slots[slot] = (hash & ~(ulong)uint.MaxValue) | (uint)++Count;
        if (2 * Count == slots.Length)
            Grow();
        return Count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Hash(ReadOnlySpan<ulong> key)
    {
        ulong hash = 0;
        foreach (ulong word in key)
            hash = Math.BigMul(hash ^ word ^ 0x2545F4914F6CDD1D, 0x9E3779B97F4A7C15, out ulong low) ^ low;
        return hash * 0xD6E8FEB86659FD93;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Probe(ReadOnlySpan<ulong> key, ulong hash)
    {
        int mask = slots.Length - 1, slot = (int)(hash >> 32) & mask;
        for (ulong entry; (entry = slots[slot]) != 0; slot = (slot + 1) & mask)
        {
            if ((entry ^ hash) >> 32 == 0 && (width == 1 ? keys[(int)entry - 1] == key[0] : key.SequenceEqual(this[(int)entry - 1])))
                break;
        }

        return slot;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Grow()
    {
        if (2L * Count * width > Array.MaxLength)
            throw new LimitExceededException("The states take more than 16 GB, which is the limit. Use smaller constants.");
        Limits.CheckMemory(Count * (48 + (24.0 * width)), null, "Storing the states");
        LargeArray.Resize(ref keys, keys.Length, 2 * keys.Length);
        ulong[] old = slots;
        slots = LargeArray.Zeroed<ulong>(2 * old.Length);
        foreach (ulong entry in old)
        {
            int slot = (int)(entry >> 32) & (slots.Length - 1);
            while (entry != 0 && slots[slot] != 0)
                slot = (slot + 1) & (slots.Length - 1);
            slots[slot] |= entry;
        }
    }
}

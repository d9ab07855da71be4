using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>
/// Numbers keys of a fixed count of 64-bit words in the order they are added: open addressing, with no object for each key.
/// </summary>
internal sealed class KeyTable(int width)
{
    private const int SlotsPerCheck = 1 << 18;

    // A slot holds the upper half of a key's hash above its number plus one, so that a miss rarely has to look at a key.
    private ulong[] slots = new ulong[16];
    private ulong[] keys = new ulong[8 * width];

    public int Count { get; private set; }

    public ReadOnlySpan<ulong> this[int index] => keys.AsSpan(index * width, width);

    /// <summary>−1 if it is not there.</summary>
    public int Find(ReadOnlySpan<ulong> key) => (int)slots[Probe(key, Hash(key))] - 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int FindOrAdd(ReadOnlySpan<ulong> key, MemoryAccount memory)
    {
        ulong hash = Hash(key);
        int slot = Probe(key, hash);
        if (slots[slot] != 0)
            return (int)slots[slot] - 1;
        if (Count * width == keys.Length)
            GrowKeys(memory);
        key.CopyTo(keys.AsSpan(Count * width));
        Count++;
        slots[slot] = (hash & ~(ulong)uint.MaxValue) | (uint)Count;
        if (2 * Count >= slots.Length)
            GrowSlots(memory);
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
        int mask = slots.Length - 1;
        int slot = (int)(hash >> 32) & mask;
        for (ulong entry = slots[slot]; entry != 0; entry = slots[slot])
        {
            if ((entry ^ hash) >> 32 == 0 && IsKey((int)entry - 1, key))
                break;
            slot = (slot + 1) & mask;
        }

        return slot;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsKey(int index, ReadOnlySpan<ulong> key) =>
        width == 1 ? keys[index] == key[0] : key.SequenceEqual(this[index]);

    private void GrowKeys(MemoryAccount memory)
    {
        int capacity = memory.NextCapacity(Count, 8 * width, Array.MaxLength / width);
        if (capacity <= Count)
            throw new LimitExceededException(
                "The values that the model remembers take more than 16 GB, which is the limit. Use smaller constants.");
        LargeArray.Resize(ref keys, keys.Length, capacity * width, memory);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GrowSlots(MemoryAccount memory)
    {
        ulong[] larger = LargeArray.Uninitialized<ulong>(2 * slots.Length, memory);
        for (int first = 0; first < larger.Length; first += SlotsPerCheck)
        {
            memory.Work.Check();
            Array.Clear(larger, first, Math.Min(SlotsPerCheck, larger.Length - first));
        }

        int mask = larger.Length - 1;
        for (int index = 0; index < slots.Length; index++)
        {
            if (index % SlotsPerCheck == 0)
                memory.Work.Check();
            ulong entry = slots[index];
            int slot = (int)(entry >> 32) & mask;
            while (entry != 0 && larger[slot] != 0)
                slot = (slot + 1) & mask;
            larger[slot] |= entry;
        }

        memory.Release(8.0 * slots.Length);
        slots = larger;
    }
}

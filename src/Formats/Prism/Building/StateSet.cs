using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>
/// A set of packed states. Those that differ only in their last six bits share a slot, which holds the other bits and then a
/// word with one bit for each of them. Any number of threads may read it while none adds to it.
/// </summary>
internal sealed class StateSet(StateLayout layout, MemoryAccount memory)
{
    private const int SlotsPerCheck = 1 << 16;

    private readonly int width = layout.Width;
    private readonly int stride = layout.Width + 1;
    private readonly int shift = layout.LowestBit;
    private readonly ulong lastMask = ~(63UL << layout.LowestBit);
    private ulong[] slots = new ulong[16 * (layout.Width + 1)];
    private int capacityBits = 4;
    private int filled;

    public int Count { get; private set; }

    /// <summary>
    /// Where the search for a state starts. That slot is fetched meanwhile, so that several can be awaited at once.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Prepare(ReadOnlySpan<ulong> key)
    {
        ulong hash = Hash(key);
        Cache.Prefetch(slots, (int)(hash >> -capacityBits) * stride);
        return hash;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Contains(ReadOnlySpan<ulong> key, ulong hash) => (slots[Probe(key, hash) + width] & BitOf(key)) != 0;

    /// <summary>Whether it is new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(ReadOnlySpan<ulong> key, ulong hash)
    {
        int slot = Probe(key, hash);
        ulong members = slots[slot + width];
        if ((members & BitOf(key)) != 0)
            return false;
        Count++;
        slots[slot + width] = members | BitOf(key);
        if (members == 0)
            Claim(slot, key);
        return true;
    }

    /// <summary>The states in ascending order. The set is used up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong[] TakeSorted()
    {
        if ((long)Count * width > Array.MaxLength)
            throw TooLarge();
        Compact();
        int[] order = StateSorter.Sort(slots, stride, filled, memory);
        ulong[] keys = LargeArray.Uninitialized<ulong>(Count * width, memory);
        int next = 0;
        for (int place = 0; place < order.Length; place++)
        {
            memory.Work.Check();
            Cache.Prefetch(slots, order[Math.Min(place + 16, order.Length - 1)] * stride);
            int slot = order[place] * stride;
            for (ulong members = slots[slot + width]; members != 0; members &= members - 1)
            {
                for (int word = 0; word < width; word++)
                    keys[next++] = slots[slot + word];
                keys[next - 1] |= (ulong)BitOperations.TrailingZeroCount(members) << shift;
            }
        }

        memory.Release((8.0 * slots.Length) + (4.0 * order.Length));
        slots = [];
        return keys;
    }

    private static LimitExceededException TooLarge() =>
        new("The states take more than 16 GB, which is the limit. Use smaller constants.");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong BitOf(ReadOnlySpan<ulong> key) => 1UL << (int)(key[^1] >> shift);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Hash(ReadOnlySpan<ulong> key)
    {
        ulong hash = key[^1] & lastMask;
        for (int word = 0; word < key.Length - 1; word++)
            hash = BitOperations.RotateLeft(hash * 0x9E3779B97F4A7C15, 29) ^ key[word];
        hash = (hash ^ (hash >> 32)) * 0x9E3779B97F4A7C15;
        return (hash ^ (hash >> 29)) * 0xD6E8FEB86659FD93;
    }

    /// <summary>The start of the state's slot, or of the empty one that it would get.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Probe(ReadOnlySpan<ulong> key, ulong hash)
    {
        ulong[] all = slots;
        ulong last = key[^1] & lastMask;
        int slot = (int)(hash >> -capacityBits) * stride;
        while (all[slot + width] != 0 && !(all[slot + width - 1] == last && (width == 1 || StartsAlike(slot, key))))
            slot = slot + stride == all.Length ? 0 : slot + stride;
        return slot;
    }

    private bool StartsAlike(int slot, ReadOnlySpan<ulong> key) => key[..^1].SequenceEqual(slots.AsSpan(slot, width - 1));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Claim(int slot, ReadOnlySpan<ulong> key)
    {
        for (int word = 0; word < width; word++)
            slots[slot + word] = key[word];
        slots[slot + width - 1] &= lastMask;
        if (++filled > 0.6 * (1 << capacityBits))
            Grow();
    }

    /// <summary>A slot's place comes from the top of its hash, so both tables are gone through in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Grow()
    {
        ulong[] old = slots;
        if (2L * old.Length > Array.MaxLength)
            throw TooLarge();
        ulong[] larger = LargeArray.Uninitialized<ulong>(2 * old.Length, memory);
        LargeArray.Clear(larger, memory.Work);
        slots = larger;
        capacityBits++;
        for (int from = 0, seen = 0; from < old.Length; from += stride)
        {
            if (seen++ % SlotsPerCheck == 0)
                memory.Work.Check();
            if (old[from + width] == 0)
                continue;
            ReadOnlySpan<ulong> key = old.AsSpan(from, width);
            int to = Probe(key, Hash(key));
            for (int word = 0; word < stride; word++)
                larger[to + word] = old[from + word];
        }

        memory.Release(8.0 * old.Length);
    }

    /// <summary>Moves the slots in use to the front.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compact()
    {
        for (int from = 0, to = 0, seen = 0; from < slots.Length; from += stride)
        {
            if (seen++ % SlotsPerCheck == 0)
                memory.Work.Check();
            for (int word = 0; word < stride; word++)
                slots[to + word] = slots[from + word];
            to += slots[from + width] == 0 ? 0 : stride;
        }
    }
}

using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Numbers states in the order in which they come: a chained hash table that is also their list. Unlike a dictionary, it counts
/// its memory and can be cancelled while it grows. Once filled, it is safe for several threads.
/// </summary>
internal sealed class FoundStates<TState>(IEqualityComparer<TState>? comparer, MemoryAccount memory)
    where TState : notnull
{
    // Null for a value type's own equality, which is then inlined.
    private readonly IEqualityComparer<TState>? comparer = typeof(TState).IsValueType
        ? comparer
        : comparer ?? EqualityComparer<TState>.Default;

    // Both kinds of link are an index plus one, so that zero ends a chain.
    private int[] buckets = new int[1];
    private Entry[] entries = [];
    private ulong reciprocal;

    public int Count { get; private set; }

    public TState this[int index] => entries[index].State;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Hash(TState state) =>
        typeof(TState).IsValueType && comparer is null ? state.GetHashCode() : comparer!.GetHashCode(state);

    /// <summary>Whether a state still has the hash that it came with.</summary>
    public bool IsIntact(int index) => Hash(entries[index].State) == entries[index].Hash;

    /// <summary>The index, or −1.</summary>
    public int Find(TState state) => state is null ? -1 : Find(state, Hash(state));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(TState state, int hash)
    {
        for (int link = Bucket(hash); link != 0;)
        {
            ref Entry entry = ref entries[link - 1];
            if (entry.Hash == hash && AreEqual(entry.State, state))
                return link - 1;
            link = entry.Next;
        }

        return -1;
    }

    /// <summary>Gives the next index to a state that was not found.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(TState state, int hash)
    {
        if (Count == entries.Length)
            Grow();
        ref int bucket = ref Bucket(hash);
        entries[Count] = new Entry { Hash = hash, Next = bucket, State = state };
        bucket = Count + 1;
        return Count++;
    }

    private static int PrimeFrom(int least)
    {
        for (int candidate = least | 1; ; candidate += 2)
        {
            int divisor = 3;
            while (divisor * divisor <= candidate && candidate % divisor != 0)
                divisor += 2;
            if (divisor * divisor > candidate)
                return candidate;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool AreEqual(TState left, TState right) => typeof(TState).IsValueType && comparer is null
        ? EqualityComparer<TState>.Default.Equals(left, right)
        : comparer!.Equals(left, right);

    /// <summary>The hash modulo a prime, by multiplication. Consecutive integers stay neighbours in memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int Bucket(int hash)
    {
        ulong fraction = reciprocal * (uint)hash;
        return ref buckets[(int)((((fraction >> 32) + 1) * (uint)buckets.Length) >> 32)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Grow()
    {
        int capacity = memory.NextCapacity(Count, Unsafe.SizeOf<Entry>() + sizeof(int), Limits.MaxStates);
        LargeArray.Resize(ref entries, Count, capacity, memory);
        LargeArray.Resize(ref buckets, 0, PrimeFrom(capacity), memory);
        LargeArray.Clear(buckets, memory.Work);
        reciprocal = (ulong.MaxValue / (uint)buckets.Length) + 1;
        CancellationToken cancellation = memory.Work.Cancellation;
        for (int index = 0; index < Count; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            ref int bucket = ref Bucket(entries[index].Hash);
            entries[index].Next = bucket;
            bucket = index + 1;
        }
    }

    private struct Entry
    {
        public int Hash;
        public int Next;
        public TState State;
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>
/// Sorts packed states by their first word, then those that tie by the next, and so on. Long runs are sorted by radix,
/// on only the bits in which they differ, which is quick and can be cancelled.
/// </summary>
internal sealed class StateSorter
{
    /// <summary>What the sort takes for each state, beyond the order that it returns.</summary>
    public const int BytesPerState = 20;

    private const int DigitBits = 11;
    private const int DigitMask = (1 << DigitBits) - 1;
    private const int ShortRun = 1 << 12;
    private const int StepsPerCheck = 1 << 16;

    private readonly ulong[] states;
    private readonly int stride;
    private readonly Work work;
    private readonly int[] order;
    private readonly ulong[] words;
    private readonly int[] spareOrder;
    private readonly ulong[] spareWords;

    private StateSorter(ulong[] states, int stride, int count, Work work)
    {
        this.states = states;
        this.stride = stride;
        this.work = work;
        order = Indices.Identity(count);
        words = LargeArray.Uninitialized<ulong>(count);
        int spare = count > ShortRun ? count : 0;
        spareOrder = LargeArray.Uninitialized<int>(spare);
        spareWords = LargeArray.Uninitialized<ulong>(spare);
    }

    /// <summary>The numbers of the states, in ascending order. Each has a stride of words, whose last is no part of it.</summary>
    public static int[] Sort(ulong[] states, int stride, int count, MemoryAccount memory)
    {
        memory.Work.Report("Sorting the states");
        memory.Take((sizeof(int) + BytesPerState) * (double)count);
        int[] order = new StateSorter(states, stride, count, memory.Work).Sort();
        memory.Release(BytesPerState * (double)count);
        return order;
    }

    /// <summary>A run is finished before the next is looked for, so that at most one for each word is open.</summary>
    private int[] Sort()
    {
        SortByWord(0, order.Length, 0);
        Stack<(int First, int End, int Word)> open = new([(0, order.Length, 0)]);
        while (open.TryPop(out (int First, int End, int Word) run))
        {
            if (run.Word + 1 == stride - 1 || run.End - run.First < 2)
                continue;
            int end = run.First + 1;
            while (end < run.End && words[end] == words[run.First])
                end++;
            open.Push((end, run.End, run.Word));
            if (end - run.First < 2)
                continue;
            SortByWord(run.First, end, run.Word + 1);
            open.Push((run.First, end, run.Word + 1));
        }

        return order;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SortByWord(int first, int end, int word)
    {
        ulong differing = 0;
        for (int place = first; place < end; place++)
        {
            if ((place - first) % StepsPerCheck == 0)
                work.Check();
            words[place] = states[(order[place] * stride) + word];
            differing |= words[place] ^ words[first];
        }

        Span<ulong> keys = words.AsSpan(first..end);
        Span<int> items = order.AsSpan(first..end);
        if (keys.Length <= ShortRun)
            keys.Sort(items);
        else
            RadixSort(keys, items, differing);
    }

    private void RadixSort(Span<ulong> keys, Span<int> items, ulong differing)
    {
        Span<ulong> otherKeys = spareWords.AsSpan(0, keys.Length);
        Span<int> otherItems = spareOrder.AsSpan(0, keys.Length);
        bool isInSpare = false;
        while (differing != 0)
        {
            int shift = BitOperations.TrailingZeroCount(differing);
            differing &= ~((ulong)DigitMask << shift);
            if (isInSpare)
                Distribute(otherKeys, otherItems, keys, items, shift);
            else
                Distribute(keys, items, otherKeys, otherItems, shift);
            isInSpare = !isInSpare;
        }

        if (!isInSpare)
            return;
        otherKeys.CopyTo(keys);
        work.Check();
        otherItems.CopyTo(items);
    }

    /// <summary>One stable pass, on the digit that starts at a bit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Distribute(Span<ulong> keys, Span<int> items, Span<ulong> sortedKeys, Span<int> sortedItems, int shift)
    {
        Span<int> next = stackalloc int[DigitMask + 2];
        next.Clear();
        foreach (ulong key in keys)
            next[(int)((key >> shift) & DigitMask) + 1]++;
        Indices.Accumulate(next);
        for (int from = 0; from < keys.Length; from++)
        {
            if (from % StepsPerCheck == 0)
                work.Check();
            int to = next[(int)((keys[from] >> shift) & DigitMask)]++;
            sortedKeys[to] = keys[from];
            sortedItems[to] = items[from];
        }
    }
}

using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// What one search from the first state tells of a large chain. It needs no reversed transitions, and reads the rows far more
/// nearly in order than a search in depth does.
/// </summary>
/// <param name="ReachesAll">Whether the first state leads to every other.</param>
/// <param name="LevelWidth">How many states lie as many jumps from the first as a typical state does.</param>
internal sealed record Survey(bool ReachesAll, double LevelWidth)
{
    /// <summary>A smaller chain is classified and ordered at once.</summary>
    public const int WorthEntries = 1_000_000;

    private static readonly ConditionalWeakTable<SparsePattern, Survey> Known = [];

    public static Survey Of(SparsePattern pattern, Work work)
    {
        lock (pattern)
            return Known.GetValue(pattern, _ => Search(pattern, work));
    }

    /// <summary>False if that is not so, or is not quickly seen.</summary>
    public static bool ShowsIrreducible(SparsePattern pattern, Work work) =>
        pattern.EntryCount >= WorthEntries && AllLeadToFirst(pattern, work) && Of(pattern, work).ReachesAll;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Survey Search(SparsePattern pattern, Work work)
    {
        const int Ahead = 8;
        (int[] start, int[] columns) = (pattern.RowStart, pattern.Columns);
        ulong[] isSeen = new ulong[(pattern.StateCount / 64) + 1];
        int[] queue = LargeArray.Uninitialized<int>(pattern.StateCount + 1);
        (queue[0], isSeen[0]) = (0, 1);
        int tail = 1;
        double squares = 0;
        for (int head = 0, levelEnd = 0; head < tail; head++)
        {
            work.Check();
            work.Step("Finding classes", head, pattern.StateCount);
            if (head == levelEnd)
            {
                squares += (double)(tail - head) * (tail - head);
                levelEnd = tail;
            }

            if (head + (2 * Ahead) < tail)
            {
                Cache.Prefetch(ref start[queue[head + (2 * Ahead)]]);
                Cache.Prefetch(columns, start[queue[head + Ahead]]);
            }

            for (int entry = start[queue[head]], end = start[queue[head] + 1]; entry < end; entry++)
            {
                int next = columns[entry];
                ref ulong word = ref isSeen[next >> 6];
                queue[tail] = next;
                tail += (int)(~word >> next) & 1;
                word |= 1UL << next;
            }
        }

        return new(tail == pattern.StateCount, squares / tail);
    }

    /// <summary>Marks the states that lead to a marked one, up and down, for as long as that is cheap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool AllLeadToFirst(SparsePattern pattern, Work work)
    {
        const int MostPasses = 60, MostLooksPerState = 5;
        int count = pattern.StateCount;
        (int[] start, int[] columns) = (pattern.RowStart, pattern.Columns);
        bool[] leads = new bool[count];
        leads[0] = true;
        int left = count - 1;
        long looks = 0;
        for (int pass = 0, step = 1; left > 0 && pass < MostPasses
            && looks < (long)MostLooksPerState * count; pass++, step = -step)
        {
            looks += left;
            for (int state = step > 0 ? 0 : count - 1; (uint)state < (uint)count; state += step)
            {
                if (leads[state])
                    continue;
                work.Check();
                int entry = start[state];
                while (entry < start[state + 1] && !leads[columns[entry]])
                    entry++;
                leads[state] = entry < start[state + 1];
                left -= leads[state] ? 1 : 0;
            }
        }

        return left == 0;
    }
}

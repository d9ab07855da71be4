using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The rows of a system in blocks, and those in segments that no short transition leaves. In a model made of parts, a segment
/// has one state of the first part, and a row depends only on about the same place in other segments. So threads can follow
/// each other through the segments, and every row still sees just what it would in a sweep on one thread.
/// </summary>
internal sealed class SweepBlocks
{
    /// <summary>The most in a block.</summary>
    public const int Rows = 1 << 10;

    /// <summary>A transition over fewer states than this is short. No segment is shorter either.</summary>
    private const int Far = 2 * Rows;

    private const int WorthSegments = 100_000;
    private const int MostThreads = 8;

    /// <summary>A thread's position has a cache line of its own.</summary>
    private const int Spacing = 32;

    private readonly int[] firstRow;
    private readonly int[] firstBlock;

    // For each block, the nearest in an earlier and in a later segment that it reads or is read by.
    private readonly int[] earlier;
    private readonly int[] later;

    public SweepBlocks(SparsePattern pattern, int unknowns, Work work)
    {
        const int RowsPerTask = 1 << 17;
        List<int> cuts = [0];
        List<int>[] candidates = unknowns < WorthSegments
            ? []
            : work.OverRanges(unknowns, RowsPerTask, (from, to) => Cuts(pattern, unknowns, from, to, work));
        foreach (int cut in candidates.SelectMany(found => found))
        {
            if (cut - cuts[^1] >= Far)
                cuts.Add(cut);
        }

        cuts.Add(unknowns);
        List<int> rows = [];
        firstBlock = new int[cuts.Count];
        for (int segment = 0; segment + 1 < cuts.Count; segment++)
        {
            for (int row = cuts[segment]; row < cuts[segment + 1]; row += Rows)
                rows.Add(row);
            firstBlock[segment + 1] = rows.Count;
        }

        firstRow = [.. rows, unknowns];
        earlier = Indices.Filled(Count, -1);
        later = Indices.Filled(Count, Count);
        if (SegmentCount > 1 && work.Threads > 1)
            FindNeighbours(pattern, work);
    }

    public int Count => firstRow.Length - 1;

    public int SegmentCount => firstBlock.Length - 1;

    public (int First, int Length) this[int block] => (firstRow[block], firstRow[block + 1] - firstRow[block]);

    /// <summary>Visits each block, after all that come before it in this direction and have to do with it.</summary>
    public void Visit(bool isForward, Action<int> visit, Work work)
    {
        int threads = Math.Min(Math.Min(work.Threads, SegmentCount), Math.Min(MostThreads, Environment.ProcessorCount));

        // Places count the blocks in the order of the sweep. No place below the least of these is still to be visited.
        int[] places = Indices.Filled(threads * Spacing, int.MaxValue);
        int lastTaken = -1;
        work.For(threads, thread =>
        {
            ref int own = ref places[thread * Spacing];
            try
            {
                Interlocked.Exchange(ref own, 0);
                for (int turn; (turn = Interlocked.Increment(ref lastTaken)) < SegmentCount;)
                    VisitSegment(turn, isForward, visit, ref own, places, work);
            }
            finally
            {
                Volatile.Write(ref own, int.MaxValue);
            }
        });
    }

    /// <summary>The rows from which no short transition leads to an earlier one, and to which none leads from one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<int> Cuts(SparsePattern pattern, int unknowns, int from, int to, Work work)
    {
        (int[] start, int[] columns) = (pattern.RowStart, pattern.Columns);
        List<int> cuts = [];
        int reach = -1;
        for (int row = Math.Max(0, from - Far); row < Math.Min(unknowns, to + Far); row++)
        {
            work.Check();
            if (reach < row && row >= from && row < to)
                cuts.Add(row);

            // The columns ascend, so the short transitions are neighbours.
            int first = start[row];
            int last = start[row + 1] - 1;
            while (first <= last && columns[first] <= row - Far)
                first++;
            while (first <= last && columns[last] >= Math.Min(row + Far, unknowns))
                last--;
            if (first > last)
                continue;
            reach = Math.Max(reach, columns[last]);
            while (cuts.Count > 0 && cuts[^1] > columns[first])
                cuts.RemoveAt(cuts.Count - 1);
        }

        return cuts;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void VisitSegment(int turn, bool isForward, Action<int> visit, ref int own, int[] places, Work work)
    {
        (int from, int to) = isForward
            ? (firstBlock[turn], firstBlock[turn + 1])
            : (Count - firstBlock[SegmentCount - turn], Count - firstBlock[SegmentCount - turn - 1]);
        for (int place = from; place < to; place++)
        {
            Volatile.Write(ref own, place);
            int block = isForward ? place : Count - 1 - place;
            int needed = isForward ? earlier[block] : Count - 1 - later[block];
            for (int other = 0; other < places.Length; other += Spacing)
            {
                for (SpinWait wait = default; Volatile.Read(ref places[other]) <= needed;)
                    wait.SpinOnce(sleep1Threshold: -1);
            }

            work.Check();
            visit(block);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindNeighbours(SparsePattern pattern, Work work)
    {
        const int StepBits = 8;
        int unknowns = firstRow[^1];
        int[] blockAt = new int[(unknowns >> StepBits) + 1];
        for (int block = Count - 1; block >= 0; block--)
            blockAt.AsSpan((firstRow[block] >> StepBits)..(((firstRow[block + 1] - 1) >> StepBits) + 1)).Fill(block);
        for (int segment = 0; segment < SegmentCount; segment++)
        {
            (int from, int to) = (firstRow[firstBlock[segment]], firstRow[firstBlock[segment + 1]]);
            for (int block = firstBlock[segment]; block < firstBlock[segment + 1]; block++)
            {
                work.Check();
                foreach (int column in pattern.Columns.AsSpan(
                    pattern.RowStart[firstRow[block]]..pattern.RowStart[firstRow[block + 1]]))
                {
                    if ((uint)(column - from) < (uint)(to - from) || column >= unknowns)
                        continue;
                    int other = blockAt[column >> StepBits];
                    while (firstRow[other + 1] <= column)
                        other++;
                    (int low, int high) = other < block ? (other, block) : (block, other);
                    if (low > earlier[high])
                        earlier[high] = low;
                    if (high < later[low])
                        later[low] = high;
                }
            }
        }
    }
}

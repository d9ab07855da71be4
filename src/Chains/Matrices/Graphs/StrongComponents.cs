using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The communicating classes, by Pearce's one-array form of Tarjan's algorithm, with an explicit stack.
/// Classes are numbered so that every transition between two of them leads to a lower number.
/// </summary>
internal sealed class StrongComponents
{
    private Grouping? grouping;

    private StrongComponents(int count, int[] classOf)
    {
        Count = count;
        ClassOf = classOf;
    }

    public int Count { get; }

    public int[] ClassOf { get; }

    /// <summary>Each state's place among the members of its class.</summary>
    public int[] Rank => Groups.Rank;

    private Grouping Groups => grouping ??= Group();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static StrongComponents Of(SparsePattern pattern, Work work)
    {
        int n = pattern.StateCount;
        int[] start = pattern.RowStart;
        int[] columns = pattern.Columns;
        CancellationToken cancellation = work.Cancellation;

        work.CheckMemory(5.0 * sizeof(int) * n, "Finding the classes");

        // Zero is unvisited, small numbers are low-links, and finished classes count down from n.
        int[] link = LargeArray.Zeroed<int>(n, work);
        if (pattern.EntryCount == (long)n * (n - 1) || Survey.ShowsIrreducible(pattern, work))
            return new(1, link);
        var path = LargeArray.Uninitialized<(int State, int Entry, int Index)>(n);
        int[] waiting = LargeArray.Uninitialized<int>(n);
        int waitingCount = 0;
        int index = 1;
        int label = n;
        int visited = 0;
        for (int root = 0; root < n; root++)
        {
            if (link[root] != 0)
                continue;
            link[root] = index;
            path[0] = (root, start[root], index++);
            for (int depth = 0; depth >= 0;)
            {
                cancellation.ThrowIfCancellationRequested();
                (int state, int entry, int own) = path[depth];
                int low = link[state];
                int end = start[state + 1];
                for (; entry < end; entry++)
                {
                    int other = link[columns[entry]];
                    if (other == 0)
                        break;
                    low = Math.Min(low, other);
                }

                link[state] = low;
                if (entry < end)
                {
                    work.Step("Finding classes", ++visited, n);
                    path[depth].Entry = entry;
                    int next = columns[entry];
                    link[next] = index;
                    path[++depth] = (next, start[next], index++);
                    continue;
                }

                depth--;
                if (low < own)
                {
                    waiting[waitingCount++] = state;
                    continue;
                }

                for (; waitingCount > 0 && link[waiting[waitingCount - 1]] >= own; index--)
                    link[waiting[--waitingCount]] = label;
                link[state] = label--;
                index--;
            }
        }

        for (int state = 0; state < n; state++)
            link[state] = n - link[state];
        return new(n - label, link);
    }

    /// <summary>The states of a class, ascending.</summary>
    public ReadOnlySpan<int> Members(int component) =>
        Groups.Members.AsSpan(Groups.Start[component]..Groups.Start[component + 1]);

    /// <summary>The classes that cannot be left, in the order of their first states.</summary>
    public int[] Closed(SparsePattern pattern, Work? work = null)
    {
        if (Count == 1)
            return [0];
        bool[] leaks = new bool[Count];
        for (int state = 0; state < pattern.StateCount; state++)
        {
            work?.Check();
            foreach (int next in pattern.Row(state))
                leaks[ClassOf[state]] |= ClassOf[next] != ClassOf[state];
        }

        List<int> closed = [];
        for (int state = 0; state < pattern.StateCount; state++)
        {
            if (Rank[state] == 0 && !leaks[ClassOf[state]])
                closed.Add(ClassOf[state]);
        }

        return [.. closed];
    }

    private Grouping Group()
    {
        int[] start = new int[Count + 1];
        int[] rank = new int[ClassOf.Length];
        int[] members = new int[ClassOf.Length];
        for (int state = 0; state < ClassOf.Length; state++)
            rank[state] = start[ClassOf[state] + 1]++;
        Indices.Accumulate(start);
        for (int state = 0; state < ClassOf.Length; state++)
            members[start[ClassOf[state]] + rank[state]] = state;
        return new(start, members, rank);
    }

    private sealed record Grouping(int[] Start, int[] Members, int[] Rank);
}

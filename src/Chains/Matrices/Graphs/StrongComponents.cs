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
        (int n, int[] start, int[] columns) = (pattern.StateCount, pattern.RowStart, pattern.Columns);

        // Zero is unvisited, small numbers are low-links, and finished classes count down from n.
        int[] link = LargeArray.Zeroed<int>(n);
        if (pattern.EntryCount == (long)n * (n - 1))
            return new(1, link);
        var path = LargeArray.Uninitialized<(int State, int Entry, int Index)>(n);
        int[] waiting = LargeArray.Uninitialized<int>(n);
        (int waitingCount, int index, int label, int visited) = (0, 1, n, 0);
        for (int root = 0; root < n; root++)
        {
            if (link[root] != 0)
                continue;
            path[0] = (root, start[root], link[root] = index++);
            for (int depth = 0; depth >= 0;)
            {
                (int state, int entry, int own) = path[depth];
                int low = link[state], end = start[state + 1];
                for (int other; entry < end && (other = link[columns[entry]]) != 0; entry++)
                    low = Math.Min(low, other);
                link[state] = low;
                if (entry < end)
                {
                    work.Step("Finding classes", ++visited, n);
                    path[depth].Entry = entry;
                    int next = columns[entry];
                    path[++depth] = (next, start[next], link[next] = index++);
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
    public ReadOnlySpan<int> Members(int component) => Groups.Members.AsSpan(Groups.Start[component]..Groups.Start[component + 1]);

    /// <summary>The classes that cannot be left, in the order of their first states.</summary>
    public int[] Closed(SparsePattern pattern)
    {
        bool[] leaks = new bool[Count];
        for (int state = 0; Count > 1 && state < pattern.StateCount; state++)
        {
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
        int[] start = new int[Count + 1], rank = new int[ClassOf.Length], members = new int[ClassOf.Length];
        for (int state = 0; state < ClassOf.Length; state++)
            rank[state] = start[ClassOf[state] + 1]++;
        Indices.Accumulate(start);
        for (int state = 0; state < ClassOf.Length; state++)
            members[start[ClassOf[state]] + rank[state]] = state;
        return new(start, members, rank);
    }

    private sealed record Grouping(int[] Start, int[] Members, int[] Rank);
}

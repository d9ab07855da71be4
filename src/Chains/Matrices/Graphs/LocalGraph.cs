using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// A chain's transitions as an undirected graph, renumbered breadth first so that neighbours lie close in memory however the
/// states came. Hubs, which would make every distance short, are numbered after the core and are eliminated last.
/// </summary>
internal sealed class LocalGraph
{
    private LocalGraph(int[] start, int[] neighbours, int[] states, int coreCount)
    {
        Start = start;
        Neighbours = neighbours;
        States = states;
        CoreCount = coreCount;
    }

    public int[] Start { get; }

    public int[] Neighbours { get; }

    /// <summary>The state that each vertex stands for.</summary>
    public int[] States { get; }

    public int CoreCount { get; }

    public int VertexCount => States.Length;

    public double MeanDegree => (double)Start[^1] / VertexCount;

    /// <param name="pattern">The transitions.</param>
    /// <param name="keepsLast">Whether the last state must stay last.</param>
    /// <param name="work">For cancellation.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LocalGraph Of(SparsePattern pattern, bool keepsLast, Work work)
    {
        int n = pattern.StateCount;
        Limits.CheckTransitions(2L * pattern.EntryCount);
        (int[] rawStart, int[] raw) = Symmetrize(pattern, work.Cancellation);
        int[] vertexOf = Indices.Filled(n, -1);
        int[] states = LargeArray.Uninitialized<int>(n);
        int core = n;
        double hubDegree = Math.Max(20 * Math.Sqrt(n), 10.0 * raw.Length / n);
        for (int state = n - 1; state >= 0; state--)
        {
            if (rawStart[state + 1] - rawStart[state] > hubDegree || (keepsLast && state == n - 1))
            {
                vertexOf[state] = --core;
                states[core] = state;
            }
        }

        int[] start = LargeArray.Uninitialized<int>(n + 1);
        int[] neighbours = LargeArray.Uninitialized<int>(raw.Length);
        int[] seenFrom = Indices.Filled(n, -1);
        int found = 0;
        int written = 0;
        int seed = 0;
        for (int vertex = 0; vertex < n; vertex++)
        {
            work.Check();
            work.Step("Ordering", vertex, 4L * n);
            if (vertex == found && found < core)
            {
                while (vertexOf[seed] >= 0)
                    seed++;
                vertexOf[seed] = found;
                states[found++] = seed;
            }

            // The queue tells which rows come next, so their cache misses can overlap.
            if (vertex + 16 < found)
            {
                Cache.Prefetch(ref rawStart[states[vertex + 16]]);
                Cache.Prefetch(raw, rawStart[states[vertex + 8]]);
            }

            start[vertex] = written;
            for (int entry = rawStart[states[vertex]], end = rawStart[states[vertex] + 1]; entry < end; entry++)
            {
                int other = vertexOf[raw[entry]];
                if (other < 0)
                {
                    other = found++;
                    vertexOf[raw[entry]] = other;
                    states[other] = raw[entry];
                }

                neighbours[written] = other;
                written += seenFrom[other] != vertex ? 1 : 0;
                seenFrom[other] = vertex;
            }
        }

        start[n] = written;
        return new(start, neighbours, states, core);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Around(int vertex) => Neighbours.AsSpan(Start[vertex], Start[vertex + 1] - Start[vertex]);

    /// <summary>Each transition in both directions; a pair that has both appears twice.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int[] Start, int[] Neighbours) Symmetrize(SparsePattern pattern, CancellationToken cancellation)
    {
        int n = pattern.StateCount;
        ReadOnlySpan<int> columns = pattern.Columns.AsSpan(0, pattern.EntryCount);
        int[] rowStart = pattern.RowStart;
        int[] start = LargeArray.Zeroed<int>(n + 1);
        int[] neighbours = LargeArray.Uninitialized<int>(2 * columns.Length);
        foreach (int column in columns)
        {
            cancellation.ThrowIfCancellationRequested();
            start[column]++;
        }

        int total = 0;
        for (int state = 0; state < n; state++)
        {
            total += start[state] + rowStart[state + 1] - rowStart[state];
            start[state] = total;
        }

        start[n] = total;

        // Each list fills from its end, which leaves start[state] at its beginning.
        for (int state = n - 1; state >= 0; state--)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int entry = rowStart[state + 1] - 1; entry >= rowStart[state]; entry--)
            {
                neighbours[--start[state]] = columns[entry];
                neighbours[--start[columns[entry]]] = state;
            }
        }

        return (start, neighbours);
    }
}

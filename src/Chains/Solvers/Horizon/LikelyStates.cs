namespace MarkovSolver.Chains;

/// <summary>States in the order of the likeliest path of jumps that leads to each, by Dijkstra's method. It goes only as far as it is asked.</summary>
internal sealed class LikelyStates
{
    private readonly PriorityQueue<int, (double Cost, int State)> frontier = new();
    private readonly HashSet<int> seen = [];
    private readonly List<int> order = [];
    private readonly SparsePattern pattern;
    private readonly Func<int, double[]> costs;

    private LikelyStates(SparsePattern pattern, Func<int, double[]> costs, IEnumerable<int> starts)
    {
        this.pattern = pattern;
        this.costs = costs;

        // Below any path's cost, so that every start is in the smallest window.
        foreach (int state in starts)
            frontier.Enqueue(state, (-1, state));
        StartCount = frontier.Count;
    }

    public int StartCount { get; }

    public static LikelyStates Of<T>(SparseMatrix<T> matrix, T[] start) where T : struct, IScalar<T>
    {
        double[] Costs(int state)
        {
            T exit = matrix.ExitRate(state);
            return Array.ConvertAll(matrix.RowValues(state).ToArray(), rate => -WideDouble.Log10((rate / exit).ToWideDouble()));
        }

        return new(matrix.Pattern, Costs, Enumerable.Range(0, start.Length).Where(state => !start[state].IsZero));
    }

    /// <summary>So many of them, or all that can be reached, in the order of their indices.</summary>
    public int[] First(int count, Work work)
    {
        while (order.Count < count && frontier.TryDequeue(out int state, out (double Cost, int State) path))
        {
            work.Step("Choosing the likely states", order.Count, count);
            if (!seen.Add(state))
                continue;
            order.Add(state);
            double[] onward = costs(state);
            for (int k = 0; k < onward.Length; k++)
            {
                int next = pattern.Row(state)[k];
                if (!seen.Contains(next))
                    frontier.Enqueue(next, (Math.Max(path.Cost, 0) + onward[k], next));
            }
        }

        return [.. order.Take(count).Order()];
    }
}

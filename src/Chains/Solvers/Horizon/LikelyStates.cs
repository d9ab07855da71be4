namespace MarkovSolver.Chains;

/// <summary>
/// Ranks states by how often a run is likely to visit them. It proves nothing: a poor rank only makes a window larger.
/// </summary>
internal static class LikelyStates
{
    /// <summary>
    /// So many of the likeliest states, or all that can be reached, in the order of their indices. Where the visits are not
    /// known, they are guessed from the likeliest path of jumps that leads there from a known state, by Dijkstra's method.
    /// </summary>
    /// <param name="matrix">The chain.</param>
    /// <param name="start">Where it starts. These states come first.</param>
    /// <param name="known">The mean number of visits to some states.</param>
    /// <param name="count">How many are wanted.</param>
    /// <param name="work">The options.</param>
    public static int[] First<T>(
        SparseMatrix<T> matrix, T[] start, IEnumerable<(int State, WideDouble Visits)> known, int count, Work work)
        where T : struct, IScalar<T>
    {
        // The rarity of a state is the decades by which its visits fall short of one.
        double[] rarity = new double[start.Length];
        Array.Fill(rarity, double.PositiveInfinity);
        var frontier = new PriorityQueue<int, double>();
        void Offer(int state, double decades)
        {
            if (decades >= rarity[state])
                return;
            rarity[state] = decades;
            frontier.Enqueue(state, start[state].IsZero ? decades : double.NegativeInfinity);
        }

        foreach ((int state, WideDouble visits) in known.Where(entry => !entry.Visits.IsZero))
            Offer(state, -WideDouble.Log10(visits));
        foreach (int state in Enumerable.Range(0, start.Length).Where(state => !start[state].IsZero))
            Offer(state, -WideDouble.Log10(start[state].ToWideDouble()));

        bool[] isTaken = new bool[start.Length];
        int taken = 0;
        while (taken < count && frontier.TryDequeue(out int state, out _))
        {
            work.Step("Choosing the likely states", taken, count);
            if (isTaken[state])
                continue;
            isTaken[state] = true;
            taken++;
            T exit = matrix.ExitRate(state);
            for (int entry = matrix.Pattern.RowStart[state]; entry < matrix.Pattern.RowStart[state + 1]; entry++)
                Offer(
                    matrix.Pattern.Columns[entry],
                    rarity[state] - WideDouble.Log10((matrix.Values[entry] / exit).ToWideDouble()));
        }

        return [.. Enumerable.Range(0, start.Length).Where(state => isTaken[state])];
    }
}

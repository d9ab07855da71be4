namespace MarkovSolver.Chains;

/// <summary>Reads the probabilities of a chain's own levels from the solution of its <see cref="LevelLayout"/>.</summary>
internal sealed class LevelQueries<T>(LevelLayout layout, MatrixGeometric<T> solution) where T : struct, IScalar<T>
{
    private readonly ILookup<int, int> boundaryByLevel =
        Enumerable.Range(0, layout.Boundary.Length).ToLookup(state => layout.Boundary[state].Level);

    public Estimate<T>[] Level(long level, Work work)
    {
        var phases = new Estimate<T>[layout.Width(level)];
        if (level < layout.GroupStart)
        {
            foreach (int state in boundaryByLevel[(int)level])
                phases[layout.Boundary[state].Phase] = solution.Boundary[state];
            return phases;
        }

        (long groupsBelow, long inFirstGroup) = Fold(level);
        EstimateVector<T> group = solution.Level(groupsBelow + 1, work);
        foreach (int state in Where(layout.FirstGroup, state => state.Level == inFirstGroup))
            phases[layout.FirstGroup[state].Phase] = group[state];
        return phases;
    }

    public Estimate<T> Tail(long level, Work work)
    {
        if (level < layout.GroupStart)
        {
            int[] above = Where(layout.Boundary, state => state.Level >= level);
            return solution.Boundary.Gather(above).Sum() + solution.Repeating.Sum();
        }

        (long groupsBelow, long inFirstGroup) = Fold(level);
        int[] inGroup = Where(layout.FirstGroup, state => state.Level >= inFirstGroup);
        return solution.Level(groupsBelow + 1, work).Gather(inGroup).Sum()
            + solution.Above(solution.Repeating, groupsBelow + 1, work).Sum();
    }

    /// <summary>By phase, over all the levels that repeat.</summary>
    public Estimate<T>[] Phases()
    {
        var phases = new Estimate<T>[layout.Widths[^1]];
        foreach (int state in Where(layout.Boundary, state => state.Level >= layout.RepeatsFrom))
            phases[layout.Boundary[state].Phase] += solution.Boundary[state];
        for (int state = 0; state < layout.FirstGroup.Length; state++)
            phases[layout.FirstGroup[state].Phase] += solution.Repeating[state];
        return phases;
    }

    public Estimate<T> MeanLevel(Work work)
    {
        static EstimateVector<T> Levels(LevelState[] states) =>
            EstimateVector<T>.Of(states.Select(state => (Rational)state.Level));
        Estimate<T> groupsAboveFirst = solution.Above(solution.SumOfRow(solution.Repeating, work), 1, work).Sum();
        return solution.Boundary.Dot(Levels(layout.Boundary))
            + solution.Repeating.Dot(Levels(layout.FirstGroup))
            + (groupsAboveFirst * (Rational)layout.GroupSize);
    }

    private static int[] Where(LevelState[] states, Func<LevelState, bool> test) =>
        [.. Enumerable.Range(0, states.Length).Where(state => test(states[state]))];

    private (long GroupsBelow, long InFirstGroup) Fold(long level)
    {
        (long groups, long offset) = Math.DivRem(level - layout.GroupStart, layout.GroupSize);
        return (groups, layout.GroupStart + offset);
    }
}

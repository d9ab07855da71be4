namespace MarkovSolver.Chains;

/// <summary>
/// Lays out the states that a rule reaches as a quasi-birth–death chain, with groups as high as the longest jump.
/// </summary>
internal sealed class LevelGrouping<TPhase> where TPhase : notnull
{
    private readonly LevelRule<TPhase> rule;
    private readonly int start;
    private readonly int size;
    private readonly List<LevelState> boundary = [];
    private readonly List<LevelState> group = [];
    private readonly Dictionary<LevelState, int> indices = [];
    private readonly Queue<LevelState> pending = [];

    /// <summary>What the moves so far ask of the start and the size.</summary>
    private (int Start, int Size) needed;

    private LevelGrouping(LevelRule<TPhase> rule, int start, int size)
    {
        MatrixGeometric<WidePair>.CheckCount(size);
        this.rule = rule;
        needed = (this.start, this.size) = (start, size);
    }

    /// <summary>The chain on all that the given states lead to.</summary>
    public static LevelLayout Explore(LevelRule<TPhase> rule, LevelState[] initial, Work work)
    {
        var grouping = new LevelGrouping<TPhase>(rule, rule.RepeatsFrom, 1);
        while (!grouping.TryReach(initial, work))
            grouping = new(rule, grouping.needed.Start, grouping.needed.Size);
        if (grouping.group.Count == 0)
        {
            throw new InvalidChainException(
                "The rule never reaches the levels that repeat, so the chain is finite. Use Ctmc.Explore or Dtmc.Explore.");
        }

        int[] widths = [.. Enumerable.Range(0, rule.RepeatsFrom + 1).Select(level => rule.Phases(level).Count)];
        return new(grouping.Blocks(work), [.. grouping.boundary], [.. grouping.group], widths, grouping.start, grouping.size);
    }

    /// <summary>The blocks that repeat, for groups with every phase at every level, in order.</summary>
    public static LevelBlocks WholeGroups(LevelRule<TPhase> rule, int size, Work work)
    {
        var grouping = new LevelGrouping<TPhase>(rule, rule.RepeatsFrom + size, size);
        int phases = rule.Phases(rule.RepeatsFrom).Count;
        MatrixGeometric<WidePair>.CheckCount((double)size * phases);
        for (int state = 0; state < size * phases; state++)
            grouping.Find(new(grouping.start + (state / phases), state % phases));
        (Transition<Rational>[] up, Transition<Rational>[] local, Transition<Rational>[] down) = grouping.RepeatingBlocks(work);
        return new(0, size * phases, [], [], [], up, local, down);
    }

    /// <summary>False if a jump is too long for this start and size.</summary>
    private bool TryReach(LevelState[] initial, Work work)
    {
        foreach (LevelState state in initial)
            Find(state);
        while (pending.TryDequeue(out LevelState from))
        {
            work.Check();
            foreach ((LevelState to, _) in rule.Moves(from))
            {
                if (from.Level >= rule.RepeatsFrom)
                    needed.Size = Math.Max(needed.Size, Math.Abs(to.Level - from.Level));
                else
                    needed.Start = Math.Max(needed.Start, to.Level - size + 1);
                Find(to);
            }

            // A move down from the second group stays among the repeating phases.
            if (from.Level >= start && needed.Size == size)
            {
                foreach ((LevelState to, _) in rule.Moves(new(from.Level + size, from.Phase)))
                    Find(to);
            }

            if (needed != (start, size))
                return false;
        }

        return true;
    }

    /// <summary>The index in the boundary or in a group.</summary>
    private int Find(LevelState state)
    {
        if (state.Level >= start)
            state = state with { Level = start + ((state.Level - start) % size) };
        if (indices.TryGetValue(state, out int index))
            return index;
        List<LevelState> states = state.Level < start ? boundary : group;
        states.Add(state);
        if (states == group)
            MatrixGeometric<WidePair>.CheckCount(states.Count);
        pending.Enqueue(state);
        return indices[state] = states.Count - 1;
    }

    private LevelBlocks Blocks(Work work)
    {
        (Transition<Rational>[] up, Transition<Rational>[] local, Transition<Rational>[] down) = RepeatingBlocks(work);
        return new(
            boundary.Count,
            group.Count,
            Block(boundary, 0, level => level < start, work),
            Block(boundary, 0, level => level >= start, work),
            Block(group, 0, level => level < start, work),
            up,
            local,
            down);
    }

    private (Transition<Rational>[] Up, Transition<Rational>[] Local, Transition<Rational>[] Down) RepeatingBlocks(Work work)
    {
        Transition<Rational>[] FromSecondGroupTo(int other) => Block(group, size, level => (level - start) / size == other, work);
        return (FromSecondGroupTo(2), FromSecondGroupTo(1), FromSecondGroupTo(0));
    }

    private Transition<Rational>[] Block(List<LevelState> states, int lift, Func<int, bool> isTarget, Work work)
    {
        List<Transition<Rational>> block = [];
        for (int index = 0; index < states.Count; index++)
        {
            work.Check();
            foreach ((LevelState to, Rational rate) in rule.Moves(states[index] with { Level = states[index].Level + lift }))
            {
                if (isTarget(to.Level))
                    block.Add(new(index, Find(to), rate));
            }
        }

        return [.. block];
    }
}

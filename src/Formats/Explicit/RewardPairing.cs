namespace MarkovSolver.Formats;

/// <summary>
/// Finds the transition that each reward is for. Parallel lines pair by their actions if they name them, and else in order.
/// </summary>
internal static class RewardPairing
{
    /// <summary>Refuses a reward for a transition that the chain does not have. Both lists are sorted.</summary>
    public static void RequireTransitions(ValueLines rewards, ValueLines transitions)
    {
        ReadOnlySpan<ValueLine> moves = transitions.All;
        int next = 0;
        foreach (ValueLine reward in rewards.All)
        {
            while (next < moves.Length && Place(moves[next]) < Place(reward))
                next++;
            if (next == moves.Length || Place(moves[next]) != Place(reward))
            {
                throw rewards.Error(reward, Invariant(
                    $"The chain has no transition from {reward.From} to {reward.To}. The file may belong to another chain."));
            }
        }
    }

    /// <summary>Writes the reward of each transition out of one state, or <see cref="WordPool.None"/>.</summary>
    /// <exception cref="ChainFormatException">Parallel lines cannot be paired.</exception>
    public static void Pair(
        ReadOnlySpan<ValueLine> moves, ReadOnlySpan<ValueLine> rewards, Span<int> earned, ValueLines file)
    {
        earned.Clear();
        int first = 0;
        while (!rewards.IsEmpty)
        {
            while (moves[first].To != rewards[0].To)
                first++;
            ReadOnlySpan<ValueLine> twins = Parallel(moves[first..]);
            ReadOnlySpan<ValueLine> theirs = Parallel(rewards);
            if (!TryPair(twins, theirs, earned.Slice(first, twins.Length)))
                throw Unpaired(twins.Length, theirs, file);
            rewards = rewards[theirs.Length..];
        }
    }

    private static long Place(ValueLine line) => ((long)line.From << 32) + line.To;

    private static ReadOnlySpan<ValueLine> Parallel(ReadOnlySpan<ValueLine> lines)
    {
        int length = 1;
        while (length < lines.Length && lines[length].To == lines[0].To)
            length++;
        return lines[..length];
    }

    private static bool TryPair(ReadOnlySpan<ValueLine> twins, ReadOnlySpan<ValueLine> rewards, Span<int> earned)
    {
        if (twins.Length > 1 && NamesAction(rewards) && NamesAction(twins))
            return TryPairByAction(twins, rewards, earned);
        if (twins.Length != rewards.Length)
            return false;
        for (int k = 0; k < twins.Length; k++)
            earned[k] = rewards[k].Value;
        return true;
    }

    private static bool TryPairByAction(
        ReadOnlySpan<ValueLine> twins, ReadOnlySpan<ValueLine> rewards, Span<int> earned)
    {
        Dictionary<int, Queue<int>> waiting = [];
        foreach (ValueLine reward in rewards)
        {
            waiting.TryAdd(reward.Action, new());
            waiting[reward.Action].Enqueue(reward.Value);
        }

        for (int k = 0; k < twins.Length; k++)
        {
            if (waiting.TryGetValue(twins[k].Action, out Queue<int>? values) && !values.TryDequeue(out earned[k]))
                return false;
        }

        return waiting.Values.All(values => values.Count == 0);
    }

    private static bool NamesAction(ReadOnlySpan<ValueLine> lines)
    {
        foreach (ValueLine line in lines)
        {
            if (line.Action != WordPool.None)
                return true;
        }

        return false;
    }

    private static ChainFormatException Unpaired(int twins, ReadOnlySpan<ValueLine> rewards, ValueLines file)
    {
        ValueLine first = rewards[0];
        string moves = twins == 1 ? "one transition" : Invariant($"{twins:N0} parallel transitions");
        string given = rewards.Length == 1 ? "one reward" : Invariant($"{rewards.Length:N0} rewards");
        return file.Error(first, Invariant($"From {first.From} to {first.To}, {given} cannot be paired with {moves}. ")
            + "Give each transition one line in the same order, zeros included, or end each line with its transition's action.");
    }
}

namespace MarkovSolver.Models;

/// <summary>Follows an endless queue through time on a folded chain, which it replaces when the cut has to move out.</summary>
/// <param name="queue">The queue.</param>
/// <param name="initial">The weights of the first states.</param>
/// <param name="count">The states that are reported one by one.</param>
/// <param name="rewards">Their lists end among those.</param>
/// <param name="discountRate">For the accumulated rewards.</param>
/// <param name="work">The options.</param>
internal sealed class EndlessCourse<T>(
    EndlessModel queue, Rational[] initial, int count, EndlessReward[] rewards, Rational discountRate, Work work)
    where T : struct, IScalar<T>
{
    private readonly QueueCut<T> cut = new(queue, count);

    public IEnumerable<EndlessSnapshot<T>> At(Rational[] times)
    {
        cut.Cover(times.Select(Horizon).DefaultIfEmpty().Max());
        for (int done = 0; done < times.Length;)
        {
            foreach (EndlessSnapshot<T> snapshot in OnOneChain(times[done..]))
            {
                if (cut.Tighten(Horizon(snapshot.Time)))
                    break;
                done++;
                yield return snapshot;
            }
        }
    }

    /// <summary>How long the cut matters. The folded chain has the true long run.</summary>
    private Rational Horizon(Rational time)
    {
        if (time.IsFinite)
            return time;
        return discountRate.IsZero || rewards.Length == 0 ? 0 : QueueCut<T>.Horizon(time, discountRate);
    }

    private IEnumerable<EndlessSnapshot<T>> OnOneChain(Rational[] times)
    {
        MarkovChain<int, T> chain = queue.Folded<T>(cut.StateCount, work);
        Rational[] start = [.. initial, .. new Rational[chain.StateCount - initial.Length]];
        if (rewards.Length == 0)
        {
            return chain.DistributionsAt(start, times, work.Options, work.Cancellation)
                .Zip(times, (now, time) => Snapshot(time, now, [], []));
        }

        FoldedReward[] folded = Array.ConvertAll(rewards, reward => reward.Fold<T>(queue, cut.StateCount, work));
        return chain.Transient(start, times, work.Options, work.Cancellation).Select(now => WithRewards(now, folded));
    }

    private EndlessSnapshot<T> WithRewards(Snapshot<int, T> now, FoldedReward[] folded)
    {
        WideDouble chance = Chance(now.Time);
        WideDouble timeOff = TimeOff(now.Time);
        StateValues<int, T> spent = now.DiscountedTimeSpent(discountRate);
        var expected = new Bounded<T>[folded.Length];
        var accumulated = new Bounded<T>[folded.Length];
        foreach ((int index, FoldedReward reward) in folded.Index())
        {
            Bounded<T> rate = now.Distribution.Mean(now.Time.IsFinite ? reward.Cut : reward.Whole);
            Bounded<T> total = spent.WeightedSum(timeOff.IsZero ? reward.Whole : reward.Cut);
            expected[index] = cut.Count(rate, Bounds.Times(chance, reward.MostLost));
            accumulated[index] = cut.Count(total, Bounds.Times(timeOff, reward.MostLost));
        }

        return Snapshot(now.Time, now.Distribution, expected, accumulated);
    }

    private WideDouble Chance(Rational time) => time.IsFinite ? cut.Chance(time) : 0;

    /// <summary>Bounds the mean discounted time that is spent after passing the cut.</summary>
    private WideDouble TimeOff(Rational time)
    {
        if (discountRate.IsZero)
            return time.IsFinite ? Bounds.Times(cut.Chance(time), time.ToWideDouble()) : 0;
        return Bounds.Times(cut.Chance(time, discountRate), Scalar.Min(time, 1 / discountRate).ToWideDouble());
    }

    private EndlessSnapshot<T> Snapshot(
        Rational time, StateDistribution<int, T> whole, Bounded<T>[] expected, Bounded<T>[] accumulated)
    {
        WideDouble chance = Chance(time);
        var entries = new Bounded<T>[count + 1];
        for (int state = 0; state < count; state++)
            entries[state] = cut.CountProbability(whole.At(state), chance);
        entries[count] = cut.CountProbability(whole.ProbabilityOf(state => state >= count), chance);

        bool isCut = !Horizon(time).IsZero;
        WideDouble relative = entries.Max(entry => entry.RelativeErrorBound);
        WideDouble absolute = Bounds.Add(whole.AbsoluteErrorBound, 2 * chance);
        string reason = whole.Reason + (isCut ? cut.Reason : "");
        var provenance = new Provenance(whole.Method, reason, Roundoff.FromBound<T>(relative), absolute);
        Solution<T> first = Solution<T>.Of(count + 1, state => entries[state], provenance) with { HasSumBound = true };
        return new(time, new(StateSpace.Numbered(count + 1), first), expected, accumulated, isCut ? cut.Jobs : null);
    }
}

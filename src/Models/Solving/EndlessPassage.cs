namespace MarkovSolver.Models;

/// <summary>
/// Questions about the first passage of an <see cref="EndlessModel"/> to a set of states. Values are given for its first
/// <see cref="StateCount"/> states. Only a discounted reward and the law of the time need a cut, which their bounds count.
/// Disposing releases the factors. Safe to share between threads.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class EndlessPassage<T> : IDisposable where T : struct, IScalar<T>
{
    private const string Folding = " The endless tail enters by the exact mean and variance of a stay in it, so there is no cut.";

    private readonly EndlessModel queue;
    private readonly bool[] target;
    private readonly bool[] avoid;
    private readonly Work work;
    private readonly Passage<int, T> folded;
    private readonly Lock gate = new();

    internal EndlessPassage(EndlessModel queue, bool[] target, bool[] avoid, Work work)
    {
        this.queue = queue;
        this.target = target;
        this.avoid = avoid;
        this.work = work;
        StateCount = Math.Max(Math.Max(target.Length, avoid.Length), queue.HeadCount);
        folded = Keeping(StateCount);
    }

    /// <summary>The states that get a value: as many as the longer list has, and the whole head at least.</summary>
    public int StateCount { get; }

    /// <summary>The most jobs in any cut chain that has been solved so far; null if none was needed.</summary>
    public int? CutAt { get; private set; }

    /// <inheritdoc cref="Passage{TState, T}.IsCertain"/>
    public bool IsCertain => folded.IsCertain;

    /// <inheritdoc cref="Passage{TState, T}.Probability"/>
    public StateValues<int, T> Probability() => First(folded.Probability());

    /// <inheritdoc cref="Passage{TState, T}.MeanTime"/>
    public StateValues<int, T> MeanTime() => First(folded.MeanTime());

    /// <inheritdoc cref="Passage{TState, T}.Variance"/>
    public StateValues<int, T> Variance() => First(folded.Variance());

    /// <inheritdoc cref="Passage{TState, T}.MeanTimeIfReached"/>
    public StateValues<int, T> MeanTimeIfReached() => First(folded.MeanTimeIfReached());

    /// <inheritdoc cref="Passage{TState, T}.MeanTimeToEnd"/>
    public StateValues<int, T> MeanTimeToEnd() => First(folded.MeanTimeToEnd());

    /// <summary>
    /// The mean number of stays in each state, the first included. One that stops the run gets the chance of that.
    /// </summary>
    /// <param name="initial">Exact weights of the first states, which are scaled to sum to 1.</param>
    /// <exception cref="ArgumentException">There are more weights than <see cref="StateCount"/>.</exception>
    public StateValues<int, T> Visits(IReadOnlyList<Rational> initial) =>
        First(folded.Visits(Padded(initial, StateCount)));

    /// <summary>From each state, the mean reward gathered until the run stops.</summary>
    /// <param name="reward">The reward per unit of time.</param>
    /// <param name="discountRate">For a rate r, a reward at time t counts e^(−rt).</param>
    /// <exception cref="InvalidChainException">From some state both the gains and the losses are infinite.</exception>
    public StateValues<int, T> Reward(EndlessReward reward, Rational discountRate = default)
    {
        ArgumentNullException.ThrowIfNull(reward);
        int count = Math.Max(StateCount, reward.Count);
        if (!Discounting.Checked(discountRate).IsZero && !target[^1] && !avoid[^1])
            return DiscountedReward(reward, discountRate, count);
        using Passage<int, T>? longer = count > StateCount ? Keeping(count) : null;
        return First((longer ?? folded).Reward(reward.Fold<T>(queue, count, work).Whole, discountRate));
    }

    /// <summary>The law of the time to the target. A run that never gets there has an infinite time.</summary>
    /// <inheritdoc cref="Visits" path="/param"/>
    /// <inheritdoc cref="Visits" path="/exception"/>
    public TimeDistribution<T> TimeDistribution(IReadOnlyList<Rational> initial)
    {
        Rational[] start = Padded(initial, StateCount);
        TimeDistribution<T> law = folded.TimeDistribution(start);
        bool staysInHead = target[^1] || avoid[^1] || folded.Visits(start).At(StateCount).Value.IsZero;
        return staysInHead ? law : new CutLaw(this, start[..StateCount], law);
    }

    /// <summary>Releases the factors.</summary>
    public void Dispose() => folded.Dispose();

    private Rational[] Padded(IReadOnlyList<Rational> initial, int kept)
    {
        ArgumentNullException.ThrowIfNull(initial);
        if (initial.Count > StateCount)
            throw new ArgumentException("The start must lie among the states that the target's list covers.", nameof(initial));
        return [.. initial, .. new Rational[kept + 2 - initial.Count]];
    }

    private Passage<int, T> Keeping(int stateCount) => queue.Folded<T>(stateCount, work).Passage(
        state => target[Math.Min(state, target.Length - 1)],
        state => avoid[Math.Min(state, avoid.Length - 1)],
        work.Options,
        work.Cancellation);

    private Passage<int, T> Keeping(QueueCut<T> cut)
    {
        lock (gate)
            CutAt = Math.Max(CutAt ?? 0, cut.Jobs);
        return Keeping(cut.StateCount);
    }

    private StateValues<int, T> First(StateValues<int, T> all) => First(all, all.At, Folding);

    private StateValues<int, T> First(StateValues<int, T> all, Func<int, Bounded<T>> valueAt, string reason)
    {
        Provenance provenance = all.Solution.Provenance with { Reason = all.Reason + reason };
        return new(StateSpace.Numbered(StateCount), new Answer<T>(Solution<T>.Of(StateCount, valueAt, provenance)));
    }

    private StateValues<int, T> DiscountedReward(EndlessReward reward, Rational discountRate, int count)
    {
        var cut = new QueueCut<T>(queue, count + reward.Degree + 1);
        Rational horizon = QueueCut<T>.Horizon(Rational.PositiveInfinity, discountRate);
        cut.Cover(horizon);
        while (true)
        {
            using Passage<int, T> passage = Keeping(cut);
            FoldedReward rates = reward.Fold<T>(queue, cut.StateCount, work);
            WideDouble chance = cut.Chance(Rational.PositiveInfinity, discountRate);
            WideDouble error = Bounds.Times(chance, rates.MostLost / discountRate.ToWideDouble());
            StateValues<int, T> all = passage.Reward(rates.Cut, discountRate);

            // A run that reaches the cut passes more states than the polynomial has roots. So an exact zero stays one.
            StateValues<int, T> first = First(all, state => cut.CountProbability(all.At(state), error), cut.Reason);
            if (!cut.Tighten(horizon))
                return first;
        }
    }

    /// <summary>The law on a cut chain that moves out with the time. The folded law has the true mass and mean.</summary>
    private sealed class CutLaw(EndlessPassage<T> owner, Rational[] initial, TimeDistribution<T> folded)
        : TimeDistribution<T>
    {
        public override Estimate<T> Mean => folded.Mean;

        internal override (Bounded<T> Finite, Bounded<T> Infinite) Mass => folded.Mass;

        internal override Rational? Longest => folded.Longest;

        /// <summary>
        /// A search starts early, as the mean may lie far beyond most quantiles, and a late time needs a long chain.
        /// </summary>
        internal override WideDouble Scale =>
            WideDouble.Min(folded.Scale, (owner.StateCount / owner.queue.Down).ToWideDouble());

        internal override TimePoint<T> At(Rational time) => Along([time]).Single();

        internal override IEnumerable<TimePoint<T>> Along(IEnumerable<Rational> times)
        {
            var cut = new QueueCut<T>(owner.queue, owner.StateCount);
            Walk? walk = null;
            try
            {
                foreach (Rational time in times)
                {
                    bool hasMoved = cut.Cover(time);
                    TimePoint<T> point;
                    do
                    {
                        if (hasMoved || walk is null)
                        {
                            walk?.Dispose();
                            walk = new(owner, cut, initial);
                        }

                        point = walk.At(time);
                        hasMoved = cut.Tighten(time);
                    }
                    while (hasMoved);
                    yield return point;
                }
            }
            finally
            {
                walk?.Dispose();
            }
        }
    }

    /// <summary>One cut chain, read at times that are chosen as they come.</summary>
    private sealed class Walk : IDisposable
    {
        private readonly QueueCut<T> cut;
        private readonly Passage<int, T> passage;
        private readonly IEnumerator<TimePoint<T>> points;
        private readonly int firstBeyond;
        private readonly WideDouble fastest;
        private Rational asked;

        public Walk(EndlessPassage<T> owner, QueueCut<T> cut, Rational[] initial)
        {
            this.cut = cut;
            firstBeyond = cut.StateCount;
            passage = owner.Keeping(cut);
            points = passage.TimeDistribution(owner.Padded(initial, firstBeyond)).Along(Asked()).GetEnumerator();

            // The target lies among the first states, and no state has more than two ways out.
            SparseMatrix<T> first = owner.queue.Folded<T>(owner.StateCount, owner.work).Sparse(owner.work);
            fastest = 2.01 * first.Largest.ToWideDouble();
        }

        public TimePoint<T> At(Rational time)
        {
            asked = time;
            points.MoveNext();
            TimePoint<T> point = points.Current;
            WideDouble chance = cut.Chance(time);
            Bounded<T> below = cut.CountProbability(point.Below, chance);
            Bounded<T> above = cut.CountProbability(point.Above, chance);
            Estimate<T> density = Widened(point.Density, Bounds.Times(chance, fastest));
            return new(below.ToEstimate(), above.ToEstimate(), density, () => Excess(point, chance))
            {
                Below = below,
                Above = above,
            };
        }

        public void Dispose()
        {
            points.Dispose();
            passage.Dispose();
        }

        private static Estimate<T> Widened(Estimate<T> value, WideDouble error) =>
            Bounded<T>.Of(value).Widen(error).ToEstimate();

        /// <summary>A run that passes the cut has the same mean time to go in both chains.</summary>
        private Estimate<T> Excess(TimePoint<T> point, WideDouble chance)
        {
            Estimate<T> excess = point.MeanExcess();
            if (!excess.Value.IsFinite)
                return excess;
            Bounded<T> toGo = passage.MeanTimeToEnd().At(firstBeyond);
            return Widened(excess, Bounds.Times(chance, Bounds.Add(toGo.Size, toGo.AbsoluteErrorBound)));
        }

        private IEnumerable<Rational> Asked()
        {
            while (true)
                yield return asked;
        }
    }
}

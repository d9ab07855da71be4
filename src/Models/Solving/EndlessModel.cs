using static System.FormattableString;

namespace MarkovSolver.Models;

/// <summary>
/// Answers questions about time and passage on a queue with no capacity, which from some state on moves by single steps.
/// Means, variances and the long run are found with no cut at all. For a finite time the chain is cut, and what lies beyond
/// the cut is counted in every bound. States are given by index, which for most models is the number of jobs. Immutable.
/// </summary>
/// <example>
/// <code>
/// EndlessModel queue = new MM1K(lambda: 0.9, mu: 1).Endless!;
/// var jobs = new EndlessReward([0, 1], degree: 1);
/// var later = queue.Transient&lt;WideDouble&gt;(initial: [1], times: [100], stateCount: 20, [jobs]).Single();
/// Bounded&lt;WideDouble&gt; mean = later.ExpectedRewards[0];
/// using var emptying = queue.Passage&lt;WideDouble&gt;(target: [true, false]);
/// WideDouble busyPeriod = emptying.MeanTime()[1];
/// </code>
/// </example>
public sealed class EndlessModel
{
    private readonly Func<int, QueueModel> withCapacity;

    /// <param name="up">The rate from each state of the tail to the next.</param>
    /// <param name="down">The rate back from the first of them, which is larger.</param>
    /// <param name="headCount">The states before the tail, which hangs from the last of them.</param>
    /// <param name="withCapacity">The same queue with room for so many jobs.</param>
    internal EndlessModel(Rational up, Rational down, int headCount, Func<int, QueueModel> withCapacity)
    {
        Up = up;
        Down = down;
        HeadCount = Math.Max(headCount, 2);
        this.withCapacity = withCapacity;
    }

    /// <summary>The states before the tail. Each later one has a job more than the one before, and is otherwise alike.</summary>
    public int HeadCount { get; }

    internal Rational Up { get; }

    internal Rational Down { get; }

    /// <summary>What each further state adds to the rate back. A bound for the constant rate holds all the more then.</summary>
    internal Rational Growth { get; init; }

    internal Rational Load => Up / Down;

    /// <summary>By how much the index of a state in the tail exceeds its jobs.</summary>
    internal int Overlap { get; init; }

    internal Func<long, string> NameAt { get; init; } = index => Invariant($"{index}");

    /// <summary>The name of the state with this index.</summary>
    public string StateAt(long index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        return NameAt(index);
    }

    /// <summary>The queue with room for just so many states, which names them and gives their variables.</summary>
    /// <exception cref="ArgumentOutOfRangeException">They are fewer than <see cref="HeadCount"/>.</exception>
    public QueueModel FirstStates(int stateCount)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(stateCount, HeadCount);
        return withCapacity(JobsAt(stateCount - 1));
    }

    /// <summary>How many of the first states hold all but a share of the probability at any time up to this one.</summary>
    /// <param name="lastStart">The last state that a run may start in.</param>
    /// <param name="time">The time, which may be infinite.</param>
    /// <param name="share">A small positive number.</param>
    public long BulkCount(int lastStart, Rational time, double share)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(share);
        ArgumentOutOfRangeException.ThrowIfLessThan(time, Rational.Zero);
        double steps = new Overflow(Up, Down).StepsFor(time, Math.Log(share));
        return Math.Max(lastStart + 1L, HeadCount) + (long)Math.Min(steps, long.MaxValue / 2);
    }

    /// <summary>Where the queue is at each time, and what it has earned. The work is done while the result is read.</summary>
    /// <param name="initial">Exact weights of the first states, which are scaled to sum to 1.</param>
    /// <param name="times">Best in ascending order. An infinite time gives the long run.</param>
    /// <param name="stateCount">How many of the first states are wanted, at least.</param>
    /// <param name="rewards">Reward rates, if any.</param>
    /// <param name="discountRate">For a rate r, an accumulated reward counts time t by e^(−rt).</param>
    /// <param name="options">The method, the tolerance and the limits.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="AccuracyException">The tolerance cannot be met.</exception>
    /// <exception cref="LimitExceededException">The queue can get too far by then.</exception>
    public IEnumerable<EndlessSnapshot<T>> Transient<T>(
        IReadOnlyList<Rational> initial,
        IReadOnlyList<Rational> times,
        int stateCount,
        IReadOnlyList<EndlessReward>? rewards = null,
        Rational discountRate = default,
        SolverOptions? options = null,
        CancellationToken cancellationToken = default)
        where T : struct, IScalar<T>
    {
        ArgumentNullException.ThrowIfNull(initial);
        ArgumentNullException.ThrowIfNull(times);
        ArgumentOutOfRangeException.ThrowIfLessThan(times.DefaultIfEmpty().Min(), Rational.Zero, nameof(times));
        Discounting.Checked(discountRate);
        rewards ??= [];
        int count = rewards.Select(reward => reward.Count).Concat([stateCount, initial.Count, HeadCount]).Max();
        var work = new Work(options, cancellationToken);
        return new EndlessCourse<T>(this, [.. initial], count, [.. rewards], discountRate, work).At([.. times]);
    }

    /// <summary>Prepares questions about the first passage to a set of states.</summary>
    /// <param name="target">Whether each of the first states is to be reached. All later ones are as the last.</param>
    /// <param name="avoid">Likewise, whether it stops the run as a failure, unless it is a target too.</param>
    /// <param name="options">They hold for every question asked of the result.</param>
    /// <param name="cancellationToken">It stops those questions too.</param>
    /// <exception cref="ArgumentException">A list is empty.</exception>
    public EndlessPassage<T> Passage<T>(
        IReadOnlyList<bool> target,
        IReadOnlyList<bool>? avoid = null,
        SolverOptions? options = null,
        CancellationToken cancellationToken = default)
        where T : struct, IScalar<T>
    {
        ArgumentNullException.ThrowIfNull(target);
        if (target.Count == 0 || avoid?.Count == 0)
            throw new ArgumentException("A set of states needs an entry at least, which stands for all later states.");
        return new(this, [.. target], [.. avoid ?? [false]], new Work(options, cancellationToken));
    }

    internal int JobsAt(int index) => index - Overlap;

    /// <summary>Of a stay in the states from this one on.</summary>
    internal TailSums Beyond<T>(int index, int degree, Work work) where T : struct, IScalar<T> =>
        TailSums.Of<T>(Up, DownAt(index), Growth, degree, work);

    /// <summary>
    /// So many states as they are, and two that stand for all the rest. A stay among those two has the mean and the variance
    /// of a true one, and the time in the first is that in the first state of the rest.
    /// </summary>
    internal MarkovChain<int, T> Folded<T>(int stateCount, Work work) where T : struct, IScalar<T>
    {
        work.CheckMemory(stateCount * (60 + (8 * Scalar.Bytes<T>())), Invariant($"A chain of {stateCount:N0} states"));
        SparseMatrix<T> head = FirstStates(stateCount).FiniteChain<T>(work).Sparse(work);
        TailSums rest = Beyond<T>(stateCount, degree: 0, work);
        double roundings = Math.Max(head.EntryRoundings, 1 + (2 * Roundoff.FromBound<T>(rest.RelativeError)));
        var rates = new SparseMatrixBuilder<T>(roundings, head.Pattern.EntryCount + 5, work);
        for (int state = 0; state < stateCount; state++)
        {
            work.Tick<T>(state);
            for (int entry = head.Pattern.RowStart[state]; entry < head.Pattern.RowStart[state + 1]; entry++)
                rates.Add(head.Pattern.Columns[entry], head.Values[entry]);
            if (state == stateCount - 1)
                rates.Add(stateCount, T.FromRational(Up));
            rates.EndRow();
        }

        rates.Add(stateCount - 1, T.FromRational(DownAt(stateCount)));
        rates.Add(stateCount + 1, T.FromRational(rest.Deeper * rest.ReturnRate));
        rates.EndRow();
        rates.Add(stateCount, T.FromRational(rest.ReturnRate));
        rates.EndRow();
        return new(ChainKind.Ctmc, StateSpace.Numbered(stateCount + 2), rates.Build())
        {
            Origin = new Origin(this, stateCount),
        };
    }

    private Rational DownAt(int index) => Down + (Growth * (index - HeadCount));

    private sealed class Origin(EndlessModel queue, int stateCount) : ChainOrigin
    {
        protected override TransitionMatrix<T> Build<T>(Work work) => queue.Folded<T>(stateCount, work).Matrix;
    }
}

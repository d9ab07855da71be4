namespace MarkovSolver.Chains;

public sealed partial class MarkovChain<TState, T>
{
    /// <summary>The stationary distribution. Transient states get exactly zero.</summary>
    /// <exception cref="InvalidChainException">
    /// The chain has several closed classes, or the method asked for does not apply.
    /// </exception>
    /// <exception cref="LimitExceededException">The work would not fit in memory.</exception>
    /// <exception cref="AccuracyException">The chain needs iteration, and that did not reach the tolerance.</exception>
    public StateDistribution<TState, T> Stationary(SolverOptions? options = null, CancellationToken cancellationToken = default)
    {
        var work = new Work(options, cancellationToken);
        return new(Space, new Answer<T>(StationarySolver.Solve(Matrix, work), Exact, new StationaryQuestion(), work));
    }

    /// <summary>
    /// The stationary distribution of each closed class, on its own states, in the order that <see cref="Classify"/> lists them.
    /// </summary>
    public IReadOnlyList<StateDistribution<TState, T>> StationaryByClass(
        SolverOptions? options = null, CancellationToken cancellationToken = default)
    {
        var work = new Work(options, cancellationToken);
        using var longRun = new LongRun<T>(Sparse(work), work);
        return Array.ConvertAll(longRun.Closed, component =>
        {
            var answer = new Answer<T>(longRun.Within(component), Exact, new ClassQuestion(component), work);
            int[] members = longRun.Members(component).ToArray();
            return new StateDistribution<TState, T>(Space.Subset(members.Length, index => members[index]), answer);
        });
    }

    /// <summary>The share of time spent in each state in the long run, from a given start. Every finite chain has one.</summary>
    public StateDistribution<TState, T> LongRun(
        TState initial, SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        LongRunFrom(StartAt(initial), new Work(options, cancellationToken));

    /// <inheritdoc cref="LongRun(TState, SolverOptions, CancellationToken)"/>
    public StateDistribution<TState, T> LongRun(
        IReadOnlyDictionary<TState, T> initial, SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        LongRunFrom(Start.Of(Space, initial), new Work(options, cancellationToken));

    /// <summary>The same from exact weights by index, which are scaled to sum to 1.</summary>
    public StateDistribution<TState, T> LongRun(
        IReadOnlyList<Rational> initial, SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        LongRunFrom(Start.Of(initial, StateCount), new Work(options, cancellationToken));

    /// <summary>
    /// The mean time from one entry into each state to the next; in a DTMC, staying put is a return after one step.
    /// It is infinite for a transient state, and for one that a CTMC never leaves.
    /// </summary>
    public StateValues<TState, T> MeanReturnTimes(SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        new(Space, Ask(new ReturnTimeQuestion(), new Work(options, cancellationToken)));

    /// <summary>The communicating classes, their periods and their reversibility, in linear time.</summary>
    public Classification<TState> Classify(SolverOptions? options = null, CancellationToken cancellationToken = default)
    {
        var work = new Work(options, cancellationToken);
        return Classifier.Run(Space, Sparse(work), Exact, work);
    }

    /// <summary>Prepares questions about the first passage to a set of states.</summary>
    /// <param name="target">The states to reach.</param>
    /// <param name="avoid">States that stop the run as a failure, unless they are targets too.</param>
    /// <param name="options">They hold for every question asked of the result.</param>
    /// <param name="cancellationToken">It stops those questions too.</param>
    public Passage<TState, T> Passage(
        Func<TState, bool> target,
        Func<TState, bool>? avoid = null,
        SolverOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        var work = new Work(options, cancellationToken);
        var stops = new Stops(Space.Tabulate(target), avoid is null ? null : Space.Tabulate(avoid));
        return new(Space, Sparse(work), Exact, stops, work);
    }

    /// <summary>Where the chain is at a time, or after so many steps, and where it has been until then.</summary>
    /// <exception cref="AccuracyException">The tolerance cannot be met.</exception>
    public Snapshot<TState, T> Transient(
        TState initial, Rational time, SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        Snapshots(StartAt(initial), [time], new Work(options, cancellationToken)).Single();

    /// <summary>
    /// The same from a distribution, at each of several times. Each is reached from the one before while the result is
    /// enumerated, so they are best given in ascending order. An infinite time gives the long run.
    /// </summary>
    /// <exception cref="AccuracyException">The tolerance cannot be met.</exception>
    public IEnumerable<Snapshot<TState, T>> Transient(
        IReadOnlyDictionary<TState, T> initial,
        IEnumerable<Rational> times,
        SolverOptions? options = null,
        CancellationToken cancellationToken = default) =>
        Snapshots(Start.Of(Space, initial), times, new Work(options, cancellationToken));

    /// <summary>The same from exact weights by index, which are scaled to sum to 1.</summary>
    /// <exception cref="AccuracyException">The tolerance cannot be met.</exception>
    public IEnumerable<Snapshot<TState, T>> Transient(
        IReadOnlyList<Rational> initial,
        IEnumerable<Rational> times,
        SolverOptions? options = null,
        CancellationToken cancellationToken = default) =>
        Snapshots(Start.Of(initial, StateCount), times, new Work(options, cancellationToken));

    /// <summary>The distributions of those snapshots alone, which costs less.</summary>
    /// <exception cref="AccuracyException">The tolerance cannot be met.</exception>
    public IEnumerable<StateDistribution<TState, T>> DistributionsAt(
        IReadOnlyList<Rational> initial,
        IEnumerable<Rational> times,
        SolverOptions? options = null,
        CancellationToken cancellationToken = default) =>
        Distributions(Start.Of(initial, StateCount), times, new Work(options, cancellationToken));

    /// <summary>The stationary mean of a function of the state, with its derivatives with respect to the rates.</summary>
    /// <exception cref="InvalidChainException">The chain has several closed classes.</exception>
    public Sensitivity<TState, T> Sensitivity(
        Func<TState, T> reward, SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        Sensitivity(ExactVector.Written(Space.Tabulate(reward)), options, cancellationToken);

    /// <summary>The same for exact values by index.</summary>
    /// <exception cref="InvalidChainException">The chain has several closed classes.</exception>
    public Sensitivity<TState, T> Sensitivity(
        IReadOnlyList<Rational> reward, SolverOptions? options = null, CancellationToken cancellationToken = default)
    {
        var work = new Work(options, cancellationToken);
        return new(Space, Sparse(work), Exact, ExactVector.Of(reward, StateCount, nameof(reward)), work);
    }

    private Start StartAt(TState initial) => Start.At(Space.Require(initial), StateCount);

    private Answer<T> Ask(IQuestion question, Work work) => new(question.Ask(Sparse(work), Kind, work), Exact, question, work);

    private StateDistribution<TState, T> LongRunFrom(Start start, Work work) => new(Space, Ask(new LongRunQuestion(start), work));

    private StateDistribution<TState, T> DistributionAt(Course<T> course, Start start, Rational time, Work work) =>
        new(Space, new Answer<T>(course.Distribution(time), Exact, new DistributionQuestion(start, time), work));

    private IEnumerable<StateDistribution<TState, T>> Distributions(Start start, IEnumerable<Rational> times, Work work)
    {
        using var course = new Course<T>(Sparse(work), Kind, start, keepsTimeSpent: false, work);
        foreach (Rational time in times)
            yield return DistributionAt(course, start, time, work);
    }

    private IEnumerable<Snapshot<TState, T>> Snapshots(Start start, IEnumerable<Rational> times, Work work)
    {
        using var course = new Course<T>(Sparse(work), Kind, start, keepsTimeSpent: true, work);
        foreach (Rational time in times)
        {
            StateValues<TState, T> TimeSpent(Rational discountRate) =>
                new(
                    Space,
                    new(course.TimeSpent(time, discountRate), Exact, new TimeSpentQuestion(start, time, discountRate), work));
            yield return new(time, DistributionAt(course, start, time, work), TimeSpent);
        }
    }
}

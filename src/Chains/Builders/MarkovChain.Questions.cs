namespace MarkovSolver.Chains;

public sealed partial class MarkovChain<TState, T>
{
    /// <summary>The stationary distribution. Transient states get exactly zero.</summary>
    /// <exception cref="InvalidChainException">The chain has several closed classes, or the method asked for does not apply.</exception>
    /// <exception cref="LimitExceededException">The work would not fit in memory.</exception>
    /// <exception cref="AccuracyException">The chain needs iteration, and that did not reach the tolerance.</exception>
    public StateDistribution<TState, T> Stationary(SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        new(Space, StationarySolver.Solve(Matrix, new Work(options, cancellationToken)));

    /// <summary>The stationary distribution of each closed class, on its own states, in the order that <see cref="Classify"/> lists them.</summary>
    public IReadOnlyList<StateDistribution<TState, T>> StationaryByClass(SolverOptions? options = null, CancellationToken cancellationToken = default)
    {
        var work = new Work(options, cancellationToken);
        using var longRun = new LongRun<T>(Sparse(work), work);
        return [.. longRun.Closed.Select(component =>
        {
            int[] members = longRun.Members(component).ToArray();
            return new StateDistribution<TState, T>(new(members.Length, index => Space[members[index]]), longRun.Within(component));
        })];
    }

    /// <summary>The share of time spent in each state in the long run, from a given start. Every finite chain has one.</summary>
    public StateDistribution<TState, T> LongRun(TState initial, SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        LongRunFrom(Space.Distribution<T>(initial), new Work(options, cancellationToken));

    /// <inheritdoc cref="LongRun(TState, SolverOptions, CancellationToken)"/>
    public StateDistribution<TState, T> LongRun(IReadOnlyDictionary<TState, T> initial, SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        LongRunFrom(Space.Distribution(initial), new Work(options, cancellationToken));

    /// <summary>The communicating classes, their periods and their reversibility, in linear time.</summary>
    public Classification<TState> Classify(SolverOptions? options = null, CancellationToken cancellationToken = default)
    {
        var work = new Work(options, cancellationToken);
        var components = StrongComponents.Of(Sparse(work).Pattern, work);
        return new(Space, components, ClassFacts.Of(Sparse(work), Kind, components, work));
    }

    /// <summary>Prepares questions about the first passage to a set of states.</summary>
    /// <param name="target">The states to reach.</param>
    /// <param name="avoid">States that stop the run as a failure, unless they are targets too.</param>
    /// <param name="options">They hold for every question asked of the result.</param>
    /// <param name="cancellationToken">It stops those questions too.</param>
    public Passage<TState, T> Passage(Func<TState, bool> target, Func<TState, bool>? avoid = null, SolverOptions? options = null, CancellationToken cancellationToken = default)
    {
        var work = new Work(options, cancellationToken);
        return new(Space, new Hitting<T>(Sparse(work), Kind, Space.Tabulate(target), avoid is null ? null : Space.Tabulate(avoid), work));
    }

    /// <summary>Where the chain is at a time, or after so many steps, and where it has been until then.</summary>
    /// <exception cref="AccuracyException">The tolerance cannot be met.</exception>
    public Snapshot<TState, T> Transient(TState initial, Rational time, SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        Snapshots(Space.Distribution<T>(initial), [time], new Work(options, cancellationToken)).Single();

    /// <summary>The same from a distribution, at each of several times. They must ascend, as each is reached from the one before, while the result is enumerated.</summary>
    /// <exception cref="AccuracyException">The tolerance cannot be met.</exception>
    public IEnumerable<Snapshot<TState, T>> Transient(
        IReadOnlyDictionary<TState, T> initial, IEnumerable<Rational> times, SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        Snapshots(Space.Distribution(initial), times, new Work(options, cancellationToken));

    /// <summary>The stationary mean of a function of the state, with its derivatives with respect to the rates.</summary>
    /// <exception cref="InvalidChainException">The chain has several closed classes.</exception>
    public Sensitivity<TState, T> Sensitivity(Func<TState, T> reward, SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        new(Space, Sparse(new Work(options, cancellationToken)), Kind, Space.Tabulate(reward), new Work(options, cancellationToken));

    internal StateDistribution<TState, T> LongRunFrom(T[] initial, Work work)
    {
        using var longRun = new LongRun<T>(Sparse(work), work);
        return new(Space, longRun.From(initial));
    }

    internal IEnumerable<Snapshot<TState, T>> Snapshots(T[] initial, IEnumerable<Rational> times, Work work)
    {
        var evolution = new Evolution<T>(Sparse(work), Kind, Direction.Forward, initial, keepsIntegral: true, work);
        foreach (Rational time in times)
        {
            evolution.AdvanceTo(time);
            yield return new(Space, time, evolution.Point.Plus(EntryCheck.InitialRoundings), evolution.Integral.Plus(EntryCheck.InitialRoundings));
        }
    }
}

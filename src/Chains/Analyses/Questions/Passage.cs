namespace MarkovSolver.Chains;

/// <summary>
/// Questions about the first passage to a set of states. The run stops there, or in a state to be avoided. Times are steps in a DTMC.
/// The first question factors the chain and later ones reuse the factors, which disposing releases. Safe to share between threads.
/// </summary>
/// <typeparam name="TState">What a state is.</typeparam>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Passage<TState, T> : IDisposable
    where TState : notnull
    where T : struct, IScalar<T>
{
    private readonly StateSpace<TState> states;

    internal Passage(StateSpace<TState> states, Hitting<T> hitting)
    {
        this.states = states;
        Hitting = hitting;
    }

    internal Hitting<T> Hitting { get; }

    /// <summary>From each state, the probability of reaching the target.</summary>
    public StateValues<TState, T> Probability() => new(states, Hitting.Probability());

    /// <summary>From each state, the mean time to the target: infinite where it may never be reached.</summary>
    public StateValues<TState, T> MeanTime() => new(states, Hitting.MeanTime());

    /// <summary>From each state, the variance of the time to the target: infinite where it may never be reached.</summary>
    public StateValues<TState, T> Variance() => new(states, TimeVariance.Of(Hitting));

    /// <summary>From each state, the mean time among the runs that reach the target: infinite where none does.</summary>
    public StateValues<TState, T> MeanTimeIfReached() => new(states, Hitting.MeanTimeIfReached());

    /// <summary>From each state, the mean time until the run stops or enters a closed class. It is always finite.</summary>
    public StateValues<TState, T> MeanTimeToEnd() => new(states, Hitting.TimeToEnd());

    /// <summary>From each state, the mean reward gathered until the run stops: infinite where it can go on earning for ever.</summary>
    /// <param name="rate">The reward per unit of time, or per step, of either sign.</param>
    /// <exception cref="InvalidChainException">From some state both the gains and the losses are infinite.</exception>
    public StateValues<TState, T> Reward(Func<TState, T> rate) => new(states, Solution<T>.BySign(states.Tabulate(rate), Hitting.Reward).Plus(EntryCheck.CallerRoundings));

    /// <summary>The mean number of stays in each state, the first included; in a DTMC each step is a stay. A state that stops the run gets the probability of that.</summary>
    public StateValues<TState, T> Visits(TState initial) => new(states, Hitting.Visits(states.Distribution<T>(initial)));

    /// <inheritdoc cref="Visits(TState)"/>
    public StateValues<TState, T> Visits(IReadOnlyDictionary<TState, T> initial) => new(states, Hitting.Visits(states.Distribution(initial)));

    /// <summary>The mean time spent in each state before the run stops.</summary>
    public StateValues<TState, T> TimeSpent(TState initial) => new(states, Hitting.TimeSpent(states.Distribution<T>(initial)));

    /// <inheritdoc cref="TimeSpent(TState)"/>
    public StateValues<TState, T> TimeSpent(IReadOnlyDictionary<TState, T> initial) => new(states, Hitting.TimeSpent(states.Distribution(initial)));

    /// <summary>The law of the time to the target. A run that never gets there has an infinite time.</summary>
    public TimeDistribution<T> TimeDistribution(TState initial) => new PassageTime<T>(Hitting, states.Distribution<T>(initial), EntryCheck.InitialRoundings);

    /// <inheritdoc cref="TimeDistribution(TState)"/>
    public TimeDistribution<T> TimeDistribution(IReadOnlyDictionary<TState, T> initial) => new PassageTime<T>(Hitting, states.Distribution(initial), EntryCheck.InitialRoundings);

    /// <summary>Releases the factors.</summary>
    public void Dispose() => Hitting.Dispose();
}

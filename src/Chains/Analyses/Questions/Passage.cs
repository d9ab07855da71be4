namespace MarkovSolver.Chains;

/// <summary>
/// Questions about the first passage to a set of states. The run stops there, or in a state to be avoided. Times are steps in a
/// DTMC. The first question factors the chain and later ones reuse the factors, which disposing releases. Safe to share between
/// threads.
/// </summary>
/// <example>
/// <code>
/// using var failure = machine.Passage(target: state => state == "Down");
/// WideDouble meanLife = failure.MeanTime()["Up"];
/// Estimate&lt;WideDouble&gt; median = failure.TimeDistribution("Up").Quantile(0.5);
/// </code>
/// </example>
/// <typeparam name="TState">What a state is.</typeparam>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Passage<TState, T> : IDisposable
    where TState : notnull
    where T : struct, IScalar<T>
{
    private readonly StateSpace<TState> states;
    private readonly ExactChain chain;
    private readonly Stops stops;
    private readonly Hitting<T> hitting;

    internal Passage(StateSpace<TState> states, SparseMatrix<T> matrix, ExactChain chain, Stops stops, Work work)
    {
        this.states = states;
        this.chain = chain;
        this.stops = stops;
        hitting = stops.On(matrix, chain.Kind, work);
    }

    /// <summary>Whether the target is surely reached from every state. That is decided on the graph.</summary>
    public bool IsCertain => !hitting.CanMiss.Contains(true);

    /// <summary>From each state, the probability of reaching the target.</summary>
    public StateValues<TState, T> Probability() => Ask(PassageQuantity.Probability);

    /// <summary>From each state, the mean time to the target: infinite where it may never be reached.</summary>
    public StateValues<TState, T> MeanTime() => Ask(PassageQuantity.MeanTime);

    /// <summary>From each state, the variance of the time to the target: infinite where it may never be reached.</summary>
    public StateValues<TState, T> Variance() => Ask(PassageQuantity.Variance);

    /// <summary>From each state, the mean time among the runs that reach the target: infinite where none does.</summary>
    public StateValues<TState, T> MeanTimeIfReached() => Ask(PassageQuantity.MeanTimeIfReached);

    /// <summary>From each state, the mean time until the run stops or enters a closed class. It is always finite.</summary>
    public StateValues<TState, T> MeanTimeToEnd() => Ask(PassageQuantity.MeanTimeToEnd);

    /// <summary>
    /// From each state, the mean reward gathered until the run stops: infinite where it can go on earning for ever.
    /// </summary>
    /// <param name="rate">The reward per unit of time, or per step, of either sign.</param>
    /// <exception cref="InvalidChainException">From some state both the gains and the losses are infinite.</exception>
    public StateValues<TState, T> Reward(Func<TState, T> rate) =>
        Ask(PassageQuantity.Reward, rates: ExactVector.Written(states.Tabulate(rate)));

    /// <summary>
    /// The same for exact rates by index, which may be discounted. With no target, that is the endless discounted reward.
    /// </summary>
    /// <param name="rates">The reward per unit of time, or per step, in each state.</param>
    /// <param name="discountRate">For a rate r, a reward at time t counts e^(−rt), or (1 + r)^−t after t steps.</param>
    /// <exception cref="InvalidChainException">From some state both the gains and the losses are infinite.</exception>
    public StateValues<TState, T> Reward(IReadOnlyList<Rational> rates, Rational discountRate = default)
    {
        var exact = ExactVector.Of(rates, states.Count, nameof(rates));
        if (Discounting.Checked(discountRate).IsZero)
            return Ask(PassageQuantity.Reward, rates: exact);
        var question = new DiscountedRewardQuestion(stops, exact, discountRate);
        return new(states, new(question.Ask(hitting.Stopped, chain.Kind, hitting.Work), chain, question, hitting.Work));
    }

    /// <summary>
    /// The mean number of stays in each state, the first included; in a DTMC each step is a stay.
    /// A state that stops the run gets the probability of that.
    /// </summary>
    public StateValues<TState, T> Visits(TState initial) => Ask(PassageQuantity.Visits, StartAt(initial));

    /// <inheritdoc cref="Visits(TState)"/>
    public StateValues<TState, T> Visits(IReadOnlyDictionary<TState, T> initial) =>
        Ask(PassageQuantity.Visits, Start.Of(states, initial));

    /// <summary>The same from exact weights by index, which are scaled to sum to 1.</summary>
    public StateValues<TState, T> Visits(IReadOnlyList<Rational> initial) =>
        Ask(PassageQuantity.Visits, Start.Of(initial, states.Count));

    /// <summary>The mean time spent in each state before the run stops.</summary>
    public StateValues<TState, T> TimeSpent(TState initial) => Ask(PassageQuantity.TimeSpent, StartAt(initial));

    /// <inheritdoc cref="TimeSpent(TState)"/>
    public StateValues<TState, T> TimeSpent(IReadOnlyDictionary<TState, T> initial) =>
        Ask(PassageQuantity.TimeSpent, Start.Of(states, initial));

    /// <summary>The law of the time to the target. A run that never gets there has an infinite time.</summary>
    public TimeDistribution<T> TimeDistribution(TState initial) => Law(StartAt(initial));

    /// <inheritdoc cref="TimeDistribution(TState)"/>
    public TimeDistribution<T> TimeDistribution(IReadOnlyDictionary<TState, T> initial) => Law(Start.Of(states, initial));

    /// <summary>The same from exact weights by index, which are scaled to sum to 1.</summary>
    public TimeDistribution<T> TimeDistribution(IReadOnlyList<Rational> initial) => Law(Start.Of(initial, states.Count));

    /// <summary>Releases the factors.</summary>
    public void Dispose() => hitting.Dispose();

    private Start StartAt(TState initial) => Start.At(states.Require(initial), states.Count);

    private StateValues<TState, T> Ask(PassageQuantity quantity, Start? start = null, ExactVector? rates = null)
    {
        var question = new PassageQuestion(stops, quantity, start, rates);
        return new(states, new(question.Ask(hitting), chain, question, hitting.Work));
    }

    private PassageTime<T> Law(Start start) => new(hitting, start.In<T>(), EntryCheck.InitialRoundings)
    {
        QuantileAgain = probability => new QuantileRecipe(chain, stops, start, probability),
    };

    private sealed class QuantileRecipe(ExactChain chain, Stops stops, Start start, Rational probability) : IRecipe<Bounded<T>>
    {
        public Bounded<T> In<TRefined>(Work work) where TRefined : struct, IScalar<TRefined>
        {
            using Hitting<TRefined> hitting = stops.On(chain.In<TRefined>(work), chain.Kind, work);
            var law = new PassageTime<TRefined>(hitting, start.In<TRefined>(), EntryCheck.InitialRoundings);
            return new QuantileSearch<TRefined>(law, probability).Run().In<T>();
        }
    }
}

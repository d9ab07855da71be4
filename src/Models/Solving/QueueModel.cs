namespace MarkovSolver.Models;

/// <summary>
/// A queue with its parameters, which are exact: 0.1 is 1/10. Its numbers come from solving its chain, in any scalar.
/// Immutable. Constructors and properties throw <see cref="ModelParameterException"/> for values out of range and for
/// unstable queues.
/// </summary>
/// <example>
/// <code>
/// var queue = new MM1K(lambda: 0.9, mu: 1, capacity: 10) { LeadTime = 5 };
/// WideDouble late = queue.Solve()["lateProbability"];
/// Rational blocked = queue.Solve&lt;Rational&gt;()["blockingProbability"];
/// </code>
/// </example>
public abstract class QueueModel
{
    private static readonly IReadOnlyList<StateVariable> Jobs = [new("n", index => index)];

    private protected QueueModel() { }

    /// <summary>Whether <see cref="Chain()"/> can give its chain.</summary>
    public virtual bool HasFiniteChain => false;

    /// <summary>
    /// For questions about time and passage, if the queue has no capacity and a tail of single steps; else null.
    /// </summary>
    public virtual EndlessModel? Endless => null;

    /// <summary>
    /// What a state is made of, by the state's index: first the number of jobs <c>n</c>, and then any truth value that
    /// tells states with as many jobs apart, such as <c>fast</c>. None if the state is continuous.
    /// </summary>
    public virtual IReadOnlyList<StateVariable> Variables => Jobs;

    /// <summary>About how many states' worth of work a solve is, which decides how its last bits are proved.</summary>
    internal virtual double Size => 0;

    /// <summary>Whether it works out doubles in more bits by itself.</summary>
    internal virtual bool ClimbsByItself => false;

    /// <summary>The stationary measures and distribution.</summary>
    /// <exception cref="LimitExceededException">The work would not fit in memory.</exception>
    public ModelSolution<WideDouble> Solve(
        SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        Solve<WideDouble>(options, cancellationToken);

    /// <summary>The same in another scalar. With fractions, measures that are irrational are left out, with a note.</summary>
    /// <exception cref="IrrationalResultException">Fractions were asked for, and no measure is one.</exception>
    public ModelSolution<T> Solve<T>(SolverOptions? options = null, CancellationToken cancellationToken = default)
        where T : struct, IScalar<T> =>
        Solve<T>(new Work(options, cancellationToken), wanted: null);

    /// <summary>The model's chain, for questions about passage and transient behaviour. State 0 is the empty system.</summary>
    /// <exception cref="ModelParameterException">The chain is infinite.</exception>
    public MarkovChain<string, WideDouble> Chain() => Chain<WideDouble>();

    /// <inheritdoc cref="Chain()"/>
    public MarkovChain<string, T> Chain<T>() where T : struct, IScalar<T> => FiniteChain<T>(new Work());

    /// <inheritdoc cref="Chain()"/>
    public MarkovChain<string, T> Chain<T>(SolverOptions? options, CancellationToken cancellationToken)
        where T : struct, IScalar<T> =>
        FiniteChain<T>(new Work(options, cancellationToken));

    /// <param name="work">The options.</param>
    /// <param name="wanted">The names of the measures to compute; null for all.</param>
    /// <param name="readings">Receives their sharpest forms, if they are going to be compared.</param>
    internal ModelSolution<T> Solve<T>(Work work, IReadOnlySet<string>? wanted, Readings<T>? readings = null)
        where T : struct, IScalar<T>
    {
        // A comparison climbs to more bits by itself, where it has to.
        bool isCertified = typeof(T) == typeof(WideDouble) && readings is null && !ClimbsByItself && Certified.IsWanted(work);
        return isCertified
            ? (ModelSolution<T>)(object)Certified.Solve(this, work, wanted)
            : SolveIn(work, wanted, readings);
    }

    /// <summary>The same, with all the work done in that scalar.</summary>
    internal ModelSolution<T> SolveIn<T>(Work work, IReadOnlySet<string>? wanted, Readings<T>? readings = null)
        where T : struct, IScalar<T>
    {
        var evaluation = new Evaluation<T>(work, wanted, readings);
        StateTable<T> states = Evaluate(evaluation);
        if (evaluation.NeedsReference)
            evaluation.MeasureAgainst(Solve<T>(work.With(SolverMethod.Auto), wanted));
        return evaluation.Finish(states);
    }

    /// <summary>The chain, which can be built again in any scalar from the exact parameters.</summary>
    internal MarkovChain<string, T> FiniteChain<T>(Work work) where T : struct, IScalar<T>
    {
        MarkovChain<string, T> chain = BuildChain<T>(work);
        return new(chain.Kind, chain.Space, chain.Matrix) { Origin = new Origin(this) };
    }

    private protected static ModelParameterException NeedsCapacity() =>
        new("This question needs a finite chain, but the queue is infinite. Give it a {capacity}.");

    /// <summary>A chain whose states are their own numbers.</summary>
    private protected static MarkovChain<string, T> Named<T>(MarkovChain<int, T> chain) where T : struct, IScalar<T> =>
        new(chain.Kind, StateSpace.NumberedAsText(chain.StateCount), chain.Matrix);

    /// <summary>The chain in the model's own time, or the reason why it has no finite one.</summary>
    private protected abstract MarkovChain<string, T> BuildChain<T>(Work work) where T : struct, IScalar<T>;

    /// <summary>Solves the chain, sets the measures, and returns the distribution.</summary>
    private protected abstract StateTable<T> Evaluate<T>(Evaluation<T> evaluation) where T : struct, IScalar<T>;

    private sealed class Origin(QueueModel model) : ChainOrigin
    {
        protected override TransitionMatrix<T> Build<T>(Work work) => model.BuildChain<T>(work).Matrix;
    }
}

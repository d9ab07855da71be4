namespace MarkovSolver.Chains;

/// <summary>The communicating classes of a chain, with their periods and reversibility. Immutable.</summary>
/// <typeparam name="TState">What a state is.</typeparam>
public sealed class Classification<TState> where TState : notnull
{
    private readonly StateSpace<TState> states;
    private readonly StrongComponents components;
    private readonly ClassFacts facts;

    internal Classification(StateSpace<TState> states, StrongComponents components, ClassFacts facts, bool isReversibilityExact)
    {
        this.states = states;
        this.components = components;
        this.facts = facts;
        IEnumerable<int> open =
            components.ClassOf.Where((component, state) => components.Rank[state] == 0 && !facts.IsClosed[component]);
        int[] order = [.. facts.Closed, .. open];
        Classes = new StateSpace<CommunicatingClass<TState>>(order.Length, index => Describe(order[index]));
        ClosedClassCount = facts.Closed.Length;
        TransientStateCount = states.Count - facts.Closed.Sum(component => components.Members(component).Length);
        IsReversibilityExact = isReversibilityExact;
    }

    /// <summary>The classes: the closed ones first, and within each kind in the order of their first states.</summary>
    public IReadOnlyList<CommunicatingClass<TState>> Classes { get; }

    /// <summary>How many classes cannot be left. The stationary distribution is unique if there is one.</summary>
    public int ClosedClassCount { get; }

    /// <summary>How many states are in no closed class.</summary>
    public int TransientStateCount { get; }

    /// <summary>Whether every state can reach every other.</summary>
    public bool IsIrreducible => components.Count == 1;

    /// <summary>Whether no closed class has a period above 1, so that the distribution converges from any start.</summary>
    public bool IsAperiodic => facts.Closed.All(component => facts.Periods[component] <= 1);

    /// <summary>Whether every state is in a closed class that satisfies detailed balance.</summary>
    public bool IsReversible => TransientStateCount == 0 && facts.Closed.All(component => facts.IsReversible[component]);

    /// <summary>
    /// False if a class is called reversible that is only known to be so to within rounding, as fractions would cost too much.
    /// </summary>
    public bool IsReversibilityExact { get; }

    /// <summary>The class of a state.</summary>
    public CommunicatingClass<TState> ClassOf(TState state) => Describe(components.ClassOf[states.Require(state)]);

    private CommunicatingClass<TState> Describe(int component)
    {
        int count = components.Members(component).Length;
        var members = new StateSpace<TState>(count, index => states[components.Members(component)[index]]);
        int period = facts.Periods[component];
        return new(members, facts.IsClosed[component], period > 0 ? period : null, facts.IsReversible[component]);
    }
}

/// <summary>A largest set of states that can all reach each other.</summary>
/// <typeparam name="TState">What a state is.</typeparam>
public sealed class CommunicatingClass<TState>
{
    internal CommunicatingClass(IReadOnlyList<TState> states, bool isClosed, int? period, bool isReversible)
    {
        States = states;
        IsClosed = isClosed;
        Period = period;
        IsReversible = isReversible;
    }

    /// <summary>Its states, in the order of their indices.</summary>
    public IReadOnlyList<TState> States { get; }

    /// <summary>Whether it cannot be left, so that its states are recurrent. Otherwise they are transient.</summary>
    public bool IsClosed { get; }

    /// <summary>
    /// The greatest common divisor of the lengths of its cycles. Null in a CTMC, and for a state that cannot be returned to.
    /// </summary>
    public int? Period { get; }

    /// <summary>Whether it is closed and satisfies detailed balance.</summary>
    public bool IsReversible { get; }
}

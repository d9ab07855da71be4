using System.Collections.ObjectModel;

namespace MarkovSolver.Chains;

/// <summary>A number for each state, such as the mean time to a target, with the method that found them and bounds on their errors. Immutable.</summary>
/// <typeparam name="TState">What a state is.</typeparam>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class StateValues<TState, T>
    where TState : notnull
    where T : struct, IScalar<T>
{
    private readonly StateSpace<TState> states;

    internal StateValues(StateSpace<TState> states, Solution<T> solution)
    {
        this.states = states;
        Solution = solution;
    }

    /// <summary>The values, by index.</summary>
    public IReadOnlyList<T> Values => new ReadOnlyCollection<T>(Solution.Values);

    /// <summary>The method that did most of the work.</summary>
    public SolverMethod Method => Solution.Provenance.Method;

    /// <summary>A proven bound on the relative error of every value. It is infinite if some value is known only to within <see cref="AbsoluteErrorBound"/>.</summary>
    public WideDouble RelativeErrorBound => Solution.RelativeBound(Enumerable.Range(0, states.Count));

    internal Solution<T> Solution { get; }

    /// <summary>The value for one state.</summary>
    /// <exception cref="ArgumentException">The chain has no such state.</exception>
    public T this[TState state] => Solution.Values[states.Require(state)];

    /// <summary>A proven bound on the error of one state's value. An infinite value is exact.</summary>
    public WideDouble AbsoluteErrorBound(TState state) => Solution.ErrorAt(states.Require(state));
}

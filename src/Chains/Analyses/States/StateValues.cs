using System.Collections.ObjectModel;
using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;

namespace MarkovSolver.Chains;

/// <summary>
/// A number for each state, such as the mean time to a target, with the method that found them and bounds on their errors.
/// A value that has cancelled is worked out again in more bits when it is read. Immutable.
/// </summary>
/// <typeparam name="TState">What a state is.</typeparam>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class StateValues<TState, T>
    where TState : notnull
    where T : struct, IScalar<T>
{
    private readonly StateSpace<TState> states;
    private readonly Answer<T> answer;

    internal StateValues(StateSpace<TState> states, Answer<T> answer)
    {
        this.states = states;
        this.answer = answer;
    }

    [JsonConstructor]
    [SuppressMessage("CodeQuality", "IDE0051", Justification = "The serializer calls it.")]
    private StateValues(
        IReadOnlyList<TState> states,
        IReadOnlyList<T> values,
        IReadOnlyList<WideDouble> absoluteErrorBounds,
        SolverMethod method,
        string reason)
    {
        Stored.States(states, absoluteErrorBounds);
        this.states = Stored.States(states, values);
        var provenance = new Provenance(method, reason, double.PositiveInfinity);
        answer = new(Solution<T>.Of(values.Count, index => new(values[index], absoluteErrorBounds[index]), provenance));
    }

    /// <summary>The states, by index.</summary>
    public IReadOnlyList<TState> States => states;

    /// <summary>The values, by index.</summary>
    public IReadOnlyList<T> Values => Solution.Errors is null
        ? new ReadOnlyCollection<T>(Solution.Values)
        : new StateSpace<T>(states.Count, index => answer.At(index).Value);

    /// <summary>A proven bound on the error of each value, by index.</summary>
    public IReadOnlyList<WideDouble> AbsoluteErrorBounds =>
        new StateSpace<WideDouble>(states.Count, index => answer.At(index).AbsoluteErrorBound);

    /// <summary>The method that did most of the work.</summary>
    public SolverMethod Method => Solution.Provenance.Method;

    /// <summary>Why that method was chosen, in a sentence.</summary>
    public string Reason => Solution.Provenance.Reason;

    /// <summary>
    /// A proven bound on the relative error of every value. It is infinite if some value is known only to within
    /// <see cref="AbsoluteErrorBound"/>.
    /// </summary>
    public WideDouble RelativeErrorBound => Solution.Errors is null
        ? Solution.RelativeBound(Enumerable.Range(0, states.Count))
        : Enumerable.Range(0, states.Count).Max(index => answer.At(index).RelativeErrorBound);

    internal Solution<T> Solution => answer.Solution;

    /// <summary>The value for one state.</summary>
    /// <exception cref="ArgumentException">The chain has no such state, or several.</exception>
    public T this[TState state] => answer.At(states.Require(state)).Value;

    /// <summary>The value for the state with this index, and its bound.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such index.</exception>
    public Bounded<T> At(int index)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)states.Count, nameof(index));
        return answer.At(index);
    }

    /// <summary>A proven bound on the error of one state's value. An infinite value is exact.</summary>
    public WideDouble AbsoluteErrorBound(TState state) => answer.At(states.Require(state)).AbsoluteErrorBound;

    /// <summary>
    /// The sum of the values times exact weights of either sign, with its bound: the mean over a start, or the reward for the
    /// time spent in each state. If it cancels, the chain is solved again in more bits.
    /// </summary>
    /// <exception cref="InvalidChainException">There are infinite terms of both signs.</exception>
    public Bounded<T> WeightedSum(Func<TState, Rational> weight) => answer.Weigh(new(states.Tabulate(weight)));

    /// <summary>The same for weights by index.</summary>
    /// <exception cref="ArgumentException">There is not a weight for each state.</exception>
    public Bounded<T> WeightedSum(IReadOnlyList<Rational> weights) =>
        answer.Weigh(ExactVector.Of(weights, states.Count, nameof(weights)));
}

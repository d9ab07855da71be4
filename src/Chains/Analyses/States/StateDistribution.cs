using System.Collections.ObjectModel;
using MathNet.Numerics.LinearAlgebra;

namespace MarkovSolver.Chains;

/// <summary>A probability for each state of a finite chain, with the method that found them and a bound on their error. Immutable.</summary>
/// <typeparam name="TState">What a state is.</typeparam>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class StateDistribution<TState, T>
    where TState : notnull
    where T : struct, IScalar<T>
{
    private readonly StateSpace<TState> states;

    internal StateDistribution(StateSpace<TState> states, Solution<T> solution)
    {
        this.states = states;
        Values = solution.Values;
        Provenance = solution.Provenance.Plus(Summation<T>.Roundings(Values.Length) + 2);
    }

    /// <summary>The states, by index.</summary>
    public IReadOnlyList<TState> States => states;

    /// <summary>The probabilities, by index.</summary>
    public IReadOnlyList<T> Probabilities => new ReadOnlyCollection<T>(Values);

    /// <summary>The method that ran.</summary>
    public SolverMethod Method => Provenance.Method;

    /// <summary>Why that method was chosen, in a sentence.</summary>
    public string Reason => Provenance.Reason;

    /// <summary>
    /// A proven bound on the relative error of every probability, and of <see cref="Probability"/> and <see cref="Expect"/> of a non-negative
    /// function. It includes the rounding of the chain's entries. It is infinite if only <see cref="AbsoluteErrorBound"/> is known.
    /// </summary>
    public WideDouble RelativeErrorBound => Provenance.RelativeBound<T>();

    /// <summary>A proven bound on the sum of the errors of all probabilities.</summary>
    public WideDouble AbsoluteErrorBound => Provenance.ErrorOf(T.One);

    internal T[] Values { get; }

    /// <summary>Its count covers sums over the states.</summary>
    internal Provenance Provenance { get; }

    /// <summary>The probability of one state.</summary>
    /// <exception cref="ArgumentException">The chain has no such state.</exception>
    public T this[TState state] => Values[states.Require(state)];

    /// <summary>The probability of a set of states, as a sum of positives.</summary>
    public T Probability(Func<TState, bool> predicate)
    {
        ArgumentNullException.ThrowIfNull(predicate);
        var sum = default(Summation<T>);
        Func<int, TState> stateAt = states.StateAt;
        for (int index = 0; index < Values.Length; index++)
        {
            if (predicate(stateAt(index)))
                sum.Add(Values[index]);
        }

        return sum.Total;
    }

    /// <summary>The mean of a function of the state. If it takes both signs, the error is relative to the mean of its absolute value.</summary>
    public T Expect(Func<TState, T> reward)
    {
        ArgumentNullException.ThrowIfNull(reward);
        var sum = default(Summation<T>);
        Func<int, TState> stateAt = states.StateAt;
        for (int index = 0; index < Values.Length; index++)
        {
            if (!Values[index].IsZero)
                sum.Add(Values[index] * reward(stateAt(index)));
        }

        return sum.Total;
    }

    /// <summary>The probabilities as a Math.NET vector.</summary>
    /// <param name="allowUnderflow">Whether probabilities too small for a double may become zero.</param>
    /// <exception cref="OverflowException">One is too small, and that is not allowed.</exception>
    public Vector<double> ToVector(bool allowUnderflow = false) =>
        Vector<double>.Build.Dense(Values.Length, index => allowUnderflow ? Values[index].ToWideDouble().ToDouble() : (double)Values[index].ToWideDouble());
}

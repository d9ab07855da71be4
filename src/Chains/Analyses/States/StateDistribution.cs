using System.Collections.ObjectModel;
using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;
using MathNet.Numerics.LinearAlgebra;

namespace MarkovSolver.Chains;

/// <summary>
/// A probability for each state of a finite chain, with the method that found them and a bound on their error. Immutable.
/// </summary>
/// <example>
/// <code>
/// var steady = tandem.Stationary();                                    // the states are pairs (First, Second)
/// var second = steady.Given(state => state.First > 0).Marginal(state => state.Second);
/// Bounded&lt;WideDouble&gt; profit = steady.Mean(state => state.Second > 0 ? 120 : -100);
/// </code>
/// </example>
/// <typeparam name="TState">What a state is.</typeparam>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class StateDistribution<TState, T>
    where TState : notnull
    where T : struct, IScalar<T>
{
    private readonly StateSpace<TState> states;
    private readonly Answer<T> answer;

    internal StateDistribution(StateSpace<TState> states, Solution<T> solution) : this(states, new Answer<T>(solution)) { }

    internal StateDistribution(StateSpace<TState> states, Answer<T> answer)
    {
        this.states = states;
        this.answer = answer;
        Provenance = answer.Solution.Provenance.Then(Summation<T>.Roundings(states.Count) + 2);
    }

    [JsonConstructor]
    [SuppressMessage("CodeQuality", "IDE0051", Justification = "The serializer calls it.")]
    private StateDistribution(
        IReadOnlyList<TState> states,
        IReadOnlyList<T> probabilities,
        SolverMethod method,
        string reason,
        WideDouble relativeErrorBound,
        WideDouble absoluteErrorBound)
    {
        this.states = Stored.States(states, probabilities);
        Provenance = new(method, reason, Estimate<T>.RoundingsOf(relativeErrorBound), absoluteErrorBound);
        answer = new(new([.. probabilities], Provenance));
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
    /// A proven bound on the relative error of every probability, and of <see cref="Probability"/> and <see cref="Expect"/> of
    /// a non-negative function. It includes the rounding of the chain's entries. It is infinite if only
    /// <see cref="AbsoluteErrorBound"/> is known.
    /// </summary>
    public WideDouble RelativeErrorBound => Provenance.RelativeBound<T>();

    /// <summary>A proven bound on the sum of the errors of all probabilities.</summary>
    public WideDouble AbsoluteErrorBound => Provenance.ErrorOf(T.One);

    internal T[] Values => answer.Solution.Values;

    /// <summary>Its count covers sums over the states.</summary>
    internal Provenance Provenance { get; }

    /// <summary>The probability of one state.</summary>
    /// <exception cref="ArgumentException">The chain has no such state, or several.</exception>
    public T this[TState state] => Values[states.Require(state)];

    /// <summary>The probability of the state with this index, and its bound.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such index.</exception>
    public Bounded<T> At(int index)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)states.Count, nameof(index));
        return answer.At(index);
    }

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

    /// <summary>The same with its bound.</summary>
    public Bounded<T> ProbabilityOf(Func<TState, bool> predicate) =>
        answer.Weigh(ExactVector.Where(states.Tabulate(predicate), 1));

    /// <summary>
    /// The mean of a function of the state. If it takes both signs, the error is relative to the mean of its absolute value;
    /// <see cref="Mean(Func{TState, Rational})"/> gives the bound, and wins back the digits that cancel.
    /// </summary>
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

    /// <summary>
    /// The mean of an exact function of either sign, with its bound. If it cancels, the chain is solved again in more bits.
    /// </summary>
    public Bounded<T> Mean(Func<TState, Rational> reward) => answer.Weigh(new(states.Tabulate(reward)));

    /// <summary>The same for values by index.</summary>
    /// <exception cref="ArgumentException">There is not a value for each state.</exception>
    public Bounded<T> Mean(IReadOnlyList<Rational> values) => answer.Weigh(ExactVector.Of(values, states.Count, nameof(values)));

    /// <summary>The variance of an exact function, with its bound.</summary>
    public Bounded<T> Variance(Func<TState, Rational> reward)
    {
        Rational[] values = states.Tabulate(reward);
        Rational centre = NearestToMean(values);
        Rational[] offsets = Array.ConvertAll(values, value => value - centre);
        Bounded<T> meanSquare = answer.Weigh(new(Array.ConvertAll(offsets, offset => offset * offset)));

        // The centre is within a standard deviation of the mean, so this takes off half at most.
        (T[] rounded, double roundings) = new ExactVector(offsets).In<T>();
        Bounded<T> meanOffset = answer.Solution.Weigh(rounded, roundings);
        return meanSquare - (meanOffset * meanOffset);
    }

    /// <summary>
    /// The distribution of a function of the state. Its values are listed in the order in which they first occur.
    /// </summary>
    public StateDistribution<TKey, T> Marginal<TKey>(Func<TState, TKey> key) where TKey : notnull
    {
        ArgumentNullException.ThrowIfNull(key);
        OrderedDictionary<TKey, int> groups = [];
        int[] groupOf = states.Tabulate(state =>
        {
            groups.TryAdd(key(state), 0, out int group);
            return group;
        });
        var keys = new StateSpace<TKey>(groups.Count, index => groups.GetAt(index).Key, groups.IndexOf);
        return new(keys, answer.Then(new Marginalizing(groupOf, groups.Count)));
    }

    /// <summary>The distribution given that the state is in a set, however rare that is. Other states get zero.</summary>
    /// <exception cref="InvalidChainException">The set has probability zero.</exception>
    /// <exception cref="AccuracyException">Only an absolute bound is known, and the set's probability is below it.</exception>
    public StateDistribution<TState, T> Given(Func<TState, bool> condition) =>
        new(states, answer.Then(new Conditioning(states.Tabulate(condition))));

    /// <summary>The probabilities as a Math.NET vector.</summary>
    /// <param name="allowUnderflow">Whether probabilities too small for a double may become zero.</param>
    /// <exception cref="OverflowException">One is too small, and that is not allowed.</exception>
    public Vector<double> ToVector(bool allowUnderflow = false) => Vector<double>.Build.Dense(Values.Length, index =>
    {
        WideDouble probability = Values[index].ToWideDouble();
        return allowUnderflow ? probability.ToDouble() : (double)probability;
    });

    /// <summary>Distances are taken from the value in the likeliest state, so that a large common part costs no digits.</summary>
    private Rational NearestToMean(Rational[] values)
    {
        Rational common = values[Array.IndexOf(Values, Values.Max())];
        T[] offsets = Array.ConvertAll(values, value => T.FromRational(value - common));
        T mean = answer.Solution.Weigh(offsets).Value;
        return values[Enumerable.Range(0, values.Length).MinBy(index => Scalar.Abs(offsets[index] - mean))];
    }
}

using System.Text.Json.Serialization;

namespace MarkovSolver.Chains;

/// <summary>A chain at one time: where it is, and where it has been. Immutable.</summary>
/// <example>
/// <code>
/// var year = cohort.Transient("Well", time: 12);
/// Bounded&lt;WideDouble&gt; cost = year.DiscountedTimeSpent(0.0025).WeightedSum(state => state == "Ill" ? 900 : 0);
/// </code>
/// </example>
/// <typeparam name="TState">What a state is.</typeparam>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Snapshot<TState, T>
    where TState : notnull
    where T : struct, IScalar<T>
{
    private readonly Func<Rational, StateValues<TState, T>>? discounted;

    internal Snapshot(
        Rational time, StateDistribution<TState, T> distribution, Func<Rational, StateValues<TState, T>> timeSpentAtRate)
        : this(time, distribution, timeSpentAtRate(0)) => discounted = timeSpentAtRate;

    [JsonConstructor]
    private Snapshot(Rational time, StateDistribution<TState, T> distribution, StateValues<TState, T> timeSpent)
    {
        Time = time;
        Distribution = distribution;
        TimeSpent = timeSpent;
    }

    /// <summary>The time, or the number of steps.</summary>
    public Rational Time { get; }

    /// <summary>The distribution at that time.</summary>
    public StateDistribution<TState, T> Distribution { get; }

    /// <summary>The mean time spent in each state until then. In a DTMC it counts the steps taken from the state.</summary>
    public StateValues<TState, T> TimeSpent { get; }

    /// <summary>The same, where for a rate r the moment t counts e^(−rt), or the step t counts (1 + r)^−t, from step 0.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The rate is negative or infinite.</exception>
    /// <exception cref="InvalidOperationException">This snapshot was read from JSON, and so has no chain.</exception>
    public StateValues<TState, T> DiscountedTimeSpent(Rational discountRate)
    {
        if (Discounting.Checked(discountRate).IsZero)
            return TimeSpent;
        return discounted?.Invoke(discountRate)
            ?? throw new InvalidOperationException("A stored snapshot has no chain to discount.");
    }

    /// <summary>The mean reward gathered until then. <c>TimeSpent.WeightedSum</c> gives it with its bound.</summary>
    /// <param name="rate">The reward per unit of time, or per step, of either sign.</param>
    public T AccumulatedReward(Func<TState, T> rate)
    {
        ArgumentNullException.ThrowIfNull(rate);
        T[] rates = [.. TimeSpent.Solution.Values.Zip(Distribution.States, (spent, state) => spent.IsZero ? spent : rate(state))];
        return TimeSpent.Solution.Weigh(rates).Value;
    }
}

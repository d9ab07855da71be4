namespace MarkovSolver.Chains;

/// <summary>A chain at one time: where it is, and where it has been. Immutable.</summary>
/// <typeparam name="TState">What a state is.</typeparam>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Snapshot<TState, T>
    where TState : notnull
    where T : struct, IScalar<T>
{
    internal Snapshot(StateSpace<TState> states, Rational time, Solution<T> point, Solution<T> integral)
    {
        Time = time;
        Distribution = new(states, point);
        TimeSpent = new(states, integral);
    }

    /// <summary>The time, or the number of steps.</summary>
    public Rational Time { get; }

    /// <summary>The distribution at that time.</summary>
    public StateDistribution<TState, T> Distribution { get; }

    /// <summary>The mean time spent in each state until then. In a DTMC it counts the steps taken from the state.</summary>
    public StateValues<TState, T> TimeSpent { get; }

    /// <summary>The mean reward gathered until then. Its error is at most the distribution's absolute bound times the time and the largest rate.</summary>
    /// <param name="rate">The reward per unit of time, or per step, of either sign.</param>
    public T AccumulatedReward(Func<TState, T> rate)
    {
        ArgumentNullException.ThrowIfNull(rate);
        return Summation<T>.Of([.. TimeSpent.Solution.Values.Zip(Distribution.States, (spent, state) => spent.IsZero ? spent : spent * rate(state))]);
    }
}

namespace MarkovSolver.Models;

/// <summary>An <see cref="EndlessModel"/> at one time. Every bound counts the cut. Immutable.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class EndlessSnapshot<T> where T : struct, IScalar<T>
{
    internal EndlessSnapshot(
        Rational time,
        StateDistribution<int, T> distribution,
        Bounded<T>[] expected,
        Bounded<T>[] accumulated,
        int? cutAt)
    {
        Time = time;
        Distribution = distribution;
        ExpectedRewards = Array.AsReadOnly(expected);
        AccumulatedRewards = Array.AsReadOnly(accumulated);
        CutAt = cutAt;
    }

    /// <summary>The time.</summary>
    public Rational Time { get; }

    /// <summary>The probabilities of the first states, and as the last entry that of all others together.</summary>
    public StateDistribution<int, T> Distribution { get; }

    /// <summary>The mean rate of each reward at that time.</summary>
    public IReadOnlyList<Bounded<T>> ExpectedRewards { get; }

    /// <summary>The mean of each reward until then.</summary>
    public IReadOnlyList<Bounded<T>> AccumulatedRewards { get; }

    /// <summary>The most jobs in the chain that was solved; null if no number depends on a cut.</summary>
    public int? CutAt { get; }
}

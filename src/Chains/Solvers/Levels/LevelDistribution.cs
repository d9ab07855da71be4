namespace MarkovSolver.Chains;

/// <summary>
/// The stationary distribution of a <see cref="QuasiBirthDeath"/> chain or a <see cref="LevelChain{TPhase}"/>.
/// Each value comes with its own bound. Immutable.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class LevelDistribution<T> where T : struct, IScalar<T>
{
    private readonly Func<long, Estimate<T>[]> level;
    private readonly Func<long, Estimate<T>> tail;

    internal LevelDistribution(
        Func<long, Estimate<T>[]> level, Func<long, Estimate<T>> tail, Estimate<T>[] phases, Estimate<T> meanLevel)
    {
        this.level = level;
        this.tail = tail;
        PhaseProbabilities = Array.AsReadOnly(phases);
        MeanLevel = meanLevel;
    }

    /// <summary>The mean level.</summary>
    public Estimate<T> MeanLevel { get; }

    /// <summary>For each phase, the probability of being in it at any of the levels that repeat.</summary>
    public IReadOnlyList<Estimate<T>> PhaseProbabilities { get; }

    /// <summary>The probabilities of the states of one level.</summary>
    public IReadOnlyList<Estimate<T>> Probabilities(long level)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(level);
        return this.level(level);
    }

    /// <summary>The probability of being at one level.</summary>
    public Estimate<T> LevelProbability(long level) => Probabilities(level).Aggregate((sum, next) => sum + next);

    /// <summary>The probability of being at a level or above it.</summary>
    public Estimate<T> TailProbability(long level)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(level);
        return tail(level);
    }
}

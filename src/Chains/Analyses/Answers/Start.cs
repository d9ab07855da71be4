namespace MarkovSolver.Chains;

/// <summary>Where a run starts: exact weights by state, which are scaled to sum to 1. Immutable.</summary>
internal sealed class Start
{
    private readonly ExactVector weights;

    private Start(ExactVector weights) => this.weights = weights;

    public static Start At(int index, int stateCount) => new(new([0, 1], Indices.Scatter([1], [index], stateCount)));

    /// <exception cref="ArgumentException">A state is unknown, or the probabilities are negative or do not sum to 1.</exception>
    public static Start Of<TState, T>(StateSpace<TState> states, IReadOnlyDictionary<TState, T> initial)
        where TState : notnull
        where T : struct, IScalar<T>
    {
        // The check comes with a scaled copy, but a repeat in more bits needs what the caller wrote.
        T[] written = states.Distribution(initial);
        foreach ((TState state, T probability) in initial)
            written[states.Require(state)] = probability;
        return new(ExactVector.Written(written));
    }

    /// <exception cref="ArgumentException">
    /// There is not a finite, non-negative weight for each state, or all are zero.
    /// </exception>
    public static Start Of(IReadOnlyList<Rational> initial, int stateCount)
    {
        var weights = ExactVector.Of(initial, stateCount, nameof(initial));
        if (weights.Any(weight => weight.Sign < 0 || !weight.IsFinite) || weights.All(weight => weight.IsZero))
            throw new ArgumentException("The initial weights must be finite, not negative, and not all zero.", nameof(initial));
        if (!weights.Slack.IsZero)
            throw new ArgumentException("The initial weights must be exact fractions.", nameof(initial));
        return new(weights);
    }

    /// <summary>The probabilities, each within <see cref="EntryCheck.InitialRoundings"/>.</summary>
    public T[] In<T>() where T : struct, IScalar<T>
    {
        (T[] rounded, double roundings) = weights.In<T>();

        // A long float from a caller says no more in a longer one.
        if (roundings > EntryCheck.CallerRoundings)
            throw new NotRefinableException();
        T total = Summation<T>.Of(rounded);
        return total == T.One ? rounded : Array.ConvertAll(rounded, weight => weight / total);
    }
}

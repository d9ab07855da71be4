namespace MarkovSolver.Cli;

/// <summary>The questions of 'passage', which a finite chain and an endless queue answer alike.</summary>
internal sealed class PassageAnswers<T>(IDisposable passage) : IDisposable where T : struct, IScalar<T>
{
    public required bool IsCertain { get; init; }

    public required Func<StateValues<int, T>> Probability { get; init; }

    public required Func<StateValues<int, T>> MeanTime { get; init; }

    public required Func<StateValues<int, T>> Variance { get; init; }

    public required Func<StateValues<int, T>> MeanTimeIfReached { get; init; }

    public required Func<StateValues<int, T>> MeanTimeToEnd { get; init; }

    public required Func<IReadOnlyList<Rational>, Rational, StateValues<int, T>> Reward { get; init; }

    public required Func<IReadOnlyList<Rational>, StateValues<int, T>> Visits { get; init; }

    public required Func<IReadOnlyList<Rational>, TimeDistribution<T>> TimeDistribution { get; init; }

    /// <summary>Where an endless queue has been cut so far.</summary>
    public Func<int?> CutAt { get; init; } = () => null;

    public static PassageAnswers<T> Of(Passage<int, T> passage) => new(passage)
    {
        IsCertain = passage.IsCertain,
        Probability = passage.Probability,
        MeanTime = passage.MeanTime,
        Variance = passage.Variance,
        MeanTimeIfReached = passage.MeanTimeIfReached,
        MeanTimeToEnd = passage.MeanTimeToEnd,
        Reward = passage.Reward,
        Visits = passage.Visits,
        TimeDistribution = passage.TimeDistribution,
    };

    /// <param name="passage">The passage.</param>
    /// <param name="degree">That of the polynomials by which the rewards go on.</param>
    public static PassageAnswers<T> Of(EndlessPassage<T> passage, int degree) => new(passage)
    {
        IsCertain = passage.IsCertain,
        Probability = passage.Probability,
        MeanTime = passage.MeanTime,
        Variance = passage.Variance,
        MeanTimeIfReached = passage.MeanTimeIfReached,
        MeanTimeToEnd = passage.MeanTimeToEnd,
        Reward = (rates, discount) => passage.Reward(new(rates, degree), discount),
        Visits = passage.Visits,
        TimeDistribution = passage.TimeDistribution,
        CutAt = () => passage.CutAt,
    };

    public void Dispose() => passage.Dispose();
}

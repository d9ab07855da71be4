namespace MarkovSolver.Models;

/// <summary>One point of a <see cref="Sweep"/>: its result, or why it has none. Immutable.</summary>
/// <typeparam name="TResult">What a point gives.</typeparam>
public sealed class SweepRow<TResult>
{
    private readonly TResult? result;

    internal SweepRow(long point, ModelArguments arguments, TResult? result, MarkovException? failure)
    {
        Point = point;
        Arguments = arguments;
        this.result = result;
        Failure = failure;
    }

    /// <summary>Its number in the whole grid.</summary>
    public long Point { get; }

    /// <summary>The parameters' values.</summary>
    public ModelArguments Arguments { get; }

    /// <summary>Why the point could not be solved, such as that the queue is unstable there; null if it was.</summary>
    public MarkovException? Failure { get; }

    /// <summary>The result.</summary>
    /// <exception cref="InvalidOperationException">There is a <see cref="Failure"/> instead.</exception>
    public TResult Result => Failure is null
        ? result!
        : throw new InvalidOperationException($"There is no result at {Arguments}. {Failure.Message}", Failure);
}

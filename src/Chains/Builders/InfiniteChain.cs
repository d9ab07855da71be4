namespace MarkovSolver.Chains;

/// <summary>
/// A finite chain, its head, with an endless line of states hanging from one of its states. The line has constant rates up and
/// down.
/// </summary>
/// <typeparam name="TState">What a state is.</typeparam>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class InfiniteChain<TState, T>
    where TState : notnull
    where T : struct, IScalar<T>
{
    private readonly int anchor;
    private readonly Rational ratio;
    private readonly Func<long, TState> tailState;

    internal InfiniteChain(MarkovChain<TState, T> head, int anchor, Rational up, Rational down, Func<long, TState> tailState)
    {
        ArgumentNullException.ThrowIfNull(tailState);
        if (up.Sign < 0 || up >= down || !down.IsFinite)
        {
            throw new InvalidChainException(
                $"The tail moves up at rate {up.ToShortString()} and down at rate {down.ToShortString()}. "
                + "It has a stationary distribution only if 0 ≤ up < down; otherwise give the chain a finite capacity.");
        }

        Head = head;
        this.anchor = anchor;
        ratio = up / down;
        this.tailState = tailState;
    }

    /// <summary>The finite part.</summary>
    public MarkovChain<TState, T> Head { get; }

    /// <summary>
    /// The stationary distribution, with no truncation. Every excursion into the tail ends where it began, so the head keeps
    /// its own proportions, and the tail is geometric.
    /// </summary>
    public InfiniteDistribution<TState, T> Stationary(
        SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        new(Head.Stationary(options, cancellationToken), anchor, ratio, tailState);
}

public sealed partial class MarkovChain<TState, T>
{
    /// <summary>This chain with an endless birth–death line attached.</summary>
    /// <param name="anchor">The state that the line hangs from.</param>
    /// <param name="up">The rate from the anchor into the line, and along it.</param>
    /// <param name="down">The rate back.</param>
    /// <param name="tailState">The state that lies 1, 2, 3, … steps beyond the anchor.</param>
    /// <exception cref="InvalidChainException">The line is not stable, or this is not a CTMC.</exception>
    public InfiniteChain<TState, T> WithTail(TState anchor, Rational up, Rational down, Func<long, TState> tailState) =>
        Kind == ChainKind.Ctmc
        ? new(this, Space.Require(anchor), up, down, tailState)
        : throw new InvalidChainException(
            "A tail adds rates to its anchor, so it needs a CTMC. "
            + "A DTMC's probabilities, taken as rates, give the same stationary distribution.");
}

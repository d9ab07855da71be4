using MathNet.Numerics.LinearAlgebra;

namespace MarkovSolver.Chains;

/// <summary>
/// Builds discrete-time Markov chains from their transition probabilities. Each row must sum to 1 within 1e-9,
/// and is then scaled to sum to 1.
/// </summary>
/// <example>
/// <code>
/// var weather = Dtmc.FromTriplets(2, [(0, 0, 0.9), (0, 1, 0.1), (1, 0, 0.5), (1, 1, 0.5)]);
/// WideDouble sunny = weather.Stationary()[0];
/// </code>
/// </example>
public static class Dtmc
{
    /// <summary>The chain of all states that a rule reaches from the initial one, which gets index 0.</summary>
    /// <param name="initial">
    /// Where to start. States are compared by value, so tuples and records serve well, and arrays by their contents.
    /// Objects that are compared by identity serve only if the rule gives the same object for the same state.
    /// </param>
    /// <param name="rule">
    /// Adds the probabilities out of a state, staying put included. It may be asked twice about a state that holds
    /// objects.
    /// </param>
    /// <param name="options">The limits on states and memory, and where to report progress.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InvalidChainException">The rule's values are not valid, or its states have no value equality.</exception>
    /// <exception cref="LimitExceededException">The chain has too many states, or does not fit in memory.</exception>
    public static MarkovChain<TState, WideDouble> Explore<TState>(
        TState initial,
        Action<TState, Successors<TState, WideDouble>> rule,
        SolverOptions? options = null,
        CancellationToken cancellationToken = default)
        where TState : notnull =>
        Explore<TState, WideDouble>(initial, rule, options, cancellationToken);

    /// <inheritdoc cref="Explore{TState}(TState, Action{TState, Successors{TState, WideDouble}}, SolverOptions, CancellationToken)"/>
    public static MarkovChain<TState, T> Explore<TState, T>(
        TState initial,
        Action<TState, Successors<TState, T>> rule,
        SolverOptions? options = null,
        CancellationToken cancellationToken = default)
        where TState : notnull
        where T : struct, IScalar<T> =>
        Explore(initial, comparer: null, rule, options, cancellationToken);

    /// <summary>The chain of all states that a rule reaches from the initial one, where a comparer tells states apart.</summary>
    /// <param name="initial">Where to start. It gets index 0.</param>
    /// <param name="comparer">Says which states are the same, here and in every later lookup; null for the default.</param>
    /// <param name="rule">
    /// Adds the probabilities out of a state, staying put included. It must not change a state, unless that is an
    /// array.
    /// </param>
    /// <param name="options">The limits on states and memory, and where to report progress.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InvalidChainException">The rule's values are not valid, or it changes a state.</exception>
    /// <exception cref="LimitExceededException">The chain has too many states, or does not fit in memory.</exception>
    public static MarkovChain<TState, WideDouble> Explore<TState>(
        TState initial,
        IEqualityComparer<TState>? comparer,
        Action<TState, Successors<TState, WideDouble>> rule,
        SolverOptions? options = null,
        CancellationToken cancellationToken = default)
        where TState : notnull =>
        Explore<TState, WideDouble>(initial, comparer, rule, options, cancellationToken);

    /// <summary>The same with a comparer, in any scalar.</summary>
    public static MarkovChain<TState, T> Explore<TState, T>(
        TState initial,
        IEqualityComparer<TState>? comparer,
        Action<TState, Successors<TState, T>> rule,
        SolverOptions? options = null,
        CancellationToken cancellationToken = default)
        where TState : notnull
        where T : struct, IScalar<T> =>
        Successors<TState, T>.Explore(ChainKind.Dtmc, initial, comparer, rule, new Work(options, cancellationToken));

    /// <summary>The chain on the states 0 to <paramref name="stateCount"/> − 1. Repeats add up.</summary>
    /// <exception cref="InvalidChainException">
    /// An index is out of range, a probability is negative, or a row does not sum to 1.
    /// </exception>
    public static MarkovChain<int, WideDouble> FromTriplets(
        int stateCount, IEnumerable<(int From, int To, double Probability)> probabilities) =>
        FromTransitions(stateCount, TripletChains.Widen(probabilities));

    /// <inheritdoc cref="FromTriplets"/>
    public static MarkovChain<int, T> FromTransitions<T>(int stateCount, IEnumerable<Transition<T>> probabilities)
        where T : struct, IScalar<T> =>
        TripletChains.Build(ChainKind.Dtmc, stateCount, probabilities);

    /// <summary>The chain with this transition matrix, whose rows sum to 1.</summary>
    /// <exception cref="InvalidChainException">The matrix is not stochastic.</exception>
    public static MarkovChain<int, WideDouble> FromMatrix(Matrix<double> transitionMatrix) =>
        MathNetMatrices.ToChain(transitionMatrix, ChainKind.Dtmc);
}

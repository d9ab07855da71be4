using MathNet.Numerics.LinearAlgebra;

namespace MarkovSolver.Chains;

/// <summary>
/// Builds discrete-time Markov chains from their transition probabilities. Each row must sum to 1 within 1e-9,
/// and is then scaled to sum to 1.
/// </summary>
public static class Dtmc
{
    /// <summary>The chain of all states that a rule reaches from the initial one, which gets index 0.</summary>
    /// <param name="initial">Where to start. States are compared by value, so tuples and records serve well.</param>
    /// <param name="rule">Adds the probabilities out of a state, staying put included.</param>
    /// <param name="options">The limit on states, and where to report progress.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static MarkovChain<TState, WideDouble> Explore<TState>(
        TState initial, Action<TState, Successors<TState, WideDouble>> rule, SolverOptions? options = null, CancellationToken cancellationToken = default)
        where TState : notnull => Explore<TState, WideDouble>(initial, rule, options, cancellationToken);

    /// <inheritdoc cref="Explore{TState}"/>
    public static MarkovChain<TState, T> Explore<TState, T>(
        TState initial, Action<TState, Successors<TState, T>> rule, SolverOptions? options = null, CancellationToken cancellationToken = default)
        where TState : notnull
        where T : struct, IScalar<T> =>
        Successors<TState, T>.Explore(ChainKind.Dtmc, initial, rule, EntryCheck.CallerRoundings, new Work(options, cancellationToken));

    /// <summary>The chain on the states 0 to <paramref name="stateCount"/> − 1. Repeats add up.</summary>
    /// <exception cref="InvalidChainException">An index is out of range, a probability is negative, or a row does not sum to 1.</exception>
    public static MarkovChain<int, WideDouble> FromTriplets(int stateCount, IEnumerable<(int From, int To, double Probability)> probabilities) =>
        FromTransitions(stateCount, TripletChains.Widen(probabilities));

    /// <inheritdoc cref="FromTriplets"/>
    public static MarkovChain<int, T> FromTransitions<T>(int stateCount, IEnumerable<Transition<T>> probabilities) where T : struct, IScalar<T> =>
        TripletChains.Build(ChainKind.Dtmc, stateCount, probabilities);

    /// <summary>The chain with this transition matrix, whose rows sum to 1.</summary>
    /// <exception cref="InvalidChainException">The matrix is not stochastic.</exception>
    public static MarkovChain<int, WideDouble> FromMatrix(Matrix<double> transitionMatrix) => MathNetMatrices.ToChain(transitionMatrix, ChainKind.Dtmc);
}

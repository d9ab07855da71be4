using MathNet.Numerics.LinearAlgebra;

namespace MarkovSolver.Chains;

/// <summary>Builds continuous-time Markov chains from their transition rates.</summary>
public static class Ctmc
{
    /// <summary>The chain of all states that a rule reaches from the initial one, which gets index 0.</summary>
    /// <param name="initial">Where to start. States are compared by value, so tuples and records serve well.</param>
    /// <param name="rule">Adds the rates out of a state.</param>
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
        Successors<TState, T>.Explore(ChainKind.Ctmc, initial, rule, EntryCheck.CallerRoundings, new Work(options, cancellationToken));

    /// <summary>The chain on the states 0 to <paramref name="stateCount"/> − 1. Repeats add up, and a negative diagonal entry is ignored.</summary>
    /// <exception cref="InvalidChainException">An index is out of range, or a rate is negative.</exception>
    public static MarkovChain<int, WideDouble> FromTriplets(int stateCount, IEnumerable<(int From, int To, double Rate)> rates) =>
        FromTransitions(stateCount, TripletChains.Widen(rates));

    /// <inheritdoc cref="FromTriplets"/>
    public static MarkovChain<int, T> FromTransitions<T>(int stateCount, IEnumerable<Transition<T>> rates) where T : struct, IScalar<T> =>
        TripletChains.Build(ChainKind.Ctmc, stateCount, rates);

    /// <summary>The chain with this generator, whose rows sum to zero; or with this matrix of rates, whose diagonal is zero.</summary>
    /// <exception cref="InvalidChainException">The matrix is neither.</exception>
    public static MarkovChain<int, WideDouble> FromMatrix(Matrix<double> generator) => MathNetMatrices.ToChain(generator, ChainKind.Ctmc);
}

using MathNet.Numerics.LinearAlgebra;

namespace MarkovSolver.Chains;

/// <summary>Builds continuous-time Markov chains from their transition rates.</summary>
/// <example>
/// <code>
/// var queue = Ctmc.Explore(0, (jobs, to) =>
/// {
///     to.Add(jobs + 1, jobs &lt; 100 ? 0.9 : 0);
///     to.Add(jobs - 1, jobs &gt; 0 ? 1 : 0);
/// });
/// WideDouble full = queue.Stationary()[100];
/// </code>
/// </example>
public static class Ctmc
{
    /// <summary>The chain of all states that a rule reaches from the initial one, which gets index 0.</summary>
    /// <param name="initial">
    /// Where to start. States are compared by value, so tuples and records serve well, and arrays by their contents.
    /// Objects that are compared by identity serve only if the rule gives the same object for the same state.
    /// </param>
    /// <param name="rule">Adds the rates out of a state. It may be asked twice about a state that holds objects.</param>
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
    /// <param name="rule">Adds the rates out of a state. It must not change a state, unless that is an array.</param>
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
        Successors<TState, T>.Explore(ChainKind.Ctmc, initial, comparer, rule, new Work(options, cancellationToken));

    /// <summary>
    /// The chain on the states 0 to <paramref name="stateCount"/> − 1. Repeats add up, and a negative diagonal entry is ignored.
    /// </summary>
    /// <exception cref="InvalidChainException">An index is out of range, or a rate is negative.</exception>
    public static MarkovChain<int, WideDouble> FromTriplets(
        int stateCount, IEnumerable<(int From, int To, double Rate)> rates) =>
        FromTransitions(stateCount, TripletChains.Widen(rates));

    /// <inheritdoc cref="FromTriplets"/>
    public static MarkovChain<int, T> FromTransitions<T>(int stateCount, IEnumerable<Transition<T>> rates)
        where T : struct, IScalar<T> =>
        TripletChains.Build(ChainKind.Ctmc, stateCount, rates);

    /// <summary>
    /// The chain with this generator, whose rows sum to zero; or with this matrix of rates, whose diagonal is zero.
    /// </summary>
    /// <exception cref="InvalidChainException">The matrix is neither.</exception>
    public static MarkovChain<int, WideDouble> FromMatrix(Matrix<double> generator) =>
        MathNetMatrices.ToChain(generator, ChainKind.Ctmc);
}

namespace MarkovSolver.Chains;

/// <summary>Builds birth–death chains: continuous time, states 0, 1, 2, …, and moves to a neighbour only.</summary>
/// <example>
/// <code>
/// var erlang = BirthDeath.Finite(10, birth: _ => 7, death: busy => busy);
/// WideDouble blocking = erlang.Stationary()[10];
/// </code>
/// </example>
public static class BirthDeath
{
    /// <summary>The chain on the states 0 to <paramref name="capacity"/>.</summary>
    /// <param name="capacity">The last state.</param>
    /// <param name="birth">The rate from n to n + 1, asked for n below the capacity.</param>
    /// <param name="death">The rate from n to n − 1, asked for n from 1.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InvalidChainException">A rate is negative or infinite.</exception>
    public static MarkovChain<int, WideDouble> Finite(
        int capacity, Func<int, WideDouble> birth, Func<int, WideDouble> death,
        CancellationToken cancellationToken = default) =>
        Finite<WideDouble>(capacity, birth, death, cancellationToken);

    /// <inheritdoc cref="Finite(int, Func{int, WideDouble}, Func{int, WideDouble}, CancellationToken)"/>
    public static MarkovChain<int, T> Finite<T>(
        int capacity, Func<int, T> birth, Func<int, T> death, CancellationToken cancellationToken = default)
        where T : struct, IScalar<T>
    {
        ArgumentNullException.ThrowIfNull(birth);
        ArgumentNullException.ThrowIfNull(death);
        Limits.CheckStates(capacity + 1L);
        var work = new Work(null, cancellationToken);
        var rates = BirthDeathMatrix<T>.FromRates(capacity + 1, birth, death, EntryCheck.CallerRoundings, work);
        StateSpace<int> states = StateSpace.Numbered(rates.StateCount);
        return new(ChainKind.Ctmc, states, rates) { Origin = CallerOrigin.OfRuns(rates) };
    }

    /// <summary>The infinite chain whose rates are constant above the state <paramref name="tailStart"/>.</summary>
    /// <param name="tailStart">
    /// From here on every birth rate is birth(tailStart), and every death rate above it is death(tailStart + 1).
    /// </param>
    /// <param name="birth">The rate from n to n + 1. Rates are exact, as a tail near instability magnifies their errors.</param>
    /// <param name="death">The rate from n to n − 1.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InvalidChainException">A rate is negative, or the tail is not stable.</exception>
    public static InfiniteChain<long, WideDouble> Infinite(
        int tailStart, Func<int, Rational> birth, Func<int, Rational> death,
        CancellationToken cancellationToken = default) =>
        Infinite<WideDouble>(tailStart, birth, death, cancellationToken);

    /// <inheritdoc cref="Infinite(int, Func{int, Rational}, Func{int, Rational}, CancellationToken)"/>
    public static InfiniteChain<long, T> Infinite<T>(
        int tailStart, Func<int, Rational> birth, Func<int, Rational> death,
        CancellationToken cancellationToken = default)
        where T : struct, IScalar<T>
    {
        ArgumentNullException.ThrowIfNull(birth);
        ArgumentNullException.ThrowIfNull(death);
        Limits.CheckStates(tailStart + 1L);
        var work = new Work(null, cancellationToken);
        var exact = BirthDeathMatrix<Rational>.FromRates(tailStart + 1, birth, death, entryRoundings: 0, work);
        var states = new StateSpace<long>(tailStart + 1, index => index, n => n >= 0 && n <= tailStart ? (int)n : -1);
        var head = new MarkovChain<long, T>(ChainKind.Ctmc, states, exact.Convert(T.FromRational, work))
        {
            Origin = CallerOrigin.OfExactRuns(exact),
        };
        return head.WithTail(tailStart, birth(tailStart), death(tailStart + 1), depth => tailStart + depth);
    }

    internal static MarkovChain<int, T> Of<T>(BirthDeathMatrix<T> rates) where T : struct, IScalar<T> =>
        new(ChainKind.Ctmc, StateSpace.Numbered(rates.StateCount), rates);
}

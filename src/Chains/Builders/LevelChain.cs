using MathNet.Numerics.LinearAlgebra;

namespace MarkovSolver.Chains;

/// <summary>
/// Builds infinite chains on levels 0, 1, 2, … whose moves repeat from some level on. They may be in continuous or discrete
/// time: a move from a state to itself is ignored, which changes no answer.
/// </summary>
/// <example>
/// Two servers, and arrivals in pairs:
/// <code>
/// var queue = LevelChain.Explore(initial: 0, repeatsFrom: 2, (jobs, phase, to) =>
/// {
///     to.Add(jobs + 2, phase, 0.9);
///     to.Add(jobs - 1, phase, Math.Min(jobs, 2));
/// });
/// Estimate&lt;WideDouble&gt; jobs = queue.Stationary().MeanLevel;
/// </code>
/// </example>
public static class LevelChain
{
    /// <summary>The chain of all states that a rule reaches from a phase of level 0.</summary>
    /// <param name="initial">That phase. Phases are compared by value, so numbers, tuples and records serve well.</param>
    /// <param name="repeatsFrom">The level, at least 1, from which the rule's jumps and rates depend only on the phase.</param>
    /// <param name="rule">Adds the rates out of a level and a phase. A jump may pass several levels.</param>
    /// <param name="options">The limits on states and memory.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InvalidChainException">A rate is negative, or the rule is seen not to repeat.</exception>
    /// <exception cref="LimitExceededException">The phases times the longest jump are more than 20,000.</exception>
    public static LevelChain<TPhase> Explore<TPhase>(
        TPhase initial,
        int repeatsFrom,
        Action<int, TPhase, LevelSuccessors<TPhase>> rule,
        SolverOptions? options = null,
        CancellationToken cancellationToken = default)
        where TPhase : notnull
    {
        if (initial is null)
            throw new ArgumentNullException(nameof(initial));
        ArgumentNullException.ThrowIfNull(rule);
        var work = new Work(options, cancellationToken);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(repeatsFrom);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(repeatsFrom, Math.Min(work.Options.MaxStates, Limits.MaxStates));
        var moves = new LevelRule<TPhase>(repeatsFrom, rule, work);
        return new(moves, [moves.State(0, initial)], work);
    }

    /// <summary>A chain of M/G/1 type, which falls one level at a time and may rise by several.</summary>
    /// <param name="boundary">From level 0 to the levels 0, 1, 2, ….</param>
    /// <param name="boundaryDown">From level 1 to level 0.</param>
    /// <param name="blocks">From a level n above 0 to n − 1, n, n + 1, ….</param>
    /// <exception cref="InvalidChainException">The blocks do not fit together, or a rate is negative.</exception>
    public static LevelChain<int> MG1Type(
        IReadOnlyList<Matrix<double>> boundary, Matrix<double> boundaryDown, IReadOnlyList<Matrix<double>> blocks)
    {
        var chain = new BlockRule(boundary, blocks);
        for (int level = 0; level < boundary.Count; level++)
            chain.Add(boundary[level], from: 0, to: level, $"{nameof(boundary)}[{level}]");
        chain.Add(boundaryDown, from: 1, to: 0, nameof(boundaryDown));
        chain.Repeat(block => block - 1);
        return chain.Build(repeatsFrom: 2);
    }

    /// <summary>A chain of GI/M/1 type, which rises one level at a time and may fall by several.</summary>
    /// <param name="boundary">From the levels 0, 1, 2, … to level 0.</param>
    /// <param name="boundaryUp">From level 0 to level 1.</param>
    /// <param name="blocks">From a level n above 0 to n + 1, n, n − 1, …, as far as level 1.</param>
    /// <exception cref="InvalidChainException">The blocks do not fit together, or a rate is negative.</exception>
    public static LevelChain<int> GIM1Type(
        IReadOnlyList<Matrix<double>> boundary, Matrix<double> boundaryUp, IReadOnlyList<Matrix<double>> blocks)
    {
        var chain = new BlockRule(boundary, blocks);
        for (int level = 0; level < boundary.Count; level++)
            chain.Add(boundary[level], from: level, to: 0, $"{nameof(boundary)}[{level}]");
        chain.Add(boundaryUp, from: 0, to: 1, nameof(boundaryUp));
        chain.Repeat(block => 1 - block);
        return chain.Build(repeatsFrom: Math.Max(boundary.Count, blocks.Count - 1));
    }
}

/// <summary>An infinite chain on levels and phases, whose moves repeat from some level on. Immutable.</summary>
/// <typeparam name="TPhase">What a phase is.</typeparam>
public sealed class LevelChain<TPhase> where TPhase : notnull
{
    private readonly LevelRule<TPhase> rule;
    private readonly LevelLayout layout;

    internal LevelChain(LevelRule<TPhase> rule, LevelState[] initial, Work work)
    {
        this.rule = rule;
        layout = LevelGrouping<TPhase>.Explore(rule, initial, work);
    }

    /// <summary>The first of the levels that repeat.</summary>
    public int RepeatsFrom => rule.RepeatsFrom;

    /// <summary>The phases of a level, in the order of its probabilities. The levels that repeat all have the same.</summary>
    public IReadOnlyList<TPhase> Phases(long level)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(level);
        return rule.Phases(level);
    }

    /// <inheritdoc cref="QuasiBirthDeath.IsStable()"/>
    public bool IsStable(CancellationToken cancellationToken = default) =>
        LevelDrift.FindUnstable(layout.Blocks, new Work(null, cancellationToken)) is null;

    /// <inheritdoc cref="QuasiBirthDeath.Stationary(SolverOptions, CancellationToken)"/>
    public LevelDistribution<WideDouble> Stationary(
        SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        Stationary<WideDouble>(options, cancellationToken);

    /// <inheritdoc cref="Stationary(SolverOptions, CancellationToken)"/>
    public LevelDistribution<T> Stationary<T>(SolverOptions? options = null, CancellationToken cancellationToken = default)
        where T : struct, IScalar<T> =>
        LevelSolver.Stationary<T>(layout, new Work(options, cancellationToken));

    /// <summary>Neuts's R, for which π(n + 1) = π(n) R far from the boundary.</summary>
    /// <exception cref="InvalidChainException">The chain is not stable, or it rises by several levels at once.</exception>
    public PhaseMatrix<WideDouble> RateMatrix(SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        RateMatrix<WideDouble>(options, cancellationToken);

    /// <inheritdoc cref="RateMatrix(SolverOptions, CancellationToken)"/>
    public PhaseMatrix<T> RateMatrix<T>(SolverOptions? options = null, CancellationToken cancellationToken = default)
        where T : struct, IScalar<T>
    {
        var work = new Work(options, cancellationToken);
        if (Jumps().Any(jump => jump > 1))
            throw new InvalidChainException("The chain rises by several levels at once, so it has no R. Ask for Stationary.");
        return LevelSolver.RateMatrix<T>(WholeGroups(work), layout.Widths[^1], work);
    }

    /// <summary>
    /// Neuts's G: from each phase, far from the boundary, the law of the phase on first reaching the level below.
    /// </summary>
    /// <exception cref="InvalidChainException">The chain is not stable, or it falls by several levels at once.</exception>
    public PhaseMatrix<WideDouble> FirstPassageMatrix(
        SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        FirstPassageMatrix<WideDouble>(options, cancellationToken);

    /// <inheritdoc cref="FirstPassageMatrix(SolverOptions, CancellationToken)"/>
    public PhaseMatrix<T> FirstPassageMatrix<T>(SolverOptions? options = null, CancellationToken cancellationToken = default)
        where T : struct, IScalar<T>
    {
        var work = new Work(options, cancellationToken);
        if (Jumps().Any(jump => jump < -1))
            throw new InvalidChainException("The chain falls by several levels at once, so it has no G. Ask for Stationary.");
        return LevelSolver.FirstPassageMatrix<T>(WholeGroups(work), layout.Widths[^1], work);
    }

    private IEnumerable<int> Jumps() =>
        Enumerable.Range(0, layout.Widths[^1]).SelectMany(phase => rule.Jumps(new(RepeatsFrom, phase))).Select(move => move.Jump);

    private LevelBlocks WholeGroups(Work work) => LevelGrouping<TPhase>.WholeGroups(rule, layout.GroupSize, work);
}

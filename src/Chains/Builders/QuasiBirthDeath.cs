using MathNet.Numerics.LinearAlgebra;

namespace MarkovSolver.Chains;

/// <summary>
/// An infinite continuous-time chain on levels 0, 1, 2, … that moves at most one level at a time. Level 0 is a boundary
/// of any size; all others have the same phases and the same rates. Immutable.
/// </summary>
/// <example>
/// The M/M/1 queue, with one phase:
/// <code>
/// Matrix&lt;double&gt; Rate(double rate) => Matrix&lt;double&gt;.Build.Dense(1, 1, rate);
/// var queue = new QuasiBirthDeath(Rate(0), Rate(0.9), Rate(1), Rate(0.9), Rate(0), Rate(1));
/// Estimate&lt;WideDouble&gt; jobs = queue.Stationary().MeanLevel;
/// </code>
/// </example>
public sealed class QuasiBirthDeath
{
    private readonly LevelBlocks blocks;

    /// <summary>
    /// From six blocks of rates. The diagonals of the two local blocks are ignored, so generator blocks serve as they are.
    /// </summary>
    /// <param name="boundary">Within level 0.</param>
    /// <param name="boundaryUp">From level 0 to level 1.</param>
    /// <param name="boundaryDown">From level 1 to level 0.</param>
    /// <param name="up">From a level to the next.</param>
    /// <param name="local">Within a level.</param>
    /// <param name="down">From a level above 1 to the one before.</param>
    /// <exception cref="InvalidChainException">The blocks do not fit together, or a rate is negative.</exception>
    /// <exception cref="LimitExceededException">A level has more than 20,000 phases.</exception>
    public QuasiBirthDeath(
        Matrix<double> boundary,
        Matrix<double> boundaryUp,
        Matrix<double> boundaryDown,
        Matrix<double> up,
        Matrix<double> local,
        Matrix<double> down)
    {
        ArgumentNullException.ThrowIfNull(boundary);
        ArgumentNullException.ThrowIfNull(local);
        BoundaryCount = boundary.RowCount;
        PhaseCount = local.RowCount;
        MatrixGeometric<WidePair>.CheckCount(PhaseCount);
        blocks = new(
            BoundaryCount,
            PhaseCount,
            RateBlock.Read(boundary, BoundaryCount, BoundaryCount, nameof(boundary), isLocal: true),
            RateBlock.Read(boundaryUp, BoundaryCount, PhaseCount, nameof(boundaryUp)),
            RateBlock.Read(boundaryDown, PhaseCount, BoundaryCount, nameof(boundaryDown)),
            RateBlock.Read(up, PhaseCount, PhaseCount, nameof(up)),
            RateBlock.Read(local, PhaseCount, PhaseCount, nameof(local), isLocal: true),
            RateBlock.Read(down, PhaseCount, PhaseCount, nameof(down)));
    }

    /// <summary>The number of states in level 0.</summary>
    public int BoundaryCount { get; }

    /// <summary>The number of states in each other level.</summary>
    public int PhaseCount { get; }

    /// <summary>
    /// Whether the level drifts down, far from the boundary, in every closed class of the phases. Decided exactly.
    /// </summary>
    public bool IsStable() => IsStable(CancellationToken.None);

    /// <inheritdoc cref="IsStable()"/>
    public bool IsStable(CancellationToken cancellationToken) =>
        LevelDrift.FindUnstable(blocks, new Work(null, cancellationToken)) is null;

    /// <summary>The stationary distribution, with no truncation.</summary>
    /// <exception cref="InvalidChainException">The chain is not stable, or has several closed classes.</exception>
    public LevelDistribution<WideDouble> Stationary(
        SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        Stationary<WideDouble>(options, cancellationToken);

    /// <inheritdoc cref="Stationary(SolverOptions, CancellationToken)"/>
    public LevelDistribution<T> Stationary<T>(
        SolverOptions? options = null, CancellationToken cancellationToken = default)
        where T : struct, IScalar<T> =>
        LevelSolver.Stationary<T>(LevelLayout.Of(blocks), new Work(options, cancellationToken));

    /// <summary>Neuts's R, for which π(n + 1) = π(n) R from level 1 on.</summary>
    /// <exception cref="InvalidChainException">The chain is not stable.</exception>
    public PhaseMatrix<WideDouble> RateMatrix(SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        RateMatrix<WideDouble>(options, cancellationToken);

    /// <inheritdoc cref="RateMatrix(SolverOptions, CancellationToken)"/>
    public PhaseMatrix<T> RateMatrix<T>(SolverOptions? options = null, CancellationToken cancellationToken = default)
        where T : struct, IScalar<T> =>
        LevelSolver.RateMatrix<T>(blocks, PhaseCount, new Work(options, cancellationToken));

    /// <summary>Neuts's G: from each phase of a level above 1, the law of the phase on first reaching the level below.</summary>
    /// <exception cref="InvalidChainException">The chain is not stable.</exception>
    public PhaseMatrix<WideDouble> FirstPassageMatrix(
        SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        FirstPassageMatrix<WideDouble>(options, cancellationToken);

    /// <inheritdoc cref="FirstPassageMatrix(SolverOptions, CancellationToken)"/>
    public PhaseMatrix<T> FirstPassageMatrix<T>(SolverOptions? options = null, CancellationToken cancellationToken = default)
        where T : struct, IScalar<T> =>
        LevelSolver.FirstPassageMatrix<T>(blocks, PhaseCount, new Work(options, cancellationToken));
}

using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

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
    internal const int MaxPhases = 500;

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
        if (PhaseCount > MaxPhases)
        {
            throw new LimitExceededException(
                Invariant($"A level has {PhaseCount:N0} phases, but the limit is {MaxPhases}. ")
                + "Truncate the levels and solve the finite chain.");
        }

        blocks = new(
            BoundaryCount,
            PhaseCount,
            Read(boundary, BoundaryCount, BoundaryCount, nameof(boundary), isLocal: true),
            Read(boundaryUp, BoundaryCount, PhaseCount, nameof(boundaryUp)),
            Read(boundaryDown, PhaseCount, BoundaryCount, nameof(boundaryDown)),
            Read(up, PhaseCount, PhaseCount, nameof(up)),
            Read(local, PhaseCount, PhaseCount, nameof(local), isLocal: true),
            Read(down, PhaseCount, PhaseCount, nameof(down)));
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
        where T : struct, IScalar<T>
    {
        Elementary.BitsOf<T>(() => "the root of a matrix quadratic");
        Work work = new Work(options, cancellationToken).With(SolverMethod.Auto);
        if (LevelDrift.FindUnstable(blocks, work) is (Rational up, Rational down))
        {
            throw new InvalidChainException(
                $"Far from the boundary the level rises at a mean rate of {up.ToString(6)} and falls at {down.ToString(6)}, "
                + "so there is no stationary distribution. Lower the load.");
        }

        // Doubles are widened, as the error bound grows with the levels that matter.
        return typeof(T) == typeof(WideDouble)
            ? MatrixGeometric<Quad>.Solve<T>(blocks, work)
            : MatrixGeometric<T>.Solve<T>(blocks, work);
    }

    /// <summary>Each double is read as the decimal it prints as.</summary>
    private static Transition<Rational>[] Read(
        Matrix<double> block, int rows, int columns, string name, bool isLocal = false)
    {
        ArgumentNullException.ThrowIfNull(block, name);
        if (block.RowCount != rows || block.ColumnCount != columns)
        {
            throw new InvalidChainException(
                Invariant($"The block '{name}' is {block.RowCount} × {block.ColumnCount}, ")
                + Invariant($"but it must be {rows} × {columns} to fit the two local blocks."));
        }

        List<Transition<Rational>> moves = [];
        foreach ((int from, int to, double rate) in block.EnumerateIndexed(Zeros.AllowSkip))
        {
            if (rate == 0 || (isLocal && from == to))
                continue;
            if (rate < 0 || !double.IsFinite(rate))
            {
                throw new InvalidChainException(
                    Invariant($"The block '{name}' has the rate {rate} at ({from}, {to}). ")
                    + "Rates must be finite and not negative.");
            }

            moves.Add(new(from, to, rate));
        }

        return [.. moves];
    }
}

using static System.FormattableString;

namespace MarkovSolver.Models;

/// <summary>
/// Solves something at every point of a grid, or of one shard of it. It runs on all cores and streams its rows in order, in
/// constant memory. A point that fails gets a row that says why. Immutable.
/// </summary>
/// <example>
/// <code>
/// var grid = new ParameterGrid(ParameterRange.Parse("rho", "0.1:0.1:1.2"), ParameterRange.Of("m", 2, 3, 4));
/// foreach (var row in new Sweep(grid).Run(BuiltInModels.Get("dm1")))
///     Console.WriteLine($"{row.Arguments}: {row.Result["rejectionProbability"]}");
/// </code>
/// </example>
public sealed class Sweep
{
    /// <summary>A sweep, or what is left of one.</summary>
    /// <param name="grid">The points.</param>
    /// <param name="shard">The part of them to solve; by default all.</param>
    /// <param name="firstRow">
    /// How many of those an earlier run has done. A sweep that has begun may go on, whatever its size.
    /// </param>
    /// <exception cref="LimitExceededException">It would pass <see cref="MaxPoints"/> or <see cref="MaxRows"/>.</exception>
    public Sweep(ParameterGrid grid, Shard shard = default, long firstRow = 0)
    {
        ArgumentNullException.ThrowIfNull(grid);
        Grid = grid;
        Shard = shard;
        FirstRow = firstRow;
        ArgumentOutOfRangeException.ThrowIfNegative(firstRow);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(firstRow, RowCount);
        if (firstRow == 0 && (grid.Count > MaxPoints || RowCount > MaxRows))
            throw TooLarge(Invariant($"{grid.Count:N0}"));
    }

    /// <summary>The most points in one run, or in one shard: 100 million.</summary>
    public static long MaxRows => 100_000_000;

    /// <summary>The most points in all shards together: 100 billion.</summary>
    public static long MaxPoints => 1000 * MaxRows;

    /// <summary>The points.</summary>
    public ParameterGrid Grid { get; }

    /// <summary>The part of them that is solved.</summary>
    public Shard Shard { get; }

    /// <summary>How many rows are skipped, as done before.</summary>
    public long FirstRow { get; }

    /// <summary>The number of rows, those included.</summary>
    public long RowCount => Shard.RowCount(Grid.Count);

    /// <summary>A model's measures at each point. The work is done while the rows are read.</summary>
    /// <param name="model">A built-in model, or one's own.</param>
    /// <param name="given">Values for the parameters that are not in the grid.</param>
    /// <param name="measures">The names of the measures wanted; null for all.</param>
    /// <param name="options">
    /// For the solvers. Its progress counts points, and a memory limit holds for all threads together.
    /// </param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ModelParameterException">
    /// A name is unknown, or a value that does not vary is missing or out of range.
    /// </exception>
    public IEnumerable<SweepRow<ModelResult<WideDouble>>> Run(
        ParametricModel model,
        ModelArguments? given = null,
        IEnumerable<string>? measures = null,
        SolverOptions? options = null,
        CancellationToken cancellationToken = default) =>
        Run<WideDouble>(model, given, measures, options, cancellationToken);

    /// <inheritdoc cref="Run(ParametricModel, ModelArguments?, IEnumerable{string}?, SolverOptions?, CancellationToken)"/>
    public IEnumerable<SweepRow<ModelResult<T>>> Run<T>(
        ParametricModel model,
        ModelArguments? given = null,
        IEnumerable<string>? measures = null,
        SolverOptions? options = null,
        CancellationToken cancellationToken = default)
        where T : struct, IScalar<T>
    {
        ArgumentNullException.ThrowIfNull(model);
        given ??= new();
        model.Check(given, [.. Grid.Ranges.Select(range => range.Name)]);
        IReadOnlySet<string>? wanted = model.Selection(measures?.ToHashSet());
        ModelResult<T> Solve(ModelArguments at, SolverOptions each, CancellationToken stop) =>
            model.Solve<T>(at, wanted, each, stop);
        return RunInBatches(Solve, given, options, cancellationToken).SelectMany(batch => batch);
    }

    /// <summary>
    /// Any function at each point, such as the properties of a PRISM model. Rows come in batches of about 20 ms of work,
    /// each of which is worth writing out before the next is awaited.
    /// </summary>
    /// <param name="solve">
    /// Solves a point, with the options and the token that it is given. It is called from several threads.
    /// </param>
    /// <param name="given">Values for the parameters that are not in the grid.</param>
    /// <param name="options">
    /// For the solvers. Its progress counts points, and a memory limit holds for all threads together.
    /// </param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ModelParameterException">A parameter is both given and in the grid.</exception>
    public IEnumerable<IReadOnlyList<SweepRow<TResult>>> RunInBatches<TResult>(
        Func<ModelArguments, SolverOptions, CancellationToken, TResult> solve,
        ModelArguments? given = null,
        SolverOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(solve);
        given ??= new();
        if (Grid.Ranges.FirstOrDefault(range => given.Contains(range.Name)) is { } twice)
            throw new ModelParameterException($"{{{twice.Name}}} has both a value and a range. Give it one of them.");
        var work = new Work(options, cancellationToken);
        return Batches(solve, given, work);
    }

    internal static LimitExceededException TooLarge(string points) => new(
        Invariant($"The sweep has {points} points, but the limit is {MaxRows:N0} in one run or shard, ")
        + Invariant($"and {MaxPoints:N0} in all shards together. Take larger steps."));

    private IEnumerable<IReadOnlyList<SweepRow<TResult>>> Batches<TResult>(
        Func<ModelArguments, SolverOptions, CancellationToken, TResult> solve, ModelArguments given, Work work)
    {
        long left = RowCount - FirstRow;
        var solver = new PointSolver(work, left);
        SweepRow<TResult> Row(long offset, CancellationToken stop)
        {
            long point = Shard.PointOf(FirstRow + offset);
            ModelArguments arguments = Grid.At(point, given.Values);
            try
            {
                return new(point, arguments, solver.Run(each => solve(arguments, each, stop)), null);
            }
            catch (MarkovException failure)
            {
                return new(point, arguments, default, failure);
            }
        }

        long done = FirstRow;
        foreach (SweepRow<TResult>[] batch in OrderedBatches.Of(left, Row, work))
        {
            done += batch.Length;
            work.Report(Invariant($"Sweeping: {done:N0} of {RowCount:N0} points"), (double)done / RowCount);
            yield return batch;
        }
    }
}

using System.Diagnostics;
using System.Security.Cryptography;

namespace MarkovSolver.Cli;

/// <summary>One dimension of a sweep: a column, and its values.</summary>
internal sealed record Dimension(string Name, long Count, Func<long, Cell> At)
{
    public static Dimension Of(ParameterRange axis) => new(axis.Name, axis.Count, index => Cell.Of(axis[index]));

    public static Dimension Of(string name, params string[] texts) => new(name, texts.Length, index => texts[index]);
}

/// <summary>What one point gives, in the order of the sweep's result columns.</summary>
internal sealed record Outcome(Cell[] Results, SolverMethod? Method, WideDouble RelativeErrorBound, string? Note);

/// <summary>A grid of points, each of which becomes a row. The last dimension varies fastest.</summary>
/// <param name="dimensions">The parameters, fixed ones included.</param>
/// <param name="results">The names of what each point gives.</param>
/// <param name="identity">Whatever else the rows depend on.</param>
/// <param name="solve">Solves the point with these indices.</param>
internal sealed class Sweep(IReadOnlyList<Dimension> dimensions, string[] results, string identity, Func<long[], Work, Outcome> solve)
{
    /// <summary>Batches are sized to take about this long: little overhead, and little to lose to a kill.</summary>
    private static readonly TimeSpan BatchTime = TimeSpan.FromMilliseconds(20);

    public IReadOnlyList<Dimension> Dimensions => dimensions;

    public string[] Results => results;

    public string[] Columns { get; } = [.. dimensions.Select(dimension => dimension.Name), .. results, "method", "relativeErrorBound", "error"];

    public long Count { get; } = dimensions.Aggregate(1.0, (count, dimension) => count * dimension.Count) is var total && total <= ParameterRange.MaxCount
        ? (long)total
        : throw new UsageException(Invariant($"The sweep has more than {ParameterRange.MaxCount:N0} points, which is the limit. Take larger steps."));

    /// <summary>The same for two sweeps only if they give the same rows.</summary>
    public string Fingerprint => Convert.ToHexStringLower(SHA256.HashData(Terminal.Utf8.GetBytes(string.Join('\n', [identity, .. Columns]))))[..16];

    public Cell[] Parameters(long point) => [.. IndicesOf(point).Select((index, k) => dimensions[k].At(index))];

    /// <summary>The rows of so many points, in order, a batch at a time. Only a few batches are in flight, so memory stays constant.</summary>
    public IEnumerable<Cell[][]> Run(long count, Func<long, long> pointAt, Work work)
    {
        var each = new Work(work.Options with { Threads = count < work.Threads ? work.Threads : 1, Progress = null, OnNote = null, Cache = new() }, work.Cancellation);
        var pending = new Queue<Task<(Cell[][] Rows, TimeSpan Time)>>();
        var scheduler = new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, work.Threads).ConcurrentScheduler;
        for (long next = 0, size = 1; next < count || pending.Count > 0;)
        {
            for (; next < count && pending.Count < 4 * work.Threads; next += size)
            {
                (long first, long length) = (next, Math.Min(size, count - next));
                pending.Enqueue(Task.Factory.StartNew(() =>
                {
                    long started = Stopwatch.GetTimestamp();
                    return (Counting.Below(length).Select(offset => Row(pointAt(first + offset), each)).ToArray(), Stopwatch.GetElapsedTime(started));
                }, work.Cancellation, TaskCreationOptions.None, scheduler));
            }

            (Cell[][] rows, TimeSpan time) = pending.Dequeue().GetAwaiter().GetResult();
            size = (long)Math.Clamp(rows.Length * (BatchTime / (time + TimeSpan.FromMicroseconds(1))), 1, Math.Min(2 * size, 1000));
            yield return rows;
        }
    }

    private long[] IndicesOf(long point)
    {
        long[] indices = new long[dimensions.Count];
        for (int k = indices.Length - 1; k >= 0; k--)
            (point, indices[k]) = Math.DivRem(point, dimensions[k].Count);
        return indices;
    }

    /// <summary>A point that fails gets a row that says why.</summary>
    private Cell[] Row(long point, Work work)
    {
        work.Cancellation.ThrowIfCancellationRequested();
        try
        {
            Outcome outcome = solve(IndicesOf(point), work);
            return [.. Parameters(point), .. outcome.Results, outcome.Method?.Name(), Printer.BoundCell(outcome.RelativeErrorBound), outcome.Note];
        }
        catch (MarkovException fault)
        {
            return [.. Parameters(point), .. new Cell[results.Length + 2], Terminal.Printable(fault.Message)];
        }
    }
}

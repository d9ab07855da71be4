namespace MarkovSolver.Models;

/// <summary>
/// Lets the points of a study be solved side by side within one memory limit. Each gets an equal share of a limit that was given,
/// and one that does not fit its share is solved again alone. Safe for several threads.
/// </summary>
internal sealed class PointSolver
{
    private readonly SolverOptions alone;
    private readonly SolverOptions? shared;
    private readonly object gate = new();
    private int running;
    private bool isExclusive;

    /// <param name="work">The study's options.</param>
    /// <param name="points">How many there are. With fewer points than threads, the solvers get the threads instead.</param>
    public PointSolver(Work work, long points)
    {
        int threads = points < work.Threads ? work.Threads : 1;
        alone = work.Options with { Threads = threads, Progress = null, OnNote = null, Cache = new() };
        long abreast = Math.Min(points, work.Threads);
        if (abreast > 1 && work.Options.MaxMemory is { } limit)
            shared = alone with { MaxMemory = Math.Max(1, limit / abreast) };
    }

    public TResult Run<TResult>(Func<SolverOptions, TResult> solve)
    {
        if (shared is null)
            return solve(alone);
        try
        {
            return Guarded(solve, shared, needsAll: false);
        }
        catch (LimitExceededException)
        {
            return RunAlone(solve);
        }
    }

    /// <summary>For work that cannot be tried twice, as it draws on a budget.</summary>
    public TResult RunAlone<TResult>(Func<SolverOptions, TResult> solve) =>
        shared is null ? solve(alone) : Guarded(solve, alone, needsAll: true);

    private TResult Guarded<TResult>(Func<SolverOptions, TResult> solve, SolverOptions options, bool needsAll)
    {
        lock (gate)
        {
            while (isExclusive)
                Monitor.Wait(gate);
            isExclusive = needsAll;
            while (needsAll && running > 0)
                Monitor.Wait(gate);
            running++;
        }

        try
        {
            return solve(options);
        }
        finally
        {
            lock (gate)
            {
                running--;
                isExclusive &= !needsAll;
                Monitor.PulseAll(gate);
            }
        }
    }
}

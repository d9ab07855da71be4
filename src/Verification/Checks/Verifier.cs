namespace MarkovSolver.Verification;

/// <summary>Holds every result of the source papers against an independent route: a chain, or else a seeded simulation.</summary>
/// <example><code>bool holds = Verifier.Run().All(result => result.Status != CheckStatus.Failed);</code></example>
public static class Verifier
{
    internal static IReadOnlyList<Check> Checks =>
    [
        .. ImpatienceChecks.All,
        .. LatenessChecks.All,
        .. TwoSpeedChecks.All,
        .. NPolicyChecks.All,
        .. ErlangChecks.All,
        .. KendallChecks.All,
    ];

    /// <summary>Runs all checks, which takes a few seconds and gives the same results every time.</summary>
    public static IReadOnlyList<CheckResult> Run(
        SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        Run(() => Checks, new Work(options, cancellationToken));

    /// <summary>
    /// A single comparison cannot be interrupted, so the checks run aside, and stop unawaited at their next one.
    /// </summary>
    internal static IReadOnlyList<CheckResult> Run(Func<IReadOnlyList<Check>> checks, Work work) =>
        Task.Factory.StartNew(
            () => RunAll(checks(), work), work.Cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default)
            .WaitAsync(work.Cancellation)
            .GetAwaiter()
            .GetResult();

    private static CheckResult[] RunAll(IReadOnlyList<Check> checks, Work work)
    {
        var results = new CheckResult[checks.Count];
        work.For(checks.Count, index =>
        {
            work.Report("Verifying", (double)index / checks.Count);
            results[index] = checks[index].Run(work.Cancellation);
        });
        return results;
    }
}

using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>Runs some checks, as <see cref="Verifier.Run(SolverOptions?, CancellationToken)"/> runs the papers'.</summary>
internal delegate IReadOnlyList<CheckResult> CheckRunner(SolverOptions options, CancellationToken cancellation);

/// <summary>markov verify: every result of the source papers against an independent route.</summary>
internal sealed class VerifyCommand
{
    private static readonly string[] DataColumns =
        ["paper", "formula", "subject", "route", "grid", "points", "worstError", "worstAt", "status", "note"];

    private static readonly string[] TableColumns =
        ["formula", "result", "worst relative error", "gives", "held against", "grid"];

    /// <param name="context">The run.</param>
    /// <param name="checks">Other checks than the papers', for a test that a wrong formula fails.</param>
    public VerifyCommand(Context context, CheckRunner? checks)
    {
        var output = new OutputOptions(Command);
        context.Help[Command] = () => HelpWithExamples.Examples("verify");
        Command.SetAction(parsed =>
        {
            using Destination destination = output.Open(parsed, context);
            CheckRunner run = checks ?? Verifier.Run;
            return destination.Deliver(Build(run(context.Work().Options, context.Cancellation)));
        });
    }

    public Command Command { get; } = new("verify", "Hold every formula of the source papers against an independent route");

    public static Report Build(IReadOnlyList<CheckResult> results)
    {
        int passed = results.Count(result => result.Status == CheckStatus.Passed);
        int failed = results.Count(result => result.Status == CheckStatus.Failed);
        int approximations = results.Count(result => result.Status == CheckStatus.Approximation);
        var report = new Report { Data = new(DataColumns, results.Select(DataRow)) };
        report.Json.Add("passed", passed);
        report.Json.Add("failed", failed);
        report.Json.Add("approximations", approximations);
        report.Json.Nest("checks", report.Data);
        foreach (IGrouping<string, CheckResult> paper in results.GroupBy(result => result.Paper))
            report.Tables.Add(new(TableColumns, paper.Select(TableRow)) { Title = paper.Key });
        report.Footer.AddRange(results.Select(result => result.Note).OfType<string>());
        report.Footer.Add(Invariant(
            $"{passed} checks passed and {failed} failed. {approximations} approximations are listed with their errors."));
        if (results.FirstOrDefault(result => result.Status == CheckStatus.Failed) is { } first)
        {
            report.Failure = $"{first.Paper}, {first.Formula}, differs from the {first.Route} "
                + $"by a relative {first.WorstError.ToString(2)} at {first.WorstAt}.";
        }

        return report;
    }

    private static Cell[] DataRow(CheckResult result) =>
    [
        result.Paper, result.Formula, result.Subject, result.Route, result.Grid, result.Points,
        Cell.Number(result.WorstError.ToString(3)), result.WorstAt,
        result.Status.ToString().ToLowerInvariant(), result.Note,
    ];

    private static Cell[] TableRow(CheckResult result) =>
    [
        result.Formula, result.Status == CheckStatus.Failed ? "FAILED" : result.Status.ToString().ToLowerInvariant(),
        Cell.Number(result.WorstError.ToString(2)), result.Subject, result.Route, result.Grid,
    ];
}

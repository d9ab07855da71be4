using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>--exact and --digits, which choose the scalar that a command runs in.</summary>
internal sealed class Precision
{
    private readonly Option<bool> exact =
        OptionKit.Flag("--exact", "Give exact fractions; input is read exactly, so 0.1 is 1/10");
    private readonly Option<string>? digits;

    public Precision(Command command, bool hasDigits = true)
    {
        digits = hasDigits
            ? OptionKit.Text("--digits", "N", "Give N significant digits, up to 10,000, every one of them right")
            : null;
        command.AddAll(exact, digits);
    }

    /// <summary>Runs a task in the printer's scalar; with --digits, in as many bits as its bound demands.</summary>
    public static TResult Run<TResult>(
        Printer printer, IScalarComputation<TResult> task, Func<TResult, WideDouble> relativeErrorBound) =>
        printer.IsExact ? task.Run<Rational>() : printer.Digits is { } wanted ? PrecisionLadder.Reach(
            wanted, task, relativeErrorBound) : task.Run<WideDouble>();

    public Printer Read(ParseResult parsed, bool isForPeople)
    {
        var printer = new Printer(
            isForPeople, parsed.GetValue(exact), digits is null ? null : parsed.Whole(digits, 1, PrecisionLadder.MaxDigits));
        return printer is { IsExact: true, Digits: not null }
            ? throw new UsageException("--exact and --digits exclude each other. Give one of them.")
            : printer;
    }
}

using System.CommandLine;
using System.Diagnostics;

namespace MarkovSolver.Cli;

/// <summary>markov check: properties in PRISM's syntax.</summary>
internal sealed class CheckCommand : ChainCommand
{
    private readonly Option<string> initial = OptionKit.Text("--initial", "STATES", "The states to answer for; by default the model's initial ones");
    private readonly PropertyOptions properties;

    public CheckCommand(Context context)
        : base(context, new("check", "Answer properties in PRISM's syntax: P, S, R, T and filters"), [.. SolverSettings.ForBalance.Union(SolverSettings.ForTime).Except([SolverMethod.Lu])], listsStates: false)
    {
        properties = new(Command);
        Complete([properties.Property, initial], ["check queue.sm --const K=20 --property 'S=? [ n=K ]'", "check queue.sm queue.props --const K=20"], FiniteExample("--property 'T=? [ F n=8 ]'"));
    }

    /// <summary>A truth value or a number; nothing for a range.</summary>
    public static Cell ValueOf<T>(PropertyResult<T> result, Printer printer) where T : struct, IScalar<T> =>
        result.Value is { } value ? printer.Number(new Bounded<T>(value, result.AbsoluteErrorBound)) : result.Holds;

    protected override Report Answer<T>(Request request)
    {
        (PropertyList all, ChainProperty[] chosen) = properties.Read(request.Parsed);
        long started = Stopwatch.GetTimestamp();
        LabeledChain<T> file = request.Subject.Load<T>(name => PropertyOptions.Uses(all, name));
        TimeSpan build = Stopwatch.GetElapsedTime(started);
        using var checker = new Checker<T>(file, all, request.Work)
        {
            InitialStates = request.Parsed.GetValue(initial) is not { } text ? file.InitialStates
                : new StateText<T>(file, request.Work.Options, request.Work.Cancellation).States(text, initial.Name) is { Count: > 0 } states ? states
                : throw new UsageException($"--initial: no state satisfies {Typed.Quote(text)}."),
        };
        PropertyResult<T>[] results = [.. chosen.Select(checker.Check)];

        var report = new Report();
        report.Notes.AddRange(results.Where(result => result.Note is not null).Select(result => $"{result.Name ?? result.Property.ReplaceLineEndings(" ")}: {result.Note}"));
        Cell End(PropertyResult<T> result, bool isMaximum) => result.Range is var (least, most) ? request.Printer.Number(new Bounded<T>(isMaximum ? most : least, result.AbsoluteErrorBound)) : default;
        Cell Bound(PropertyResult<T> result, WideDouble bound) => result.Holds is null ? Printer.BoundCell(bound) : default;
        report.Data = new(["name", "property", "value", "minimum", "maximum", "method", "relativeErrorBound", "absoluteErrorBound"], results.Select(result => new Cell[]
        {
            result.Name, result.Property, ValueOf(result, request.Printer), End(result, false), End(result, true), result.Method?.Name(), Bound(result, result.RelativeErrorBound), Bound(result, result.AbsoluteErrorBound),
        }));
        report.Json.AddRange(new Fields { { "stateCount", file.Chain.StateCount }, ("seconds", Distributions.Seconds(build, Stopwatch.GetElapsedTime(started) - build)), ("results", report.Data) });
        report.Heading.Add($"{request.Subject.Title}: {Subject.Size(file.Chain)}.");
        report.Tables.Add(new(["property", "value", "absolute error", "method"], results.Select(result => new Cell[]
        {
            (result.Name is null ? "" : result.Name + ": ") + result.Property.ReplaceLineEndings(" "),
            result.Range is null ? ValueOf(result, request.Printer) : new(CellKind.QuotedNumber, $"[{End(result, false).Text}, {End(result, true).Text}]"),
            Bound(result, result.AbsoluteErrorBound), result.Method?.Name(),
        }))
        { Optional = 1 });
        return report;
    }
}

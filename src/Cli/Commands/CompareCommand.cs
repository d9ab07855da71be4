using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>markov compare: the errors of approximations over a grid, or the verdicts on a printed table.</summary>
internal sealed class CompareCommand
{
    /// <summary>The options of the table reader that a printed table has a use for.</summary>
    private static readonly string[] ForPrinted =
        ["--sheet", "--range", "--where", "--value-column", "--encoding", "--delimiter", "--decimal-mark"];

    private readonly Option<string> measure = OptionKit.Text("--measure", "NAME", "The measure to compare");

    private readonly Option<string[]> approximation =
        OptionKit.Many("--approximation", "NAMES|all", "Named approximations, or all that were made for the queue");

    private readonly Option<string[]> formula = OptionKit.Many(
        "--formula", "NAME=EXPRESSION", "Your own formula, such as 'mine=(ca2+cs2)/2 * exact(M/M/c)'; repeat it for more");

    private readonly Option<string> printed =
        OptionKit.Text("--printed", "FILE", "A printed table, to be recomputed and judged cell by cell");

    private readonly Option<bool> list = OptionKit.Flag("--list", "Show the named approximations");

    private readonly Option<string> error =
        OptionKit.Choice("--error", ["relative", "absolute"], "The errors that grids and plots show; relative by default");

    private readonly Option<string> plotKind = OptionKit.Choice(
        "--plot-kind", ["curves", "map", "best"], "Error curves, a heat map, or which approximation is best where");

    private readonly Context context;
    private readonly OutputOptions output;
    private readonly Precision precision;
    private readonly SolverSettings settings;
    private readonly FileOptions file;
    private readonly PropertyOptions properties;

    public CompareCommand(Context context)
    {
        this.context = context;
        Command.AddAll(measure, approximation, formula, printed, list, error);
        output = new(Command, "the errors");
        Command.AddAll(plotKind);
        precision = new(Command);
        settings = new(Command, SolverSettings.ForBalance);
        file = new(Command);
        foreach (Option option in Command.Options.Where(option => ForPrinted.Contains(option.Name)))
            option.Recursive = true;
        properties = new(Command);
        properties.Property.Recursive = false;
        Command.AddAll(properties.Property);
        Command.SetAction(parsed => Run(parsed, null));
        context.Help[Command] = Help;
        foreach (ModelDeclaration declaration in context.Models)
        {
            var model = new ModelOptions(declaration, Command)
            {
                MayLackParameters = parsed => parsed.GetValue(printed) is not null,
            };
            model.Command.SetAction(parsed => Run(parsed, model));
            context.Help[model.Command] = () => $"{HelpWithExamples.Measures(declaration)}\n{Help()}";
        }
    }

    public Command Command { get; } =
        new("compare", "Show how wrong approximations are over a grid of parameters, or check a printed table");

    private static string Help() =>
        "Any number may be a list (2,5,10) or a range (0.5:0.1:0.9). A formula may use the model's parameters,\n"
        + "rho, lambda, mu, c, K, ca2 and cs2, the usual functions, and exact(QUEUE) for another queue's measure.\n\n"
        + HelpWithExamples.Examples(
            "compare M/D/c --servers 2,5,10 --rho 0.5:0.1:0.9 --measure meanWait --approximation all",
            "compare M/E2/4 --rho 0.5:0.1:0.9 --measure meanWait --formula 'mine=(ca2+cs2)/2 * exact(M/M/c)'",
            "compare --list");

    private int Run(ParseResult parsed, ModelOptions? model)
    {
        WorkOrder work = context.Work(settings.Read(parsed));
        using Destination destination = output.Open(parsed, context);
        if (parsed.GetValue(list))
            return destination.Deliver(ApproximationList.Build(parsed.GetValue(measure)));
        Printer printer = precision.Read(parsed, destination.IsForPeople);
        ComparisonSubject subject = Subject(parsed, model, work);
        return destination.Deliver(parsed.GetValue(printed) is { } path
            ? Check(parsed, subject, path, printer, work)
            : Compare(parsed, subject, printer, work, destination.HasPlot));
    }

    private ComparisonSubject Subject(ParseResult parsed, ModelOptions? model, WorkOrder work)
    {
        if (model is not null)
            return ComparisonSubject.Of(model, parsed.GetValue(measure), parsed, work);
        var family = new PrismFamily(file, properties, parsed, context, work);
        if (parsed.GetValue(measure) is not null)
            throw new UsageException("--measure is for the built-in models. For a PRISM model, give --property.");
        if (parsed.GetValue(printed) is null)
            family.RequireConstants();
        return ComparisonSubject.Of(family);
    }

    private Report Compare(ParseResult parsed, ComparisonSubject subject, Printer printer, WorkOrder work, bool hasPlot)
    {
        Approximation[] chosen = Chosen(parsed, () => Approximations.For(subject.Comparison, subject.Grid));
        if (chosen.Length == 0)
        {
            throw new UsageException(Names(parsed).Length == 0
                ? "There is nothing to compare. Give --approximation all, a --formula, or a --printed table."
                : $"No named approximation was made for {subject.Comparison.Measure} of this model. "
                    + "See 'markov compare --list', and name one or give a --formula.");
        }

        var style = new ComparisonStyle(printer, IsRelative: parsed.GetValue(error) != "absolute");
        if (hasPlot)
            style = style with { Plot = ComparisonCharts.Choose(parsed.GetValue(plotKind), subject.Grid, chosen.Length) };
        return Precision.Run(printer, new Comparing(subject, chosen, style, work), outcome => outcome.Bound).Report;
    }

    private Report Check(ParseResult parsed, ComparisonSubject subject, string path, Printer printer, WorkOrder work)
    {
        const string Cure = "A printed table is held against one approximation, or against the exact values. Name one, or none.";
        Approximation[] chosen = Chosen(parsed, () => throw new UsageException(Cure));
        if (chosen.Length > 1)
            throw new UsageException(Cure);
        if (!File.Exists(path))
            throw new UsageException($"--printed: there is no file '{path}'.");
        IReadOnlyList<PrintedValue> table =
            PrintedTableFile.Read(path, subject.Comparison.Measure, file.Read(parsed, work), work.Cancellation);
        var task = new Checking(subject.AtOnePoint(), table, chosen.SingleOrDefault(), printer, work);
        return Precision.Run(printer, task, report => report.ComputedErrorBound);
    }

    private string[] Names(ParseResult parsed) =>
        [.. (parsed.GetValue(approximation) ?? []).SelectMany(names => names.Split(',', StringSplitOptions.TrimEntries))];

    private Approximation[] Chosen(ParseResult parsed, Func<IEnumerable<Approximation>> all) =>
    [
        .. Names(parsed).SelectMany(name => name == "all" ? all() : [Approximations.Get(name)]).Distinct(),
        .. (parsed.GetValue(formula) ?? []).Select(Approximation.Parse),
    ];

    private sealed class Comparing(ComparisonSubject subject, Approximation[] chosen, ComparisonStyle style, WorkOrder work)
        : IScalarComputation<(Report Report, WideDouble Bound)>
    {
        public (Report Report, WideDouble Bound) Run<T>() where T : struct, IScalar<T>
        {
            ComparisonResult<T> result = subject.Comparison.Run<T>(subject.Grid, chosen, work.Options, work.Cancellation);
            return (new ComparisonReport<T>(subject, result, style).Build(), result.RelativeErrorBound);
        }
    }

    private sealed class Checking(
        ComparisonSubject subject, IReadOnlyList<PrintedValue> table, Approximation? against, Printer printer, WorkOrder work)
        : IScalarComputation<Report>
    {
        public Report Run<T>() where T : struct, IScalar<T>
        {
            IReadOnlyList<PrintedCell<T>> cells = subject.Comparison.Check<T>(table, against, work.Options, work.Cancellation);
            return new PrintedReport<T>(subject, cells, against, printer).Build();
        }
    }
}

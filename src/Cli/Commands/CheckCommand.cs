using System.CommandLine;
using System.Diagnostics;

namespace MarkovSolver.Cli;

/// <summary>markov check: properties in PRISM's syntax.</summary>
internal sealed class CheckCommand : ChainCommand
{
    private const string Summary = "Answer properties in PRISM's syntax: P, S, R, T, E, A and filters";

    private readonly Option<string> initial =
        OptionKit.Text("--initial", "STATES", "The states to answer for; by default the model's initial ones");

    private readonly PropertyOptions properties;

    public CheckCommand(Context context)
        : base(context, new("check", Summary), Methods(), listsStates: false)
    {
        properties = new(Command);
        Complete(
            [properties.Property, initial],
            ["check queue.sm --const K=20 --property 'S=? [ n=K ]'", "check queue.sm queue.props --const K=20"],
            FiniteExample("--property 'T=? [ F n=8 ]'"));
    }

    /// <summary>A truth value or a number; nothing for a range.</summary>
    public static Cell ValueOf<T>(PropertyResult<T> result, Printer printer) where T : struct, IScalar<T> =>
        CellOf(result.Number, result.Holds, printer);

    protected override Report Answer<T>(Request request)
    {
        PropertyList chosen = properties.Choose(request.Parsed);
        long started = Stopwatch.GetTimestamp();
        LabeledChain<T> file = request.Subject.Load<T>(chosen.UsesConstant);
        TimeSpan build = Stopwatch.GetElapsedTime(started);
        IReadOnlyList<PropertyResult<T>> results =
            file.Check(chosen, InitialStates(request, file), request.Work.Options, request.Work.Cancellation);
        TimeSpan solve = Stopwatch.GetElapsedTime(started) - build;

        Row[] rows = [.. results.Select(result => RowOf(result, file.Chain.States, request.Printer))];
        var report = new Report();
        report.Heading.Add($"{request.Subject.Title}: {Subject.Size(file.Chain)}.");
        report.Notes.AddRange(rows.Where(row => row.Note is not null).Select(row => $"{row.Name ?? row.Line}: {row.Note}"));
        if (results.Any(result => result.Range is not null && result.Note is not null))
            report.Notes.Add("--initial chooses the state to start in.");
        report.Data = new(
            ["name", "property", "value", "minimum", "maximum", "method", "relativeErrorBound", "absoluteErrorBound"],
            rows.Select(row => row.ForPrograms()));
        report.Json.Add("stateCount", file.Chain.StateCount);
        report.Json.Nest("seconds", Distributions.Seconds(build, solve));
        report.Json.Nest("results", report.Data);
        string[] headings = ["property", "value", "absolute error", "method"];
        report.Tables.Add(new(headings, rows.Select(row => row.ForPeople())) { Optional = 1 });
        AddPrinted(report, [.. rows.Where(row => row.Printed is not null)], request.Destination);
        return report;
    }

    private static SolverMethod[] Methods() =>
        [.. SolverSettings.ForBalance.Union(SolverSettings.ForTime).Except([SolverMethod.Lu])];

    private static Cell CellOf<T>(Bounded<T>? number, bool? holds, Printer printer) where T : struct, IScalar<T> =>
        number is { } value ? printer.NumberBesideBound(value) : holds;

    private static Row RowOf<T>(PropertyResult<T> result, IReadOnlyList<string> states, Printer printer)
        where T : struct, IScalar<T> =>
        new(result.Name, result.Property, result.Method?.Name(), result.Note)
        {
            Value = ValueOf(result, printer),
            Minimum = CellOf(result.Minimum, null, printer),
            Maximum = CellOf(result.Maximum, null, printer),
            IsNumeric = result.Holds is null,
            Printed = result.Printed?.Select(printed =>
            {
                Cell value = CellOf(printed.Number, printed.Holds, printer);
                Cell bound = printed.Holds is null ? Printer.BoundCell(value.AbsoluteErrorBound) : default;
                return new Cell[] { states[printed.State], value, bound };
            }),
        };

    /// <summary>What the print filters list. CSV has room for one table only, and gets a note instead.</summary>
    private static void AddPrinted(Report report, Row[] rows, Destination destination)
    {
        if (rows.Length == 0)
            return;
        IEnumerable<Cell[]> all =
            rows.SelectMany(row => row.Printed!, (row, cells) => (Cell[])[row.Name, row.Property, .. cells]);
        report.Json.Nest("printed", new Table(["name", "property", "state", "value", "absoluteErrorBound"], all));
        foreach (Row row in rows)
        {
            report.Tables.Add(new(["state", "value", "absolute error"], row.Printed!) { Title = row.Title });
            if (destination.Format == OutputFormat.Csv)
                report.Notes.Add($"{row.Name ?? row.Line}: CSV leaves out the values that it prints. Use JSON or a table.");
        }
    }

    private IReadOnlyList<int>? InitialStates<T>(Request request, LabeledChain<T> file) where T : struct, IScalar<T>
    {
        if (request.Parsed.GetValue(initial) is not { } text)
            return null;
        IReadOnlyList<int> states = request.Subject.TextOf(file).States(text, initial.Name);
        return states.Count > 0 ? states : throw new UsageException($"--initial: no state satisfies {Typed.Quote(text)}.");
    }

    /// <summary>A result, spelt out. Its bounds are those of its cells, which cover the decimals that are printed.</summary>
    private sealed record Row(string? Name, string Property, string? Method, string? Note)
    {
        public Cell Value { get; init; }

        public Cell Minimum { get; init; }

        public Cell Maximum { get; init; }

        public bool IsNumeric { get; init; }

        /// <summary>A state, a value and a bound, for each that a filter prints.</summary>
        public IEnumerable<Cell[]>? Printed { get; init; }

        public string Line => Property.ReplaceLineEndings(" ");

        public string Title => Name is null ? Line : $"{Name}: {Line}";

        public Cell[] ForPrograms() =>
        [
            Name, Property, Value, Minimum, Maximum, Method,
            Bound(cell => cell.RelativeErrorBound), Bound(cell => cell.AbsoluteErrorBound),
        ];

        public Cell[] ForPeople()
        {
            Cell shown = Value.Kind == CellKind.Empty ? new(CellKind.QuotedNumber, $"[{Minimum.Text}, {Maximum.Text}]") : Value;
            return [Title, shown, Bound(cell => cell.AbsoluteErrorBound), Method];
        }

        private Cell Bound(Func<Cell, WideDouble> bound) =>
            IsNumeric ? Printer.BoundCell(new[] { Value, Minimum, Maximum }.Max(bound)) : default;
    }
}

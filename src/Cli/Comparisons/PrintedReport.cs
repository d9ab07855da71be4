namespace MarkovSolver.Cli;

/// <summary>A printed table with a verdict on each cell, and the right value beside each that is not right.</summary>
internal sealed class PrintedReport<T>(
    ComparisonSubject subject, IReadOnlyList<PrintedCell<T>> cells, Approximation? against, Printer printer)
    where T : struct, IScalar<T>
{
    private static readonly string[] Results = ["printed", "exact", "rounded", "verdict", "note"];

    private readonly ComparisonStyle style = new(printer, IsRelative: false);

    /// <summary>The table's own parameters come first at each point, in its order.</summary>
    private string[] Varying => field ??= [.. cells[0].Parameters.Names.Take(cells[0].Printed.Parameters.Count)];

    private PointGrid Grid => field ??= Varying.Length > 1
        ? new([.. cells.Select(cell => cell.Parameters)], Varying[..^1], Varying[^1])
        : new([.. cells.Select(cell => cell.Parameters)], Varying, null);

    private string Truth => against is null ? "the exact values" : against.Name;

    public Report Build()
    {
        var data = new Table(
            [.. subject.Parameters(cells[0].Parameters).Select(parameter => parameter.Name), .. Results],
            cells.Select(
                cell => (Cell[])[.. subject.Parameters(cell.Parameters).Select(field => (Cell)field.Value), .. Spelt(cell)]));
        var report = new Report { Data = data, Chart = Map, UsesBooktabs = true };
        report.Heading.Add($"{subject.Title}: a printed table of {subject.Comparison.Measure}, against {Truth}.");
        report.Json.Add("model", subject.Name);
        report.Json.Add("measure", subject.Comparison.Measure);
        if (against is not null)
            report.Json.Add("approximation", against.Name);
        IEnumerable<WideDouble> bounds = cells.Select(cell => cell.Exact?.RelativeErrorBound ?? 0).Where(bound => bound < 1);
        report.StateAccuracy(new(printer, bounds.DefaultIfEmpty().Max()));
        report.Json.Nest("cells", cells.Select(Json));
        Fields counts = [];
        foreach (PrintedVerdict verdict in Enum.GetValues<PrintedVerdict>())
            counts.Add(Name(verdict)!, Count(verdict));
        report.Json.Nest("verdicts", counts);
        report.Tables.AddRange(Tables());
        report.Footer.Add(
            Invariant($"Of {Printer.Count(cells.Count, "cell")}: {Count(PrintedVerdict.Right):N0} right, ")
            + Invariant($"{Count(PrintedVerdict.LastDigit):N0} one off in the last digit, ")
            + Invariant($"{Count(PrintedVerdict.Wrong):N0} wrong."));
        if (cells.FirstOrDefault(cell => cell.Verdict is null) is { } open)
            report.Notes.Add(
                $"No verdict on {Printer.Count(Count(null), "cell")}, first at {Grid.Describe(open.Parameters)}. {open.Note}");
        if (cells.Any(cell => cell.IsOutsideDomain))
            report.Notes.Add($"{against} was made for {against!.Domain}, and is used outside that.");
        return report;
    }

    private static string? Name(PrintedVerdict? verdict) => verdict switch
    {
        PrintedVerdict.Right => "right",
        PrintedVerdict.LastDigit => "lastDigit",
        PrintedVerdict.Wrong => "wrong",
        _ => null,
    };

    /// <summary>With as many places as the table has.</summary>
    private static Cell AsPrinted(Rational? number, PrintedValue printed) =>
        number is { } value ? Cell.Number(printed.Spell(value)) : default;

    private int Count(PrintedVerdict? verdict) => cells.Count(cell => cell.Verdict == verdict);

    private Cell[] Spelt(PrintedCell<T> cell) =>
    [
        AsPrinted(cell.Printed.Value, cell.Printed), style.Value(cell.Exact), AsPrinted(cell.Rounded, cell.Printed),
        Name(cell.Verdict), cell.Note is null ? null : Flags.Spell(cell.Note),
    ];

    private Fields Json(PrintedCell<T> cell)
    {
        Fields fields = [("parameters", subject.Parameters(cell.Parameters))];
        foreach ((string name, Cell value) in Results.Zip(Spelt(cell)).SkipLast(cell.Note is null ? 1 : 0))
            fields.Add(name, value);
        return fields;
    }

    private IEnumerable<Table> Tables()
    {
        Cell Marked(int index)
        {
            PrintedCell<T> cell = cells[index];
            string mark =
                cell.Verdict switch { PrintedVerdict.Right => "", PrintedVerdict.LastDigit => "*", null => "?", _ => "**" };
            return new(CellKind.QuotedNumber, mark + cell.Printed.Spell(cell.Printed.Value));
        }

        Table grid = Grid.Pivot("As printed: ** is wrong, and * is one off in the last digit", "printed", Marked);
        yield return Grid.Across is null || Varying.Length > 2
            ? grid
            : grid with { Columns = [$@"{Varying[0]}\{Varying[1]}", .. Grid.ColumnLabels] };
        IEnumerable<Cell[]> faulty =
            from cell in cells
            where cell.Verdict is PrintedVerdict.Wrong or PrintedVerdict.LastDigit
            orderby cell.Verdict descending
            let spelt = Spelt(cell)
            let verdict = cell.Verdict == PrintedVerdict.Wrong ? "wrong" : "last digit"
            select (Cell[])[.. Varying.Select(name => Cell.Of(cell.Parameters[name])), spelt[0], spelt[2], spelt[1], verdict];
        if (faulty.Any())
            yield return new(
                [.. Varying, "printed", "should be", against?.Name ?? "exact", "verdict"], faulty)
            { Title = "Corrections" };
    }

    private ChoiceMap Map()
    {
        (string?, string) At(int row, int column) => Grid[row, column] is { } at
            ? (cells[at].Verdict switch { PrintedVerdict.LastDigit => "last digit", var other => Name(other) },
                Spelt(cells[at])[0].Text)
            : (null, "");
        string title = $"Printed {subject.Comparison.Measure} of {subject.Title}, against {Truth}";
        return new(title, Grid.Across ?? "", string.Join(", ", Grid.Down), Grid.ColumnLabels, Grid.RowLabels, At)
        {
            MostLabelledColumns = 30,
            Grades = ["right", "last digit", "wrong"],
        };
    }
}

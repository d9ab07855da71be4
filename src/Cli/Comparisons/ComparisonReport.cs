namespace MarkovSolver.Cli;

/// <summary>A comparison as grids and a ranking for people, and in long form for programs.</summary>
internal sealed class ComparisonReport<T>(ComparisonSubject subject, ComparisonResult<T> result, ComparisonStyle style)
    where T : struct, IScalar<T>
{
    private const int MostNotes = 8;

    private static readonly string[] Numbers = ["exact", "value", "error", "relativeError"];

    private readonly ComparisonCell<T>[][] points = [.. result.Cells.Chunk(result.Approximations.Count)];

    public ComparisonCharts<T> Charts => new(subject, points, Grid, style);

    /// <summary>A row for each cell.</summary>
    public Table Data => new(
        [.. subject.Parameters(points[0][0].Parameters).Select(parameter => parameter.Name), "approximation", .. Numbers, "note"],
        result.Cells.Select(cell => (Cell[])
        [
            .. subject.Parameters(cell.Parameters).Select(parameter => (Cell)parameter.Value),
            cell.Approximation.Name, .. Spelt(cell), Note(cell),
        ]));

    private PointGrid Grid => field ??= PointGrid.Of(subject.Grid, Array.ConvertAll(points, point => point[0].Parameters));

    private string Measure => subject.Comparison.Measure;

    private IEnumerable<ComparisonSummary<T>> Ranking => style.IsRelative
        ? result.Summary
        : result.Summary.OrderBy(summary =>
            summary.Worst?.Error is { } worst ? WideDouble.Abs(worst.Value.ToWideDouble()) : WideDouble.PositiveInfinity);

    public Report Build()
    {
        var report = new Report { Data = Data, Chart = () => Charts.Draw(), UsesBooktabs = true };
        report.Heading.Add($"{subject.Title}: {Measure}, and the {style.ErrorName} of each approximation.");
        report.Json.Add("model", subject.Name);
        report.Json.Add("measure", Measure);
        IEnumerable<Bounded<T>> numbers = result.Cells.SelectMany(cell => new[] { cell.Exact, cell.Value }).OfType<Bounded<T>>();
        WideDouble bound = numbers.Select(number => number.RelativeErrorBound).Where(each => each < 1).DefaultIfEmpty().Max();
        report.StateAccuracy(new(style.Printer, bound));
        report.Json.Nest("cells", result.Cells.Select(Json));
        report.Json.Nest("summary", Ranking.Select(Json));
        report.Tables.AddRange(Tables());
        report.Notes.AddRange(DomainNotes().Concat(GapNotes()));
        if (result.Cells.All(cell => cell.Exact is null))
            report.Failure = "No point could be solved.";
        return report;
    }

    private static string? Note(ComparisonCell<T> cell) =>
        cell.Note is { } note ? Flags.Spell(note) : cell.IsOutsideDomain ? $"It was made for {cell.Approximation.Domain}." : null;

    private static string Side(ComparisonSummary<T> summary) => summary.Side switch
    {
        ErrorSide.Over => "over",
        ErrorSide.Under => "under",
        ErrorSide.Both => "both",
        _ => "none",
    };

    private Cell[] Spelt(ComparisonCell<T> cell) =>
    [
        style.Value(cell.Exact), style.Value(cell.Value),
        style.Error(cell.Error, isRelative: false, isSigned: true),
        style.Error(cell.RelativeError, isRelative: true, isSigned: true),
    ];

    private Fields Json(ComparisonCell<T> cell)
    {
        Fields fields = [("parameters", subject.Parameters(cell.Parameters))];
        fields.Add("approximation", cell.Approximation.Name);
        foreach ((string name, Cell number) in Numbers.Zip(Spelt(cell)))
            fields.Add(name, number);
        if (Note(cell) is { } note)
            fields.Add("note", note);
        return fields;
    }

    private Fields Json(ComparisonSummary<T> summary)
    {
        object At(ComparisonCell<T>? cell) => cell is null ? default(Cell) : subject.Parameters(cell.Parameters);
        Fields fields = [];
        fields.Add("approximation", summary.Approximation.Name);
        fields.Add("worstRelativeError", style.Value(summary.WorstRelative?.RelativeError));
        fields.Nest("worstAt", At(summary.WorstRelative));
        fields.Add("meanRelativeError", style.Value(summary.MeanRelativeError));
        fields.Add("worstError", style.Value(summary.Worst?.Error));
        fields.Nest("worstErrorAt", At(summary.Worst));
        fields.Add("meanError", style.Value(summary.MeanError));
        fields.Add("side", Side(summary));
        fields.Add("points", summary.Count);
        return fields;
    }

    private IEnumerable<Table> Tables()
    {
        if (points.Length == 1 || style.IsFull)
        {
            IEnumerable<string> varying = Grid.Down.Append(Grid.Across).OfType<string>();
            Cell[] Row(ComparisonCell<T> cell) =>
                [.. varying.Select(name => Cell.Of(cell.Parameters[name])), cell.Approximation.Name,
                    .. Spelt(cell).Select(Filled(cell))];
            yield return new(
                [.. varying, "approximation", "exact", "value", "error", "relative error"], result.Cells.Select(Row));
        }
        else if (Grid.Across is null)
        {
            Cell[] Row(ComparisonCell<T>[] point) =>
                [.. Grid.Down.Select(name => Cell.Of(point[0].Parameters[name])), Exact(point), .. point.Select(Error)];
            yield return new([.. Grid.Down, "exact", .. result.Approximations.Select(each => each.Name)], points.Select(Row));
        }
        else
        {
            yield return Grid.Pivot($"Exact {Measure}", "exact", at => Exact(points[at]));
            foreach ((int index, Approximation approximation) in result.Approximations.Index())
                yield return Grid.Pivot($"{approximation}: {style.ErrorName}", "error", at => Error(points[at][index]));
        }

        if (points.Length > 1)
            yield return Summary();
    }

    /// <summary>A missing number says so.</summary>
    private static Func<Cell, Cell> Filled(ComparisonCell<T> cell) => number =>
        number.Kind != CellKind.Empty ? number : new(CellKind.QuotedNumber, cell.Exact is null ? "none" : "undefined");

    private Cell Exact(ComparisonCell<T>[] point) => Filled(point[0])(style.Value(point[0].Exact));

    private Cell Error(ComparisonCell<T> cell) => Filled(cell)(style.Error(style.ErrorOf(cell)));

    private Table Summary()
    {
        Cell[] Row(ComparisonSummary<T> summary)
        {
            ComparisonCell<T>? worst = style.IsRelative ? summary.WorstRelative : summary.Worst;
            string side = summary.Side switch
            {
                ErrorSide.Over => "never too low",
                ErrorSide.Under => "never too high",
                ErrorSide.Both => "both ways",
                _ => summary.Count == 0 ? "undefined" : "no error found",
            };
            return
            [
                summary.Approximation.Name,
                worst is null ? default : style.Error(style.ErrorOf(worst)),
                style.Error(style.IsRelative ? summary.MeanRelativeError : summary.MeanError, isSigned: false),
                side,
                worst is null || summary.Side == ErrorSide.None ? "" : Grid.Describe(worst.Parameters),
            ];
        }

        return new(["approximation", "worst", "mean size", "errs", "worst at"], Ranking.Select(Row))
        {
            Title = $"Ranked by the worst {style.ErrorName}",
        };
    }

    private IEnumerable<string> DomainNotes() =>
        from cell in result.Cells
        where cell.IsOutsideDomain
        group cell by cell.Approximation into outside
        select Invariant(
            $"{outside.Key} was made for {outside.Key.Domain}, and is used outside that at {Share(outside.Count())}.");

    private IEnumerable<string> GapNotes()
    {
        IEnumerable<ComparisonCell<T>> gaps = points.SelectMany(
            point => point[0].Exact is null ? point.Take(1) : point.Where(cell => cell.Note is not null));
        return
        (
            from cell in gaps
            group cell by (cell.Exact is null ? Measure : cell.Approximation.Name) into lacking
            let first = lacking.First()
            let place = points.Length == 1 ? "" : $", first at {Grid.Describe(first.Parameters)}"
            select $"{lacking.Key} lacks a number at {Share(lacking.Count())}{place}. {first.Note}"
        ).Take(MostNotes);
    }

    private string Share(int count) => Invariant($"{count:N0} of {Printer.Count(points.Length, "point")}");
}

namespace MarkovSolver.Cli;

/// <summary>One of the figures that 'markov figures' writes, with the data behind it.</summary>
internal sealed record Figure(string Name, string Caption, Chart Chart, Table Data, bool IsLogarithmic = false)
{
    public static IEnumerable<Figure> All(WorkOrder work)
    {
        var table = new ErrorTableReport(new(), Printer.ForPrograms, work);
        Table data = WithBounds(table.Data);
        yield return new(
            "table1",
            "Table I of Cosmetatos and Prastacos (1985): the error of their formula (20) for the share of customers lost in "
            + $"D/M/1;m, in percentage points. {table.Matches}",
            table.ErrorMap(),
            data);
        yield return new(
            "table1-relative-error",
            "The same errors, relative to the exact value. Where the formula clamps to zero it is 100% off.",
            table.RelativeErrorMap(),
            data);
        foreach (PaperFigure figure in PaperFigure.All(work.Cancellation))
            yield return Of(figure);
        foreach (Figure figure in MultiServer(work))
            yield return figure;
    }

    /// <summary>
    /// The classic approximations of the mean wait, for a service that varies less than the exponential and one that varies more.
    /// </summary>
    private static IEnumerable<Figure> MultiServer(WorkOrder work)
    {
        var loads = ParameterRange.Parse("rho", "0.3:0.05:0.95");
        var style = new ComparisonStyle(Printer.ForPrograms, IsRelative: true);
        ComparisonReport<WideDouble> Compare(string queue, params ParameterRange[] ranges)
        {
            var grid = new ParameterGrid(ranges);
            var waits = new ModelComparison(BuiltInModels.Get(queue), "meanWait");
            ComparisonResult<WideDouble> result =
                waits.Run(grid, Approximations.For(waits, grid), work.Options, work.Cancellation);
            return new(new(queue, waits, grid, []), result, style);
        }

        ComparisonReport<WideDouble> regular = Compare("M/E2/10", loads);
        yield return new(
            "multi-server-errors",
            "The relative errors of the classic approximations of the mean wait in M/E2/10. All improve in heavy traffic.",
            regular.Charts.Curves(),
            WithBounds(regular.Data),
            IsLogarithmic: true);
        ComparisonReport<WideDouble> variable =
            Compare("M/H2/c", loads, ParameterRange.Of("servers", 2, 3, 5, 10, 20), ParameterRange.Of("service-scv", 4));
        yield return new(
            "multi-server-best",
            "Which of them is closest in M/H2/c, and its relative error, with cs2 = 4.",
            variable.Charts.Best(),
            WithBounds(variable.Data));
    }

    private static Figure Of(PaperFigure figure)
    {
        IEnumerable<Curve> curves =
            from curve in figure.Curves
            select new Curve(curve.Name, curve.Points.Select(point => (point.X.ToDouble(), point.Y.Value)));
        IEnumerable<Cell[]> rows =
            from curve in figure.Curves
            from point in curve.Points
            select new[] { curve.Name, Cell.Of(point.X), Printer.ForPrograms.Number(point.Y) };
        var chart = new LineChart(figure.Title, figure.X.Label, figure.Y.Label, [.. curves]);
        Table data = WithBounds(new(["curve", figure.X.Name, figure.Y.Name], rows));
        return new(figure.Name, figure.Caption, chart, data, figure.Y.IsLogarithmic);
    }

    /// <summary>A file has no notes, so each row ends with the bound of its numbers.</summary>
    private static Table WithBounds(Table table) => new(
        [.. table.Columns, "relativeErrorBound"],
        table.Rows.Select(row => (Cell[])[.. row, Printer.BoundCell(row.Max(cell => cell.RelativeErrorBound))]));
}

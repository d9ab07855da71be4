namespace MarkovSolver.Cli;

internal enum ComparisonPlot
{
    Curves,
    Map,
    Best,
}

/// <summary>Chooses the plot of a comparison, before the work is done.</summary>
internal static class ComparisonCharts
{
    public static ComparisonPlot Choose(string? asked, ParameterGrid grid, int approximations)
    {
        int varying = grid.Ranges.Count(range => range.Count > 1);
        if (varying == 0)
            throw new UsageException("--plot needs a parameter that varies, such as --rho 0.5:0.1:0.9.");
        return asked switch
        {
            "map" when approximations > 1 =>
                throw new UsageException("--plot-kind map draws one approximation. Name just one, or draw 'curves' or 'best'."),
            null when varying == 1 => ComparisonPlot.Curves,
            null => approximations == 1 ? ComparisonPlot.Map : ComparisonPlot.Best,
            _ => Enum.Parse<ComparisonPlot>(asked, ignoreCase: true),
        };
    }
}

/// <summary>The plots of a comparison.</summary>
internal sealed class ComparisonCharts<T>(
    ComparisonSubject subject, ComparisonCell<T>[][] points, PointGrid grid, ComparisonStyle style)
    where T : struct, IScalar<T>
{
    private const int MostCurves = 10;

    private readonly ComparisonStyle brief = style with { Printer = new(IsForPeople: true, IsExact: false, Digits: null) };

    private string Axis => style.IsRelative ? "relative error (%)" : "error";

    private string Of => $"{subject.Comparison.Measure} of {subject.Title}";

    public Chart Draw() => style.Plot switch
    {
        ComparisonPlot.Map => Map(),
        ComparisonPlot.Best => Best(),
        _ => Curves(),
    };

    /// <summary>
    /// Along the longest parameter. One approximation has a curve for each value of the others, and several have their worst.
    /// </summary>
    public LineChart Curves()
    {
        ParameterRange[] varying =
            [.. subject.Grid.Ranges.Where(range => range.Count > 1).OrderByDescending(range => range.Count)];
        string x = varying[0].Name;
        string others = string.Join(", ", varying[1..].Select(range => range.Name));
        bool isFamily = points[0].Length == 1 && varying.Length > 1 && points.Length / varying[0].Count <= MostCurves;
        string Name(ComparisonCell<T> cell) => isFamily
            ? string.Join(", ", varying[1..].Select(range => cell.Parameters[range.Name].Typed()))
            : cell.Approximation.Name;
        Curve[] curves =
        [
            .. from cell in points.SelectMany(point => point)
               where Height(cell) is not null
               group cell by Name(cell) into curve
               let worst = curve.GroupBy(cell => cell.Parameters[x], cell => Height(cell)!.Value).OrderBy(place => place.Key)
               select new Curve(curve.Key, [.. worst.Select(place => (place.Key.ToDouble(), place.MaxBy(WideDouble.Abs)))]),
        ];

        // One curve a hundred times the size of another would flatten it.
        WideDouble[] peaks =
            [.. curves.Select(curve => curve.Points.Max(point => WideDouble.Abs(point.Y))).Where(peak => !peak.IsZero)];
        string label = isFamily || varying.Length == 1 ? Axis : $"{Axis}, the worst over {others}";
        return new(isFamily ? $"{points[0][0].Approximation}: {Of}" : Of, x, label, curves)
        {
            LegendTitle = isFamily ? others : null,
            PrefersLinear = true,
            PrefersLogarithmic = peaks.Length > 0 && peaks.Max() > 100 * peaks.Min(),
            HasSigns = true,
        };
    }

    public ChoiceMap Best()
    {
        ComparisonStyle briefer = brief with { ErrorDigits = 2 };
        (string?, string) At(int row, int column) =>
            grid[row, column] is { } at && Array.FindAll(points[at], cell => cell.IsBest) is [var best, ..] all
                ? (all.Length > 1 ? ChoiceMap.Tie : best.Approximation.Name, briefer.Error(style.ErrorOf(best)).Text)
                : (null, "");
        bool hasExact = Enumerable.Range(0, points[0].Length)
            .Any(index => points.All(point => point[index] is { IsBest: false, Error.Value.IsZero: true }));
        string title = $"The closest {(hasExact ? "inexact " : "")}approximation to {Of}";
        return new(title, grid.Across ?? "", string.Join(", ", grid.Down), grid.ColumnLabels, grid.RowLabels, At)
        {
            MostLabelledColumns = 30,
        };
    }

    private HeatMap Map()
    {
        (double, string) At(int row, int column) => grid[row, column] is { } at && Height(points[at][0]) is { } height
            ? (height.ToDouble(), brief.Error(style.ErrorOf(points[at][0])).Text)
            : (double.NaN, "");
        string title = $"{points[0][0].Approximation}: {Of}";
        return new(title, grid.Across ?? "", string.Join(", ", grid.Down), Axis, grid.ColumnLabels, grid.RowLabels, At);
    }

    private WideDouble? Height(ComparisonCell<T> cell) =>
        style.ErrorOf(cell)?.Value.ToWideDouble() * (style.IsRelative ? 100 : 1);
}

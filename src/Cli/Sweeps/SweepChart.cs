namespace MarkovSolver.Cli;

/// <summary>
/// Gathers a plot from a sweep's rows as they pass. The longest dimension is the x-axis. A second one gets a curve for each of
/// its values, or makes a heat map if it has many; with none, each measure gets a curve.
/// </summary>
internal sealed class SweepChart
{
    private const int MostCurves = 10;
    private const int MostPoints = 2_000_000;

    /// <summary>What is drawn if no measure was named: the first of these that the model has.</summary>
    private static readonly string[] Headlines = ["rejectionProbability", "meanInSystem"];

    private readonly SweepPlan plan;
    private readonly int x;
    private readonly int? second;
    private readonly int[] results;
    private readonly List<Point> points = [];

    public SweepChart(SweepPlan plan)
    {
        this.plan = plan;
        int[] varying =
        [
            .. from entry in plan.Dimensions.Index()
               where entry.Item.Count > 1
               orderby entry.Item.Count descending
               select entry.Index,
        ];
        if (varying.Length is not (1 or 2) || plan.Grid.Count > MostPoints)
        {
            throw new UsageException(
                Invariant($"--plot draws a sweep over one or two parameters, of up to {MostPoints:N0} points. ")
                + Invariant($"This one varies {varying.Length}, and has {plan.Grid.Count:N0}."));
        }

        x = varying[0];
        second = varying.Length > 1 ? varying[1] : null;
        results = ChooseResults();
    }

    private string Title
    {
        get
        {
            ModelArguments first = plan.Grid[0];
            string[] constant =
            [
                .. from dimension in plan.Dimensions
                   where dimension.Count == 1
                   select $"{dimension.Name} = {dimension.Spell(first).Text}",
            ];
            return constant.Length == 0 ? plan.Title : $"{plan.Title}: {string.Join(", ", constant)}";
        }
    }

    public void Observe(Cell[] row)
    {
        WideDouble?[] values = [.. results.Select(result => SweepRows.Value(row[plan.Dimensions.Count + result].Text))];
        points.Add(new(row[x].Text, second is { } column ? row[column].Text : "", values));
    }

    public Chart Build()
    {
        string xName = plan.Dimensions[x].Name;
        string measure = results.Length == 1 ? plan.Results[results[0]] : "value";
        if (second is not { } other)
        {
            Curve OfResult(int result, int k) => CurveOf(results.Length == 1 ? null : plan.Results[result], points, k);
            return new LineChart(Title, xName, measure, [.. results.Select(OfResult)]);
        }

        Dimension family = plan.Dimensions[other];
        if (family.Count > MostCurves)
            return Map(xName, family.Name, measure);
        Curve[] curves = [.. points.GroupBy(point => point.Second).Select(group => CurveOf(group.Key, group, 0))];
        return new LineChart(Title, xName, measure, curves) { LegendTitle = family.Name };
    }

    private static Curve CurveOf(string? name, IEnumerable<Point> points, int result) => new(
        name,
        from point in points
        where point.Values[result] is not null
        let position = SweepRows.Value(point.X)?.ToDouble() ?? 0
        orderby position
        select (position, point.Values[result]!.Value));

    private int[] ChooseResults()
    {
        if (!plan.HasSelection && Headlines.FirstOrDefault(plan.Results.Contains) is { } headline)
            return [Array.IndexOf(plan.Results, headline)];
        int most = plan.HasSelection && second is null ? MostCurves : 1;
        return [.. Enumerable.Range(0, plan.Results.Length).Where(k => plan.Results[k] != "stateCount").Take(most)];
    }

    private HeatMap Map(string xName, string yName, string measure)
    {
        string[] columns = [.. points.Select(point => point.X).Distinct()];
        string[] rows = [.. points.Select(point => point.Second).Distinct()];
        Dictionary<(string, string), WideDouble?> values = [];
        foreach (Point point in points)
            values.TryAdd((point.X, point.Second), point.Values[0]);
        bool isLog = Chart.SpansDecades(values.Values.OfType<WideDouble>());
        (double, string) At(int row, int column)
        {
            if (values[(columns[column], rows[row])] is not { } value || (isLog && value.Sign <= 0))
                return (double.NaN, "");
            return (isLog ? WideDouble.Log10(value) : value.ToDouble(), value.ToString(3));
        }

        string scale = isLog ? $"log10 of {measure}" : measure;
        return new(Title, xName, yName, scale, columns, rows, At) { IsSigned = false };
    }

    private sealed record Point(string X, string Second, WideDouble?[] Values);
}

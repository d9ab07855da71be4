using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace MarkovSolver.Cli;

/// <summary>Points in the order of x. They may be enumerated several times.</summary>
internal sealed record Curve(string? Name, IEnumerable<(double X, WideDouble Y)> Points);

/// <summary>Curves that differ in dash and marker as well as in colour.</summary>
internal sealed record LineChart(string Title, string XLabel, string YLabel, IReadOnlyList<Curve> Curves) : Chart(Title)
{
    /// <summary>
    /// Each of so many strips of the x-axis keeps only its lowest and highest point, which draws the same picture.
    /// </summary>
    private const int Strips = 600;

    private const int MostMarkers = 45;

    /// <summary>The palette of Okabe and Ito, without its faint yellow.</summary>
    public static readonly OxyColor[] Colors =
        [.. "#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9 #000000".Split(' ').Select(OxyColor.Parse)];

    private static readonly LineStyle[] Dashes = [LineStyle.Solid, LineStyle.Dash, LineStyle.DashDot, LineStyle.Dot];
    private static readonly MarkerType[] Markers =
        [MarkerType.Circle, MarkerType.Square, MarkerType.Triangle, MarkerType.Diamond];

    public string? LegendTitle { get; init; }

    /// <summary>Whether small values are of no interest, unless a logarithmic scale is asked for.</summary>
    public bool PrefersLinear { get; init; }

    /// <summary>Whether the scale is logarithmic, unless a linear one is asked for.</summary>
    public bool PrefersLogarithmic { get; init; }

    /// <summary>Whether the values have either sign, so that a logarithmic scale shows their sizes.</summary>
    public bool HasSigns { get; init; }

    protected override void Draw(PlotModel model, bool? isLogarithmic)
    {
        IEnumerable<WideDouble> ys = Curves.SelectMany(curve => curve.Points).Select(point => point.Y);
        bool isLogY = isLogarithmic ?? (PrefersLogarithmic || (!PrefersLinear && SpansDecades(ys)));
        bool isLogX = IsSpreadLogarithmically();
        bool showsSizes = isLogY && HasSigns;
        DataPoint Place((double X, WideDouble Y) point) => new(
            isLogX ? Math.Log10(point.X) : point.X, ValueAxis.Coordinate(showsSizes ? WideDouble.Abs(point.Y) : point.Y, isLogY));
        List<DataPoint>[] lines = [.. Curves.Select(curve => Thin(curve.Points.Select(Place)))];
        foreach ((int k, List<DataPoint> points) in lines.Index())
            model.Series.Add(Series(k, points));

        DataPoint[] all = [.. lines.SelectMany(points => points)];
        model.Axes.Add(ValueAxis.Create(AxisPosition.Bottom, Plain(XLabel), isLogX, [.. all.Select(point => point.X)]));
        string yLabel = Plain(showsSizes ? $"size of the {YLabel}" : YLabel);
        model.Axes.Add(ValueAxis.Create(AxisPosition.Left, yLabel, isLogY, [.. all.Select(point => point.Y)]));
        if (Curves.All(curve => curve.Name is null))
            return;
        model.Legends.Add(new Legend
        {
            LegendTitle = LegendTitle is null ? null : Plain(LegendTitle),
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.RightTop,
            LegendSymbolLength = 30,
            LegendLineSpacing = 5,
        });
    }

    private static List<DataPoint> Thin(IEnumerable<DataPoint> all)
    {
        IEnumerable<DataPoint> points = all.Where(point => double.IsFinite(point.X) && double.IsFinite(point.Y));
        if (!points.Skip(2 * Strips).Any())
            return [.. points];
        DataPoint first = points.First();
        DataPoint last = points.Last();
        var strips = new (DataPoint Low, DataPoint High)?[Strips + 1];
        foreach (DataPoint point in points)
        {
            int strip = (int)Math.Clamp(Strips * (point.X - first.X) / (last.X - first.X), 0, Strips);
            (DataPoint low, DataPoint high) = strips[strip] ?? (point, point);
            strips[strip] = (point.Y < low.Y ? point : low, point.Y > high.Y ? point : high);
        }

        IEnumerable<DataPoint> kept = strips
            .OfType<(DataPoint Low, DataPoint High)>()
            .SelectMany(strip => new[] { strip.Low, strip.High });
        return [.. kept.Append(first).Append(last).Distinct().OrderBy(point => point.X)];
    }

    /// <summary>Whether the x values span two decades, with most of them near the low end.</summary>
    private bool IsSpreadLogarithmically()
    {
        double[] xs =
            [.. Curves.SelectMany(curve => curve.Points.Take(100_000)).Select(point => point.X).Distinct().Order()];
        return xs.Length > 2 && xs[0] > 0 && xs[^1] >= 100 * xs[0] && xs[xs.Length / 2] < xs[^1] / 8;
    }

    private LineSeries Series(int k, List<DataPoint> points)
    {
        var series = new LineSeries
        {
            Title = Curves[k].Name is { } name ? Short(name) : null,
            Color = Colors[k % Colors.Length],
            LineStyle = Dashes[k % Dashes.Length],
            StrokeThickness = 1.8,
            MarkerType = points.Count <= MostMarkers ? Markers[k % Markers.Length] : MarkerType.None,
            MarkerFill = Colors[k % Colors.Length],
            MarkerSize = 3,
        };
        series.Points.AddRange(points);
        return series;
    }
}

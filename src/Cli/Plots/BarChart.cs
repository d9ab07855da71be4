using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace MarkovSolver.Cli;

/// <summary>A bar for each of a few states.</summary>
internal sealed record BarChart(string Title, IReadOnlyList<(string Name, WideDouble Value)> Bars) : Chart(Title)
{
    /// <summary>Names with more letters than fit side by side are slanted.</summary>
    private const int LettersAcross = 85;

    protected override void Draw(PlotModel model, bool? isLogarithmic)
    {
        bool isLog = isLogarithmic ?? SpansDecades(Bars.Select(bar => bar.Value));
        double[] heights = [.. Bars.Select(bar => ValueAxis.Coordinate(bar.Value, isLog))];
        double[] shown = [.. heights.Where(double.IsFinite)];

        // On a logarithmic scale the bars stand a little below the lowest.
        double floor = isLog && shown.Length > 0
            ? Math.Floor(shown.Min() - 0.1 - (0.04 * (shown.Max() - shown.Min())))
            : 0;
        LinearAxis values = ValueAxis.Create(AxisPosition.Left, "probability", isLog, [.. shown, floor]);
        values.Minimum = floor;
        var series =
            new RectangleBarSeries { FillColor = LineChart.Colors[0], StrokeThickness = 0, LabelFormatString = null };
        foreach ((int k, double height) in heights.Index().Where(bar => double.IsFinite(bar.Item)))
            series.Items.Add(new(k - 0.4, floor, k + 0.4, height));
        model.Axes.Add(StateAxis());
        model.Axes.Add(values);
        model.Series.Add(series);
    }

    private CategoryAxis StateAxis()
    {
        string[] names = [.. Bars.Select(bar => Short(bar.Name))];
        var axis = new CategoryAxis
        {
            Position = AxisPosition.Bottom,
            Title = "state",
            AxisTitleDistance = 10,
            IsTickCentered = true,
            Angle = names.Sum(name => name.Length + 1) > LettersAcross ? -60 : 0,
            Minimum = -0.6,
            Maximum = Bars.Count - 0.4,
        };
        axis.Labels.AddRange(names);
        return axis;
    }
}

using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace MarkovSolver.Cli;

/// <summary>A table drawn as coloured cells, with a label in each where there is room.</summary>
internal abstract record GridChart(string Title, string XLabel, string YLabel, string[] Columns, string[] Rows) : Chart(Title)
{
    /// <summary>A larger grid is sampled, to keep the file small.</summary>
    private const int MostCells = 60;

    /// <summary>Beyond this the labels would overlap.</summary>
    public int MostLabelledColumns { get; init; } = 9;

    protected static RectangleBarSeries AddSeries(PlotModel model)
    {
        var series = new RectangleBarSeries
        {
            StrokeThickness = 0,
            LabelFormatString = null,
            EdgeRenderingMode = EdgeRenderingMode.PreferSharpness,
        };
        model.Series.Add(series);
        return series;
    }

    /// <summary>The cells that are drawn, with their places in the picture.</summary>
    protected IEnumerable<(int Row, int Column, TContent Content)> Cells<TContent>(Func<int, int, TContent> at) =>
        from row in Sample(Rows.Length).Index()
        from column in Sample(Columns.Length).Index()
        select (row.Index, column.Index, at(row.Item, column.Item));

    protected void AddAxes(PlotModel model, bool isFirstRowOnTop)
    {
        static string[] Drawn(string[] labels) => [.. Sample(labels.Length).Select(index => labels[index])];
        model.Axes.Add(Categories(
            AxisPosition.Bottom, XLabel, Drawn(Columns), Columns.All(label => label.Length < 4) ? 20 : 10, isReversed: false));
        model.Axes.Add(Categories(AxisPosition.Left, YLabel, Drawn(Rows), 20, isFirstRowOnTop));
    }

    protected void Paint(PlotModel model, RectangleBarSeries series, int row, int column, OxyColor color, string label)
    {
        series.Items.Add(new(column - 0.5, row - 0.5, column + 0.5, row + 0.5) { Color = color });
        if (Columns.Length <= MostLabelledColumns && Rows.Length <= 20)
            model.Annotations.Add(Label(label, new(column, row), color));
    }

    /// <summary>Evenly spread indices, the first and the last included.</summary>
    private static int[] Sample(int count) => count <= MostCells
        ? [.. Enumerable.Range(0, count)]
        : [.. Enumerable.Range(0, MostCells).Select(k => (int)((long)k * (count - 1) / (MostCells - 1)))];

    private static TextAnnotation Label(string text, DataPoint position, OxyColor background)
    {
        double brightness = (0.3 * background.R) + (0.59 * background.G) + (0.11 * background.B);
        return new()
        {
            Text = text.Replace('-', '−'),
            TextPosition = position,
            TextVerticalAlignment = VerticalAlignment.Middle,
            StrokeThickness = 0,
            FontSize = 12,
            TextColor = brightness < 130 ? OxyColors.White : OxyColors.Black,
        };
    }

    private static LinearAxis Categories(
        AxisPosition position, string title, string[] labels, int mostLabels, bool isReversed) => new()
        {
            Position = position,
            Title = Plain(title),
            AxisTitleDistance = 10,
            Minimum = -0.5,
            Maximum = labels.Length - 0.5,
            MajorStep = Math.Ceiling((double)labels.Length / mostLabels),
            MinorTickSize = 0,
            StartPosition = isReversed ? 1 : 0,
            EndPosition = isReversed ? 0 : 1,
            LabelFormatter = value => Short(labels.ElementAtOrDefault((int)Math.Round(value)) ?? ""),
        };
}

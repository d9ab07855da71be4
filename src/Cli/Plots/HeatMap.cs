using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace MarkovSolver.Cli;

/// <summary>A value for each row and column, as a colour and, where there is room, as a label. NaN leaves a cell blank.</summary>
internal sealed record HeatMap(
    string Title,
    string XLabel,
    string YLabel,
    string ValueLabel,
    string[] Columns,
    string[] Rows,
    Func<int, int, (double Value, string Label)> At) : Chart(Title)
{
    /// <summary>A larger grid is sampled, to keep the file small.</summary>
    private const int MostCells = 60;

    private const int Shades = 61;

    private static readonly OxyColor[] Diverging =
        [.. "#0B5394 #8EC1E3 #FFFFFF #F5B579 #A63D00".Split(' ').Select(OxyColor.Parse)];

    /// <summary>
    /// Whether the sign matters, so that the colours diverge from white at zero. Otherwise they follow viridis.
    /// </summary>
    public bool IsSigned { get; init; } = true;

    protected override void Draw(PlotModel model, bool? isLogarithmic)
    {
        int[] rows = Sample(Rows.Length);
        int[] columns = Sample(Columns.Length);
        (int Row, int Column, double Value, string Label)[] cells =
        [
            .. from row in rows.Index()
               from column in columns.Index()
               let cell = At(row.Item, column.Item)
               where !double.IsNaN(cell.Value)
               select (row.Index, column.Index, cell.Value, cell.Label),
        ];
        (double low, double high) = Extent(cells.Select(cell => cell.Value));
        OxyPalette palette = IsSigned ? OxyPalette.Interpolate(Shades, Diverging) : OxyPalettes.Viridis(Shades);
        model.Axes.Add(new LinearColorAxis
        {
            Position = AxisPosition.Right,
            Title = Plain(ValueLabel),
            AxisTitleDistance = 18,
            Palette = palette,
            Minimum = low,
            Maximum = high,
            MinorTickSize = 0,
            LabelFormatter = value => ((WideDouble)value).ToString(6).Replace('-', '−'),
        });
        model.Axes.Add(Categories(AxisPosition.Bottom, XLabel, [.. columns.Select(column => Columns[column])], 10));
        model.Axes.Add(Categories(AxisPosition.Left, YLabel, [.. rows.Select(row => Rows[row])], 20));
        var series = new RectangleBarSeries
        {
            StrokeThickness = 0,
            LabelFormatString = null,
            EdgeRenderingMode = EdgeRenderingMode.PreferSharpness,
        };
        bool hasRoomForLabels = columns.Length <= 9 && rows.Length <= 20;
        foreach ((int row, int column, double value, string label) in cells)
        {
            OxyColor color = palette.Colors[(int)Math.Clamp((value - low) / (high - low) * Shades, 0, Shades - 1)];
            series.Items.Add(new(column - 0.5, row - 0.5, column + 0.5, row + 0.5) { Color = color });
            if (hasRoomForLabels)
                model.Annotations.Add(Label(label, new(column, row), color));
        }

        model.Series.Add(series);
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

    /// <summary>The ends of the colour scale, which are never the same.</summary>
    private (double Low, double High) Extent(IEnumerable<double> values)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        double reach = Math.Max(finite.Max(Math.Abs), 1e-300);
        if (IsSigned)
            return (-reach, reach);
        double low = finite.Min();
        return (low, Math.Max(finite.Max(), low + (1e-9 * reach)));
    }

    private LinearAxis Categories(AxisPosition position, string title, string[] labels, int mostLabels) => new()
    {
        Position = position,
        Title = Plain(title),
        AxisTitleDistance = 10,
        Minimum = -0.5,
        Maximum = labels.Length - 0.5,
        MajorStep = Math.Ceiling((double)labels.Length / mostLabels),
        MinorTickSize = 0,

        // A table's first row is at its top.
        StartPosition = position == AxisPosition.Left && IsSigned ? 1 : 0,
        EndPosition = position == AxisPosition.Left && IsSigned ? 0 : 1,
        LabelFormatter = value => Short(labels.ElementAtOrDefault((int)Math.Round(value)) ?? ""),
    };
}

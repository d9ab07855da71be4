using OxyPlot;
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
    Func<int, int, (double Value, string Label)> At) : GridChart(Title, XLabel, YLabel, Columns, Rows)
{
    private const int Shades = 61;

    private static readonly OxyColor[] Diverging =
        [.. "#0B5394 #8EC1E3 #FFFFFF #F5B579 #A63D00".Split(' ').Select(OxyColor.Parse)];

    /// <summary>
    /// Whether the sign matters, so that the colours diverge from white at zero. Otherwise they follow viridis.
    /// </summary>
    public bool IsSigned { get; init; } = true;

    protected override void Draw(PlotModel model, bool? isLogarithmic)
    {
        (int Row, int Column, (double Value, string Label) Content)[] cells =
            [.. Cells(At).Where(cell => !double.IsNaN(cell.Content.Value))];
        (double low, double high) = Extent(cells.Select(cell => cell.Content.Value));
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
        AddAxes(model, isFirstRowOnTop: IsSigned);
        RectangleBarSeries series = AddSeries(model);
        foreach ((int row, int column, (double value, string label)) in cells)
        {
            OxyColor color = palette.Colors[(int)Math.Clamp((value - low) / (high - low) * Shades, 0, Shades - 1)];
            Paint(model, series, row, column, color, label);
        }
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
}

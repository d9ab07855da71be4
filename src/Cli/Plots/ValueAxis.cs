using OxyPlot;
using OxyPlot.Axes;

namespace MarkovSolver.Cli;

/// <summary>Axes for numbers. A logarithmic one is a linear axis of exponents, so that it reaches far below 1e-308.</summary>
internal static class ValueAxis
{
    public static LinearAxis Create(
        AxisPosition position, string title, bool isLogarithmic, IReadOnlyCollection<double> coordinates)
    {
        var axis = new LinearAxis
        {
            Position = position,
            Title = title,
            ClipTitle = false,
            AxisTitleDistance = 10,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = OxyColor.FromRgb(228, 228, 228),
            MinorTickSize = 0,
            MinimumPadding = position == AxisPosition.Left ? 0.03 : 0.02,
            MaximumPadding = position == AxisPosition.Left ? 0.05 : 0.02,
            IntervalLength = position == AxisPosition.Left ? 50 : 80,
            LabelFormatter = value => Label(value, isLogarithmic).Replace('-', '−'),
        };
        double low = coordinates.Count == 0 ? 0 : coordinates.Min();
        double high = coordinates.Count == 0 ? 1 : coordinates.Max();
        if (isLogarithmic || (position == AxisPosition.Bottom && coordinates.All(double.IsInteger)))
            axis.MinimumMajorStep = 1;
        if (isLogarithmic && high - low < 3)
        {
            axis.Minimum = Math.Floor(low);
            axis.Maximum = Math.Max(Math.Ceiling(high), Math.Floor(low) + 1);
        }
        else if (!isLogarithmic && position == AxisPosition.Left && low >= 0 && low < high / 3)
        {
            axis.Minimum = 0;
        }

        return axis;
    }

    /// <summary>NaN, which leaves a gap, for a value that the scale cannot show.</summary>
    public static double Coordinate(WideDouble value, bool isLogarithmic)
    {
        if (!value.IsFinite || (isLogarithmic && value.Sign <= 0))
            return double.NaN;
        double coordinate = isLogarithmic ? WideDouble.Log10(value) : value.ToDouble();
        return double.IsFinite(coordinate) ? coordinate : double.NaN;
    }

    /// <summary>Adding 0.0 turns a negative zero into a plain one.</summary>
    private static string Label(double value, bool isLogarithmic) =>
        isLogarithmic ? Invariant($"10{Chart.Raise}{Math.Round(value) + 0.0:0}") : ((WideDouble)value).ToString(10);
}

using OxyPlot;

namespace MarkovSolver.Cli;

/// <summary>
/// Sizes text with no font at hand. The viewer chooses the font, so the widths are those of a wide one, and nothing is
/// cut off.
/// </summary>
internal sealed class TextMeasurer : RenderContextBase
{
    public override int ClipCount => 0;

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight)
    {
        double boldness = fontWeight > FontWeights.Normal ? 1.12 : 1;
        return new(fontSize * boldness * (text ?? "").Sum(Width), 1.2 * fontSize);
    }

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[] dashArray, LineJoin lineJoin) =>
        throw new NotSupportedException();

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness,
        EdgeRenderingMode edgeRenderingMode, double[] dashArray, LineJoin lineJoin) =>
        throw new NotSupportedException();

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotate,
        HorizontalAlignment halign, VerticalAlignment valign, OxySize? maxSize) =>
        throw new NotSupportedException();

    public override void PushClip(OxyRect clippingRectangle) => throw new NotSupportedException();

    public override void PopClip() => throw new NotSupportedException();

    /// <summary>In units of the font's size.</summary>
    private static double Width(char letter) => letter switch
    {
        Chart.Raise or '\u200B' => 0,
        ' ' or '.' or ',' or ':' or 'i' or 'j' or 'l' or 't' or 'f' or '(' or ')' => 0.36,
        'm' or 'w' or 'M' or 'W' or '%' or '=' or '−' or >= '\u2E80' => 0.95,
        >= 'A' and <= 'Z' => 0.74,
        _ => 0.64,
    };
}

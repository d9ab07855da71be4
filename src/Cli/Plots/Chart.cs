using System.Text;
using System.Text.RegularExpressions;
using OxyPlot;

namespace MarkovSolver.Cli;

/// <summary>A plot that can be written as SVG. All share one look, made for print and for the colour-blind.</summary>
internal abstract partial record Chart(string Title)
{
    /// <summary>In a label, what follows this is an exponent. SVG places it itself, which is right in any font.</summary>
    public const char Raise = '\uE000';

    private const int Width = 720;
    private const int Height = 460;
    private const int LongestTitle = 100;
    private const string Superscript = "<tspan dy=\"-6\" font-size=\"10\">$1</tspan>";

    /// <summary>Whether values are so far apart that only a logarithmic scale shows them.</summary>
    public static bool SpansDecades(IEnumerable<WideDouble> values)
    {
        WideDouble least = WideDouble.PositiveInfinity;
        WideDouble most = 0;
        foreach (WideDouble value in values.Where(value => !value.IsZero && value.IsFinite))
        {
            least = WideDouble.Min(least, value);
            most = WideDouble.Max(most, value);
        }

        return least.Sign > 0 && least.IsFinite && most > least * 1e5;
    }

    /// <param name="isLogarithmic">The scale of the values; null to choose by their spread.</param>
    public string ToSvg(bool? isLogarithmic = null)
    {
        var model = new PlotModel
        {
            Title = Plain(Title.Length > LongestTitle ? Title[..(LongestTitle - 3)] + "..." : Title),
            TitleFontSize = Title.Length > 70 ? 12 : 14,
            TitleFontWeight = FontWeights.Normal,
            ClipTitle = false,
            DefaultFont = "Helvetica, Arial, sans-serif",
            DefaultFontSize = 13,
            Background = OxyColors.White,
            PlotAreaBorderColor = OxyColor.FromRgb(90, 90, 90),
            Padding = new(12, 8, 20, 12),
            Culture = System.Globalization.CultureInfo.InvariantCulture,
        };
        Draw(model, isLogarithmic);
        using var svg = new MemoryStream();
        var exporter = new SvgExporter
        {
            Width = Width,
            Height = Height,
            IsDocument = false,
            UseVerticalTextAlignmentWorkaround = true,
            TextMeasurer = new TextMeasurer(),
        };
        exporter.Export(model, svg);

        // The size becomes a view box too, so that the picture scales in a page or a paper.
        string text = Exponent().Replace(Encoding.UTF8.GetString(svg.ToArray()), Superscript);
        int root = text.IndexOf("<svg", StringComparison.Ordinal);
        return Invariant($"<svg viewBox=\"0 0 {Width} {Height}\"{text[(root + 4)..]}\n");
    }

    /// <summary>Users' text, with nothing that the plotting library would read as a subscript or a superscript.</summary>
    protected static string Plain(string text)
    {
        static string Safe(Rune rune) => rune.Value is Raise or 0xFFFE or 0xFFFF ? "\uFFFD" : rune.ToString();
        string safe = string.Concat(Terminal.Printable(text).EnumerateRunes().Select(Safe));
        return safe.Replace("{", "\u200B{", StringComparison.Ordinal);
    }

    protected static string Short(string label) => Plain(label.Length > 24 ? label[..21] + "..." : label);

    protected abstract void Draw(PlotModel model, bool? isLogarithmic);

    [GeneratedRegex(@"\uE000(−?\d+)")]
    private static partial Regex Exponent();
}

using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;

namespace MarkovSolver.Formats;

/// <summary>
/// What a workbook's cells refer to by number: its texts, and its styles as far as they make a number a date or fix its digits.
/// </summary>
internal sealed partial class SharedCells
{
    private readonly List<string> texts = [];
    private readonly List<bool> isDateStyle = [];
    private readonly List<string?> fixedFormats = [];

    public SharedCells(Package package, string? textsPart, string? stylesPart, MemoryMeter meter)
    {
        ReadTexts(package.Nodes(textsPart), meter);
        ReadStyles(package.Nodes(stylesPart), meter);
    }

    public static int Number(string? text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : -1;

    public static bool IsText(XmlReader node) =>
        node.NodeType is XmlNodeType.Text or XmlNodeType.CDATA or XmlNodeType.Whitespace or XmlNodeType.SignificantWhitespace;

    /// <summary>A text without the escapes, such as _x000D_, that stand for letters which XML lacks.</summary>
    public static string Unescape(string text) =>
        Escape().Replace(text, match => $"{(char)Convert.ToInt32(match.Groups[1].Value, 16)}");

    /// <exception cref="InvalidDataException">There is no such text.</exception>
    public string Text(string index) =>
        (uint)Number(index) < (uint)texts.Count ? texts[Number(index)] : throw new InvalidDataException();

    /// <summary>The format of a style that shows a fixed number of digits, such as 0.00; else null.</summary>
    public string? FixedFormat(int style) => fixedFormats.ElementAtOrDefault(style);

    public bool IsDate(int style) => (uint)style < (uint)isDateStyle.Count && isDateStyle[style];

    private void ReadTexts(IEnumerable<XmlReader> nodes, MemoryMeter meter)
    {
        var text = new StringBuilder();
        bool isInText = false;
        bool isInPronunciation = false;
        foreach (XmlReader node in nodes)
        {
            if (IsText(node))
            {
                string piece = isInText && !isInPronunciation ? node.Value : "";
                meter.Take(4L * piece.Length);
                text.Append(piece);
                continue;
            }

            bool opens = node.NodeType == XmlNodeType.Element && !node.IsEmptyElement;
            isInText = opens && node.LocalName == "t";
            if (node.LocalName == "rPh")
                isInPronunciation = opens;
            if (node.LocalName != "si" || opens)
                continue;
            meter.Take(MemoryMeter.Of(""));
            texts.Add(Unescape(text.ToString()));
            text.Clear();
        }
    }

    private void ReadStyles(IEnumerable<XmlReader> nodes, MemoryMeter meter)
    {
        Dictionary<int, bool> isDateFormat = [];
        Dictionary<int, string> codes = new()
        {
            [1] = "0",
            [2] = "0.00",
            [3] = "0",
            [4] = "0.00",
            [9] = "0%",
            [10] = "0.00%",
            [11] = "0.00E+00",
        };
        bool isInCellStyles = false;
        foreach (XmlReader node in nodes)
        {
            bool isElement = node.NodeType == XmlNodeType.Element;
            if (node.LocalName == "cellXfs")
                isInCellStyles = isElement && !node.IsEmptyElement;
            if (!isElement || node.LocalName is not ("numFmt" or "xf"))
                continue;
            meter.Take(64);
            int format = Number(node["numFmtId"]);
            bool isBuiltInDate =
                format is (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 45 and <= 47) or (>= 50 and <= 58);
            if (node.LocalName == "numFmt")
            {
                codes[format] = Literals().Replace(node["formatCode"] ?? "", "");
                isDateFormat[format] = codes[format].Any("ymdhsYMDHS".Contains);
            }
            else if (isInCellStyles)
            {
                isDateStyle.Add(isDateFormat.GetValueOrDefault(format, isBuiltInDate));
                Match digits = FixedDigits().Match(codes.GetValueOrDefault(format, ""));
                fixedFormats.Add(digits.Success ? digits.Groups[1].Value : null);
            }
        }
    }

    [GeneratedRegex(@"^[#,]*(0(\.0{1,30})?(%|E\+0{1,3})?)(;|$)")]
    private static partial Regex FixedDigits();

    [GeneratedRegex("_x([0-9A-Fa-f]{4})_")]
    private static partial Regex Escape();

    [GeneratedRegex("\"[^\"]*\"?|\\[[^\\]]*\\]?|[\\\\_*].|(?i:general|standard)")]
    private static partial Regex Literals();
}

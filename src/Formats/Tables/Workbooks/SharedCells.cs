using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;

namespace MarkovSolver.Formats;

/// <summary>What a workbook's cells refer to by number: its texts, and its styles as far as they make a number a date.</summary>
internal sealed partial class SharedCells
{
    private readonly List<string> texts = [];
    private readonly List<bool> isDateStyle = [];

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
                isDateFormat[format] = Literals().Replace(node["formatCode"] ?? "", "").Any("ymdhsYMDHS".Contains);
            else if (isInCellStyles)
                isDateStyle.Add(isDateFormat.GetValueOrDefault(format, isBuiltInDate));
        }
    }

    [GeneratedRegex("_x([0-9A-Fa-f]{4})_")]
    private static partial Regex Escape();

    [GeneratedRegex("\"[^\"]*\"?|\\[[^\\]]*\\]?|[\\\\_*].|(?i:general|standard)")]
    private static partial Regex Literals();
}

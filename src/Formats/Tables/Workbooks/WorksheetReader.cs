using System.Globalization;
using System.Text;
using System.Xml;

namespace MarkovSolver.Formats;

/// <summary>
/// Fills a sheet from a worksheet's XML (ECMA-376, part 1, section 18.3). A formula gives the value that was saved with
/// it.
/// </summary>
internal sealed class WorksheetReader(Sheet sheet, SharedCells shared, MemoryMeter meter, bool showsNumbers)
{
    /// <summary>Excel's own limit.</summary>
    public const int MaxColumns = 16_384;

    private const string Cure = "Open the workbook in a spreadsheet program and save it, so that its formulas are calculated.";

    private readonly List<string> cells = [];
    private readonly StringBuilder value = new();
    private readonly StringBuilder formula = new();
    private readonly List<(int Line, int Column, string Formula)> zeroFormulas = [];
    private readonly List<string> hidden = [];
    private StringBuilder? target;
    private int line;
    private int column;
    private int style;
    private string? type;
    private bool hasFormula;
    private bool hasCalculated;
    private bool isInPronunciation;

    public void Read(IEnumerable<XmlReader> nodes)
    {
        foreach (XmlReader node in nodes)
        {
            if (SharedCells.IsText(node))
            {
                if (target?.Append(node.Value).Length > Splitter.MaxCell)
                    throw sheet.Error(line, $"A cell is longer than {Limits.Bytes(Splitter.MaxCell)}, which is the limit.");
                continue;
            }

            if (node.NodeType == XmlNodeType.Element)
                Open(node);
            if (node.NodeType == XmlNodeType.EndElement || node.IsEmptyElement)
                Close(node.LocalName);
        }

        if (hidden.Count > 0)
            sheet.Notes.Add($"Hidden cells were read like the others: {Phrase.List(hidden)}.");
    }

    /// <summary>
    /// Programs that cannot calculate save 0 with every formula, and ask for the workbook to be calculated when it is
    /// opened.
    /// </summary>
    public void JudgeFormulas(bool awaitsCalculation, bool isTrusted)
    {
        if (isTrusted || zeroFormulas.Count == 0 || (hasCalculated && !awaitsCalculation))
            return;
        if (hasCalculated || !awaitsCalculation)
        {
            string places = Phrase.List(zeroFormulas.Select(cell => CellRange.Address(cell.Line, cell.Column)));
            sheet.Notes.Add($"The formulas in {places} were saved with the value 0, which was used but may be a "
                + $"placeholder. {Cure}");
            return;
        }

        foreach ((int at, int place, string text) in zeroFormulas)
        {
            int row = RowAt(at);
            if (row < sheet.Rows.Count && place < sheet.Rows[row].Cells.Length)
                sheet.Rows[row].Cells[place] = Unknown(at, place, text,
                    $"only a placeholder, 0, for its value. {Cure} If 0 is right, add ReadOptions.TrustFormulas.");
        }
    }

    private static string Unknown(int line, int column, string formula, string lack)
    {
        string shown = formula.Length > 0 ? $" {Source.Quote("=" + formula)}" : "";
        return $"{CellText.FormulaMark}The formula{shown} in {CellRange.Address(line, column)} has {lack}";
    }

    private void Open(XmlReader element)
    {
        switch (element.LocalName)
        {
            case "row":
                line = Math.Max(line + 1, SharedCells.Number(element["r"]));
                column = -1;
                cells.Clear();
                type = null;
                if (element["hidden"] is "1" or "true" && !element.IsEmptyElement)
                    Hide(Invariant($"row {line}"));
                break;
            case "c":
                column = CellRange.Column(element["r"]) ?? column + 1;
                type = element["t"];
                style = SharedCells.Number(element["s"]);
                hasFormula = false;
                value.Clear();
                formula.Clear();
                break;
            case "f":
                hasFormula = true;
                target = formula;
                break;
            case "v" or "t" when !isInPronunciation:
                target = value;
                break;
            case "rPh":
                isInPronunciation = true;
                break;
            case "col" when element["hidden"] is "1" or "true":
                Hide(Invariant($"column {SharedCells.Number(element["min"])}"));
                break;
            case "mergeCell" when CellRange.Parse(element["ref"] ?? "") is { } range:
                Merge(range);
                break;
            default:
                break;
        }
    }

    private void Close(string name)
    {
        target = null;
        if (name == "rPh")
            isInPronunciation = false;
        else if (name == "c")
            Store(Cell());
        else if (name == "row" && cells.Count > 0)
            sheet.Add(line, [.. cells]);
    }

    private void Hide(string what)
    {
        meter.Take(MemoryMeter.Of(what));
        hidden.Add(what);
    }

    private void Store(string cell)
    {
        if (cell.Length == 0)
            return;
        if (column is < 0 or >= MaxColumns)
            throw new InvalidDataException();
        while (cells.Count <= column)
            cells.Add("");
        cells[column] = cell;
    }

    private string Cell()
    {
        string saved = value.ToString();
        meter.Take(saved.Length > 100 ? MemoryMeter.Of(saved) : 0);
        if (!hasFormula)
            return saved.Length == 0 ? "" : Typed(saved);

        // A formula that is only a number, such as =0.25, needs no calculating.
        string text = formula.ToString();
        if (CellText.TryPlain(text, out _))
            return text;
        if (saved.Length == 0)
            return type == "str" ? "" : Unknown(line, column, text, $"no saved value. {Cure}");
        string cell = Typed(saved);
        if (cell == "0")
        {
            meter.Take(MemoryMeter.Of(text) + MemoryMeter.Of(Cure + Cure));
            zeroFormulas.Add((line, column, text));
        }

        hasCalculated |= cell != "0";
        return cell;
    }

    private string Typed(string saved)
    {
        if (type == "s")
            return shared.Text(saved);
        if (type == "b")
            return saved == "0" ? "FALSE" : "TRUE";
        if (type == "d")
            return "the date " + saved;
        if (type is not (null or "n")
            || !double.TryParse(saved, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
            return SharedCells.Unescape(saved);

        // A spreadsheet makes a date of a typed 1/4, whose serial number must not pass for the value.
        bool isDate = shared.IsDate(style) && number is >= 1 and < 2_958_466;
        return isDate
            ? DateTime.FromOADate(number).ToString("'the date 'yyyy-MM-dd", CultureInfo.InvariantCulture)
            : number.ToString((showsNumbers ? shared.FixedFormat(style) : null) ?? "R", CultureInfo.InvariantCulture);
    }

    /// <summary>A name that spans rows belongs to each of them. A merged number is the value of its first cell only.</summary>
    private void Merge(CellRange range)
    {
        int first = RowAt(range.FirstLine);
        if (first == sheet.Rows.Count || sheet.Rows[first].Line != range.FirstLine)
            return;
        Row top = sheet.Rows[first];
        string cell = top[range.FirstColumn];
        bool isName = CellText.IsText(cell)
            || (range.FirstColumn == top.First && range.FirstColumn == range.LastColumn);
        if (!isName && CellText.IsNumber(cell) && top.Filled > 1
            && !sheet.Notes.Exists(note => note.Contains("merged", StringComparison.Ordinal)))
            sheet.Notes.Add($"The merged cells {range} hold a number, which was taken for the first of them only.");
        for (int row = first + 1; isName && row < sheet.Rows.Count && sheet.Rows[row].Line <= range.LastLine; row++)
        {
            Row below = sheet.Rows[row];
            if (below[range.FirstColumn].Length > 0)
                break;
            meter.Take(8L * range.FirstColumn);
            string[] filled = below.Cells.Length > range.FirstColumn
                ? below.Cells
                : [.. Enumerable.Range(0, range.FirstColumn + 1).Select(place => below[place])];
            filled[range.FirstColumn] = cell;
            sheet.Rows[row] = below with { Cells = filled };
        }
    }

    /// <summary>The index of the first row that is not above a line.</summary>
    private int RowAt(int wanted)
    {
        int found = sheet.Rows.BinarySearch(new(wanted, []),
            Comparer<Row>.Create((left, right) => left.Line.CompareTo(right.Line)));
        return found >= 0 ? found : ~found;
    }
}

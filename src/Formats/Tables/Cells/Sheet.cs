using System.Text;

namespace MarkovSolver.Formats;

/// <summary>The cells of a text file or of one worksheet, as text, without the empty rows.</summary>
/// <param name="source">What messages call it.</param>
/// <param name="delimiter">What separates the cells; null in a workbook.</param>
/// <param name="meter">For the limit on memory.</param>
internal sealed class Sheet(string source, char? delimiter, MemoryMeter meter)
{
    private const int MaxSharedTexts = 1 << 20;

    // These include what a row and a cell take later, on their way into the chain.
    private const int BytesPerRow = 120;
    private const int BytesPerCell = 44;

    // Names and round values repeat, and sharing them halves the memory of a long list.
    private readonly HashSet<string> shared = [];

    public string Source => source;

    public char? Delimiter => delimiter;

    /// <summary>The name of a worksheet.</summary>
    public string? Title { get; set; }

    public Work Work => meter.Work;

    public List<Row> Rows { get; set; } = [];

    /// <summary>The lines that are marked as comments.</summary>
    public List<Row> Comments { get; } = [];

    /// <summary>What holds for the whole sheet, whichever table is read.</summary>
    public List<string> Notes { get; } = [];

    public ChainFormatException Error(int line, string cause, int column = 0) => new(source, line, cause, column);

    /// <summary>Takes over the array, and cleans its cells.</summary>
    public void Add(int line, string[] cells)
    {
        meter.Take(BytesPerRow + ((long)BytesPerCell * cells.Length));
        bool isEmpty = true;
        for (int column = 0; column < cells.Length; column++)
        {
            cells[column] = Share(Clean(cells[column]));
            isEmpty &= cells[column].Length == 0;
        }

        if (isEmpty)
        {
            meter.Take(-BytesPerRow - ((long)BytesPerCell * cells.Length));
            return;
        }

        Rows.Add(new(line, cells));
        if ((Rows.Count & 0xFFFF) == 0)
            Work.Report(Invariant($"Reading: {Rows.Count:N0} rows"));
    }

    private static string Clean(string? text)
    {
        string cell = text?.Trim().Trim('\u001A') ?? "";
        if (!Ascii.IsValid(cell))
        {
            cell = Spelling.Normal(cell.Trim('\uFEFF', '\u200B', '\u200E', '\u200F', '\u2060').Trim());
            string narrow = Spelling.Narrow(cell);
            cell = CellText.IsNumber(narrow) ? narrow : cell;
        }

        return CsvText.Unprotect(cell);
    }

    private string Share(string cell)
    {
        if (shared.TryGetValue(cell, out string? known))
            return known;
        if (shared.Count < MaxSharedTexts)
            shared.Add(cell);
        meter.Take(MemoryMeter.Of(cell));
        return cell;
    }
}

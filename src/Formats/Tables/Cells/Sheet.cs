namespace MarkovSolver.Formats;

/// <summary>One row of a table, with the line that it starts on. Cells are trimmed, and those past its end read as empty.</summary>
internal readonly record struct Row(int Line, string[] Cells)
{
    public string this[int column] => (uint)column < (uint)Cells.Length ? Cells[column] : "";

    /// <summary>The first column with anything in it.</summary>
    public int First => Array.FindIndex(Cells, cell => cell.Length > 0);

    /// <summary>The column after the last with anything in it.</summary>
    public int End => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    public int Filled => Cells.Count(cell => cell.Length > 0);
}

/// <summary>A table as text, without its empty rows.</summary>
/// <param name="source">The file's name.</param>
/// <param name="delimiter">What separates the cells; null in a workbook.</param>
/// <param name="work">For the limit on memory.</param>
internal sealed class Cells(string source, char? delimiter, Work work)
{
    private const int MaxSharedTexts = 1 << 20;

    // Names and round values repeat, and sharing them halves the memory of a long list.
    private readonly HashSet<string> shared = [];
    private long count;

    public string Source => source;

    public char? Delimiter => delimiter;

    public List<Row> Rows { get; } = [];

    public List<string> Notes { get; } = [];

    public ChainFormatException Error(int line, string cause) => new(source, line, cause);

    public void Add(int line, string[] cells)
    {
        if ((count += cells.Length + 2) >> 18 != (count - cells.Length - 2) >> 18)
        {
            work.Report(Invariant($"Reading: {Rows.Count:N0} rows"));
            work.CheckMemory(60.0 * count, "Holding this table (Matrix Market takes far less)");
        }

        for (int column = 0; column < cells.Length; column++)
        {
            string cell = CsvText.Unprotect(cells[column].Trim().Trim('\uFEFF', '\u200B', '\u001A'));
            if (shared.TryGetValue(cell, out string? known))
                cell = known;
            else if (shared.Count < MaxSharedTexts)
                shared.Add(cell);
            cells[column] = cell;
        }

        if (Array.Exists(cells, cell => cell.Length > 0))
            Rows.Add(new(line, cells));
    }
}

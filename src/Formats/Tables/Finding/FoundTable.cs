namespace MarkovSolver.Formats;

/// <summary>A block of a sheet that belongs together: its titles, header, values and remarks, not yet told apart.</summary>
internal sealed class FoundTable(Sheet sheet, Row[] rows)
{
    /// <summary>How far above its first number a header may stand.</summary>
    public const int MaxTitleRows = 30;

    public Sheet Sheet => sheet;

    /// <summary>At least one.</summary>
    public Row[] Rows => rows;

    /// <summary>The index of the first row with a number that is no title; −1 if there is none.</summary>
    public int FirstNumber { get; } = FindFirstNumber(rows);

    /// <summary>The most cells in a row.</summary>
    public int Width { get; } = rows.Max(row => row.Cells.Length);

    /// <summary>Its place among the sheet's tables, from 1.</summary>
    public int Number { get; set; } = 1;

    /// <summary>The caption above it, or the name that Octave saved with it.</summary>
    public string? Title => field ??= FindTitle();

    /// <summary>The indices of the rows that could be its header.</summary>
    public IEnumerable<int> HeaderPlaces
    {
        get
        {
            int first = FirstNumber > 10 * MaxTitleRows ? 0 : Math.Max(0, FirstNumber - MaxTitleRows);
            int end = Math.Min(rows.Length - 1, first + MaxTitleRows + 4);
            return Enumerable.Range(first, Math.Max(0, end - first));
        }
    }

    public string Description
    {
        get
        {
            string title = Title is null ? "" : Source.Quote(Title) + ", ";
            bool isBeside = rows[0].Offset > 0;
            string column = isBeside ? Invariant($", from column {rows[0].Offset + 1}") : "";
            return Invariant($"table {Number} ({title}{Phrase.Lines(rows[0].Line, rows[^1].Line)}{column})");
        }
    }

    /// <summary>A title may have a year in it, but a gap or a header follows it, and its words do not come again.</summary>
    private static int FindFirstNumber(Row[] rows)
    {
        int first = Array.FindIndex(rows, row => row.HasNumber);
        for (int titles = 0; first >= 0 && first + 2 < rows.Length && titles < MaxTitleRows; titles++)
        {
            Row row = rows[first];
            Row next = rows[first + 1];
            int after = Array.FindIndex(rows, first + 1, below => below.HasNumber);
            bool isApart = next.Cells.All(cell => cell.Length == 0 || CellText.IsText(cell))
                || next.Line - row.Line > rows[first + 2].Line - next.Line;
            bool ComesAgain(string cell) => CellText.IsText(cell)
                && rows.Take(first + MaxTitleRows).Count(other => other.Cells.Contains(cell)) > 1;
            bool isUnlike = after < 0 ? next.Filled > 1 : row.End != rows[after].End || !next.HasNumber;
            bool isPhrase = CellText.IsText(row[row.First]) && row.Filled == row.End - row.First;
            if (!isPhrase || !isApart || !isUnlike || row.Cells.Any(ComesAgain)
                || (after < 0 && first + 4 > rows.Length))
                break;
            first = after;
        }

        return first;
    }

    private string? FindTitle()
    {
        const string OctaveName = "# name:";
        const int OctaveHeaderLines = 6;
        Row[] captions = [.. rows.Take(Math.Max(0, FirstNumber)).Where(row => row.Filled == 1 || row.HasNumber)];
        if (captions.Length > 0)
            return captions[^1].Text.TrimEnd(':', '=', ' ');
        if (sheet.Delimiter == ' ' && FirstNumber > 0 && rows[0].End != rows[FirstNumber].End
            && rows[0].End + 1 != rows[FirstNumber].End)
            return rows[0].Text.TrimEnd(':', '=', ' ');
        string[] above = [.. sheet.Comments.Where(row => rows[0].Line - row.Line is > 0 and <= OctaveHeaderLines)
            .Select(row => row.Text)];
        return Array.FindLast(above, text =>
            text.StartsWith(OctaveName, StringComparison.Ordinal))?[OctaveName.Length..].Trim()
            ?? above.LastOrDefault()?.TrimStart('#', '%', '/', ' ');
    }
}

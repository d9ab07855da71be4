namespace MarkovSolver.Formats;

/// <summary>What a matrix's headers say about which side has the states that are left.</summary>
internal static class MatrixDirection
{
    /// <summary>
    /// The words by which the columns are the states that are left, and what they count for; null if none say so.
    /// </summary>
    public static (string Words, int Weight)? ColumnsAreFrom(FoundTable table, MatrixFrame frame)
    {
        if (frame.Header is not { } header || frame.Labels is not int labels)
            return null;
        string corner = header[labels];
        string[] halves = corner.Split(['\\', '/', '|'], 2);
        Row[] above = [.. table.Rows.TakeWhile(row => row.Line < header.Line).TakeLast(1)
            .Where(row => row.Filled <= 2)];
        Row under = frame.Body[0];

        // Each clue speaks of the rows, or of the columns.
        List<(string Text, End Rows)> clues = [];
        void OfRows(string text) => clues.Add((text, Brief(text)));
        void OfColumns(string text) => clues.Add((text, HeaderWords.Opposite(Brief(text))));
        OfRows((frame.Match?.Rows ?? Affix.Widest(frame.RowNames)).Words);
        OfColumns((frame.Match?.Columns ?? Affix.Widest(frame.ColumnNames)).Words);
        foreach (Row row in above)
        {
            OfRows(row.Filled > 1 ? row[labels] : "");
            OfColumns(row.End - 1 > labels || table.Sheet.Delimiter == ' ' ? row[row.End - 1] : "");
        }

        bool hasIndexName = under.Filled == 1 && under[labels].Length > 0 && Brief(under[labels]) != End.Neither;
        if (hasIndexName)
            OfRows(under[labels]);
        foreach (Row row in frame.Body.Where(_ => labels > 0).Take(FoundTable.MaxTitleRows))
            OfRows(row[labels - 1]);
        if (halves.Length == 2)
        {
            OfRows(halves[0]);
            OfColumns(halves[1]);
        }

        string[] words = [.. clues.Where(clue => clue.Rows == End.To).Select(clue => clue.Text.Trim(' ', '_', '.', ':'))
            .Distinct()];
        if (words.Length > 0 && !clues.Exists(clue => clue.Rows == End.From))
            return (Phrase.Quoted(words), Evidence.Sign);

        // A lone "to" in the corner may head the names under it, or those beside it.
        bool isAlone = !clues.Exists(clue => clue.Rows != End.Neither);
        return isAlone && halves.Length == 1 && Brief(corner) == End.To ? (Source.Quote(corner), 0) : null;
    }

    /// <summary>A title that happens to have "from" in it says nothing.</summary>
    private static End Brief(string text) => text.Trim().Count(' ') <= 2 ? HeaderWords.Loosely(text) : End.Neither;
}

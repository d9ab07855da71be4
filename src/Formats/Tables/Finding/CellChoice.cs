namespace MarkovSolver.Formats;

/// <summary>Narrows a sheet to the cells that the options choose, and finds the tables in them.</summary>
internal static class CellChoice
{
    /// <summary>The tables of the chosen cells. A range is one table.</summary>
    public static FoundTable[] Tables(Sheet sheet, ReadOptions options, Func<FoundTable, bool> standsAlone)
    {
        Narrow(sheet, options);
        return options.Range is null || sheet.Rows.Count == 0
            ? new TableFinder(sheet, standsAlone).Find()
            : [new(sheet, [.. sheet.Rows])];
    }

    public static void Narrow(Sheet sheet, ReadOptions options)
    {
        if (options.Range is { } range)
            KeepRange(sheet, range);
        foreach (string condition in options.Where ?? [])
            KeepRows(sheet, condition);
    }

    /// <summary>The table with this number, or else this title.</summary>
    public static FoundTable Named(FoundTable[] tables, string name) =>
        Array.Find(tables, table => CellText.Index(name) == table.Number)
        ?? Array.Find(tables, table => Same(table.Title ?? "", name))
        ?? throw tables[0].Sheet.Error(0,
            $"ReadOptions.Table is {Source.Quote(name)}, but there is only "
                + $"{Phrase.List(tables.Select(table => table.Description))}.");

    /// <summary>The column that an option names, by its header or as #3; null if there is none.</summary>
    public static int? Column(Row? header, int offset, string name)
    {
        string[] cells = header?.Cells ?? [];
        int exact = Array.IndexOf(cells, name);
        int named = exact >= 0 ? exact : Array.FindIndex(cells, cell => Same(cell, name));
        if (named >= 0)
            return named;
        long? number = CellText.Index(name.TrimStart('#'));
        return number > offset && number < int.MaxValue ? (int)number - offset - 1 : null;
    }

    public static bool Same(string cell, string typed) =>
        cell.Length > 0 && cell.Equals(Spelling.Normal(typed.Trim()), StringComparison.OrdinalIgnoreCase);

    private static void KeepRange(Sheet sheet, string text)
    {
        CellRange range = CellRange.Parse(text)
            ?? throw sheet.Error(0,
            $"ReadOptions.Range is {Source.Quote(text)}, but it takes cells such as B2:E5, lines such as 2:5, or columns "
            + "such as B:E.");
        bool IsInside(Row row) => row.Line >= range.FirstLine && row.Line <= range.LastLine;
        sheet.Rows = [.. sheet.Rows.Where(IsInside).Select(row => row.Slice(range.FirstColumn, range.LastColumn + 1))
            .Where(row => row.First >= 0)];
        sheet.Comments.RemoveAll(row => !IsInside(row));
        if (sheet.Rows.Count == 0)
            throw sheet.Error(0, $"There are no cells in ReadOptions.Range = {Source.Quote(text)}.");
        sheet.Notes.Add($"Only the range {text} was read.");
    }

    /// <summary>The column itself is emptied, since it has then said all that it had to.</summary>
    private static void KeepRows(Sheet sheet, string condition)
    {
        if (condition.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, var wanted])
            throw sheet.Error(0, $"ReadOptions.Where is {Source.Quote(condition)}, but it takes COLUMN=VALUE.");
        List<Row> rows = sheet.Rows;
        int header = rows.FindIndex(row => row.Filled > 1 && Array.Exists(row.Cells, cell => Same(cell, name)));
        int column = Column(header < 0 ? null : rows[header], rows.FirstOrDefault().Offset, name)
            ?? throw sheet.Error(0, $"ReadOptions.Where names the column {Source.Quote(name)}, but there is none.");
        int first = header >= 0 ? header + 1 : Math.Max(0, rows.FindIndex(row => row.HasNumber));

        bool isNumber = Rational.TryParse(wanted, out Rational number);
        bool Holds(Row row) => row[column] == wanted || Same(row[column], wanted)
            || (isNumber && Rational.TryParse(row[column], out Rational value) && value == number);
        Row[] kept = [.. rows.Skip(first).Where(Holds)];
        if (kept.Length == 0)
        {
            string values = Phrase.Quoted(rows.Skip(first).Select(row => row[column]).Distinct());
            throw sheet.Error(0, $"No row has {Source.Quote(wanted)} in the column {Source.Quote(name)}. It has {values}.");
        }

        sheet.Notes.Add(Invariant(
            $"Only the rows with {condition} were read; {rows.Count - first - kept.Length:N0} others were left out."));
        sheet.Rows = [.. rows.Take(first), .. kept];
        foreach (Row row in sheet.Rows.Skip(Math.Max(0, first - 1)).Where(row => column < row.Cells.Length))
            row.Cells[column] = "";
        sheet.Rows.RemoveAll(row => row.First < 0);
    }
}

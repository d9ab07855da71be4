namespace MarkovSolver.Formats;

/// <summary>Finds the chain in a table: past any titles, as a matrix or as a list of transitions, with or without names.</summary>
internal static class TableReader
{
    /// <summary>How far down a header may stand.</summary>
    public const int MaxTitleRows = 30;

    /// <summary>Reads a workbook, or a table in text.</summary>
    public static LabeledChain<T> Read<T>(Source source, ReadOptions options, Work work) where T : struct, IScalar<T> =>
        Read<T>(source.IsWorkbook ? WorkbookCells.Read(source, options.Sheet, work) : DelimitedCells.Read(source, work), options, work);

    public static LabeledChain<T> Read<T>(Cells table, ReadOptions options, Work work) where T : struct, IScalar<T>
    {
        List<Row> rows = table.Rows;
        DropRemarks(table);
        if (rows.Count == 0)
            throw table.Error(0, "It holds no table of numbers.");
        if (options.Layout != TableLayout.Edges)
            MatrixColumns.Tidy(table);
        MatrixEntries<T> entries = Find(table, options.Layout).Read<T>(table, options, work);
        return new(MatrixInterpreter<T>.ToChain(entries, options, table.Notes), table.Notes, options);
    }

    /// <summary>Whether a row has numbers where data would: at its end, and everywhere but in its first two cells (three, after a row number).</summary>
    public static bool HasData(Row row) =>
        CellNumbers.IsNumber(row[row.End - 1]) && row.Cells.Skip(row.First + (CellNumbers.IsNumber(row[row.First]) ? 3 : 2)).All(cell => CellNumbers.IsBlank(cell) || CellNumbers.IsNumber(cell));

    private static ITableShape Find(Cells table, TableLayout layout)
    {
        List<Row> rows = table.Rows;

        // A header that names the rows below it, or says "from" and "to", settles the matter wherever it stands.
        for (int header = 0; header < Math.Min(MaxTitleRows, rows.Count - 1); header++)
        {
            if (layout != TableLayout.Edges && MatrixShape.TryLabelled(table, header, needsMatch: true) is { } matrix)
                return matrix;
            if (layout != TableLayout.Matrix && EdgeShape.TryNamedColumns(table, header) is { } edges)
                return edges;
        }

        // pandas heads an unnamed series of transitions with ",,0".
        if (rows is [{ Cells: ["", "", "0"] }, var second, ..] && second.Filled == 3 && !CellNumbers.IsNumber(second[1]))
            rows.RemoveAt(0);

        int usualWidth = rows.TakeLast(20).Max(row => row.Cells.Length);
        int first = rows.FindIndex(0, Math.Min(MaxTitleRows + 1, rows.Count), row => HasData(row) && (row.Cells.Length >= Math.Min(3, usualWidth) || CellNumbers.IsNumber(row[row.First]) || row.First > 0));
        if (first < 0)
        {
            Row sample = rows[Math.Min(1, rows.Count - 1)];
            throw table.Error(sample.Line, $"Expected a row of a matrix, or a transition 'from, to, value', but found {Source.Quote(string.Join(table.Delimiter ?? ' ', sample.Cells))}.");
        }

        if (layout != TableLayout.Edges && (MatrixShape.TryLabelled(table, first, needsMatch: false) ?? (first > 0 ? MatrixShape.TryLabelled(table, first - 1, needsMatch: false) : null)) is { } positional)
            return positional;
        return layout == TableLayout.Edges || (layout == TableLayout.Auto && EdgeShape.Fits(table, first)) ? EdgeShape.Positional(table, first) : MatrixShape.Plain(table, first);
    }

    /// <summary>Drops comment lines, a header's comment mark, and the remarks that people put under a table.</summary>
    private static void DropRemarks(Cells table)
    {
        List<Row> rows = table.Rows;
        int firstData = rows.FindIndex(row => !row[0].StartsWith('#') && HasData(row));
        if (firstData > 0 && rows[firstData - 1] is { Filled: > 1 } above && (above[0] == "#" || above[0].StartsWith("# ", StringComparison.Ordinal)))
            rows[firstData - 1] = above with { Cells = above[0] == "#" && table.Delimiter == ' ' ? above.Cells[1..] : [above[0][1..].Trim(), .. above.Cells[1..]] };
        rows.RemoveAll(row => row[0] == "#" || row[0].StartsWith("# ", StringComparison.Ordinal) || (row[0] is ['#', ..] or ['`', '`', '`', ..] && row.Filled == 1));

        // A last row with only a name may be an absorbing state of a matrix with blank zeros; then the header names it too.
        HashSet<string> heads = [.. rows.Take(MaxTitleRows).SkipLast(1).SelectMany(row => row.Cells)];
        while (rows.Count > 1 && rows[^1] is var last && last[last.First].Any(char.IsLetter) && !heads.Contains(last[last.First])
            && (last.Filled == 1 || (table.Delimiter == ' ' && !last.Cells.Any(CellNumbers.IsNumber))))
        {
            table.Notes.Add(Invariant($"Line {last.Line} holds no number and was skipped: {Source.Quote(string.Join(' ', last.Cells).Trim())}."));
            rows.RemoveAt(rows.Count - 1);
        }
    }
}

/// <summary>Where in a table the names and the values stand.</summary>
internal interface ITableShape
{
    MatrixEntries<T> Read<T>(Cells table, ReadOptions options, Work work) where T : struct, IScalar<T>;
}

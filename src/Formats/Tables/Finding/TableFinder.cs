namespace MarkovSolver.Formats;

/// <summary>Cuts a sheet into its tables: at empty columns, and where the rows stop continuing those above.</summary>
/// <param name="sheet">The cells.</param>
/// <param name="standsAlone">Whether a table is complete as it is, so that what lies beside it is something else.</param>
internal sealed class TableFinder(Sheet sheet, Func<FoundTable, bool> standsAlone)
{
    public const int MaxTables = 1000;

    /// <summary>With more gaps than this, the empty columns are a sparse matrix's zeros.</summary>
    private const int MaxSideBySide = 20;

    /// <summary>In the order of reading: by their first lines, and then from the left.</summary>
    public FoundTable[] Find()
    {
        if (sheet.Rows.Count == 0)
            return [];
        IEnumerable<Row[]> blocks = SideBySide([.. sheet.Rows]).SelectMany(Stacked).SelectMany(SideBySide);
        FoundTable[] tables =
            [.. blocks.Select(rows => new FoundTable(sheet, rows)).OrderBy(table => table.Rows[0].Line)];
        foreach ((int index, FoundTable table) in tables.Index())
            table.Number = index + 1;
        return tables;
    }

    /// <summary>The runs of filled columns. A single column goes with the run before it.</summary>
    private static List<(int First, int End)> Strips(Row[] rows)
    {
        bool[] isFilled = new bool[rows.Max(row => row.Cells.Length) + 1];
        foreach (Row row in rows)
        {
            for (int column = 0; column < row.Cells.Length; column++)
                isFilled[column] |= row.Cells[column].Length > 0;
        }

        List<(int First, int End)> strips = [];
        for (int first = Array.IndexOf(isFilled, true); first >= 0;)
        {
            int end = Array.IndexOf(isFilled, false, first);
            if (strips.Count > 0 && (end - first == 1 || strips[^1].End - strips[^1].First == 1))
                strips[^1] = (strips[^1].First, end);
            else
                strips.Add((first, end));
            first = Array.IndexOf(isFilled, true, end);
        }

        return strips;
    }

    private Row[][] SideBySide(Row[] rows)
    {
        List<(int First, int End)> strips = Strips(rows);
        if (strips.Count is < 2 or > MaxSideBySide)
            return [rows];
        Row[][] parts = [.. strips.Select(strip =>
            rows.Select(row => row.Slice(strip.First, strip.End)).Where(row => row.First >= 0).ToArray())];
        return parts.SelectMany(Stacked).Any(part => standsAlone(new(sheet, part))) ? parts : [rows];
    }

    private List<Row[]> Stacked(Row[] rows)
    {
        List<Row[]> blocks = new RowSeams(rows, sheet.Work).Cut(MaxTables)
            ?? throw sheet.Error(0,
            Invariant($"It has more than {MaxTables:N0} tables, which is the limit. Choose one with ReadOptions.Range."));
        return sheet.Delimiter == ' ' ? WrappedColumns.Join(blocks) : blocks;
    }
}

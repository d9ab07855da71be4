using System.Text.RegularExpressions;

namespace MarkovSolver.Formats;

/// <summary>Small tables that go with a chain or a model: a number for each state, or a column of observations.</summary>
internal static partial class ValueTable
{
    /// <summary>The last column of numbers, named by the column before it, or else the one after. Titles and a header are skipped.</summary>
    public static List<(int Line, string? Name, Rational Value)> Read(string path, Work work)
    {
        using FileStream stream = Source.OpenFile(path);
        var source = new Source(stream, path);
        Cells table = source.IsWorkbook ? WorkbookCells.Read(source, null, work) : DelimitedCells.Read(source, work);
        Row[] all = [.. table.Rows.Where(row => !row[0].StartsWith("# ", StringComparison.Ordinal) && row[0] != "#")];
        int column = all.Select(row => Array.FindLastIndex(row.Cells, CellNumbers.IsNumber)).LastOrDefault(last => last >= 0, -1);
        if (column < 0)
            throw table.Error(0, "It holds no numbers.");

        // A first row with a faulty value must not pass for a header.
        Row[] rows = [.. all.SkipWhile(row => !CellNumbers.IsNumber(row[column]) && !FaultyValue().IsMatch(row[column]))];
        if (all.Length - rows.Length > 1)
            work.Options.OnNote?.Invoke(Invariant($"The numbers of {path} start on line {rows[0].Line}; what stands above was taken for titles."));
        int names = rows[0].First < column ? column - 1 : rows[0].End > column + 1 ? column + 1 : -1;
        foreach (Row row in rows.Where(row => row[column].Length == 0 || row.End > Math.Max(rows[0].End, all[0].End) || row.Cells.Skip(column + 1).Any(CellNumbers.IsNumber)))
            throw table.Error(row.Line, Invariant($"Expected a number in column {column + 1}, and none after it."));
        var numbers = new CellNumbers(table);
        List<(int, string?, Rational)> values = [.. rows.Select(row => (row.Line, names < 0 ? null : row[names], numbers.Read<Rational>(row, column)))];
        numbers.RequireOneDecimalMark();
        return values;
    }

    /// <summary>One observation a row. A column of numbers before it may only count the rows, so that 1,5 is never read as 5.</summary>
    public static IEnumerable<Rational> Observations(string path, Work work)
    {
        List<(int Line, string? Name, Rational Value)> rows = Read(path, work);
        long? start = CellNumbers.AsIndex(rows[0].Name ?? "");
        return rows.All(row => !CellNumbers.IsNumber(row.Name ?? "")) || (start is 0 or 1 && rows.Count > 2 && rows.Index().All(row => CellNumbers.AsIndex(row.Item.Name ?? "") == start + row.Index))
            ? rows.Select(row => row.Value)
            : throw new ChainFormatException(path, rows.First(row => CellNumbers.IsNumber(row.Name ?? "")).Line, "There is more than one number in a row. Give one time a row, with a point as its decimal mark.");
    }

    [GeneratedRegex(@"^(nan|n/?a|null|[-+]?inf(inity)?|#.*|[-+(]?\d\S*)$", RegexOptions.IgnoreCase)]
    private static partial Regex FaultyValue();
}

namespace MarkovSolver.Formats;

/// <summary>
/// Reads measured values, such as service times, from a text file or a workbook: one in each row, or all in one row.
/// </summary>
/// <example><code>IReadOnlyList&lt;Rational&gt; times = ObservationFile.Read("times.csv");</code></example>
public static class ObservationFile
{
    /// <summary>
    /// The observations, exactly and in the file's order. What is left out is told to
    /// <see cref="SolverOptions.OnNote"/>.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="options">
    /// <see cref="ReadOptions.ValueColumn"/> chooses among several columns; the sheet, range and rows can be chosen
    /// too.
    /// </param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="ChainFormatException">A value is faulty, or it is unclear which column is meant.</exception>
    public static IReadOnlyList<Rational> Read(string path, ReadOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        options ??= new();
        foreach (Sheet sheet in SideTable.Sheets(path, options, new Work(options.Solver, cancellationToken)))
        {
            CellChoice.Narrow(sheet, options);
            if (!sheet.Rows.Exists(row => row.HasNumber))
                continue;
            var table = new SideTable(new(sheet, [.. sheet.Rows]), options, isName: _ => false);
            try
            {
                return table.Read(Cells(table, options));
            }
            finally
            {
                table.Tell([]);
            }
        }

        throw new ChainFormatException(path, 0, "It holds no numbers.");
    }

    private static (Row Row, int Column)[] Cells(SideTable table, ReadOptions options)
    {
        int[] numeric = [.. table.Columns.Where(table.HoldsNumbers)];
        if (table.Body is [Row only] && numeric.Length > 2 && table.Header is null && options.ValueColumn is null)
            return [.. table.Columns.Where(column => column >= numeric[0]).Select(column => (only, column))];

        int chosen = options.ValueColumn is not { } name ? Column(table, numeric)
            : CellChoice.Column(table.Header, table.Body[0].Offset, name)
            ?? throw table.Sheet.Error(0, $"It has no column {Source.Quote(name)}.");
        if (Array.Find(table.Body, row => CellText.IsBlank(row[chosen])) is { Cells: not null } empty)
            throw table.Sheet.Error(empty.Line, Invariant($"Expected a number in column {empty.Number(chosen)}."));
        string[] others = [.. table.Columns.Where(column => column != chosen).Select(table.Handle)];
        if (others.Length > 0)
            table.Notes.Add($"Read the column {Source.Quote(table.Handle(chosen))}, and left out {Phrase.Quoted(others)}.");
        return Array.ConvertAll(table.Body, row => (row, chosen));
    }

    /// <summary>A column of numbers just before the values may only count the rows, so that 1,5 is never read as 5.</summary>
    private static int Column(SideTable table, int[] numeric)
    {
        int[] candidates = [.. numeric.Where(column => column == numeric[^1]
            || !(table.Counts(column) && (table.Body.Length > 2 || table.Header is not null)))];
        if (candidates.Length == 0)
            throw table.Sheet.Error(table.Body[0].Line, "No column holds only numbers.");
        int last = candidates[^1];
        if (candidates.Length == 1 || table.Body.All(row => CellText.IsText(row[last - 1])))
            return last;
        throw table.Sheet.Error(Array.Find(table.Body, row => CellText.IsNumber(row[candidates[^2]])
            && CellText.IsNumber(row[last])).Line,
            $"There is more than one number in a row, in the columns {Phrase.Quoted(candidates.Select(table.Handle))}. "
            + "Give one time a row, with a point as its decimal mark, or name the column, as in file:COLUMN:PATH.");
    }
}

namespace MarkovSolver.Formats;

/// <summary>Reads rows of numbers, such as the matrices of an arrival process, from a text file or a workbook.</summary>
public static class NumberRows
{
    /// <summary>
    /// The numbers of each row that has any, exactly. Titles, and the labels before a row's numbers, are left out.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="options">The sheet, range and rows can be chosen.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="ChainFormatException">A cell among the numbers is not one.</exception>
    public static IReadOnlyList<IReadOnlyList<Rational>> Read(
        string path, ReadOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        options ??= new();
        foreach (Sheet sheet in SideTable.Sheets(path, options, new Work(options.Solver, cancellationToken)))
        {
            CellChoice.Narrow(sheet, options);
            Row[] rows = [.. sheet.Rows.Where(row => row.HasNumber)];
            if (rows.Length == 0)
                continue;
            int[][] columns = Array.ConvertAll(rows, row => Columns(row, sheet));
            var numbers = new CellNumbers(
                sheet, rows.Zip(columns).SelectMany(
                    row => row.Second.Select(column => (row.First.Line, row.First[column]))), options);
            if (numbers.Fault is not null)
                throw numbers.Fault;
            foreach (string note in sheet.Notes.Append(numbers.Note).OfType<string>())
                options.Solver?.OnNote?.Invoke($"{sheet.Source}: {note}");
            return [.. rows.Zip(columns, (row, kept) => Array.ConvertAll(kept, column => numbers.Read<Rational>(row, column)))];
        }

        throw new ChainFormatException(path, 0, "It holds no numbers.");
    }

    private static int[] Columns(Row row, Sheet sheet)
    {
        int first = Array.FindIndex(row.Cells, cell => CellText.IsValue(cell));
        int[] columns = [.. Enumerable.Range(first, row.End - first)];
        foreach (int column in columns.Where(column => CellText.IsBlank(row[column])))
            throw sheet.Error(row.Line, Invariant($"Expected a number in column {row.Number(column)}. Write 0 for no rate."));
        return columns;
    }
}

using System.Text.RegularExpressions;

namespace MarkovSolver.Formats;

/// <summary>
/// Reads a table of results from a text file or a workbook: a grid with a corner such as <c>rho\servers</c>, or a row for each
/// value under the names of the parameters. Blanks and dashes are passed over.
/// </summary>
public static partial class PrintedTableFile
{
    private static readonly string[] ValueNames = ["printed", "value"];

    /// <summary>The values in the file's order. What is left out is told to <see cref="SolverOptions.OnNote"/>.</summary>
    /// <param name="path">The file.</param>
    /// <param name="measure">The heading of the values, where there is a row for each; else 'printed' or the last.</param>
    /// <param name="options">The sheet, range, rows and decimal mark can be chosen.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="ChainFormatException">A cell is faulty, or the parameters are not named.</exception>
    public static IReadOnlyList<PrintedValue> Read(
        string path, string? measure = null, ReadOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        options = (options ?? new()) with { ShowsNumbers = true };
        foreach (Sheet sheet in SideTable.Sheets(path, options, new Work(options.Solver, cancellationToken)))
        {
            CellChoice.Narrow(sheet, options);
            if (!sheet.Rows.Exists(row => row.HasNumber))
                continue;
            PrintedValue[] values = Values(sheet, Cells(sheet, options.ValueColumn ?? measure), options);
            foreach (string note in sheet.Notes.Distinct())
                sheet.Work.Options.OnNote?.Invoke($"{sheet.Source}: {note}");
            return values.Length > 0 ? values : throw sheet.Error(0, "Its table has no values.");
        }

        throw new ChainFormatException(path, 0, "It holds no numbers.");
    }

    private static List<(Spot Value, (string Name, Spot At)[] Parameters)> Cells(Sheet sheet, string? measure)
    {
        Row[] rows = [.. sheet.Rows.Where(row => row.Filled > 0).Select(Cleaned)];
        int first = Array.FindIndex(rows, IsData);
        Row[] above = first < 0 ? [] : [.. rows[..first].Where(row => row.Filled > 1 && !IsUnits(row))];
        if (above is not [.., Row header])
        {
            throw sheet.Error(
                rows[0].Line,
                @"The table does not name its parameters. Start a grid with a corner such as rho\servers, or name each column.");
        }

        // A long table repeats its header.
        Row[] body = [.. rows[first..].Where(row => row.HasNumber && row.Filled > 1 && !row.SameCells(header))];
        Row[] unused = [.. rows.Where(row => !row.SameCells(header)).Except(body)];
        if (unused.Length > 0)
            sheet.Notes.Add(
                $"Left out as titles or remarks: {Phrase.List(unused.Select(row => Invariant($"line {row.Line}")))}.");
        foreach (Row row in body.Where(row => row.End > header.End))
            throw sheet.Error(row.Line, Invariant($"Column {row.Number(row.End - 1)} has no heading."));

        int[] columns =
            [.. Enumerable.Range(0, header.End).Where(column => header[column] != "" || body.Any(row => row[column] != ""))];
        (string Name, Spot At)?[] across = Array.ConvertAll(columns, column => Heading(header, column, columns[0]));
        bool isGrid = columns.Length > 1 && across[^1] is not null;
        int[] valueColumns = isGrid
            ? [.. columns.Where((_, place) => across[place] is not null)]
            : [ValueColumn(header, Array.FindAll(columns, column => body.Any(row => CellText.IsNumber(row[column]))), measure)];
        int[] remarks = [.. columns.Except(valueColumns).Where(column => !body.Any(row => CellText.IsNumber(row[column])))];
        if (remarks.Length > 0)
            sheet.Notes.Add(
                $"Left out, as they hold no numbers: {Phrase.List(remarks.Select(column => Source.Quote(header[column])))}.");
        int[] keys = [.. columns.Except(valueColumns).Except(remarks)];
        if (!isGrid && measure is not null && remarks.Any(column => IsValueName(header[column], measure)))
            throw sheet.Error(header.Line, "Its column of values holds no numbers.");
        string Name(int column) => isGrid ? Corner().Split(header[column])[0] : header[column];
        return
        [
            .. from row in body
               from column in valueColumns
               where !CellText.IsBlank(row[column]) && !CellText.IsMissing(row[column])
               let own = keys.Select(key => (Name(key), new Spot(row, key)))
               select (new Spot(row, column),
                   own.Concat(isGrid ? [across[Array.IndexOf(columns, column)]!.Value] : []).ToArray()),
        ];
    }

    private static bool IsData(Row row) => row.Filled > 1 && CellText.IsNumber(row[row.First]);

    private static bool IsUnits(Row row) => row.Cells.Any(cell => cell is "-" or ['[', .., ']'] or ['(', .., ')']);

    /// <summary>Without the marks of footnotes, and with every dash as a blank.</summary>
    private static Row Cleaned(Row row) => row with { Cells = Array.ConvertAll(row.Cells, cell => Footnote().Replace(cell, "")) };

    /// <summary>The parameter and the value that head a column of a grid; null if the column is no such one.</summary>
    private static (string Name, Spot At)? Heading(Row header, int column, int corner)
    {
        if (header[column].Split('=', StringSplitOptions.TrimEntries) is [string name, string value] && CellText.IsNumber(value))
            return (name, new(header with { Cells = [.. header.Cells[..column], value] }, column));
        if (!CellText.IsNumber(header[column]))
            return null;
        string[] names = Corner().Split(header.Cells[corner..column].LastOrDefault(cell => !CellText.IsNumber(cell)) ?? "");
        return (names.Length == 2 ? names[1] : "", new(header, column));
    }

    private static bool IsValueName(string heading, string measure) =>
        ValueNames.Prepend(measure).Contains(heading, StringComparer.OrdinalIgnoreCase);

    private static int ValueColumn(Row header, int[] columns, string? measure) => ValueNames.Prepend(measure)
        .SelectMany(name => columns.Where(column => header[column].Equals(name, StringComparison.OrdinalIgnoreCase)))
        .DefaultIfEmpty(columns[^1])
        .First();

    private static PrintedValue[] Values(
        Sheet sheet, List<(Spot Value, (string Name, Spot At)[] Parameters)> cells, ReadOptions options)
    {
        IEnumerable<Spot> all = cells.SelectMany(cell => cell.Parameters.Select(parameter => parameter.At).Append(cell.Value));
        var numbers = new CellNumbers(sheet, all.Select(spot => (spot.Row.Line, spot.Text)), options);
        if (numbers.Fault is not null)
            throw numbers.Fault;
        if (numbers.Note is not null)
            sheet.Notes.Add(numbers.Note);
        Rational Number(Spot spot)
        {
            sheet.Work.Check();
            return CellText.IsBlank(spot.Text)
                ? throw sheet.Error(spot.Row.Line, Invariant($"Expected a number in column {spot.Row.Number(spot.Column)}."))
                : numbers.Read<Rational>(spot.Row, spot.Column);
        }

        KeyValuePair<string, Rational> Parameter((string Name, Spot At) parameter) => parameter.Name.Length > 0
            ? new(parameter.Name, Number(parameter.At))
            : throw sheet.Error(parameter.At.Row.Line, @"A parameter has no name. Write both in the corner, as in rho\servers.");
        return
        [
            .. from cell in cells
               let value = Number(cell.Value)
               select new PrintedValue(
                   Array.ConvertAll(cell.Parameters, Parameter), cell.Value.Text, value, Unit(cell.Value.Text, value)),
        ];
    }

    /// <summary>The value over its digits read as one whole number, whatever marks stand among them.</summary>
    private static Rational Unit(string text, Rational value)
    {
        if (text.Contains('/', StringComparison.Ordinal))
            return 0;
        string[] parts = text.Split('e', 'E', 'd', 'D');
        if (!value.IsZero)
            return Rational.Abs(value) / Rational.Parse(string.Concat(parts[0].Where(char.IsAsciiDigit)));
        int decimals = parts[0].SkipWhile(letter => letter is not ('.' or ',')).Count(char.IsAsciiDigit);
        Rational scale = parts.Length > 1 && Rational.TryParse("1e" + parts[1].TrimEnd('%', ' '), out Rational power) ? power : 1;
        return scale * Rational.Pow(10, -decimals - (text.EndsWith('%') ? 2 : 0));
    }

    [GeneratedRegex(@"\s*(?:\\+|/|\|)\s*")]
    private static partial Regex Corner();

    [GeneratedRegex(@"(?<=[0-9%])\s*[*†‡]+$|^[*†‡]+(?=[-.0-9])|^[-–—]{2,}$")]
    private static partial Regex Footnote();

    private readonly record struct Spot(Row Row, int Column)
    {
        public string Text => Row[Column];
    }
}

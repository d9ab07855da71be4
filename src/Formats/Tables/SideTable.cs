using System.Text.RegularExpressions;

namespace MarkovSolver.Formats;

/// <summary>
/// A small table that goes with a chain or a model, such as rewards or observations: a header at most, over rows with
/// numbers.
/// </summary>
internal sealed partial class SideTable
{
    private readonly ReadOptions options;

    /// <param name="table">The cells.</param>
    /// <param name="options">For the decimal mark.</param>
    /// <param name="isName">Whether a cell names a state, so that its row is no header or remark even without a number.</param>
    public SideTable(FoundTable table, ReadOptions options, Func<string, bool> isName)
    {
        this.options = options;
        Table = table;
        Row[] rows = table.Rows;
        int last = Array.FindLastIndex(rows, row => row.HasNumber);
        if (last < 0)
            throw Sheet.Error(0, "It holds no numbers.");

        // A row with a faulty value must not pass for a title, a header or a remark.
        int[] columns = [.. Enumerable.Range(0, rows[last].End).Where(column => CellText.IsValue(rows[last][column]))];
        bool IsData(Row row) => CellText.IsValue(row[columns[^1]])
            && (columns.Length == 1 || 2 * columns.Count(column => CellText.IsValue(row[column])) >= columns.Length);
        int NamePlace(Row row) => Array.FindIndex(row.Cells, cell => cell.Length > 0 && isName(cell));
        int names = rows.Where(row => row.HasNumber).TakeLast(2).Select(NamePlace).Max();
        bool IsNamed(Row row) => row[names].Length > 0 && isName(row[names]);
        int titles = Array.FindLastIndex(rows[..Math.Max(0, table.FirstNumber)], row => row.HasNumber
            && !IsNamed(row)) + 1;
        int first = Array.FindIndex(rows, titles, row => IsData(row) || (IsNamed(row) && row.Cells.Length > 1));
        int end = Array.FindLastIndex(rows, row => row.HasNumber || IsData(row) || IsNamed(row)) + 1;
        Body = rows[first..end];
        if (first > 0 && options.Header != false && rows[first - 1].Filled >= columns.Length - 1)
        {
            Row header = rows[first - 1];
            bool lacksCorner = Sheet.Delimiter != ',' && header.First == 0
                && header.Cells.Length + 1 == Body[0].Cells.Length && header.End < Body[0].End;
            Header = lacksCorner ? header.WithCorner() : header;
        }

        Row[] unused = [.. rows[..(Header is null ? first : first - 1)], .. rows[end..]];
        if (unused.Length > 0)
            Notes.Add($"Left out as titles or remarks: {Phrase.List(unused.Select(row => Invariant($"line {row.Line} ({Source.Quote(row.Text)})")))}.");
    }

    public FoundTable Table { get; }

    public Sheet Sheet => Table.Sheet;

    public Row? Header { get; }

    public Row[] Body { get; }

    public List<string> Notes { get; } = [];

    /// <summary>The columns that have anything in them.</summary>
    public int[] Columns =>
        [.. Enumerable.Range(0, Body.Max(row => row.End)).Where(column => Body.Any(row => row[column].Length > 0))];

    /// <summary>The sheets of a file that may be meant: a text's one, or a workbook's visible ones.</summary>
    public static IEnumerable<Sheet> Sheets(string path, ReadOptions options, Work work)
    {
        using FileStream stream = Source.OpenFile(path);
        Source source = Unpacking(path, () => new Source(stream, path));
        if (!source.IsWorkbook)
        {
            // The encoding is the chain's, which the files beside it need not share.
            yield return Unpacking(path, () =>
                DelimitedCells.Read(source, source.IsLegacy ? options : options with { Encoding = null }, work));
            yield break;
        }

        using var workbook = Workbook.Open(source, work);
        foreach (string name in workbook.Candidates(options.Sheet))
        {
            Sheet sheet = workbook.Read(name, options);
            sheet.Title = name;
            if (options.Sheet is null && workbook.Others(name) is { } others)
                sheet.Notes.Insert(0, $"Left out the sheets {others}.");
            yield return sheet;
        }
    }

    /// <summary>Makes numbers of the amounts of money, unless they name states.</summary>
    public static void DropCurrencies(Sheet sheet, Func<string, bool> isName)
    {
        foreach (Row row in sheet.Rows)
        {
            for (int column = 0; column < row.Cells.Length; column++)
                row.Cells[column] = WithoutCurrency(row.Cells[column], isName);
        }
    }

    public string Heading(int column) => Header?[column] ?? "";

    public string Handle(int column) =>
        Heading(column).Length > 0 ? Heading(column) : Invariant($"#{Body[0].Number(column)}");

    public bool HoldsNumbers(int column) =>
        Body.Any(row => CellText.IsNumber(row[column]) || CellText.IsFormula(row[column]))
        && Body.Count(row => CellText.IsValue(row[column])) >= Body.Count(row => CellText.IsText(row[column])
        && !CellText.IsValue(row[column]));

    public bool Counts(int column) =>
        CellText.AreCounting(Array.ConvertAll(Body, row => row[column])) && CellText.IsNumber(Body[0][column]);

    /// <summary>The exact values of cells. Each call settles its own decimal mark.</summary>
    /// <exception cref="ChainFormatException">One is not a number.</exception>
    public Rational[] Read(IReadOnlyList<(Row Row, int Column)> cells)
    {
        var numbers = new CellNumbers(Sheet, cells.Select(cell => (cell.Row.Line, cell.Row[cell.Column])), options);
        if (numbers.Fault is not null)
            throw numbers.Fault;
        if (numbers.Note is not null)
            Notes.Add(numbers.Note);
        var values = new Rational[cells.Count];
        foreach ((int index, (Row row, int column)) in cells.Index())
        {
            Sheet.Work.Cancellation.ThrowIfCancellationRequested();
            values[index] = numbers.Read<Rational>(row, column);
        }

        return values;
    }

    /// <summary>Passes on the notes, each with the file's name.</summary>
    public void Tell(IEnumerable<FoundTable> all)
    {
        string[] others = [.. all.Where(table => table != Table).Select(table => table.Description)];
        if (others.Length > 0)
            Notes.Add($"Left out {Phrase.List(others)}.");
        if (Sheet.Comments.Count > 0)
            Notes.Add($"Left out as comments: {Phrase.List(Sheet.Comments.Select(row => Phrase.Lines(row.Line, row.Line)))}.");
        foreach (string note in Sheet.Notes.Concat(Notes).Distinct())
            Sheet.Work.Options.OnNote?.Invoke($"{Sheet.Source}: {note}");
    }

    private static string WithoutCurrency(string cell, Func<string, bool> isName)
    {
        string bare = cell.Length > 1 && !(char.IsAsciiDigit(cell[0]) && char.IsAsciiDigit(cell[^1]))
            ? Currency().Replace(cell, "")
            : cell;
        return bare.Length < cell.Length && CellText.IsNumber(bare) && !isName(cell) ? bare : cell;
    }

    private static TResult Unpacking<TResult>(string path, Func<TResult> read)
    {
        try
        {
            return read();
        }
        catch (InvalidDataException)
        {
            throw new ChainFormatException(path, 0, "The compressed data is damaged. Copy the file again, or unpack it first.");
        }
    }

    [GeneratedRegex(@"(?<=^-?)\p{Sc}\s?|\s?\p{Sc}$")]
    private static partial Regex Currency();
}

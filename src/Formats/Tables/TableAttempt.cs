namespace MarkovSolver.Formats;

/// <summary>What came of reading one table as a chain: the chain or the fault, and the notes either way.</summary>
internal sealed class TableAttempt<T> where T : struct, IScalar<T>
{
    private bool isRefused;

    private TableAttempt(FoundTable table) => Table = table;

    public FoundTable Table { get; }

    public TableReading? Reading { get; private set; }

    public MarkovChain<string, T>? Chain { get; private set; }

    public ChainFormatException? Fault { get; private set; }

    public List<string> Notes { get; } = [];

    /// <summary>Whether it has a chain's names, or sums that only a chain has.</summary>
    public bool IsEvident =>
        isRefused || (Reading is { } reading && (reading.HasChainNames || (Chain?.StateCount > 1 && reading.SumsFit)));

    /// <summary>Whether all that it lacks is to be told that its whole numbers are counts.</summary>
    public bool IsMereCounts => Fault is not null && Reading is { Fault: null } reading && !reading.SumsFit
        && reading.Body.All(row =>
        row.Cells.All(cell => CellText.IsText(cell) || CellText.IsBlank(cell) || CellText.Index(cell) is not null));

    /// <summary>For a table that is a chain, but cannot be taken.</summary>
    public static TableAttempt<T> Refused(FoundTable table, ChainFormatException fault) =>
        new(table) { Fault = fault, isRefused = true };

    public static TableAttempt<T> On(FoundTable table, ReadOptions options)
    {
        var attempt = new TableAttempt<T>(table);
        try
        {
            attempt.Read(options);
        }
        catch (ChainFormatException fault)
        {
            // Whatever else went wrong may have come of a formula's unknown value.
            attempt.Fault = attempt.Reading?.Fault is not null || attempt.Reading is null
                ? UnknownFormula(table) ?? fault
                : fault;
        }

        return attempt;
    }

    private static ChainFormatException? UnknownFormula(FoundTable table)
    {
        int index = Array.FindIndex(table.Rows, row => Array.Exists(row.Cells, CellText.IsFormula));
        return index < 0
            ? null
            : CellNumbers.NotANumber(table.Sheet, table.Rows[index],
                Array.FindIndex(table.Rows[index].Cells, CellText.IsFormula));
    }

    private static string? LookAlike(string[] names, Work work)
    {
        Dictionary<string, string> seen = [];
        foreach ((int index, string name) in names.Index().Where(name => !name.Item.All(char.IsAsciiDigit)))
        {
            work.Step("Comparing the names", index, names.Length);
            if (!seen.TryAdd(Spelling.Look(name), name))
                return $"{Phrase.Quoted([seen[Spelling.Look(name)], name])} look alike but are spelt differently, and were "
                    + "taken as different states.";
        }

        return null;
    }

    private void Read(ReadOptions options)
    {
        // MATLAB prints a common factor above a matrix, and the digits that it hides are lost.
        IEnumerable<Row> above = Table.Sheet.Rows.Take(FoundTable.MaxTitleRows);
        if (above.FirstOrDefault(row => row.Cells is [var factor, "*"]
            && CellText.IsNumber(factor)) is { Cells: not null } scale)
            throw Table.Sheet.Error(scale.Line,
                "The matrix was printed with a common factor, and so without its last digits. "
                + "Save it whole, as with writematrix.");

        Reading = ReadingChoice.On(Table, options);
        MatrixEntries<T> entries;
        try
        {
            entries = Reading.Fault is null ? Reading.Entries<T>() : throw Reading.Fault;
        }
        finally
        {
            Notes.AddRange(Reading.Notes);
        }

        if (entries.Names?.Any(CellText.IsFormula) == true)
            throw UnknownFormula(Table)!;
        NoteUnusedRows(Reading);
        string? alike = LookAlike(entries.Names ?? [], Table.Sheet.Work);
        try
        {
            Chain = MatrixInterpreter<T>.ToChain(entries, options, Notes);
        }
        catch (ChainFormatException fault) when (alike is not null)
        {
            throw fault.With(" " + alike);
        }

        if (alike is not null)
            Notes.Add(alike);
    }

    /// <summary>Whatever the reading has neither used nor spoken of.</summary>
    private void NoteUnusedRows(TableReading reading)
    {
        List<Row> unused = [];
        int next = 0;
        foreach (Row row in Table.Rows)
        {
            if (next < reading.Body.Length && reading.Body[next].Line == row.Line
                && (row.Filled > 1 || reading.Body[next].Filled == 1))
                next++;
            else if (!reading.LinesBesideBody.Contains(row.Line))
                unused.Add(row);
        }

        if (unused.Count > 0)
            Notes.Add($"Left out as titles or remarks: {Phrase.List(unused.Select(row => Invariant($"line {row.Line} ({Source.Quote(row.Text)})")))}.");
    }
}

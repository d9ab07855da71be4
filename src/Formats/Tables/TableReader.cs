namespace MarkovSolver.Formats;

/// <summary>
/// Reads the chain in a text table or a workbook: finds the tables, reads each by the evidence, and takes the one that
/// is a chain.
/// Every cell is used, or is named in a note.
/// </summary>
internal static class TableReader
{
    /// <exception cref="ChainFormatException">
    /// No table is a chain, or several are. The notes so far have gone to the work's listener.
    /// </exception>
    public static LabeledChain<T> Read<T>(Source source, ReadOptions options, Work work) where T : struct, IScalar<T>
    {
        if (options.Transpose && options.NoTranspose)
            throw source.Error(0, "ReadOptions.Transpose and ReadOptions.NoTranspose do not go together.");
        TableAttempt<T> attempt = source.IsWorkbook
            ? InWorkbook<T>(source, options, work)
            : InSheet<T>(DelimitedCells.Read(source, options, work), options)
            ?? throw source.Error(0, "It holds no table of numbers.");
        if (attempt.Fault is not { } fault)
            return new(attempt.Chain!, attempt.Notes, options);
        fault.Notes = attempt.Notes;
        foreach (string note in attempt.Notes)
            work.Options.OnNote?.Invoke(note);
        throw fault;
    }

    /// <summary>The first sheet that holds a chain, or that evidently was meant to.</summary>
    private static TableAttempt<T> InWorkbook<T>(Source source, ReadOptions options, Work work) where T
        : struct, IScalar<T>
    {
        using var workbook = Workbook.Open(source, work);
        string[] names = workbook.Candidates(options.Sheet);
        string? bestName = null;
        int bestRank = -1;
        ChainFormatException? refusal = null;
        foreach (string name in names)
        {
            Sheet sheet = workbook.Read(name, options);
            TableAttempt<T>? attempt = null;
            try
            {
                attempt = InSheet<T>(sheet, options);
            }
            catch (ChainFormatException fault)
            {
                // The cells that an option chooses may be on a later sheet.
                refusal ??= fault;
            }

            if (attempt is null)
                continue;
            if (names.Length == 1 || attempt.Chain?.StateCount > 1
                || (attempt.IsEvident && attempt.Fault is not null && !attempt.IsMereCounts))
                return WithSheetNote(attempt, workbook, name, options);
            if (Rank(attempt) <= bestRank)
                continue;
            bestRank = Rank(attempt);
            bestName = name;
        }

        // Only one sheet is held at a time, so the likeliest is read again.
        if (bestName is not null && (refusal is null || bestRank > 1))
            return WithSheetNote(InSheet<T>(workbook.Read(bestName, options), options)!, workbook, bestName, options);
        throw refusal ?? source.Error(0, $"No {(options.Sheet is null ? "visible" : "such")} sheet has any cells. "
            + $"ReadOptions.Sheet chooses among {workbook.Others(null)}.");
    }

    private static TableAttempt<T> WithSheetNote<T>(TableAttempt<T> attempt, Workbook workbook, string name,
        ReadOptions options) where T : struct, IScalar<T>
    {
        if (options.Sheet is null && workbook.Others(name) is { } others)
            attempt.Notes.Insert(0,
                $"Read the sheet {Source.Quote(name)}, and left out {others}; ReadOptions.Sheet chooses another.");
        return attempt;
    }

    /// <summary>How near a table comes to being the chain.</summary>
    private static int Rank<T>(TableAttempt<T> attempt) where T : struct, IScalar<T> => attempt switch
    {
        { IsEvident: true } => 4,
        { Reading: { Fault: null, Body.Length: > 1 } } => 3,
        { Chain: not null } => 2,
        _ => attempt.Table.FirstNumber >= 0 ? 1 : 0,
    };

    /// <summary>Null if the sheet has no cells.</summary>
    private static TableAttempt<T>? InSheet<T>(Sheet sheet, ReadOptions options) where T : struct, IScalar<T>
    {
        FoundTable[] tables = CellChoice.Tables(sheet, options, table => ReadingChoice.StandsAlone(table, options));
        if (tables.Length == 0)
            return null;
        TableAttempt<T> attempt = options.Table is not null || tables.Length == 1
            ? TableAttempt<T>.On(options.Table is null ? tables[0] : CellChoice.Named(tables, options.Table), options)
            : Among<T>(tables, options);

        string[] others = [.. tables.Where(table => table != attempt.Table).Select(table => table.Description)];
        if (others.Length > 0 && others.Length < tables.Length && attempt.Reading is not null)
            attempt.Notes.Insert(0,
                $"Read {attempt.Table.Description}, and left out {Phrase.List(others)}; ReadOptions.Table chooses another.");
        if (sheet.Comments.Count > 0)
            attempt.Notes.Add($"Left out as comments: {Phrase.List(Runs(sheet.Comments))}.");
        attempt.Notes.InsertRange(0, sheet.Notes);
        return attempt;
    }

    /// <summary>
    /// The one table that is a chain. A table that is evidently meant as one stands in its way, even if it is faulty.
    /// </summary>
    private static TableAttempt<T> Among<T>(FoundTable[] tables, ReadOptions options) where T : struct, IScalar<T>
    {
        TableAttempt<T>[] attempts = Array.ConvertAll(tables, table => TableAttempt<T>.On(table, options));
        TableAttempt<T>[] chains = Array.FindAll(attempts, attempt => attempt.IsEvident && !attempt.IsMereCounts);
        if (chains.Length == 0)
            chains = Array.FindAll(attempts, attempt => attempt.IsEvident);

        // What looked like several tables may be one with gaps in it.
        Sheet sheet = tables[0].Sheet;
        if (chains.Length == 0 || (chains.Length == 1 && chains[0].Fault is not null))
        {
            var whole = TableAttempt<T>.On(new(sheet, [.. sheet.Rows]), options);
            if (whole is { Chain.StateCount: > 1, Reading.Body: var body }
                && body.Length > attempts.Max(attempt => attempt.Chain is null ? 0 : attempt.Reading!.Body.Length)
                && (whole.IsEvident
                || (whole.Reading.Support >= 0 && attempts.Count(attempt => attempt.Chain?.StateCount > 1) < 2)))
            {
                return whole;
            }
        }

        if (chains.Length == 0)
            chains = Array.FindAll(attempts, attempt => attempt.Chain?.StateCount > 1);
        if (chains.Length < 2)
            return chains.FirstOrDefault() ?? attempts.MaxBy(attempt => (Rank(attempt), attempt.Table.Rows.Length))!;
        string choice = Invariant($"ReadOptions.Table = {chains[0].Table.Number}");
        return TableAttempt<T>.Refused(chains[0].Table, sheet.Error(0,
            $"It holds more than one chain: {Phrase.List(chains.Select(chain => chain.Table.Description))}. "
                + $"Choose one, as with {choice}."));
    }

    private static IEnumerable<string> Runs(List<Row> rows)
    {
        for (int first = 0, last = 0; last < rows.Count; last++)
        {
            if (last + 1 < rows.Count && rows[last + 1].Line == rows[last].Line + 1)
                continue;
            yield return Phrase.Lines(rows[first].Line, rows[last].Line);
            first = last + 1;
        }
    }
}

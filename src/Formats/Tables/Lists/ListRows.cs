namespace MarkovSolver.Formats;

/// <summary>Tells a list's transitions from its other rows: repeated headers, units, captions, totals and remarks.</summary>
/// <param name="frame">The list.</param>
/// <param name="valueColumns">The columns that hold numbers.</param>
/// <param name="rough">Reads them.</param>
/// <param name="reading">Is told what was left out.</param>
internal sealed class ListRows(ListFrame frame, int[] valueColumns, CellNumbers rough, TableReading reading)
{
    private readonly int from = frame.From;
    private readonly int to = frame.To;
    private readonly List<int> totals = [];

    private Dictionary<string, int> Mentions =>
        field ??= frame.Body.SelectMany(row => (string[])[row[from], row[to]]).CountBy(name => name).ToDictionary();

    private Sheet Sheet => reading.Table.Sheet;

    /// <exception cref="ChainFormatException">A row is neither a transition nor anything else that a list may have.</exception>
    public Row[] Transitions(ReadOptions options)
    {
        Row[] body = FilledDown(frame.Body);
        List<Row> kept = new(body.Length);
        int lastFull = Array.FindLastIndex(body, IsFull);
        int sinceTotal = 0;
        for (int index = 0; index < body.Length; index++)
        {
            Sheet.Work.Step("Reading transitions", index, body.Length);
            Row row = body[index];
            if (frame.Header is { } header && row[from] == header[from] && row[to] == header[to]
                && row.SameCells(header))
            {
                reading.LinesBesideBody.Add(row.Line);
            }
            else if ((!IsFull(row) || index == lastFull) && IsTotal(row, kept, sinceTotal, options))
            {
                totals.Add(row.Line);
                sinceTotal = kept.Count;
            }
            else if (IsFull(row) || !IsRemark(row, isAtEdge: kept.Count == 0 || index > lastFull))
            {
                kept.Add(row[from].Length > 0 && row[to].Length > 0 ? row : throw NoTransition(row));
            }
        }

        reading.LinesBesideBody.UnionWith(totals);
        if (totals.Count > 0)
            reading.Notes.Add($"The total on {Phrase.List(totals.Select(line => Phrase.Lines(line, line)))} was left out.");
        if (kept.Count == 0)
            throw NoTransition(body[0]);
        return WithoutMargins(WithoutSizeLine([.. kept], options), options);
    }

    public ChainFormatException NoTransition(Row row) => Sheet.Error(row.Line,
        "Expected a transition here: from, to and value, in the same columns as the others. "
            + "ReadOptions.Range chooses the lines to read.");

    private bool IsFull(Row row) =>
        !CellText.IsBlank(row[from]) && !CellText.IsBlank(row[to]) && (valueColumns.Length == 0 || HasValue(row));

    private bool HasValue(Row row)
    {
        foreach (int column in valueColumns)
        {
            if (CellText.IsNumber(row[column]))
                return true;
        }

        return false;
    }

    /// <summary>Whether another row has this state too.</summary>
    private bool IsKnown(Row row, int column) =>
        !CellText.IsBlank(row[column]) && Mentions.GetValueOrDefault(row[column]) > (row[from] == row[to] ? 2 : 1);

    /// <summary>A caption anywhere; above and below the transitions, also any row that names none of their states.</summary>
    private bool IsRemark(Row row, bool isAtEdge)
    {
        bool IsUnit(int column) => !IsKnown(row, column) || (Mentions[row[column]] == 2 && row[from] == row[to]);
        if (HasValue(row) && (row[from].Length > 0) != (row[to].Length > 0) && (IsKnown(row, from) || IsKnown(row, to)))
            return false;
        if (row.Filled == 1)
            return !CellText.IsNumber(row[row.First]) && (isAtEdge || valueColumns.Length > 0)
                && !(valueColumns.Length == 0 && IsKnown(row, row.First));
        bool lacksValue = row[to].Length > 0
            && valueColumns.Any(column => CellText.IsMissing(row[column]) || CellText.IsFormula(row[column]));
        return isAtEdge && IsUnit(from) && IsUnit(to) && !lacksValue && row.Cells.Any(CellText.IsText);
    }

    /// <summary>
    /// A row that does not join two known states, and has the sum of all the rows above, or of those since the last
    /// total.
    /// </summary>
    private bool IsTotal(Row row, List<Row> above, int sinceTotal, ReadOptions options)
    {
        bool isBlank = CellText.IsBlank(row[from]) || CellText.IsBlank(row[to]);
        bool isWord = HeaderWords.IsTotal(row[from]) || HeaderWords.IsTotal(row[to]);
        if (above.Count == 0 || options.Keep?.Contains(row[from]) == true
            || (!isBlank && above.Exists(other => SharesState(row, other))))
            return false;
        bool Sums(int column, int first) => above.Count - first >= (isBlank ? 1 : 2)
            && Evidence.IsTotal(rough.Roughly(row[column]),
            above.Skip(first).Select(other => rough.Roughly(other[column])));
        bool IsFormula(int column) =>
            CellText.IsFormula(row[column]) && row[column].Contains("'=SUM(", StringComparison.OrdinalIgnoreCase);
        return (isBlank && isWord)
            || valueColumns.Any(column => IsFormula(column)
            || (CellText.IsNumber(row[column]) && (Sums(column, sinceTotal) || Sums(column, 0))))
                && (isBlank || !CellText.IsNumber(row[from]));
    }

    private bool SharesState(Row row, Row other) =>
        other[from] == row[from] || other[to] == row[from] || other[from] == row[to] || other[to] == row[to];

    /// <summary>A pivot table names each state that is left only in the first of its rows.</summary>
    private Row[] FilledDown(Row[] body)
    {
        bool IsDitto(Row row) =>
            row[from].Length == 0 && row[to].Length > 0 && from < row.Cells.Length && HasValue(row);
        if (body.Count(IsDitto) < 2 || body[0][from].Length == 0)
            return body;
        string[] names = [.. body.Select(row => row[from]).Where(name => name.Length > 0)];
        if (names.Distinct().Count() < names.Length)
            return body;

        reading.Notes.Add($"Where {frame.Describe(from)} is empty, the state above was taken.");
        Row[] filled = [.. body];
        for (int index = 1; index < filled.Length; index++)
        {
            if (!IsDitto(filled[index]))
                continue;
            filled[index] = filled[index] with { Cells = [.. filled[index].Cells] };
            filled[index].Cells[from] = filled[index - 1][from];
        }

        return filled;
    }

    /// <summary>A first line with the numbers of rows, columns and entries, as in Matrix Market.</summary>
    private Row[] WithoutSizeLine(Row[] rows, ReadOptions options)
    {
        Row top = rows[0];
        if (frame.Header is not null || options.Header == false || rows.Length < 3 || valueColumns is not [int value]
            || top[from] != top[to]
            || CellText.Index(top[from]) is not long size || CellText.Index(top[value]) != rows.Length - 1)
        {
            return rows;
        }

        long? highest = rows.Skip(1)
            .Max(row => Math.Max(CellText.Index(row[from]) ?? long.MaxValue, CellText.Index(row[to]) ?? long.MaxValue));
        if (size - highest is not (0 or 1))
            return rows;
        reading.LinesBesideBody.Add(top.Line);
        reading.Notes.Add(
            Invariant(
                $"Line {top.Line} gives the matrix's size, and was left out. If it is a transition, add ReadOptions.Header ")
            + "= false.");
        return rows[1..];
    }

    /// <summary>
    /// A table with margins, once it is made a list, has a last state that every other enters with the sum of its
    /// values.
    /// </summary>
    private Row[] WithoutMargins(Row[] rows, ReadOptions options)
    {
        string name = rows[^1][to];
        if (valueColumns.Length == 0 || rows.Length < 6 || options.Keep?.Contains(name) == true
            || (rows[^1][from] != name && !HeaderWords.IsTotal(name)))
            return rows;
        int value = valueColumns[^1];
        bool AddsUp(IEnumerable<Row> group, int other) => group.Count(row => row[other] == name) == 1
            && Evidence.IsTotal(rough.Roughly(group.First(row => row[other] == name)[value]),
            group.Where(row => row[other] != name).Select(row => rough.Roughly(row[value])));
        bool AllAddUp(int own, int other) => rows.GroupBy(row => row[own]).All(group => AddsUp(group, other));
        if (!AddsUp(rows.Where(row => row[from] == rows[0][from]), to) || !AllAddUp(from, to)
            || !(HeaderWords.IsTotal(name) || AllAddUp(to, from)))
            return rows;
        bool IsMargin(Row row) => row[from] == name || row[to] == name;
        Row[] rest = Array.FindAll(rows, row => !IsMargin(row));
        if (rest.DistinctBy(row => row[to]).Count() < 2)
            return rows;
        reading.LinesBesideBody.UnionWith(rows.Where(IsMargin).Select(row => row.Line));
        reading.Notes.Add($"The rows with {Source.Quote(name)} hold sums, and were left out. "
            + $"If it is a state, add ReadOptions.Keep = {Source.Quote(name)}.");
        return rest;
    }
}

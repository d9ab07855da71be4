namespace MarkovSolver.Formats;

/// <summary>
/// Decides where one table ends and the next begins. Any gap, caption or header between rows of numbers is a seam,
/// and the rows after a seam start a new table unless they carry on the one before it.
/// </summary>
internal sealed class RowSeams(Row[] rows, Work work)
{
    private const int NameColumns = 4;

    /// <summary>In a file with an empty line after every line, one empty line is no gap.</summary>
    private readonly int spacing =
        Math.Max(1, Enumerable.Range(1, rows.Length - 1).Select(at => rows[at].Line - rows[at - 1].Line)
            .DefaultIfEmpty().Min());

    private readonly HashSet<string> names = [];
    private readonly HashSet<string> keys = [];

    // The table so far has the rows from start to end, with numbers from top on. Those before learnt are in the sets.
    private int start;
    private int top;
    private int end;
    private int learnt;
    private int numberRows;
    private int widest;
    private int narrowest;

    private Row? Header => top > start && rows[top - 1].Filled > 1 ? rows[top - 1] : null;

    /// <summary>Whether the header is one cell short, as R prints it, and so has nothing but states' names.</summary>
    private bool LacksCorner => Header is { First: 0 } header && header.End < rows[top].End;

    /// <summary>The tables' rows; null if there are too many tables.</summary>
    public List<Row[]>? Cut(int most)
    {
        List<Row[]> tables = [];
        for (int first = NextNumbers(0); first >= 0 && tables.Count < most; first = NextNumbers(end))
        {
            if (end == 0)
                Begin(0, first);
            int stop = RunEnd(first);
            if (end > 0 && Seam(first, stop) is int cut)
            {
                // One row by itself is the next table's title, such as "Year, 2020".
                bool isTitle = numberRows == 1 && Header is null;
                if (!isTitle)
                    tables.Add(rows[start..cut]);
                Begin(isTitle ? start : cut, first);
            }

            end = stop;
        }

        tables.Add(start == 0 ? rows : rows[start..]);
        return tables.Count > most ? null : tables;
    }

    /// <summary>
    /// What tells a row from the others of its table: its names, or the two numbers that a transition starts with.
    /// </summary>
    private static string Key(Row row)
    {
        string[] leading = [.. row.Cells.Skip(row.First).Take(NameColumns)];
        int lastName = Array.FindLastIndex(leading, CellText.IsText);
        return string.Join('\n', leading.Take(lastName >= 0 ? lastName + 1 : 2));
    }

    private static bool NumbersColumns(Row row) =>
        CellText.AreCounting([.. row.Cells[row.First..row.End].SkipWhile(CellText.IsText)]);

    private void Begin(int first, int firstNumbers)
    {
        start = first;
        top = firstNumbers;
        learnt = first;
        numberRows = 0;
        widest = 0;
        narrowest = int.MaxValue;
        names.Clear();
        keys.Clear();
    }

    private int NextNumbers(int from)
    {
        for (int at = from; at < rows.Length; at++)
        {
            work.Step("Finding tables", at, rows.Length);
            if (HasValues(at))
                return at;
        }

        return -1;
    }

    /// <summary>A header may have a year in its corner, but it has names over the numbers of the next row.</summary>
    private bool HasValues(int at)
    {
        Row row = rows[at];
        int last = row.End - 1;
        if (CellText.IsNumber(row[last]))
            return true;
        bool NamesNumber(int column) => CellText.IsText(row[column]) && CellText.IsNumber(rows[at + 1][column]);
        return row.HasNumber && !(at + 1 < rows.Length && NamesNumber(last) && NamesNumber(last - 1));
    }

    private bool HasGapBefore(int at) => rows[at].Line - rows[at - 1].Line > spacing;

    /// <summary>
    /// The end of the rows of numbers that follow one another directly. A header of numbers that comes again ends them.
    /// </summary>
    private int RunEnd(int first)
    {
        Row opening = rows[first];
        bool isHeader = !CellText.IsNumber(opening[0]) && opening.Filled > 1 && NumbersColumns(opening)
            && opening.Cells.Count(CellText.IsText) < 2
            && (opening.First > 0 || first == start);
        int stop = first + 1;
        while (stop < rows.Length && HasValues(stop) && !HasGapBefore(stop)
            && !(isHeader && rows[stop].SameCells(opening)))
        {
            work.Step("Finding tables", stop, rows.Length);
            stop++;
        }

        return stop;
    }

    /// <summary>Where a new table begins, if the rows from first to stop are not the present one's.</summary>
    private int? Seam(int first, int stop)
    {
        Learn();
        int own = end;
        while (own < first && IsMember(rows[own]))
            own++;
        int header = first - 1;
        while (header >= own && (rows[header].Filled < 2 || IsMember(rows[header])))
            header--;
        bool isNew = header >= own ? StartsUnder(header, own, first, stop) : StartsBare(first, stop);
        if (!isNew)
            return null;

        // Lines that follow a table directly, up to a gap, are its footnotes.
        int last = header >= own ? header : first;
        return Enumerable.Range(own, last - own + 1).FirstOrDefault(HasGapBefore, own);
    }

    private bool StartsUnder(int header, int own, int first, int stop)
    {
        Row heading = rows[header];
        if (Header is { } before && heading.SameCells(before))
        {
            bool hasNewCaption = rows[own..header].Any(row => !names.Contains(row[row.First]));
            return hasNewCaption || Repeats(first, stop);
        }

        return numberRows == 1 || first - own > 1 || HasGapBefore(header) || ResemblesHeader(heading) || LacksCorner
            || heading.First > rows[first].First || rows[first].End != rows[end - 1].End || IsSquare();
    }

    private bool StartsBare(int first, int stop)
    {
        Row next = rows[first];
        if (stop - first >= 2 && 2 * (stop - first) >= numberRows && Repeats(first, stop))
            return true;
        if (names.Contains(next[next.First]) && CellText.IsText(next[next.First]))
            return false;

        // A row of numbers may be short because its last zeros are blank.
        bool isOtherKind = CellText.IsText(next[next.First]) || next.Cells.Length != rows[end - 1].Cells.Length;
        return (isOtherKind && (next.End < narrowest || next.End > widest)) || IsSquare();
    }

    /// <summary>
    /// Whether most of these rows have been in the table already, though neither it nor they repeat themselves.
    /// </summary>
    private bool Repeats(int first, int stop)
    {
        if (keys.Count < numberRows)
            return false;
        HashSet<string> again = [.. rows[first..stop].Select(Key)];
        return again.Count == stop - first && 2 * again.Count(keys.Contains) > again.Count;
    }

    private bool ResemblesHeader(Row row) => Header is { } header
        && (row[header.First] == header[header.First] || 2 * row.Cells.Index()
        .Count(cell => cell.Item.Length > 0 && cell.Item == header[cell.Index]) >= header.Filled);

    /// <summary>Whether a row without numbers is one of the table's own, whose values are blank or faulty.</summary>
    private bool IsMember(Row row)
    {
        if (row.Cells.Skip(row.First + 1).Any(cell => cell.Length > 0 && !CellText.IsText(cell)))
            return true;
        return row.First <= rows[end - 1].First && !(LacksCorner && row.Filled > 1) && names.Contains(row[row.First])
            && !ResemblesHeader(row)
            && !rows[start..Math.Min(top, start + FoundTable.MaxTitleRows)].Any(row.SameCells);
    }

    /// <summary>Whether the table has as many rows as it has columns of values, and so is a whole matrix.</summary>
    private bool IsSquare()
    {
        Row last = rows[end - 1];
        int texts = last.Cells.Count(CellText.IsText);
        bool isList = Header?.Cells.Select(HeaderWords.Plainly).Distinct().Count(said => said != End.Neither) == 2;
        if (texts > 1 || numberRows > widest + 1 || isList)
            return false;
        bool isNumbered = Header is null && NumbersColumns(rows[top]);
        int left = rows[top..end].Min(row => row.First);
        int hasNames = texts > 0 || (isNumbered && !CellText.IsNumber(rows[top][left])) ? 1 : 0;
        int side = widest - left - hasNames;
        if (side < 2 || numberRows - (isNumbered ? 1 : 0) != side)
            return false;

        // Three rows of three may be the first transitions of a list.
        Row[] three = rows[Math.Max(top, end - 3)..end];
        return side != 3 || hasNames > 0
            || three.Any(row => CellText.Index(row[left]) is null || CellText.Index(row[left + 1]) is null)
            || three.Index().All(row => row.Item[left + row.Index] == "0")
            || three.All(row => row.Cells.Count(cell => cell == "0") == 2);
    }

    private void Learn()
    {
        for (; learnt < end; learnt++)
        {
            work.Step("Finding tables", learnt, rows.Length);
            Row row = rows[learnt];
            if (learnt < top - 1 && row.HasNumber)
                continue;
            names.UnionWith(learnt < top ? row.Cells : row.Cells.Skip(row.First).Take(NameColumns)
                .Where(cell => learnt < top + FoundTable.MaxTitleRows || CellText.IsText(cell)));
            if (learnt == top - 1 || learnt >= top)
                widest = Math.Max(widest, row.End);
            if (learnt < top || !row.HasNumber)
                continue;
            numberRows++;
            narrowest = Math.Min(narrowest, row.End);
            keys.Add(Key(row));
        }
    }
}

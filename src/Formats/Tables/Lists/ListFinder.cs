namespace MarkovSolver.Formats;

/// <summary>Finds the two columns of a table that hold states: by their header, or because they share their values.</summary>
internal sealed class ListFinder(FoundTable table, ReadOptions options)
{
    private const int SampleRows = 2000;
    private const int MostColumns = 40;

    private readonly Row[] rows = table.Rows;

    /// <summary>Null if no two columns could be the ends of transitions.</summary>
    public ListFrame? Find() => Named() ?? Unnamed();

    private static bool Counts(IEnumerable<Row> body, int column) =>
        CellText.AreCounting([.. body.Select(row => row[column])]);

    /// <summary>R leaves the column of row names out of the header.</summary>
    private Row Aligned(int place)
    {
        Row header = rows[place];
        Row[] below = [.. rows.Skip(place + 1).Take(3).Where((row, index) => index == 0 || row.HasNumber)];
        bool isShort = header.First == 0
            && below.All(row => row.Cells.Length == header.Cells.Length + 1 && row.End > header.End);
        return isShort && (table.Sheet.Delimiter == ' ' || Counts(below, 0)) ? header.WithCorner() : header;
    }

    private ListFrame? Named()
    {
        if (options.Header == false && options.FromColumn is null && options.ToColumn is null)
            return null;
        int? Column(Row header, string? given, End end) => given is not null
            ? Array.FindIndex(header.Cells, cell => CellChoice.Same(cell, given))
            : Array.FindIndex(header.Cells, cell => HeaderWords.Plainly(cell) == end);
        foreach (int place in table.HeaderPlaces.Where(place => rows[place].Cells.Length <= 100 * MostColumns))
        {
            Row header = Aligned(place);
            if (Column(header, options.FromColumn, End.From) is not (>= 0 and int from)
                || Column(header, options.ToColumn, End.To) is not (>= 0 and int to))
                continue;

            // A title such as "from A to B" has the words too, but not over columns of states.
            Row[] body = rows[(place + 1)..];
            bool isTitle = table.Sheet.Delimiter == ' ' && !body.Take(3).Any(row => row.End == header.End);
            bool isState = body.Take(SampleRows).Any(row => row[from] == header[from] || row[to] == header[from])
                && header.HasNumber;
            if (from != to && !isTitle && !isState && !HasPlainerHeader(place) && CouldBeStates(body, from, to))
                return new(header, body, from, to, IsNamed: true);
        }

        return null;
    }

    /// <summary>States may be called i and j, and columns of probabilities under such names are no states.</summary>
    private bool CouldBeStates(Row[] body, int from, int to)
    {
        Row[] sample = [.. body.Take(SampleRows)];
        var left = new StateColumn(from, sample, "");
        var entered = new StateColumn(to, sample, "");
        return options.FromColumn is not null || left.CanBeStates || entered.CanBeStates
            || left.Overlap(entered) >= 0.5;
    }

    /// <summary>Whether the next row says "from" and "to" as well, and so is the header under a title.</summary>
    private bool HasPlainerHeader(int place) =>
        place + 2 < rows.Length && !rows[place + 1].HasNumber && !rows[place + 1].SameCells(rows[place])
        && rows[place + 1].Cells.Select(HeaderWords.Plainly).Distinct().Count(end => end != End.Neither) == 2
        && rows[place + 2].HasNumber;

    private ListFrame? Unnamed()
    {
        int first = Math.Max(0, table.FirstNumber);
        Row[] sample = Sample(first);
        if (sample.Length == 0 || Pair(sample, null) is not (int from, int to))
            return Given(null, rows[first..], null);

        int start = Start(first, sample, from, to);
        int place = start - 1;
        if (place > 0 && (rows[place][from].Length == 0 || CellText.IsBlank(rows[place][to]))
            && rows[place - 1].Filled >= rows[place].Filled)
            place--;
        if (options.Header == true && (place < 0 || rows[place].Filled < 2) && start + 1 < rows.Length)
        {
            place = start;
            start++;
        }

        Row? header = place >= 0 && options.Header != false ? Aligned(place) : null;
        if (header is not null && rows[place].End < Math.Min(3, sample[0].End) && rows[place].HasNumber)
            header = null;
        if (header is { } heading
            && (heading.End > sample.Max(row => row.Cells.Length) || heading.End <= Math.Max(from, to)))
            header = null;
        return Given(header, rows[start..], header is null ? (from, to) : Pair(Sample(start), header));
    }

    /// <summary>The frame with these columns, or with those that the options name.</summary>
    private ListFrame? Given(Row? header, Row[] body, (int From, int To)? found)
    {
        int? Column(string? name, string option) =>
            name is null ? null : CellChoice.Column(header, rows[0].Offset, name)
            ?? throw table.Sheet.Error(header?.Line
            ?? 0, $"ReadOptions.{option} is {Source.Quote(name)}, but there is no such column.");
        int? givenFrom = Column(options.FromColumn, nameof(options.FromColumn));
        int? givenTo = Column(options.ToColumn, nameof(options.ToColumn));
        int? from = givenFrom ?? (givenTo == found?.From ? found?.To : found?.From);
        int? to = givenTo ?? (givenFrom == found?.To ? found?.From : found?.To);
        return from is null || to is null || from == to
            ? null
            : new(header, body, from.Value, to.Value, IsNamed: (givenFrom ?? givenTo) is not null);
    }

    /// <summary>The rows that have the usual number of cells, and so are neither titles nor remarks.</summary>
    private Row[] Sample(int first)
    {
        Row[] some = [.. rows.Skip(first).Take(SampleRows)
            .Where(row => row.Filled > 1 && (table.FirstNumber < 0 || row.HasNumber))];
        if (some.Length == 0 || table.Sheet.Delimiter != ' ')
            return some;
        int usual = some.CountBy(row => row.Cells.Length).MaxBy(width => width.Value).Key;
        return Array.FindAll(some, row => row.Cells.Length == usual);
    }

    /// <summary>The likeliest columns for from and to.</summary>
    private (int From, int To)? Pair(Row[] sample, Row? header)
    {
        if (sample.Length == 0)
            return null;
        StateColumn[] columns = [.. Enumerable.Range(0, Math.Min(sample.Max(row => row.End), MostColumns))
            .Select(index => new StateColumn(index, sample, header?[index] ?? ""))
            .Where(column => column.IsFilled)];
        bool hasText = Array.Exists(columns, column => column.IsText);
        bool isNarrow = columns.Length <= 3 || hasText || options.Layout == TableLayout.Edges;
        bool isNumbered = columns.Length > 3 && columns[0].Counts;
        if (!isNarrow && sample.Length <= columns.Length + 1 && !isNumbered
            && !Array.Exists(columns, column => column.Says != End.Neither))
            return null;

        double Score(StateColumn left, StateColumn right)
        {
            double overlap = left.Overlap(right);
            bool areAlike = left.IsText == right.IsText && left.CanBeStates && right.CanBeStates;
            bool isUsualPlace = columns.Length == 3 && left == columns[0] && right == columns[1];
            bool isPossible = isNarrow
                ? areAlike || (overlap > 0 && (isUsualPlace || left.IsText || right.IsText))
                : areAlike && overlap >= 0.5;
            if (!isPossible && !(options.Layout == TableLayout.Edges && left == columns[0]))
                return double.NaN;

            // Three columns of numbers are from, to and value, unless the first merely numbers a long log.
            bool isLog = columns.Length == 3 && columns[0].Counts && columns[1].Overlap(columns[2]) == 1
                && sample.Length > 2 * columns[1].Distinct;
            double place = isUsualPlace && !isLog && (!hasText || areAlike) ? 2 : 0;
            double words = left.Says != right.Says && overlap > 0 ? 1 : 0;
            double kind = (left.IsText && right.IsText ? 0.6 : 0) - (left.Counts && left == columns[0] && place == 0
                ? 1 : 0);
            return overlap + place + words + kind - (0.1 * (right.Index - left.Index)) - (0.01 * left.Index);
        }

        (StateColumn Left, StateColumn Right, double Score)[] pairs = [.. columns
            .SelectMany(left =>
            columns.Where(right => right.Index > left.Index).Select(right => (left, right, Score(left, right))))
            .Where(pair => !double.IsNaN(pair.Item3))];
        if (pairs.Length == 0)
            return null;
        (StateColumn one, StateColumn other, _) = pairs.MaxBy(pair => pair.Score);
        bool isBackwards = one.Says != other.Says && one.Says != End.From && other.Says != End.To;
        return isBackwards ? (other.Index, one.Index) : (one.Index, other.Index);
    }

    /// <summary>The first transition: past titles and headers, but not past a row whose value is merely faulty.</summary>
    private int Start(int first, Row[] sample, int from, int to)
    {
        Dictionary<string, int> seen = sample.SelectMany(row => (string[])[row[from], row[to]]).CountBy(name => name)
            .ToDictionary();
        Row usual = sample[sample.Length / 2];
        bool IsStrange(Row row, int column) => seen.GetValueOrDefault(row[column]) <= (row[from] == row[to] ? 2 : 1);
        bool IsUnlike(Row row, int column) => CellText.IsNumber(row[column]) != CellText.IsNumber(usual[column]);
        bool IsHeading(Row row)
        {
            if (CellText.IsNumber(usual[from]) && row.Filled > 1 && !row.Cells.Any(CellText.IsText))
                return false;
            if (CellText.IsText(row[from]) && IsUnlike(row, from) && row.End < usual.End && IsStrange(row, from))
                return true;
            if (row[from].Length == 0 || row[to].Length == 0)
                return IsStrange(row, from) || row[from].Length == 0;
            bool isNew = IsStrange(row, from) && IsStrange(row, to);
            bool isLog = !Enumerable.Range(0, usual.End)
                .Any(column => column != from && column != to && CellText.IsNumber(usual[column]));
            return isNew && (IsUnlike(row, from) || IsUnlike(row, to) || row.End != usual.End
                || (!row.HasNumber && !isLog)
                || (isLog && options.Header != false && row.Line <= sample[0].Line && !row.HasNumber));
        }

        int start = first;
        while (start < Math.Min(rows.Length - 1, first + FoundTable.MaxTitleRows) && IsHeading(rows[start]))
            start++;
        while (start > 0 && start <= first && seen.ContainsKey(rows[start - 1][from]) && rows[start - 1].Filled > 1
            && rows[start - 1][from].Length > 0)
            start--;
        return start;
    }

    /// <summary>What a sample of one column says about its holding states.</summary>
    private sealed class StateColumn
    {
        private readonly HashSet<string> names;

        public StateColumn(int index, Row[] sample, string heading)
        {
            string[] cells = [.. sample.Select(row => row[index]).Where(cell => cell.Length > 0)];
            names = [.. cells.Select(cell => CellText.Index(cell) is long number ? Invariant($"{number}") : cell)];
            Index = index;
            IsFilled = 2 * cells.Length > sample.Length;
            IsText = 2 * cells.Count(CellText.IsText) > cells.Length;
            CanBeStates = IsText || 5 * cells.Count(cell => CellText.Index(cell) is not null
                || CellText.IsText(cell)) > 4 * cells.Length;
            Counts = !IsText && CellText.AreCounting(cells);
            Says = HeaderWords.Loosely(heading);
        }

        public int Index { get; }

        public bool IsFilled { get; }

        public bool IsText { get; }

        public bool CanBeStates { get; }

        public bool Counts { get; }

        public End Says { get; }

        public int Distinct => names.Count;

        /// <summary>The share of their values that two columns have in common.</summary>
        public double Overlap(StateColumn other)
        {
            int common = names.Count(other.names.Contains);
            return (double)common / (names.Count + other.names.Count - common);
        }
    }
}

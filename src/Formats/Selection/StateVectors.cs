namespace MarkovSolver.Formats;

/// <summary>One column, or one row, of numbers for the states.</summary>
/// <param name="Name">Its header; null if it has none.</param>
/// <param name="Handle">How it can be chosen: by its header, or as #3.</param>
/// <param name="Amounts">The numbers.</param>
internal sealed record StateVector(string? Name, string Handle, StateAmounts Amounts);

/// <summary>Reads a table of numbers for the states: named in any column, named in a row, or all in order.</summary>
internal sealed class StateVectors<T>(SideTable table, StateFinder<T> finder, int stateCount, bool isStart) where T
    : struct, IScalar<T>
{
    private const int SampleRows = 200;

    private readonly Row[] body = table.Body;
    private readonly int[] columns = table.Columns;

    /// <summary>Whether some state was given more than once.</summary>
    public bool HasRepeats { get; private set; }

    private int[] Numeric => field ??= [.. columns.Where(table.HoldsNumbers)];

    /// <exception cref="ChainFormatException">
    /// A name is no state, a value is faulty, or the numbers are not as many as the states.
    /// </exception>
    public StateVector[] Read()
    {
        int[] texts = [.. columns.Except(Numeric)];
        int named = texts.Length == 0
            ? -1
            : texts.MaxBy(column => StatesAmong(body.Take(SampleRows).Select(row => row[column])));
        int inColumn = named < 0 ? 0 : StatesAmong(body.Take(SampleRows).Select(row => row[named]));
        string[] headings = [.. Numeric.Select(table.Heading)];
        if (table.Header is { } header && 2 * StatesAmong(headings) > headings.Length
            && (inColumn == 0 || StatesAmong(headings) > inColumn))
            return Across(header, body, Numeric);
        if (inColumn > 0)
            return Down(named);
        if (Numeric.Length == 0)
            throw table.Sheet.Error(body[0].Line, "No column holds only numbers.");

        if (body.Length == 1 && Numeric.Length == stateCount && stateCount > 1 && !IsOnePair())
            return Across(null, body, Numeric);
        int first = Numeric[0];
        string[] top = [.. Numeric.Select(column => body[0][column])];
        bool isDown = Numeric.Length > 1 && body.All(row => IsOneState(row[first]));
        bool isAcross = table.Header is null && body.Length > 1 && top.Length > 1 && top.All(IsOneState)
            && top.Distinct().Count() == top.Length;
        if (isAcross && (!isDown || (top.Length == stateCount && top.Length > 2 && body.Length < stateCount)))
            return Across(body[0], body[1..], Numeric);
        if (isDown)
            return DownNumbers(first);

        // Names that are no states are a mistake, not a remark.
        if (texts.Length > 0 && (texts[0] < first || body.Length != stateCount))
            return Down(texts.LastOrDefault(column => column < first, texts[0]));
        if (body.Length != stateCount && Numeric.Length > 1)
            return Down(first);
        return InOrder();
    }

    private int StatesAmong(IEnumerable<string> cells) =>
        cells.Count(cell => cell.Length > 0 && finder.Find(cell) is not null);

    private bool IsOneState(string cell) => cell.Length > 0 && finder.Find(cell) is [_];

    /// <summary>In a chain of two states, 0,1 gives the state 0 the value 1.</summary>
    private bool IsOnePair()
    {
        Row row = body[0];
        if (stateCount != 2 || !IsOneState(row[Numeric[0]]) || (isStart && row[Numeric[1]] == "0"))
            return false;
        table.Notes.Add($"{Source.Quote(row.Text)} was read as a state and its value. "
            + "For a value for each state, put them on two lines.");
        return true;
    }

    /// <summary>
    /// A first column of numbers that are all states names them, unless it shows itself to be the whole parts of
    /// decimals.
    /// </summary>
    private StateVector[] DownNumbers(int column)
    {
        bool isRepeated = body.DistinctBy(row => row[column]).Count() < body.Length;
        if (isRepeated && body.Length == stateCount && table.Header is not null && table.Heading(column).Length > 0
            && table.Heading(Numeric[^1]).Length > 0
            && !table.Heading(column).Contains("state", StringComparison.OrdinalIgnoreCase))
            return InOrder();
        if (isRepeated && body.Length == stateCount && table.Sheet.Delimiter == ','
            && table.Header?.Filled is null or 1)
            throw table.Sheet.Error(body[0].Line,
                "The commas may be decimal marks, or may follow states of which some are given twice. "
                + "Write decimal points, or a header.");
        if (Numeric.Length > 2 || isRepeated)
            table.Notes.Add($"The column {Source.Quote(table.Handle(column))} was taken for the states.");
        return Down(column);
    }

    private StateVector[] Down(int names)
    {
        bool IsRowNumber(int column) => column < names && table.Counts(column) && Numeric[^1] != column;
        int[] values = [.. Numeric.Where(column => column != names && !IsRowNumber(column))];
        if (values.Length == 0)
            throw table.Sheet.Error(body[0].Line, "Expected a number beside each state.");
        NoteColumns(columns.Except([names, .. values]));

        Row[] rows = body;
        if (rows.Length > 1 && (rows[^1][names].Length == 0 || finder.Find(rows[^1][names]) is null) && IsTotal(values))
        {
            table.Notes.Add(Invariant($"The total on line {rows[^1].Line} was left out."));
            rows = rows[..^1];
        }

        int[][] states = Array.ConvertAll(rows, row => States(row, names));
        NoteCover(states);
        return Columns(rows, values, states);
    }

    /// <summary>R and pandas number the rows from 1 or 0 in a first column.</summary>
    private StateVector[] InOrder()
    {
        if (body.Length != stateCount)
            throw Miscounted(body.Length);
        int[] values = [.. Numeric.Skip(Numeric.Length > 1 && table.Counts(Numeric[0]) ? 1 : 0)];
        NoteColumns(columns.Except(values));
        if (columns.Length > 1)
            table.Notes.Add("No column names the states, so the rows were taken in the order of the states.");
        return Columns(body, values, [.. Enumerable.Range(0, stateCount).Select(state => (int[])[state])]);
    }

    private StateVector[] Columns(Row[] rows, int[] values, int[][] states)
    {
        if (Array.Find(rows, row => values.All(column => row[column].Length == 0)) is { Cells: not null } empty)
            throw table.Sheet.Error(empty.Line, Invariant($"Expected a number in column {empty.Number(values[0])}."));
        if (values.Length > 1 && values.Any(column => table.Heading(column).Length == 0
            && 2 * rows.Count(row => row[column].Length > 0) <= rows.Length))
            throw table.Sheet.Error(rows.First(row => row[values[^1]].Length > 0).Line,
                "This row has more numbers than the others. Write decimal points, not commas.");
        if (table.Header is { Filled: > 1 } header && values.Length > 1 && values[^1] >= header.End)
            throw table.Sheet.Error(rows.First(row => row[values[^1]].Length > 0).Line,
                "This row has more cells than the header. Write decimal points, not commas.");
        return Array.ConvertAll(values, column =>
            Vector(table.Heading(column), table.Handle(column), [.. rows.Select(row => (row, column))], states));
    }

    /// <summary>The states stand in a row, or are all there in order, and each row under them is one vector.</summary>
    private StateVector[] Across(Row? header, Row[] rows, int[] values)
    {
        bool IsStray(int column) =>
            header is { } names && (names[column].Length == 0 || finder.Find(names[column]) is null);
        if (IsStray(values[0]) && header!.Value[values[0]].Length == 0 && values.Length > 1)
            values = values[1..];
        if (IsStray(values[^1]) && values.Length > 2
            && rows.All(row => Evidence.IsTotal(Roughly(row[values[^1]]),
            values[..^1].Select(column => Roughly(row[column])))))
            values = values[..^1];
        int[][] states = [.. values.Select((column, index) => header is { } names ? States(names, column) : [index])];
        NoteCover(states);

        int label = columns.FirstOrDefault(column => column < values[0] && !table.HoldsNumbers(column), -1);
        NoteColumns(columns.Except([label, .. values]));
        string Handle(Row row, int index) => row[label].Length > 0 ? row[label] : Invariant($"#{index + 1}");
        return [.. rows.Select((row, index) =>
            Vector(row[label], Handle(row, index), [.. values.Select(column => (row, column))], states))];
    }

    private StateVector Vector(string name, string handle, (Row Row, int Column)[] cells, int[][] states)
    {
        var amounts = new StateAmounts(stateCount);
        foreach ((Rational value, int[] owners) in table.Read(cells).Zip(states))
            amounts.Add(owners, value);
        return new(name.Length > 0 ? name : null, handle, amounts);
    }

    private int[] States(Row row, int column)
    {
        table.Sheet.Work.Cancellation.ThrowIfCancellationRequested();
        if (CellText.IsFormula(row[column]))
            throw CellNumbers.NotANumber(table.Sheet, row, column);
        return (row[column].Length > 0 ? finder.Find(row[column]) : null)
            ?? throw table.Sheet.Error(row.Line, Phrase.Capital(finder.Unknown(row[column])));
    }

    private double Roughly(string cell) => new CellNumbers(table.Sheet, [(0, cell)], new()).Roughly(cell);

    private bool IsTotal(int[] values) => body.Length > 2 && values.Any(column => CellText.IsNumber(body[^1][column]))
        && values.Where(column => body[^1][column].Length > 0)
            .All(column => Evidence.IsTotal(Roughly(body[^1][column]), body[..^1].Select(row => Roughly(row[column]))))
        && (body.Length - 1 == stateCount || body[^1].Cells.Any(HeaderWords.IsTotal));

    private void NoteColumns(IEnumerable<int> unused)
    {
        string[] names = [.. unused.Select(table.Handle)];
        if (names.Length > 0)
            table.Notes.Add($"Left out the column{(names.Length > 1 ? "s" : "")} {Phrase.Quoted(names)}.");
    }

    private void NoteCover(int[][] states)
    {
        int given = states.SelectMany(some => some).Distinct().Count();
        HasRepeats = given < states.Sum(some => (long)some.Length);
        if (HasRepeats)
            table.Notes.Add("Some states are given more than once, and their numbers were added.");
        if (given < stateCount && !isStart)
            table.Notes.Add(Invariant($"It names {given:N0} of the {stateCount:N0} states; the others get 0."));
    }

    private ChainFormatException Miscounted(int count) => table.Sheet.Error(0,
        Invariant($"It has {count:N0} numbers, but the chain has {stateCount:N0} states. ")
            + Invariant($"Give one for each state, or name the states beside them."));
}

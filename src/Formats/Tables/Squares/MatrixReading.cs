namespace MarkovSolver.Formats;

/// <summary>A table read as a row and a column for each state.</summary>
internal sealed class MatrixReading : TableReading
{
    private const int SampleSide = 100;

    private readonly MatrixFrame frame;
    private readonly bool isTransposed;
    private readonly (string Words, int Weight)? flip;
    private readonly MatrixGrid grid;
    private bool isByName;
    private bool hasSums;
    private bool? sumsFit;

    private MatrixReading(FoundTable table, MatrixFrame frame, ReadOptions options, CellNumbers rough,
        (string Words, int Weight)? flip)
        : base(table, options)
    {
        this.frame = frame;
        this.flip = flip;
        isTransposed = options.Transpose || flip is not null;
        List<Lane> rows = [.. frame.RowNames.Select((name, index) =>
            new Lane(name, index, isRow: true, frame.Body[index].Line))];
        List<Lane> columns =
            [.. frame.Columns.Zip(frame.ColumnNames, (index, name) =>
                new Lane(name, index, isRow: false, frame.Body[0].Number(index)))];
        grid = new(frame.Body, rows, columns, rough, table.Sheet.Work);
        if (frame.Header is { } header)
            LinesBesideBody.Add(header.Line);
        Settle(Arrange);
        Body = [.. grid.Rows.Select(row => frame.Body[row.Index])];
    }

    public override bool HasChainNames => frame.Match is not null && !frame.HasNumberHeader;

    public override bool SumsFit => sumsFit ??= grid.CommonSum(From, To) is not null;

    /// <summary>Rows are left, and a first row of numbers is a header only where the matrix is square with it.</summary>
    public override bool IsCustomary => flip is null && !frame.HasNumberCorner
        && (Body.Length != 3 || frame.End - frame.Left != 3 || SumsFit
        || (frame.Header is not null && !frame.HasNumberHeader));

    public override string Description
    {
        get
        {
            string header = frame.HasNumberHeader ? Invariant($" under the header on line {frame.Header?.Line}") : "";
            string labels = frame.Labels is not null && frame.Match is null ? " with names in a column" : "";
            string way = frame.Match is not null || flip is not null
                ? $" whose {(isTransposed ? "columns" : "rows")} are the states that are left"
                : "";
            return Invariant($"a matrix of {grid.Rows.Count + grid.Columns.Count(lane => lane.Partner is null):N0} ")
                + Invariant($"states{header}{labels}{way}");
        }
    }

    private List<Lane> From => isTransposed ? grid.Columns : grid.Rows;

    private List<Lane> To => isTransposed ? grid.Rows : grid.Columns;

    private IEnumerable<Lane> Paired => grid.Rows.Where(row => row.Partner is not null);

    private Sheet Sheet => Table.Sheet;

    /// <summary>Every frame, and each the other way round too if its headers say so.</summary>
    public static IEnumerable<TableReading> All(FoundTable table, ReadOptions options, CellNumbers rough)
    {
        foreach (MatrixFrame frame in new MatrixFrames(table, options).All())
        {
            yield return new MatrixReading(table, frame, options, rough, null);
            if (!options.Transpose && !options.NoTranspose && MatrixDirection.ColumnsAreFrom(table, frame) is { } flip)
                yield return new MatrixReading(table, frame, options, rough, flip);
        }
    }

    public override string OptionAgainst(TableReading other)
    {
        if (other is not MatrixReading matrix)
            return "ReadOptions.Layout = Matrix";
        if (frame.HasNumberCorner)
            return "ReadOptions.Header = true and ReadOptions.RowNames = true";
        if (matrix.frame.Header?.Line != frame.Header?.Line)
            return $"ReadOptions.Header = {(frame.Header is null ? "false" : "true")}";
        if (matrix.frame.Labels != frame.Labels)
            return $"ReadOptions.RowNames = {(frame.Labels is null ? "false" : "true")}";
        return isTransposed ? "ReadOptions.Transpose" : "ReadOptions.NoTranspose";
    }

    public override MatrixEntries<T> Entries<T>()
    {
        Lane[] states = [.. grid.Rows, .. grid.Columns.Where(column => column.Partner is null)];
        Dictionary<Lane, int> indices = states.Index().ToDictionary(state => state.Item, state => state.Index);
        int[] stateOfColumn = [.. grid.Columns.Select(column => indices[column.Partner ?? column])];
        var entries = new MatrixEntries<T>(Sheet.Source, states.Length, isTransposed, Options.Solver)
        {
            Names = frame.Header is null && frame.Labels is null ? null : Names(states),
            FirstRowNumber = 1,
            MayBePercent = true,
            Absorbing = [.. To.Where(lane => lane.Partner is null).Select(lane => indices[lane])],
        };

        CellNumbers numbers =
            Numbers(Body.SelectMany(row => grid.Columns.Select(column => (row.Line, row[column.Index]))));
        Func<string, bool, bool> isAbsent = AbsenceTest();
        foreach ((int state, Row row) in Body.Index())
        {
            Sheet.Work.Cancellation.ThrowIfCancellationRequested();
            for (int column = 0; column < stateOfColumn.Length; column++)
            {
                int place = grid.Columns[column].Index;
                double share = 0;
                T value = isAbsent(row[place], stateOfColumn[column] == state)
                    ? T.Zero
                    : numbers.Read<T>(row, place, entries.Shares is not null, out share);
                entries.Add(state, stateOfColumn[column], value, share, row.Line);
            }
        }

        return entries;
    }

    protected override int Weigh()
    {
        Lane[] sample = [.. Paired.Take(SampleSide)];
        int support = (HasChainNames ? Evidence.NamesAgree : 0) + (flip?.Weight ?? 0);
        if (frame.HasNumberHeader && !frame.HasNumberCorner
            && CellText.AreCounting([.. grid.Columns.Select(column => column.Name)]))
            support += Evidence.Hint;
        if (Fault is not null)
            return support;
        bool isSquare = grid.Rows.Count == grid.Columns.Count;
        if (hasSums || (frame.Labels is not null && !HasChainNames && isSquare && !frame.HasNumberCorner))
            support += Evidence.Sign;
        if (sample.Any(row => sample.Any(other => other != row && grid.Value(row, other.Partner!) < 0)))
            support += Evidence.Contradiction;
        if (frame.Header is null && grid.Columns.Exists(column => grid.Cells(column).All(cell => cell.Length == 0)))
            support -= Evidence.ZeroDiagonal;
        if (SumsFit)
            return support + Evidence.SumsFit;
        if (!isSquare && frame.Match is null)
            return support - Evidence.Sign;
        if (sample.Length > 1 && sample.All(row => grid.Value(row, row.Partner!) == 0))
            return support + Evidence.ZeroDiagonal;
        return support + (grid.CommonSum(To, From) is null ? 0 : Evidence.Hint);
    }

    private void Arrange()
    {
        if (flip is { } said)
            Notes.Add($"Going by {said.Words}, the columns are the states that are left. "
                + "If the rows are, add ReadOptions.NoTranspose.");
        PairByName();
        LeaveOutIgnored();
        LeaveOutRemarks();
        RequireDistinctNames();
        if (!isByName)
            PairByPosition();
        RequireFullRows();
        var margins = new Margins(grid, isTransposed, Options, this);
        margins.Strip();
        hasSums = margins.HasSums;
        AdmitLoneStates();
    }

    private void PairByName()
    {
        if (frame.Match is not { } match)
            return;

        // Rows 0, 1, 2 and columns 1, 2, 3 are the same states, unless they are the states seen in a count.
        string[] rows = [.. frame.RowNames.Where(name => name.Length > 0)];
        string[] columns = [.. frame.ColumnNames.Where(name => name.Length > 0)];
        isByName = Options.Normalize || match.Count == rows.Length || rows.Length != columns.Length
            || !CellText.AreCounting(rows) || !CellText.AreCounting(columns);
        foreach ((int column, int row) in match.RowOfColumn.Index().Where(pair => pair.Item >= 0 && isByName))
        {
            grid.Columns[column].Partner = grid.Rows[row];
            grid.Rows[row].Partner = grid.Columns[column];
        }
    }

    private void LeaveOutIgnored()
    {
        Lane[] lanes = [.. grid.Rows, .. grid.Columns];
        string? unknown = (Options.Ignore ?? []).Concat(Options.Keep ?? [])
            .FirstOrDefault(name => !Array.Exists(lanes, lane => lane.IsNamed(name)));
        if (unknown is not null)
            throw Sheet.Error(0, $"The matrix has no row or column {Source.Quote(unknown)} to ignore or to keep.");
        foreach (Lane lane in lanes.Where(lane => Options.Ignore?.Any(lane.IsNamed) == true))
            LeaveOut(lane, "was left out, as asked");
    }

    private void LeaveOutRemarks()
    {
        Lane[] valueColumns = [.. grid.Columns.Where(column => column.Partner is not null || !isByName)];
        bool IsRemark(Lane row) => isByName
            ? valueColumns.Count(column => CellText.IsText(grid.Cell(row, column))) >= valueColumns.Count(column =>
            CellText.IsNumber(grid.Cell(row, column)))
                && !valueColumns.Any(column => CellText.IsFormula(grid.Cell(row, column)))
            : !frame.Body[row.Index].HasNumber && grid.Cells(row).Any(CellText.IsText);
        grid.Rows.RemoveAll(row => row.Partner is null && Options.Keep?.Any(row.IsNamed) != true && IsRemark(row));

        Lane[] empty = [.. grid.Columns.Where(column => column.Name.Length == 0
            && grid.Cells(column).All(cell => cell.Length == 0))];
        if (frame.Header is not null || grid.Columns.Count - empty.Length >= grid.Rows.Count)
            grid.Columns.RemoveAll(empty.Contains);
        int firstValue = grid.Columns.Find(column => column.Partner is not null)?.Index ?? frame.Labels ?? 0;
        foreach (Lane column in grid.Columns.Where(column => column.Partner is null
            && Options.Keep?.Any(column.IsNamed) != true).ToArray())
        {
            IEnumerable<string> cells = grid.Cells(column).Where(cell => !CellText.IsBlank(cell));
            bool isSpare = isByName || grid.Columns.Count > grid.Rows.Count;
            if (isSpare && cells.Any(CellText.IsText) && !cells.Any(CellText.IsNumber))
                LeaveOut(column, "holds no numbers, and was left out");
            else if (isSpare && column.Index < firstValue && CellText.AreCounting([.. cells])
                && !IsNeededInSums(column))
                LeaveOut(column, "only counts the rows, and was left out");
        }
    }

    private bool IsNeededInSums(Lane column) =>
        column.Name.Length > 0 && grid.CommonSum(grid.Rows, grid.Columns) is not null;

    private void LeaveOut(Lane lane, string what)
    {
        Notes.Add($"{Phrase.Capital(lane.Description)} {what}.");
        grid.Remove(lane);
        if (lane.IsRow)
            LinesBesideBody.Add(lane.Number);
    }

    private void RequireDistinctNames()
    {
        static Lane? Second(List<Lane> lanes) =>
            lanes.Where(lane => lane.Name.Length > 0).GroupBy(lane => lane.Name)
                .Select(group => group.ElementAtOrDefault(1)).FirstOrDefault(lane => lane is not null);
        if (Second(grid.Columns) is { } column)
            throw Sheet.Error(frame.Header?.Line
                ?? 0, $"Two columns are named {Source.Quote(column.Name)}. "
                + "If these are two tables, choose one with ReadOptions.Range.");
        if (Second(grid.Rows) is not { } row)
            return;

        // A column that is the same down to the second row of that name, and differs there, tells several matrices apart.
        Row again = frame.Body[row.Index];
        Row top = frame.Body[grid.Rows[0].Index];
        int[] groups = [.. frame.Columns.Where(place => top[place] != again[place]
            && grid.Columns.Find(lane => lane.Index == place)?.Partner is null
            && grid.Rows.TakeWhile(lane => lane != row).All(lane => frame.Body[lane.Index][place] == top[place]))];
        string cure = "Give each state its own name, or choose the rows with ReadOptions.Range.";
        if (groups is [int group, ..])
        {
            string name = frame.Header?[group] is { Length: > 0 } heading
                ? heading
                : Invariant($"#{top.Number(group)}");
            string values = Phrase.Quoted(frame.Body.Select(line => line[group]).Distinct());
            cure = $"The column {Source.Quote(name)} has {values}: choose one, as in ReadOptions.Where = '{name}={top[group]}'.";
        }

        throw Sheet.Error(again.Line, $"Two rows are named {Source.Quote(row.Name)}. {cure}");
    }

    /// <summary>Names on both sides can go together by position only if one side just counts.</summary>
    private void PairByPosition()
    {
        int count = Math.Min(grid.Rows.Count, grid.Columns.Count);
        if (count == 0 || 2 * count < grid.Columns.Count || grid.Rows.Count > count + 2)
            throw NotSquare();
        if (frame.Header is { } header && frame.Labels is not null && count > 1 && !Counts(grid.Rows, count)
            && !Counts(grid.Columns, count))
        {
            throw Sheet.Error(header.Line, $"{Phrase.Capital(grid.Columns[0].Description)} has no row of that name. "
                + "If the columns are in the order of the rows, add ReadOptions.Header = false.");
        }

        int first = frame.Body.Min(row => row.First);
        bool isAdrift = frame.Header is null && frame.Labels is null && first > 0
            && frame.Body.Max(row => row.End) - first < grid.Rows.Count;
        if (isAdrift && frame.Body.Max(row => row.Cells.Length) > grid.Rows.Count)
            throw Sheet.Error(frame.Body[0].Line,
                "Whole columns are empty, so it is unclear where the matrix starts. Give its cells with ReadOptions.Range.");
        foreach ((Lane row, Lane column) in grid.Rows.Zip(grid.Columns))
        {
            row.Partner = column;
            column.Partner = row;
        }
    }

    private static bool Counts(List<Lane> lanes, int count) =>
        CellText.AreCounting([.. lanes.Take(count).Select(lane => lane.Name)]);

    /// <summary>Where blanks separate the cells, a missing one would shift the rest.</summary>
    private void RequireFullRows()
    {
        if (Sheet.Delimiter != ' ' || !Paired.Any())
            return;
        int end = grid.Columns.Last(column => column.Partner is not null || column.Name.Length > 0).Index + 1;
        int lead = end - grid.Columns.Count(column => column.Index < end);
        Row[] rows = [.. Paired.Select(row => frame.Body[row.Index]).Where(row => row.End < end)];
        if (rows is [Row row, ..])
            throw Sheet.Error(row.Line,
                Invariant($"The row has {row.End - lead} values, but the matrix has {end - lead} columns."));
    }

    /// <summary>What is left without a counterpart is a state, if it has a name and nothing speaks against it.</summary>
    private void AdmitLoneStates()
    {
        Lane[] targets = [.. To.Where(lane => lane.Partner is null && Options.Keep?.Any(lane.IsNamed) != true)];
        Lane[] sources = [.. From.Where(lane => lane.Partner is null && Options.Keep?.Any(lane.IsNamed) != true)];
        if (!Paired.Any() || grid.Rows.Concat(grid.Columns).Any(lane => lane.Partner is null && lane.Name.Length == 0))
            throw NotSquare();
        bool isTooSmall = Paired.Count() < 2 && (frame.Body.Length > 1 || frame.HasNumberHeader);
        if (!isByName && (sources.Length > 0 || isTooSmall
            || (frame.HasNumberHeader && Options.Header != true && targets.Length > 0)))
            throw NotSquare();
        if (sources is [Lane source, ..] && !Options.Normalize)
        {
            Lane lone = targets.FirstOrDefault(source);
            string names = Source.Quote(string.Join(',', targets.Concat(sources).Select(lane => lane.Handle)));
            string cure = targets.Length > 0
                ? $"If it is {source.Description} misspelt, and both sides are in the same order, add ReadOptions.Header = "
                + $"false. If they are two states, add ReadOptions.Keep = {names}."
                : $"If it is a state that is never entered, add ReadOptions.Keep = {names}; "
                + $"if it is no state, ReadOptions.Ignore = {names}.";
            throw Sheet.Error(lone.IsRow ? lone.Number : frame.Header?.Line ?? 0,
                $"{Phrase.Capital(lone.Description)} has no {(lone.IsRow ? "column" : "row")} of that name. {cure}");
        }

        NoteLone(targets, "absorbing");
        NoteLone(sources, "never entered");
    }

    private void NoteLone(Lane[] lanes, string role)
    {
        if (lanes.Length == 0)
            return;
        string names = Phrase.Quoted(lanes.Select(lane => lane.Name), "or");
        string subject = lanes.Length == 1 ? "that state is" : "those states are";
        Notes.Add($"No {(lanes[0].IsRow ? "column" : "row")} is named {names}, so {subject} {role}. "
            + $"If {lanes[^1].Description} is no state, add ReadOptions.Ignore = {Source.Quote(lanes[^1].Handle)}.");
    }

    private ChainFormatException NotSquare()
    {
        if (grid.Columns.Find(column => column.Partner is null && column.Name.Length == 0) is { } extra && Paired.Any())
        {
            int line = grid.Rows.Find(row => grid.Cell(row, extra).Length > 0)?.Number ?? frame.Body[0].Line;
            return Sheet.Error(line,
                Invariant($"The row has a value in column {extra.Number}, but the matrix has {Paired.Count()} states, and ")
                + Invariant($"must be square. ")
                + $"If that column is no state, add ReadOptions.Ignore = '{extra.Handle}'.");
        }

        return Sheet.Error(frame.Body[0].Line,
            Invariant($"There are {grid.Rows.Count} rows of {grid.Columns.Count} values, but a chain's matrix is square, ")
            + "and a list of transitions has a column each for from, to and value. ReadOptions.Range chooses the cells to read.");
    }

    /// <summary>
    /// The rows' names, unless they only count; without a word such as "from", or an ending, that they all have.
    /// </summary>
    private string[] Names(Lane[] states)
    {
        int count = Paired.Count();
        bool areColumns = frame.Labels is null
            || (frame.Header is not null && !isByName && Counts(grid.Rows, count) && !Counts(grid.Columns, count));
        Affix rows = frame.Match?.Rows ?? Affix.None;
        Affix columns = frame.Match?.Columns ?? Affix.None;
        if (HeaderWords.Loosely(rows.Words) == End.Neither && (rows.Suffix.Length == 0 || Counts(grid.Rows, count)))
            rows = Affix.None;
        string[] names = Array.ConvertAll(states, lane => lane.IsRow && !areColumns
            ? rows.Strip(lane.Name)
            : columns.Strip((lane.Partner ?? lane).Name));
        int unnamed = Array.FindIndex(names, name => name.Length == 0);
        if (unnamed >= 0)
            throw Sheet.Error(states[unnamed].IsRow
                ? states[unnamed].Number
                : 0, "A state has no name, though the others have. Add ReadOptions.RowNames = false, or name it.");
        return names.Distinct().Count() == names.Length
            ? names
            : throw Sheet.Error(0, "Two states have the same name. Give each its own.");
    }

    /// <summary>
    /// Tells, of a cell and whether it is on the diagonal, if its NA stands for zero: on a diagonal that has nothing else,
    /// or in a table that has no zeros of its own and adds up without it.
    /// </summary>
    private Func<string, bool, bool> AbsenceTest()
    {
        static bool IsStruckOut(string cell) => CellText.IsMissing(cell) || cell is "x" or "X" or "*";
        string[] diagonal = [.. Paired.Select(row => grid.Cell(row, row.Partner!))];
        bool isDiagonalOut = diagonal.Length > 1 && diagonal.Any(IsStruckOut)
            && diagonal.All(cell => IsStruckOut(cell) || CellText.IsBlank(cell));
        IEnumerable<string> cells = grid.Rows.SelectMany(grid.Cells);
        bool HasZeros() => cells.Any(cell => CellText.TryPlain(cell, out double value) && value == 0);
        string? missing = cells.FirstOrDefault(CellText.IsMissing);
        bool isPivot = missing is not null && !HasZeros() && SumsFit;
        bool areZeros = Options.MissingAsZero || isPivot;
        if (missing is not null && areZeros)
            Notes.Add($"The cells with {Source.Quote(missing)} were taken as zero.");
        else if (isDiagonalOut)
            Notes.Add($"The diagonal holds {Source.Quote(Array.Find(diagonal, IsStruckOut)!)}, and was taken as empty.");
        return (cell, isDiagonal) => (isDiagonal && isDiagonalOut) || (areZeros && CellText.IsMissing(cell));
    }
}

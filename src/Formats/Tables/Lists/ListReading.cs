namespace MarkovSolver.Formats;

/// <summary>
/// A table read as a row for each transition: with its rate, probability or count, or as one observation in a log.
/// </summary>
internal sealed class ListReading : TableReading
{
    private const int SampleRows = 2000;

    private readonly ListFrame frame;
    private readonly CellNumbers rough;
    private Transitions? transitions;
    private int? value;
    private bool? sumsFit;

    private ListReading(FoundTable table, ListFrame frame, ReadOptions options, CellNumbers rough)
        : base(table, options)
    {
        this.frame = frame;
        this.rough = rough;
        if (frame.Header is { } header)
            LinesBesideBody.Add(header.Line);
        Settle(Arrange);
    }

    public override bool HasChainNames => frame.IsNamed
        || (transitions is { AreNumbered: false, Count: > 1 } && transitions.Through > 0 && HasTextStates);

    public override bool SumsFit =>
        sumsFit ??= value is int column && transitions?.CommonSum(row => rough.Roughly(Body[row][column])) is not null;

    /// <summary>
    /// Three rows of three numbers are transitions by custom only if the last column alone has fractions, or is named
    /// for values.
    /// </summary>
    public override bool IsCustomary => value is int column && Width == 3
        && (Body.Length != 3 || HeaderWords.IsValue(frame.Heading(column)) || (frame.Header is null && HasFractions));

    public override string Description =>
        Invariant($"a list of {Body.Length:N0} transitions 'from, to{(value is null ? "" : ", value")}'");

    /// <summary>Whether it has no values, so that its rows are counted.</summary>
    public bool IsLog => value is null && Fault is null;

    private int Width => frame.Body.Take(SampleRows).Max(row => row.Filled);

    private bool HasTextStates =>
        Body.Take(SampleRows).Any(row => CellText.IsText(row[frame.From]) && CellText.IsText(row[frame.To]));

    private bool HasFractions => value is int column && Body.Any(row => row[column].AsSpan().ContainsAny(".,/%"));

    private Sheet Sheet => Table.Sheet;

    /// <summary>One reading, or none.</summary>
    public static IEnumerable<TableReading> All(FoundTable table, ReadOptions options, CellNumbers rough)
    {
        if (new ListFinder(table, options).Find() is not { } frame)
            return [];
        var list = new ListReading(table, frame, options, rough);

        // Any two columns would make a log, so one that nothing names must show itself by states that come again.
        bool isAskedFor = frame.IsNamed || options.Layout == TableLayout.Edges || options.ValueColumn is not null;
        bool isEvident = list.transitions is { Through: > 0, Count: > 2 } seen
            && (seen.HasRepeats || !seen.Names.Any(CellText.IsNumber));

        // Two rows of numbers under i and j are a matrix of two states.
        bool isSquare = list.transitions is { Count: 2, AreNumbered: true } && frame.Heading(frame.From).Length == 1
            && options.Layout == TableLayout.Auto;
        return list.IsLog && (isSquare || !(isAskedFor || isEvident)) ? [] : [list];
    }

    public override string OptionAgainst(TableReading other) => "ReadOptions.Layout = Edges";

    public override MatrixEntries<T> Entries<T>()
    {
        Transitions all = transitions!;
        string heading = value is int named ? frame.Heading(named) : "";
        var entries = new MatrixEntries<T>(Sheet.Source, all.Names.Length, Options.Transpose, Options.Solver)
        {
            Names = all.Names,
            AllowsEmptyRows = true,
            MayBePercent = true,
            AreCounts = value is null,
            DeclaredKind = Options.Kind is null && !Options.Normalize ? KindFrom(heading) : KindSaid(heading),
        };
        if (value is not int column)
        {
            AddCounts(entries, all);
            return entries;
        }

        CellNumbers numbers = Numbers(Body.Select(row => (row.Line, row[column])));
        bool IsAbsent(string cell) => cell.Length == 0 || (Options.MissingAsZero && CellText.IsMissing(cell));
        int[] absent = [.. Body.Where(row => IsAbsent(row[column])).Select(row => row.Line)];
        if (absent.Length > 0)
            Notes.Add($"The transition on {Phrase.List(absent.Select(line => Phrase.Lines(line, line)))} has no value, and "
                + "was taken as zero.");
        entries.OffDiagonal.Reserve(Body.Length);
        for (int index = 0; index < Body.Length; index++)
        {
            Sheet.Work.Step("Reading transitions", index, Body.Length);
            Row row = Body[index];
            double share = 0;
            T number = IsAbsent(row[column]) ? T.Zero : numbers.Read<T>(row, column, entries.Shares is not null, out share);
            entries.Add(all.From[index], all.To[index], number, share, row.Line);
        }

        return entries;
    }

    protected override int Weigh()
    {
        int support = frame.IsNamed ? Evidence.NamesAgree : 0;
        if (transitions is not { } all)
            return support;
        if (!frame.IsNamed && HasTextStates)
            support += all.Through > 0 ? Evidence.NamedStates : Evidence.Sign;
        if (value is not int column)
            return support - Evidence.Hint;
        if (HeaderWords.IsValue(frame.Heading(column)))
            support += Evidence.Sign;
        if (Options.Kind != ChainKind.Ctmc && SumsFit && (!Options.Normalize || HasFractions))
            support += Evidence.SumsFit;
        if (!all.AreNumbered)
            return all.Names.All(CellText.IsNumber) ? support + Evidence.Scattered : support;

        // Numbers are states only if they behave like states.
        double[] values = Array.ConvertAll(Body, row => rough.Roughly(row[column]));
        bool[] oddities = [all.HasGaps, all.HasRepeats, values.Contains(0), Options.Kind == ChainKind.Ctmc
            && all.HasSelfLoops];
        bool[] signs = [all.Through == all.Names.Length, HasFractions];
        support += Evidence.Hint * (signs.Count(true) - oddities.Count(true));
        bool hasNegative = values.Where((_, row) => all.From[row] != all.To[row]).Any(entry => entry < 0);
        return support + (all.AreJoined() ? 0 : Evidence.Scattered) + (hasNegative ? Evidence.Contradiction : 0);
    }

    private static ChainKind? KindSaid(string heading)
    {
        if (HeaderWords.IsRate(heading))
            return ChainKind.Ctmc;
        return HeaderWords.IsProbability(heading) ? ChainKind.Dtmc : null;
    }

    /// <summary>People call probabilities rates too, as in "migration rates", so the word is held against the sums.</summary>
    private ChainKind? KindFrom(string heading)
    {
        Transitions all = transitions!;
        int column = value ?? 0;
        if (KindSaid(heading) != ChainKind.Ctmc)
            return KindSaid(heading);

        // The first state's sum spares most lists of rates a pass over all their values.
        IEnumerable<int> firstRows = Enumerable.Range(0, all.Count).Where(row => all.From[row] == all.From[0]);
        double Value(int row) => rough.Roughly(Body[row][column]);
        bool isChoice = all.HasSelfLoops || all.PairCount > all.Names.Length;
        if (!isChoice || all.CommonSum(Value, rows: firstRows) is not (1 or 100)
            || all.CommonSum(Value) is not (1 or 100))
            return ChainKind.Ctmc;
        bool arePercent = heading.Contains('%', StringComparison.Ordinal) || Body.Any(row => row[column].EndsWith('%'));
        Notes.Add(arePercent
            ? $"The column {Source.Quote(heading)} holds percentages that sum to 100 for each state, and was read as "
            + "probabilities. If they are rates, add ReadOptions.Kind = Ctmc."
            : $"The column {Source.Quote(heading)} was read as rates, though each state's values add up as probabilities "
            + "do. If they are probabilities, add ReadOptions.Kind = Dtmc.");
        return arePercent ? ChainKind.Dtmc : ChainKind.Ctmc;
    }

    /// <summary>Whole counts, so that each is rounded once at most.</summary>
    private void AddCounts<T>(MatrixEntries<T> entries, Transitions all) where T : struct, IScalar<T>
    {
        if (Options.Kind == ChainKind.Ctmc)
            throw Sheet.Error(Body[0].Line,
                "No column holds rates, and counting the rows gives probabilities. "
                + "Leave out ReadOptions.Kind = Ctmc, or name a ReadOptions.ValueColumn.");
        Notes.Add(
            Invariant($"Each of the {Body.Length:N0} rows was counted as one observed transition, and each state's counts were ")
            + "divided by their sum.");
        Dictionary<long, (int Row, int Count)> counts = [];
        for (int row = 0; row < all.Count; row++)
        {
            Sheet.Work.Step("Counting transitions", row, all.Count);
            (int first, int count) = counts.GetValueOrDefault(all.Pair(row), (row, 0));
            counts[all.Pair(row)] = (first, count + 1);
        }

        foreach ((int row, int count) in counts.Values)
            entries.Add(all.From[row], all.To[row], T.FromRational(count), share: 0, Body[row].Line);
    }

    private void Arrange()
    {
        int[] ignored = [.. (Options.Ignore ?? []).Select(name => Column(name, nameof(Options.Ignore)))];
        bool countsRows = ColumnRoles.CountRows.Equals(Options.ValueColumn, StringComparison.OrdinalIgnoreCase);
        int? given = Options.ValueColumn is { } name && !countsRows ? Column(name, nameof(Options.ValueColumn)) : null;
        int[] numeric = given is int chosen
            ? [chosen]
            : [.. OtherColumns(frame.Body).Except(ignored).Where(column => !countsRows && HoldsValues(column))];

        var rows = new ListRows(frame, numeric, rough, this);
        Body = rows.Transitions(Options);
        transitions = new(Body, frame.From, frame.To, Sheet.Work);
        var roles = new ColumnRoles(frame, Body, transitions, rough, Options, this);
        int[] filled = OtherColumns(Body);
        if (given is null && !countsRows)
            RequireNoStrayNumbers(filled.Except(ignored).Except(frame.Header is null ? numeric : []));
        value = given ?? roles.Value(numeric);
        if (value is int column && Array.Find(Body, row => row.Cells.Length <= column
            && Sheet.Delimiter is not null) is { Cells: not null } cut)
            throw rows.NoTransition(cut);

        int[] spare = [.. filled.Where(other => other != value)];
        NoteColumns(spare, numeric);
        if (value is int weights)
            roles.JudgeRepeats(weights, [.. spare.Except(ignored)]);
    }

    private int Column(string name, string option) =>
        CellChoice.Column(frame.Header, frame.Body[0].Offset, name) is int column && column < Table.Width + 1
            && column != frame.From && column != frame.To
            ? column
            : throw Sheet.Error(frame.Header?.Line
            ?? 0, $"ReadOptions.{option} is {Source.Quote(name)}, but the columns besides the states are "
                + $"{Phrase.Quoted(OtherColumns(frame.Body).Select(frame.Handle).DefaultIfEmpty(ColumnRoles.CountRows))}.");

    /// <summary>The columns besides the states that have anything in these rows, or that are named for values.</summary>
    private int[] OtherColumns(Row[] rows)
    {
        bool[] isFilled = new bool[Table.Width + 1];
        foreach (Row row in rows)
        {
            for (int column = 0; column < row.Cells.Length; column++)
                isFilled[column] |= row.Cells[column].Length > 0;
        }

        return [.. Enumerable.Range(0, isFilled.Length)
            .Where(column => column != frame.From && column != frame.To && isFilled[column])];
    }

    private bool HoldsValues(int column)
    {
        Row[] sample = [.. frame.Body.Where(row => row.Filled > 1).Take(SampleRows)];
        string[] cells = [.. sample.Select(row => row[column]).Where(cell => cell.Length > 0)];
        bool isNamed = HeaderWords.IsValue(frame.Heading(column));
        int numbers = cells.Count(cell => CellText.IsNumber(cell) || CellText.IsFormula(cell));
        if (isNamed && (numbers > 0 || Width <= 3))
            return true;

        // A last column of faulty numbers must not make a log of the list.
        bool isOnly = Width <= 3 && column > Math.Max(frame.From, frame.To);
        return 2 * (isOnly ? cells.Count(CellText.IsValue) : numbers) >= Math.Max(1, cells.Length)
            && (2 * cells.Length >= sample.Length || isOnly);
    }

    /// <summary>
    /// A number after the values, under no header, may be the rest of a value whose decimal comma was not quoted.
    /// </summary>
    private void RequireNoStrayNumbers(IEnumerable<int> columns)
    {
        foreach (int column in columns.Where(column => column > Math.Max(frame.From, frame.To)
            && column >= (frame.Header?.End ?? 0)))
        {
            bool isOnlyValue = frame.Header is { } header && header.Filled == 2 && column == header.End;
            if (isOnlyValue || Array.Find(Body, row => CellText.IsNumber(row[column])) is not { Cells: not null } stray)
                continue;
            throw Sheet.Error(stray.Line, "Expected a transition here: from, to and value, in the same columns as the others. "
                + $"If {frame.Describe(column)} is to be left out, add ReadOptions.Ignore = '{frame.Handle(column)}'.");
        }
    }

    private void NoteColumns(int[] spare, int[] numeric)
    {
        bool isPlain = frame.IsNamed || (frame.From < frame.To && (value is null || value > frame.To));
        if (spare.Length == 0 && isPlain)
            return;
        string values = value is int column ? $", with the values in {frame.Describe(column)}" : "";
        string note = $"Transitions were read from {frame.Describe(frame.From)} to {frame.Describe(frame.To)}{values}.";
        if (spare.Length > 0)
            note += $" Left out: {Phrase.List(spare.Select(frame.Describe))}.";
        if (Options.ValueColumn is null && spare.Intersect(numeric).Any())
            note += " ReadOptions.ValueColumn chooses other values.";
        Notes.Add(frame.IsNamed ? note : note + " ReadOptions.FromColumn and ReadOptions.ToColumn choose other states.");
    }
}

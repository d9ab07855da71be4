namespace MarkovSolver.Formats;

/// <summary>
/// Decides what a list's other columns are: its values, row numbers and dates, or the names of several chains in one
/// list.
/// </summary>
internal sealed class ColumnRoles(ListFrame frame, Row[] rows, Transitions transitions, CellNumbers rough,
    ReadOptions options, TableReading reading)
{
    public const string CountRows = "none";

    private const int FirstYear = 1900;
    private const int LastYear = 2200;

    private Sheet Sheet => reading.Table.Sheet;

    /// <summary>Whether most rows repeat an earlier one's states, as the rows of a log do.</summary>
    private bool IsLogLike => 4 * transitions.PairCount <= 3 * transitions.Count;

    /// <summary>The column of values among those with numbers; null if each row counts once.</summary>
    public int? Value(int[] numeric)
    {
        int[] candidates = [.. numeric.Where(column => IsNamed(column)
            || !IsBookkeeping(column, isAlone: numeric.Length == 1))];
        if (candidates is [int only] && IsLogLike && !IsNamed(only) && (options.Normalize || !Fits(only)))
            reading.Notes.Add($"The rows were weighted by {frame.Describe(only)}. "
                + $"To count each row once, add ReadOptions.ValueColumn = {CountRows}.");
        if (candidates.Length < 2)
            return candidates.Length == 0 ? null : candidates[0];

        int[] named = Array.FindAll(candidates, IsNamed);
        int[] fitting = Array.FindAll(candidates, Fits);
        bool needsSums = !options.Normalize && options.Kind != ChainKind.Ctmc;
        if (named is [int word] && (!needsSums || fitting.Length != 1 || HeaderWords.IsRate(frame.Heading(word))))
            return word;
        int[] rates = Array.FindAll(named, column => HeaderWords.IsRate(frame.Heading(column)));
        if (options.Kind == ChainKind.Ctmc && rates is [int rate])
            return rate;
        if (needsSums && fitting.Length > 0
            && (rates.Length == 0 || options.Kind is not null || AreProportional([.. named.Union(fitting)])))
            return AreProportional(fitting) ? fitting[0] : throw Undecided(fitting);
        int[] weights = named.Length > 1 ? [.. named.Union(fitting)] : candidates;
        if (options.Normalize && AreProportional(weights))
            return weights.FirstOrDefault(column => rows.All(row => CellText.Index(row[column]) is not null),
                weights[0]);
        throw Undecided(weights);
    }

    /// <summary>Refuses, or notes, a column under each of whose values the same transitions come again.</summary>
    public void JudgeRepeats(int value, int[] spare)
    {
        if (!transitions.HasRepeats)
            return;
        string repeats = Invariant($"{transitions.Count - transitions.PairCount:N0}");
        foreach (int column in spare)
        {
            int[][] groups = [.. Enumerable.Range(0, rows.Length).GroupBy(row => rows[row][column])
                .Take(rows.Length / 2 + 1).Select(group => group.ToArray())];
            int Pairs(int[] group) => group.Select(transitions.Pair).Distinct().Count();
            int whole = groups.Count(group => Pairs(group) > 1 && 2 * Pairs(group) > transitions.PairCount);
            int? Sum(IEnumerable<int>? group) =>
                transitions.CommonSum(row => rough.Roughly(rows[row][value]), rows: group);
            bool eachFits = groups.Length is > 1 and <= TableFinder.MaxTables
                && groups.All(group => Sum(group) is not null);
            if (groups.Length > rows.Length / 2 || (whole < 2 && !eachFits) || (Sum(null) is 1 or 100 && !eachFits))
                continue;

            string values = Phrase.Quoted(groups.Select(group => rows[group[0]][column]));
            string choice = $"ReadOptions.Where = '{frame.Handle(column)}={rows[0][column]}'";
            string cause = $"The same transitions come again under {values} in the column {Source.Quote(frame.Handle(column))}";
            if (!options.Normalize || eachFits)
            {
                throw Sheet.Error(0, $"{cause}, as if these were different chains. Choose one, as in {choice}; "
                    + $"or, to add them up, give ReadOptions.Ignore = {Source.Quote(frame.Handle(column))}.");
            }

            reading.Notes.Add($"{cause}, and their counts were pooled. To read one alone, add {choice}.");
            return;
        }

        reading.Notes.Add($"Repeated transitions were added up: {repeats} of the rows repeat an earlier one's states.");
    }

    public bool Fits(int column) => transitions.CommonSum(row => rough.Roughly(rows[row][column])) is not null;

    private bool IsNamed(int column) => HeaderWords.IsValue(frame.Heading(column));

    /// <summary>
    /// Whether a column numbers the rows, the subjects or the years. By itself after the states, it needs repeats to
    /// show it.
    /// </summary>
    private bool IsBookkeeping(int column, bool isAlone)
    {
        bool isAfter = column > Math.Max(frame.From, frame.To);
        if (isAlone && isAfter && !IsLogLike && !(transitions.HasRepeats && frame.Header is not null && Counts(column)))
            return false;
        if (Counts(column) && (frame.Header is not null || !isAfter || isAlone))
            return true;
        IEnumerable<long?> numbers = rows.Select(row => CellText.Index(row[column]));
        if (numbers.Any(number => number is null))
            return false;
        if (numbers.All(number => number is >= FirstYear and <= LastYear))
            return true;
        bool isConstant = numbers.All(number => number == numbers.First());
        if (isConstant)
            return !isAlone && frame.Heading(column).Length > 0 && !Fits(column);
        bool rises = numbers.Zip(numbers.Skip(1)).All(pair => pair.First <= pair.Second);
        return transitions.HasRepeats
            && (rises || (IsLogLike && !isAfter && options.Kind != ChainKind.Ctmc && FollowsOn(column)));
    }

    private bool Counts(int column) => CellText.Index(rows[0][column]) is long first && rows.Length > 1
        && (first <= 1 || rows.Length > 3)
        && rows.Index().All(row => CellText.Index(row.Item[column]) == first + row.Index);

    /// <summary>Whether the rows with one value in this column make a path, as one subject's do.</summary>
    private bool FollowsOn(int column)
    {
        Dictionary<string, int> latest = [];
        for (int row = 0; row < rows.Length; row++)
        {
            if (latest.TryGetValue(rows[row][column], out int state) && state != transitions.From[row])
                return false;
            latest[rows[row][column]] = transitions.To[row];
        }

        return true;
    }

    /// <summary>Whether the columns make the same chain once each state's values are divided by their sum.</summary>
    private bool AreProportional(int[] columns)
    {
        double[] Shares(int column)
        {
            double[] values = Array.ConvertAll(rows, row => rough.Roughly(row[column]));
            double[] sums = new double[transitions.Names.Length];
            for (int row = 0; row < rows.Length; row++)
                sums[transitions.From[row]] += values[row];
            return [.. values.Select((value, row) => value == 0 ? 0 : value / sums[transitions.From[row]])];
        }

        double[] first = Shares(columns[0]);
        return columns.Skip(1).All(column =>
            Shares(column).Zip(first).All(pair => Math.Abs(pair.First - pair.Second) <= 2 * Evidence.Rounding))
            && (columns.Length == 1 || transitions.PairCount > transitions.From.Distinct().Count());
    }

    private ChainFormatException Undecided(int[] columns) => Sheet.Error(frame.Header?.Line ?? rows[0].Line,
        $"The columns {Phrase.Quoted(columns.Select(frame.Handle))} could each hold the values. "
        + $"Keep only one of them, as with ReadOptions.ValueColumn = {Source.Quote(frame.Handle(columns[0]))}; "
        + $"'{CountRows}' counts the rows.");
}

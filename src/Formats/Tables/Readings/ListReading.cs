using System.Globalization;
using System.Text.RegularExpressions;

namespace MarkovSolver.Formats;

/// <summary>A table with a row for each transition.</summary>
/// <param name="First">The first row of data.</param>
/// <param name="From">The column of the state that is left.</param>
/// <param name="To">The column of the state that is entered.</param>
/// <param name="Value">The column of the rate, probability or count.</param>
/// <param name="End">The column after the last that may hold anything.</param>
/// <param name="ValueName">What the header calls the values.</param>
internal sealed partial record EdgeShape(int First, int From, int To, int Value, int End, string ValueName) : ITableShape
{
    /// <summary>Under a header that names the columns, they may come in any order, among others.</summary>
    public static EdgeShape? TryNamedColumns(Cells table, int header)
    {
        Row head = table.Rows[header], next = table.Rows[header + 1];
        int[] Columns(Regex name) => [.. Enumerable.Range(0, head.Cells.Length).Where(column => name.IsMatch(head[column]))];
        if (Columns(FromName()) is not [int from, ..] || Columns(ToName()) is not [int to, ..])
            return null;

        // R leaves the row names out of a blank-separated header.
        int shift = table.Delimiter == ' ' && next.Cells.Length == head.Cells.Length + 1 ? 1 : 0;
        int[] numeric = [.. Enumerable.Range(0, head.End).Where(column => column != from && column != to && head[column].Length > 0 && CellNumbers.IsNumber(next[column + shift]))];
        int[] named = Columns(ValueColumn()) is { Length: > 0 } byName ? byName : numeric;
        if (named.Length == 1)
            return new(header + 1, from + shift, to + shift, named[0] + shift, head.End + shift, head[named[0]]);
        return numeric.Length == 0 && head.Filled > 2 ? null : throw table.Error(head.Line, named.Length == 0
            ? "The header names the states of each transition, but no column holds its rate, probability or count. Add one."
            : $"The columns {string.Join(" and ", named.Select(column => Source.Quote(head[column])))} could each hold the values. Keep only one of them.");
    }

    /// <summary>Whether the rows from the first on, which have no telling header, are transitions and not a matrix.</summary>
    public static bool Fits(Cells table, int first)
    {
        Row[] sample = [.. table.Rows.Skip(first).Take(200)];
        int left = sample.Min(row => row.First), width = sample.Max(row => row.End) - left;
        bool IsText(string cell) => !CellNumbers.IsBlank(cell) && !CellNumbers.IsNumber(cell);
        if (width is 3 or 4 && 2 * sample.Count(row => IsText(row[left + width - 2]) && IsText(row[left + width - 3])) > sample.Length)
            return true;
        if (width != 3 || sample.Any(row => CellNumbers.AsIndex(row[left]) is null || CellNumbers.AsIndex(row[left + 1]) is null))
            return width == 3 && sample.Length > 4;
        if (sample.Length > 4 || sample.Length < 3)
            return true;

        // Three columns of numbers could be either, unless they are a transition matrix, perhaps under a row of its states' numbers.
        Row[] square = sample[^3..];
        bool isHeaded = sample.Length == 3 || MatrixShape.IsCounting([sample[0][left], sample[0][left + 1], sample[0][left + 2]]);
        var numbers = new CellNumbers(table);
        if (isHeaded && square.All(row => WideDouble.Abs(Enumerable.Range(left, 3).Aggregate(WideDouble.Zero, (sum, column) => sum + numbers.Read<WideDouble>(row, column)) - 1) < 1e-9))
            return false;
        if (sample.Length == 3 && first > 0 && table.Rows[first - 1].Filled == 3)
            return ValueColumn().IsMatch(table.Rows[first - 1][left + 2]);
        return sample.Length == 4 || sample.Any(row => row[left + 2].Any(letter => letter is '.' or ',' or '/' or '%')) ? true
            : throw table.Error(sample[0].Line, "These three rows of three numbers could be a matrix, or three transitions 'from, to, value'. Say which with --layout matrix or --layout edges.");
    }

    /// <summary>From, to and value are the last three columns; one before them can only number the rows.</summary>
    public static EdgeShape Positional(Cells table, int first)
    {
        Row top = table.Rows[first];
        int left = top.Filled == 4 && CellNumbers.AsIndex(top[top.First]) is 0 or 1 && !CellNumbers.IsNumber(top[top.First + 2]) ? top.First + 1 : top.First;

        // A first transition with a faulty value must not pass for a header.
        HashSet<string> states = [.. table.Rows.Skip(first).Take(10_000).SelectMany(row => (string[])[row[left], row[left + 1]])];
        while (first > 0 && states.Contains(table.Rows[first - 1][left]) && table.Rows[first - 1].Filled > 1)
            first--;
        return new(first, left, left + 1, left + 2, left + 3, first > 0 ? table.Rows[first - 1][left + 2] : "");
    }

    public MatrixEntries<T> Read<T>(Cells table, ReadOptions options, Work work) where T : struct, IScalar<T>
    {
        Row[] rows = [.. table.Rows.Skip(First).Where(row => First == 0 || !row.Cells.AsSpan().SequenceEqual(table.Rows[First - 1].Cells))];
        foreach (Row row in rows.Where(row => row[From].Length == 0 || row[To].Length == 0 || row.End > End || row.Cells.Length <= Value))
            throw table.Error(row.Line, "Expected a transition here: from, to and value, in the same columns as the others.");

        // Numbered states keep their order; named ones come as they are first left, then as they are first entered.
        string[] spellings = [.. rows.Select(row => row[From]).Concat(rows.Select(row => row[To])).Distinct()];
        bool areNumbers = spellings.All(name => CellNumbers.AsIndex(name) is not null) && spellings.DistinctBy(CellNumbers.AsIndex).Count() == spellings.DistinctBy(name => name.Split('.')[0]).Count();
        string Canonical(string name) => areNumbers ? CellNumbers.AsIndex(name)!.Value.ToString(CultureInfo.InvariantCulture) : name;
        string[] names = areNumbers ? [.. spellings.OrderBy(CellNumbers.AsIndex).Select(Canonical).Distinct()] : spellings;
        Dictionary<string, int> byName = names.Index().ToDictionary(state => state.Item, state => state.Index), indices = spellings.ToDictionary(name => name, name => byName[Canonical(name)]);
        foreach (IGrouping<string, string> alike in names.GroupBy(Look).Where(group => group.Count() > 1).Take(1))
            table.Notes.Add($"{string.Join(" and ", alike.Select(Source.Quote))} look alike but are spelt differently, and were taken as different states.");

        var entries = new MatrixEntries<T>(table.Source, names.Length, options.Transpose)
        {
            Names = names,
            AllowsEmptyRows = true,
            DeclaredKind = RateName().IsMatch(ValueName) ? ChainKind.Ctmc : ValueName.Contains("prob", StringComparison.OrdinalIgnoreCase) ? ChainKind.Dtmc : null,
        };
        foreach (Row row in rows.Where(row => row[Value].Length == 0).Take(1))
            table.Notes.Add(Invariant($"The transition on line {row.Line} has no value, and was taken as zero."));
        var numbers = new CellNumbers(table);
        foreach (Row row in rows)
        {
            work.Step("Reading transitions", row.Line, rows[^1].Line);
            entries.Add(indices[row[From]], indices[row[To]], numbers.Read<T>(row, Value), row.Line);
        }

        numbers.RequireOneDecimalMark();
        return entries;
    }

    /// <summary>A name without what typing and pasting change: case, a closing mark, full-width letters, and the two encodings of an accent.</summary>
    private static string Look(string name) =>
        Accented().Replace(string.Concat(name.TrimEnd('.', ',', ';', ':').Select(letter => letter is >= '！' and <= '～' ? (char)(letter - '！' + '!') : letter)), "?").ToUpperInvariant();

    [GeneratedRegex(@"[A-Za-z]\p{Mn}+|[\u00C0-\u024F]")]
    private static partial Regex Accented();

    [GeneratedRegex(@"^((from|source|src|origin|current)([ _.]?(state|node|id))?|state[ _.]?from|i|row|var1|von)$", RegexOptions.IgnoreCase)]
    private static partial Regex FromName();

    [GeneratedRegex(@"^((to|target|dst|dest|destination|next)([ _.]?(state|node|id))?|state[ _.]?to|j|col|column|var2|nach)$", RegexOptions.IgnoreCase)]
    private static partial Regex ToName();

    [GeneratedRegex(@"^(transition[ _.]?)?(rates?|intensity|prob|probability|p|counts?|n|freq|frequency|weight|value)\b", RegexOptions.IgnoreCase)]
    private static partial Regex ValueColumn();

    [GeneratedRegex(@"^(transition[ _.]?)?(rates?|intensity)(\b|_)", RegexOptions.IgnoreCase)]
    private static partial Regex RateName();
}

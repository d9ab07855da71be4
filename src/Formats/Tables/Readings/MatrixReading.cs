using System.Globalization;
using System.Text.RegularExpressions;

namespace MarkovSolver.Formats;

/// <summary>A table with a row and a column for each state.</summary>
/// <param name="Rows">The rows of data.</param>
/// <param name="Left">The first column of values.</param>
/// <param name="RowNames">Null if the rows have none.</param>
/// <param name="ColumnNames">Null if the columns have none.</param>
/// <param name="HeaderLine">Where those stand.</param>
internal sealed partial record MatrixShape(Row[] Rows, int Left, string[]? RowNames, string[]? ColumnNames, int HeaderLine) : ITableShape
{
    /// <summary>
    /// The shape with this header and a column of labels, if the header's names are mostly those of the rows.
    /// Otherwise, unless a match is needed, if they are as many and the labels are distinct and not values.
    /// </summary>
    public static MatrixShape? TryLabelled(Cells table, int header, bool needsMatch)
    {
        Row head = table.Rows[header];
        if (header + 1 >= table.Rows.Count || table.Rows.Count - header > (2 * head.Cells.Length) + 3)
            return null;
        int labels = table.Rows.Skip(header + 1).Min(row => row.First);

        // R leaves the corner out of a blank-separated header, and pandas prints the index's name on a line of its own.
        bool lacksCorner = head.First == 0 && labels == 0 && table.Rows[^1].Cells.Length == head.Cells.Length + 1 && table.Rows[^1].End > head.End;
        string[] columns = head.Cells[Math.Min(lacksCorner ? 0 : labels + 1, head.End)..head.End];
        HashSet<string> keys = [.. columns.Select(Key)];
        Row[] rows = [.. table.Rows.Skip(header + 1).Where(row => row.Filled > 1 || keys.Contains(Key(row[labels])))];
        string[] names = [.. rows.Select(row => row[labels])];
        bool isNumeric = columns.All(CellNumbers.IsNumber);
        if (columns.Length < (isNumeric ? 2 : 1) || rows.Length == 0 || columns.Contains("") || names.Contains("") || (!lacksCorner && CellNumbers.IsNumber(head[labels]))
            || (isNumeric && (keys.Count < columns.Length || names.Distinct().Count() < names.Length || rows.Length < 2)))
        {
            return null;
        }

        // The first of several transitions 'A, B, 1' is no header, though B may label a row below.
        bool isMatch = 2 * names.Select(Key).Distinct().Count(keys.Contains) > Math.Max(names.Length, columns.Length) && (!isNumeric || keys.SetEquals(names.Select(Key)) || columns.Length > 3)
            && rows.Count(row => row.Cells.Skip(labels + 1).All(cell => CellNumbers.IsBlank(cell) || CellNumbers.IsNumber(cell))) * 2 >= rows.Length;
        bool isParallel = !needsMatch && names.Length == columns.Length && names.Distinct().Count() == names.Length
            && rows.All(row => !row[labels + 1].Any(char.IsLetter) || CellNumbers.IsNumber(row[labels + 1])) && (isNumeric ? IsCounting(columns) : !HasOnlyValues(names));
        return isMatch || isParallel ? new(rows, labels + 1, names, columns, head.Line) : null;
    }

    /// <summary>A matrix with names on one side at most.</summary>
    public static MatrixShape Plain(Cells table, int first)
    {
        // A first row with a faulty value must not pass for a header.
        while (first > 0 && table.Rows[first - 1] is { Filled: > 2 } above && 2 * above.Cells.Count(CellNumbers.IsNumber) >= above.Filled && !IsCounting(above.Cells[..2]))
            first--;
        Row[] rows = [.. table.Rows.Skip(first)];
        Row? head = first > 0 ? table.Rows[first - 1] : null;
        int margin = rows.Min(row => row.First), end = rows.Max(row => row.End);
        if (2 * rows.Count(row => !CellNumbers.IsBlank(row[margin]) && !CellNumbers.IsNumber(row[margin])) > rows.Length)
            return new(rows, margin + 1, [.. rows.Select(row => row[margin])], null, 0);
        if (end - margin == rows.Length - 1 && IsCounting(rows[0].Cells[margin..Math.Min(end, rows[0].Cells.Length)]))
            (head, rows) = (rows[0], rows[1..]);
        else if (end - margin == rows.Length + 1 && IsCounting([.. rows.Select(row => row[margin])]))
            return new(rows, margin + 1, [.. rows.Select(row => row[margin])], null, 0);
        if (head is { } names && names.Filled == rows.Length && names.End - names.First == rows.Length && names.First <= margin && (rows.Length > 1 || names.End == end))
            return new(rows, names.First, null, names.Cells[names.First..names.End], names.Line);

        // Empty columns at the left are a margin, or are zeros; only as many as make the matrix square can be zeros.
        int width = rows.Max(row => row.Cells.Length);
        return end - margin < rows.Length && width > rows.Length && margin > 0
            ? throw table.Error(rows[0].Line, "Whole columns are empty, so it is unclear where the matrix starts. Write their zeros, or name the states.")
            : new(rows, Math.Clamp(end - rows.Length, 0, margin), null, null, 0);
    }

    /// <summary>Whether names only count the columns: 0, 1, 2; or V1, V2, V3.</summary>
    public static bool IsCounting(string[] names) => names.Length > 1 && Counter().Match(names[0]) is { Success: true } start
        && names.Index().All(name => name.Item == start.Groups[1].Value + (name.Index + (start.Groups[2].Value[0] - '0')).ToString(CultureInfo.InvariantCulture) + start.Groups[3].Value);

    public MatrixEntries<T> Read<T>(Cells table, ReadOptions options, Work work) where T : struct, IScalar<T>
    {
        MatrixShape shape = WithoutTotals(table);
        (string[]? names, int[] stateOfColumn) = shape.Match(table, options.Normalize);
        int width = stateOfColumn.Length;
        var entries = new MatrixEntries<T>(table.Source, names?.Length ?? width, options.Transpose) { Names = names, FirstRowNumber = 1 };
        var numbers = new CellNumbers(table);
        foreach ((int state, Row row) in shape.Rows.Index())
        {
            work.Cancellation.ThrowIfCancellationRequested();

            // Where blanks separate the cells, a missing one would shift the rest.
            if (row.End > Left + width || (table.Delimiter == ' ' && row.End < Left + width))
                throw table.Error(row.Line, Invariant($"The row has {row.End - Left} values, but the matrix has {width} {(ColumnNames is null ? "rows, and must be square" : "columns")}."));
            for (int column = 0; column < Math.Min(width, Math.Max(row.Cells.Length - Left, 1)); column++)
                entries.Add(state, stateOfColumn[column], numbers.Read<T>(row, Left + column), row.Line);
        }

        numbers.RequireOneDecimalMark();
        return entries;
    }

    private static bool HasOnlyValues(string[] labels) => labels.All(CellNumbers.IsNumber) && !IsCounting(labels);

    /// <summary>A name as R and spreadsheets may have changed it: "State 1" heads a column as State.1, and "2" as X2.</summary>
    private static string Key(string name) => Punctuation().Replace(Decoration().Replace(name, ""), ".").ToUpperInvariant();

    /// <summary>A last column of row sums, and a last row of column sums, are not a state.</summary>
    private MatrixShape WithoutTotals(Cells table)
    {
        if (ColumnNames is not [_, .., var last] || !TotalName().IsMatch(last))
            return RowNames is [_, .., var bottom] && TotalName().IsMatch(bottom) && ColumnNames?.Length == Rows.Length - 1 ? this with { Rows = Rows[..^1], RowNames = RowNames[..^1] } : this;
        var numbers = new CellNumbers(table);
        int total = Left + ColumnNames.Length - 1;
        bool IsSum(Row row)
        {
            WideDouble[] values = [.. Enumerable.Range(Left, ColumnNames.Length - 1).Select(column => numbers.Read<WideDouble>(row, column))];
            return WideDouble.Abs(Summation<WideDouble>.Of(values) - numbers.Read<WideDouble>(row, total)) <= 0.02 * values.Max(WideDouble.Abs);
        }

        if (!Rows.All(IsSum))
            return this;
        table.Notes.Add($"The column {Source.Quote(last)} holds the rows' sums, and was left out.");
        int kept = RowNames is [.., var name] && TotalName().IsMatch(name) ? Rows.Length - 1 : Rows.Length;
        return new([.. Rows[..kept].Select(row => row with { Cells = row.Cells[..Math.Min(total, row.Cells.Length)] })], Left, RowNames?[..kept], ColumnNames[..^1], HeaderLine);
    }

    /// <summary>The states, in the order of the rows, and the state of each column. In a table of counts a state may lack a row or a column.</summary>
    private (string[]? Names, int[] StateOfColumn) Match(Cells table, bool areCounts)
    {
        foreach ((string[]? given, string side) in new[] { (RowNames, "rows"), (ColumnNames, "columns") })
        {
            if (given?.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
                throw table.Error(side == "rows" ? Rows[Array.LastIndexOf(given, twice)].Line : HeaderLine, $"Two {side} are named {Source.Quote(twice)}. Give each state its own name.");
        }

        if (RowNames is null || ColumnNames is null)
        {
            return Rows.Max(row => row.Cells.Length) - Left is var width && width < Rows.Length
                ? throw table.Error(Rows[0].Line, Invariant($"There are {Rows.Length} rows of {width} values, but a chain's matrix is square, and a list of transitions has three columns."))
                : (RowNames ?? ColumnNames, Indices.Identity(Rows.Length));
        }

        Dictionary<string, int> exact = RowNames.Index().ToDictionary(name => name.Item, name => name.Index);
        ILookup<string, int> loose = RowNames.Index().ToLookup(name => Key(name.Item), name => name.Index);
        int[] states = [.. ColumnNames.Select(name => exact.TryGetValue(name, out int state) ? state : loose[Key(name)].ToArray() is [int only] ? only : -1)];
        if (states.Length == Rows.Length && !states.Contains(-1) && states.Distinct().Count() == states.Length)
            return (RowNames, states);
        if (states.Length == Rows.Length && (IsCounting(ColumnNames) || IsCounting(RowNames)) && (states.All(state => state < 0) || (IsCounting(ColumnNames) && IsCounting(RowNames) && !areCounts)))
            return (IsCounting(ColumnNames) ? RowNames : ColumnNames, Indices.Identity(Rows.Length));
        if (areCounts && states.Any(state => state >= 0))
        {
            string[] names = [.. RowNames.Union(ColumnNames.Where((_, column) => states[column] < 0))];
            if (names.Length > states.Length)
                table.Notes.Add($"No column is named {Source.Quote(RowNames.Where((_, state) => !states.Contains(state)).First())}, so that state is never entered.");
            return (names, [.. states.Select((state, column) => state >= 0 ? state : Array.IndexOf(names, ColumnNames[column]))]);
        }

        throw table.Error(HeaderLine, Array.IndexOf(states, -1) is >= 0 and int stray
            ? $"The column {Source.Quote(ColumnNames[stray])} has no row of that name. Give the rows and the columns the same names."
            : $"The row {Source.Quote(RowNames.Where((_, state) => !states.Contains(state)).FirstOrDefault() ?? RowNames[0])} has no column of its own. Give the rows and the columns the same names.");
    }

    [GeneratedRegex(@"^(\D*)([01])(\D*)$")]
    private static partial Regex Counter();

    [GeneratedRegex(@"^((?i:from|to)[ _.:]+|X(?=[\d.]))|(?<=^\d+)[.,]0+$")]
    private static partial Regex Decoration();

    [GeneratedRegex(@"[^\p{L}\p{N}]")]
    private static partial Regex Punctuation();

    [GeneratedRegex(@"^((row|grand)[ _.]?)?(total|sum|summe|all|check|Σ)s?$", RegexOptions.IgnoreCase)]
    private static partial Regex TotalName();
}

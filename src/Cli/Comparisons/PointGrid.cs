namespace MarkovSolver.Cli;

/// <summary>Points laid out as a table: one parameter that varies across the columns, and the others down the rows.</summary>
internal sealed class PointGrid
{
    private readonly Dictionary<(int Row, int Column), int> places = [];
    private readonly OrderedDictionary<string, Cell[]> rows = [];
    private readonly OrderedDictionary<Rational, string> columns = [];

    /// <param name="points">The points.</param>
    /// <param name="down">The parameters of the rows.</param>
    /// <param name="across">That of the columns; null for one column.</param>
    public PointGrid(IReadOnlyList<ModelArguments> points, string[] down, string? across)
    {
        (Down, Across) = (down, across);
        foreach ((int index, ModelArguments at) in points.Index())
        {
            Cell[] labels = Array.ConvertAll(down, name => Cell.Of(at[name]));
            Rational value = across is null ? 0 : at[across];
            rows.TryAdd(string.Join(", ", labels.Select(label => label.Text)), labels, out int row);
            columns.TryAdd(value, across is null ? "" : value.Typed(), out int column);
            places.TryAdd((row, column), index);
        }
    }

    public string[] Down { get; }

    public string? Across { get; }

    public string[] RowLabels => [.. rows.Keys];

    public string[] ColumnLabels => [.. columns.Values];

    /// <summary>The index of the point in a place; null if none stands there.</summary>
    public int? this[int row, int column] => places.TryGetValue((row, column), out int index) ? index : null;

    /// <summary>The last parameter that varies goes across, unless it has many values and another has fewer.</summary>
    public static PointGrid Of(ParameterGrid grid, IReadOnlyList<ModelArguments> points)
    {
        const int Narrow = 8;
        ParameterRange[] varying = [.. grid.Ranges.Where(range => range.Count > 1)];
        string? across =
            varying.Length < 2 ? null : Enumerable.Reverse(varying).MinBy(range => Math.Max(range.Count, Narrow))!.Name;
        return new(points, [.. varying.Select(range => range.Name).Where(name => name != across)], across);
    }

    /// <summary>The parameters that vary, at a point.</summary>
    public string Describe(ModelArguments at) =>
        string.Join(", ", Down.Append(Across).OfType<string>().Select(name => $"{name} = {at[name].Typed()}"));

    /// <summary>A cell for each point, by its index.</summary>
    public Table Pivot(string title, string heading, Func<int, Cell> show)
    {
        string[] headings = [.. Down, .. ColumnLabels.Select(label => Across is null ? heading : $"{Across} = {label}")];
        IEnumerable<Cell> Shown(int row) =>
            Enumerable.Range(0, columns.Count).Select(column => this[row, column] is { } at ? show(at) : default);
        return new(headings, rows.Values.Select((labels, row) => (Cell[])[.. labels, .. Shown(row)])) { Title = title };
    }
}

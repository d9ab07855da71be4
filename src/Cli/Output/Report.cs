namespace MarkovSolver.Cli;

/// <summary>Rows under named columns. They are made while they are written, so a million of them take no memory.</summary>
internal sealed record Table(string[] Columns, IEnumerable<Cell[]> Rows)
{
    public string? Title { get; init; }

    /// <summary>How many last columns only explain or decorate, and give way on a narrow screen.</summary>
    public int Optional { get; init; }
}

/// <summary>The members of a JSON object, in order. A value is a cell, a table, another object, or a sequence of those.</summary>
internal sealed class Fields : List<(string Name, object Value)>
{
    public void Add(string name, Cell value) => Add((name, value));

    public void Nest(string name, object value) => Add((name, value));
}

/// <summary>What a command has to say, in a form that every output format can render.</summary>
internal sealed class Report
{
    /// <summary>Lines for a person, above the tables.</summary>
    public List<string> Heading { get; } = [];

    /// <summary>The tables for a person.</summary>
    public List<Table> Tables { get; } = [];

    /// <summary>Lines for a person, below the tables.</summary>
    public List<string> Footer { get; } = [];

    public Fields Json { get; } = [];

    /// <summary>The one table that CSV gives; by default the last of those for a person.</summary>
    public Table? Data { get; set; }

    /// <summary>For standard error, whatever the format.</summary>
    public List<string> Notes { get; } = [];

    public Func<Chart>? Chart { get; set; }

    /// <summary>Whether LaTeX tables are ruled with the booktabs package.</summary>
    public bool UsesBooktabs { get; init; }

    /// <summary>Set if the run is to end as a failure, after its output.</summary>
    public string? Failure { get; set; }

    /// <summary>What the report says of its own accuracy; null if every number has its bound beside it.</summary>
    public AccuracyStatement? Accuracy { get; private set; }

    /// <summary>
    /// The largest relative bound of any number before it was spelt, so that more bits can be taken if it is too large.
    /// </summary>
    public WideDouble ComputedErrorBound => Cells(int.MaxValue).Select(cell => cell.ComputedErrorBound).DefaultIfEmpty().Max();

    /// <summary>
    /// Keeps this place in the heading and in JSON for the bounds, which are known only when all the numbers are.
    /// </summary>
    public void StateAccuracy(AccuracyStatement statement) =>
        Accuracy = statement with { HeadingPlace = Heading.Count, JsonPlace = Json.Count };

    /// <summary>The cells of the JSON, which has every number, with so many items of each list.</summary>
    public IEnumerable<Cell> Cells(int mostItems) => CellsOf(Json, mostItems);

    private static IEnumerable<Cell> CellsOf(object value, int mostItems) => value switch
    {
        Cell cell => [cell],
        Fields fields => fields.SelectMany(field => CellsOf(field.Value, mostItems)),
        Table table => table.Rows.Take(mostItems).SelectMany(row => row),
        IEnumerable<Cell> cells => cells.Take(mostItems),
        _ => ((IEnumerable<object>)value).Take(mostItems).SelectMany(item => CellsOf(item, mostItems)),
    };
}

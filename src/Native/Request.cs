namespace MarkovSolver.Native;

/// <summary>What a caller asks, as JSON. Numbers that must stay exact come as text.</summary>
internal sealed class Request(JsonElement root, ChainMatrix? matrix, CancellationToken cancellation)
{
    private readonly List<string> notes = [];

    public ChainMatrix? Matrix => matrix;

    public CancellationToken Cancellation => cancellation;

    public bool IsExact => this["exact"]?.GetBoolean() ?? false;

    public int? Digits => this["digits"]?.GetInt32();

    public IEnumerable<string> Notes => notes.Distinct();

    public SolverOptions Solver => field ??= Members("options").Aggregate(new SolverOptions { OnNote = Note }, WithOption);

    public ReadOptions Reading => Members("reading").Aggregate(new ReadOptions { Solver = Solver }, WithReading);

    /// <summary>Null if it is missing or null.</summary>
    public JsonElement? this[string name] =>
        root.TryGetProperty(name, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? value : null;

    /// <summary>A parameter's name as a keyword argument.</summary>
    public static string Keyword(string name) => name == "lambda" ? "lambda_" : name.Replace('-', '_');

    public string Text(string name) => this[name]?.GetString() ?? throw new ArgumentException($"The request lacks '{name}'.");

    public string[]? Texts(string name) => this[name] is { } list ? TextsOf(list) : null;

    public IEnumerable<JsonProperty> Members(string name) => this[name]?.EnumerateObject() ?? Enumerable.Empty<JsonProperty>();

    public void Note(string text)
    {
        lock (notes)
            notes.Add(text);
    }

    private static string[] TextsOf(JsonElement list) => [.. list.EnumerateArray().Select(item => item.ToString())];

    private static TChoice Choice<TChoice>(JsonProperty option) where TChoice : struct, Enum
    {
        string[] names = Enum.GetNames<TChoice>();
        string given = option.Value.ToString().Replace("-", "", StringComparison.Ordinal);
        return names.Contains(given, StringComparer.OrdinalIgnoreCase)
            ? Enum.Parse<TChoice>(given, ignoreCase: true)
            : throw new ArgumentException(
                $"{option.Name} is '{option.Value}', but must be one of {string.Join(", ", names).ToLowerInvariant()}.");
    }

    private static SolverOptions WithOption(SolverOptions options, JsonProperty option) => option.Name switch
    {
        "method" => options with { Method = Choice<SolverMethod>(option) },
        "tolerance" => options with { Tolerance = option.Value.GetDouble() },
        "threads" => options with { Threads = option.Value.GetInt32() },
        "max_memory" => options with { MaxMemory = option.Value.GetInt64() },
        "max_states" => options with { MaxStates = option.Value.GetInt32() },
        "certify" => options with { Certify = option.Value.GetBoolean() },
        _ => throw new ArgumentException($"There is no option '{option.Name}'."),
    };

    private static ReadOptions WithReading(ReadOptions options, JsonProperty option) => (option.Name, option.Value) switch
    {
        ("kind", _) => options with { Kind = Choice<ChainKind>(option) },
        ("layout", _) => options with { Layout = Choice<TableLayout>(option) },
        ("decimal_mark", _) => options with { DecimalMark = Choice<DecimalMark>(option) },
        ("transpose", var value) => options with { Transpose = value.GetBoolean() },
        ("no_transpose", var value) => options with { NoTranspose = value.GetBoolean() },
        ("normalize", var value) => options with { Normalize = value.GetBoolean() },
        ("header", var value) => options with { Header = value.GetBoolean() },
        ("row_names", var value) => options with { RowNames = value.GetBoolean() },
        ("missing_as_zero", var value) => options with { MissingAsZero = value.GetBoolean() },
        ("trust_formulas", var value) => options with { TrustFormulas = value.GetBoolean() },
        ("sheet", var value) => options with { Sheet = value.ToString() },
        ("table", var value) => options with { Table = value.ToString() },
        ("range", var value) => options with { Range = value.ToString() },
        ("from_column", var value) => options with { FromColumn = value.ToString() },
        ("to_column", var value) => options with { ToColumn = value.ToString() },
        ("value_column", var value) => options with { ValueColumn = value.ToString() },
        ("encoding", var value) => options with { Encoding = value.ToString() },
        ("delimiter", var value) when value.ToString() is [char mark] => options with { Delimiter = mark },
        ("ignore", var value) => options with { Ignore = TextsOf(value) },
        ("keep", var value) => options with { Keep = TextsOf(value) },
        ("where", var value) => options with { Where = TextsOf(value) },
        ("constants", var value) =>
            options with { Constants = value.EnumerateObject().ToDictionary(each => each.Name, each => each.Value.ToString()) },
        _ => throw new ArgumentException($"There is no option '{option.Name}' that takes '{option.Value}'."),
    };
}

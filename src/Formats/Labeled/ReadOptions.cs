namespace MarkovSolver.Formats;

/// <summary>How a table's cells are arranged.</summary>
public enum TableLayout
{
    /// <summary>Tell from the cells.</summary>
    Auto,

    /// <summary>A row and a column for each state.</summary>
    Matrix,

    /// <summary>A row for each transition: from, to, value.</summary>
    Edges,
}

/// <summary>What separates the whole part of a number from its fraction. The other mark may separate thousands.</summary>
public enum DecimalMark
{
    /// <summary>Tell from the numbers.</summary>
    Auto,

    /// <summary>As in 1,234.5.</summary>
    Point,

    /// <summary>As in 1.234,5.</summary>
    Comma,
}

/// <summary>
/// What a file does not say about itself. Each doubt that a note or an error names is settled by one of these.
/// A table's column is given by its header, or as <c>#3</c> for the third.
/// </summary>
/// <example>
/// <code>
/// ChainFile.Read("rates.csv", new ReadOptions { Where = ["scenario=old"], ValueColumn = "per hour", Kind = ChainKind.Ctmc });
/// </code>
/// </example>
public sealed record ReadOptions
{
    /// <summary>Whether the entries are rates or probabilities, where that cannot be told.</summary>
    public ChainKind? Kind { get; init; }

    /// <summary>Whether the columns, not the rows, are the states that are left.</summary>
    public bool Transpose { get; init; }

    /// <summary>Whether the rows are the states that are left, although a table's headers say that the columns are.</summary>
    public bool NoTranspose { get; init; }

    /// <summary>Whether the entries are counts or weights, to be divided by their row's sum.</summary>
    public bool Normalize { get; init; }

    /// <summary>The arrangement of a table.</summary>
    public TableLayout Layout { get; init; }

    /// <summary>The worksheet of a workbook; by default the first visible one that holds a chain.</summary>
    public string? Sheet { get; init; }

    /// <summary>Which of several tables to read: its number from 1, or its title.</summary>
    public string? Table { get; init; }

    /// <summary>The only cells to read, as one table: <c>B2:E5</c>, the lines <c>2:5</c>, or the columns <c>B:E</c>.</summary>
    public string? Range { get; init; }

    /// <summary>The only rows to read, by conditions such as <c>scenario=old</c> that must all hold.</summary>
    public IReadOnlyList<string>? Where { get; init; }

    /// <summary>Whether a row above the values names the columns; null to tell from the cells.</summary>
    public bool? Header { get; init; }

    /// <summary>Whether a column beside a matrix names its rows; null to tell from the cells.</summary>
    public bool? RowNames { get; init; }

    /// <summary>In a list, the column of the states that are left.</summary>
    public string? FromColumn { get; init; }

    /// <summary>In a list, the column of the states that are entered.</summary>
    public string? ToColumn { get; init; }

    /// <summary>In a list, the column of the rates, probabilities or counts; or <c>none</c>, to count each row once.</summary>
    public string? ValueColumn { get; init; }

    /// <summary>The columns, and the rows of a matrix, to leave out.</summary>
    public IReadOnlyList<string>? Ignore { get; init; }

    /// <summary>
    /// The rows and columns that are states, although they look like sums or lack a column or a row of their own.
    /// </summary>
    public IReadOnlyList<string>? Keep { get; init; }

    /// <summary>What separates the cells of a text; a space stands for any run of blanks. Null to tell from the text.</summary>
    public char? Delimiter { get; init; }

    /// <summary>The decimal mark of a table's numbers.</summary>
    public DecimalMark DecimalMark { get; init; }

    /// <summary>Whether cells such as NA and NaN stand for zero.</summary>
    public bool MissingAsZero { get; init; }

    /// <summary>
    /// Whether the zeros saved with a workbook's formulas are their values, although they look like placeholders.
    /// </summary>
    public bool TrustFormulas { get; init; }

    /// <summary>
    /// The encoding of a text that is neither UTF-8 nor marked, such as windows-1251 or shift_jis; by default
    /// Windows-1252.
    /// </summary>
    public string? Encoding { get; init; }

    /// <summary>Values for the undefined constants of a PRISM model and its properties, as they would be written there.</summary>
    public IReadOnlyDictionary<string, string>? Constants { get; init; }

    /// <summary>The limits on states and memory, and where to report progress.</summary>
    public SolverOptions? Solver { get; init; }

    /// <summary>Whether a workbook's numbers are read with the digits that their format shows.</summary>
    internal bool ShowsNumbers { get; init; }
}

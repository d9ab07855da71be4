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

/// <summary>What a file does not say about itself.</summary>
public sealed record ReadOptions
{
    /// <summary>Whether the entries are rates or probabilities, where that cannot be told.</summary>
    public ChainKind? Kind { get; init; }

    /// <summary>Whether the columns, not the rows, are the states that are left.</summary>
    public bool Transpose { get; init; }

    /// <summary>Whether the entries are counts or weights, to be divided by their row's sum.</summary>
    public bool Normalize { get; init; }

    /// <summary>The arrangement of a table.</summary>
    public TableLayout Layout { get; init; }

    /// <summary>The worksheet of a workbook; by default the first with a table of numbers.</summary>
    public string? Sheet { get; init; }

    /// <summary>The encoding of a text that is neither UTF-8 nor marked, such as windows-1251 or shift_jis; by default Windows-1252.</summary>
    public string? Encoding { get; init; }

    /// <summary>Values for the undefined constants of a PRISM model and its properties, as they would be written there.</summary>
    public IReadOnlyDictionary<string, string>? Constants { get; init; }

    /// <summary>The limits on states and memory, and where to report progress.</summary>
    public SolverOptions? Solver { get; init; }
}

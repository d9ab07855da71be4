namespace MarkovSolver.Formats;

/// <summary>Where a matrix may stand in a table.</summary>
/// <param name="Header">The row with the columns' names, each over its own column.</param>
/// <param name="Body">The rows under it.</param>
/// <param name="Labels">The column with the rows' names.</param>
/// <param name="Left">The first column that may hold values.</param>
/// <param name="End">The column after the last.</param>
internal sealed record MatrixFrame(Row? Header, Row[] Body, int? Labels, int Left, int End)
{
    /// <summary>Set if the header's names are mostly those of the rows.</summary>
    public NameMatch? Match { get; init; }

    /// <summary>Whether the header could as well be a row of values.</summary>
    public bool HasNumberHeader { get; init; }

    /// <summary>Whether the cell above the rows' names could as well be a value.</summary>
    public bool HasNumberCorner => HasNumberHeader && Labels is int labels && CellText.IsNumber(Header?[labels] ?? "");

    public int[] Columns => [.. Enumerable.Range(Left, Math.Max(0, End - Left)).Where(column => column != Labels)];

    public string[] RowNames => Array.ConvertAll(Body, row => Labels is int labels ? row[labels] : "");

    public string[] ColumnNames => Array.ConvertAll(Columns, column => Header?[column] ?? "");
}

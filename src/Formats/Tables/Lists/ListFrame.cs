namespace MarkovSolver.Formats;

/// <summary>Where a list of transitions may stand in a table.</summary>
/// <param name="Header">The row with the columns' names, each over its own column.</param>
/// <param name="Body">The rows under it.</param>
/// <param name="From">The column of the state that is left.</param>
/// <param name="To">The column of the state that is entered.</param>
/// <param name="IsNamed">Whether the header, or an option, says in so many words which these are.</param>
internal sealed record ListFrame(Row? Header, Row[] Body, int From, int To, bool IsNamed)
{
    public string Heading(int column) => Header?[column] ?? "";

    /// <summary>How an option names a column.</summary>
    public string Handle(int column) =>
        Heading(column).Length > 0 ? Heading(column) : Invariant($"#{Body[0].Number(column)}");

    public string Describe(int column) =>
        Heading(column).Length > 0 ? Source.Quote(Heading(column)) : Invariant($"column {Body[0].Number(column)}");
}

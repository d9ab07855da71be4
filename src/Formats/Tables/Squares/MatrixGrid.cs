namespace MarkovSolver.Formats;

/// <summary>A row or a column of a matrix.</summary>
/// <param name="name">Empty if it has none.</param>
/// <param name="index">The row's place in the frame's body, or the column's among a row's cells.</param>
/// <param name="isRow">Which it is.</param>
/// <param name="number">Its line or its column in the file.</param>
internal sealed class Lane(string name, int index, bool isRow, int number)
{
    public string Name => name;

    public int Index => index;

    public bool IsRow => isRow;

    public int Number => number;

    /// <summary>The lane of the same state on the other side.</summary>
    public Lane? Partner { get; set; }

    public string Side => isRow ? "row" : "column";

    public string Description =>
        name.Length > 0 ? $"the {Side} {Source.Quote(name)}" : Invariant($"{(isRow ? "line" : "column")} {number}");

    /// <summary>How an option names it.</summary>
    public string Handle => name.Length > 0 ? name : Invariant($"{(isRow ? "line " : "#")}{number}");

    public bool IsNamed(string typed) => CellChoice.Same(Handle, typed) || (!isRow && typed == Invariant($"#{number}"));
}

/// <summary>
/// The rows and columns of a matrix that are still in the running. Either side may be the one of the states that are
/// left.
/// </summary>
internal sealed class MatrixGrid(Row[] body, List<Lane> rows, List<Lane> columns, CellNumbers numbers, Work work)
{
    public List<Lane> Rows => rows;

    public List<Lane> Columns => columns;

    /// <summary>The cell where two lanes cross, in either order.</summary>
    public string Cell(Lane one, Lane other) => one.IsRow ? body[one.Index][other.Index] : body[other.Index][one.Index];

    public double Value(Lane one, Lane other) => numbers.Roughly(Cell(one, other));

    public IEnumerable<string> Cells(Lane lane) => (lane.IsRow ? columns : rows).Select(other => Cell(lane, other));

    public IEnumerable<double> Values(Lane lane, IEnumerable<Lane> across)
    {
        work.Cancellation.ThrowIfCancellationRequested();
        return across.Select(other => Value(lane, other));
    }

    /// <summary>What each of the lanes sums to across the others, if that is 1, 100 or 0.</summary>
    public int? CommonSum(IEnumerable<Lane> lanes, IEnumerable<Lane> across, double tolerance = Evidence.Rounding) =>
        Evidence.CommonSum(lanes.Select(lane => Evidence.Tally(Values(lane, across))), tolerance);

    public void Remove(Lane lane)
    {
        (lane.IsRow ? rows : columns).Remove(lane);
        lane.Partner?.Partner = null;
    }
}

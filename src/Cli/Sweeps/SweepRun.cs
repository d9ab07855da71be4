namespace MarkovSolver.Cli;

/// <summary>One run of a sweep, or of a shard of it: turns the library's rows into those of the output.</summary>
/// <param name="plan">The sweep.</param>
/// <param name="part">The shard; null for a sweep that is not split, whose rows have no mark.</param>
/// <param name="options">The settings.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class SweepRun(SweepPlan plan, Shard? part, SolverOptions options, CancellationToken cancellation)
{
    private readonly Cell[] mark = part is { } shard ? ShardMark.Of(shard, plan) : [];

    public SweepPlan Plan => plan;

    public Shard Shard => part ?? default;

    public CancellationToken Cancellation => cancellation;

    public string[] Columns { get; } = [.. plan.Columns, .. part is null ? [] : ShardMark.Columns];

    public long RowCount => Shard.RowCount(plan.Grid.Count);

    /// <summary>The rows from one on, a batch at a time.</summary>
    /// <exception cref="LimitExceededException">At once, if the sweep is too large to begin.</exception>
    public IEnumerable<Cell[][]> Batches(long firstRow)
    {
        var sweep = new Sweep(plan.Grid, Shard, firstRow);
        return sweep.RunInBatches(plan.Solve, plan.Given, options, cancellation)
            .Select(batch => batch.Select(Spell).ToArray());
    }

    /// <summary>Whether a stored line has the parameters of a row.</summary>
    public bool IsRowOf(long row, string line)
    {
        if (row >= RowCount)
            return false;
        Cell[] parameters = plan.Parameters(plan.Grid[Shard.PointOf(row)]);
        return line.StartsWith(MarkupRenderer.CsvLine(parameters.Append(default)), StringComparison.Ordinal);
    }

    /// <summary>Whether a stored row is what this sweep gives there; null if it does not tell.</summary>
    public bool? Recognizes(long row, Cell[] stored)
    {
        if (mark.Length > 0)
            return stored.TakeLast(mark.Length).Select(cell => cell.Text).SequenceEqual(mark.Select(cell => cell.Text));
        ModelArguments at = plan.Grid[row];
        var point = new ParameterGrid(at.Names.Select(name => ParameterRange.Of(name, at[name])));
        SweepRow<Cell[]> fresh =
            new Sweep(point).RunInBatches(plan.Solve, plan.Given, options, cancellation).Single()[0];
        return new RowMatch(plan, options.Method).Agree(stored, Spell(fresh));
    }

    /// <summary>The journal keeps only spellings, so results that JSON must quote get that back.</summary>
    public Cell[] Requote(Cell[] row)
    {
        if (plan.Printer is { IsExact: false, Digits: null })
            return row;
        for (int k = 0; k < plan.Results.Length; k++)
        {
            ref Cell cell = ref row[plan.Dimensions.Count + k];
            if (cell.Kind == CellKind.Literal && char.IsAsciiDigit(cell.Text[^1]) && plan.Results[k] != "stateCount")
                cell = cell with { Kind = CellKind.QuotedNumber };
        }

        return row;
    }

    private Cell[] Spell(SweepRow<Cell[]> row)
    {
        Cell[] cells = row.Failure is { } failure ? plan.Failed(row.Arguments, failure) : row.Result;
        return mark.Length == 0 ? cells : [.. cells, .. mark];
    }
}

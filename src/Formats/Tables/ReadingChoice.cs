namespace MarkovSolver.Formats;

/// <summary>Lists the readings of one table, and chooses among them by the evidence.</summary>
internal static class ReadingChoice
{
    private const int SampleCells = 20_000;

    /// <summary>
    /// The reading with a decisive lead; or else the customary one, with a note that names the other. It may have a fault.
    /// </summary>
    /// <exception cref="ChainFormatException">There is no reading, or there are two and neither is customary.</exception>
    public static TableReading On(FoundTable table, ReadOptions options)
    {
        TableReading[] readings = [.. Readings(table, options)];

        // A table whose names make it a chain is not read as something else because it has a fault.
        if (Array.Exists(readings, reading => reading.HasChainNames))
            readings = Array.FindAll(readings, reading => reading.HasChainNames
                || (reading.Fault is null && reading.SumsFit));
        if (readings.Length < 2)
            return readings.Length == 1 ? readings[0] : throw Shapeless(table);

        TableReading[] ranked =
            [.. readings.OrderByDescending(reading => reading.Support).ThenBy(reading => reading.Fault is not null)];
        TableReading best = ranked[0];
        TableReading[] sound = Array.FindAll(ranked, reading => reading.Fault is null);
        TableReading[] close = Array.FindAll(sound, reading => best.Support - reading.Support < Evidence.Decisive);
        if (close.Length == 0)
            return best;
        TableReading chosen = close.Length == 1 ? close[0] : Customary(close) ?? throw Undecided(close[0], close[1]);

        bool isEvident = close.Length == 1 && (chosen.HasChainNames || chosen.SumsFit);
        if (!isEvident && Array.Find(sound, reading => reading != chosen) is { } other)
            chosen.Notes.Insert(0,
                $"The table was read as {chosen.Description}. For {other.Description}, add {other.OptionAgainst(chosen)}.");
        return chosen;
    }

    /// <summary>Whether a table is evidently a chain with values, whatever stands beside it.</summary>
    public static bool StandsAlone(FoundTable table, ReadOptions options)
    {
        try
        {
            TableReading reading = On(table, options with { Ignore = null, Keep = null, ValueColumn = null });
            return reading is not ListReading { IsLog: true } && reading.Body.Length > 1
                && (reading.HasChainNames || (reading.Fault is null && reading.SumsFit));
        }
        catch (ChainFormatException)
        {
            return false;
        }
    }

    private static IEnumerable<TableReading> Readings(FoundTable table, ReadOptions options)
    {
        IEnumerable<(int, string)> sample = table.Rows.SelectMany(row => row.Cells.Select(cell => (row.Line, cell)))
            .Take(SampleCells);
        var rough = new CellNumbers(table.Sheet, sample, options);
        bool isList = options.Layout == TableLayout.Edges
            || (options.Layout == TableLayout.Auto
            && (options.FromColumn ?? options.ToColumn ?? options.ValueColumn) is not null);
        bool isMatrix = options.Layout == TableLayout.Matrix || (options.RowNames is not null && !isList);

        // Looking for a second reading costs more than reading a small table, so the plainest are spared it.
        isList |= !isMatrix && table.Rows[0].Cells is ["from", "to", not "", ..];
        TableReading[] matrices = isList ? [] : [.. MatrixReading.All(table, options, rough)];
        bool isSettled = Array.Exists(matrices, matrix => matrix is { HasChainNames: true, Fault: null }
            && (matrix.Body.Length > 4 || matrix.SumsFit));
        return isMatrix || isSettled ? matrices : matrices.Concat(ListReading.All(table, options, rough));
    }

    /// <summary>A matrix whose sums or names fit comes first; then a list, whose custom is the narrower one.</summary>
    private static TableReading? Customary(TableReading[] close) =>
        Array.Find(close, reading => reading is MatrixReading { IsCustomary: true }
            && (reading.SumsFit || reading.HasChainNames))
        ?? Array.Find(close, reading => reading is ListReading { IsCustomary: true })
        ?? Array.Find(close, reading => reading.IsCustomary);

    private static ChainFormatException Undecided(TableReading one, TableReading other) =>
        one.Table.Sheet.Error(one.Body[0].Line,
        $"This could be {one.Description}, or {other.Description}. "
            + $"Say which with {one.OptionAgainst(other)} or {other.OptionAgainst(one)}.");

    private static ChainFormatException Shapeless(FoundTable table)
    {
        Row sample = table.Rows[Math.Min(Math.Max(1, table.FirstNumber), table.Rows.Length - 1)];
        return table.Sheet.Error(sample.Line,
            $"Expected a row of a square matrix, or a transition 'from, to, value', but found {Source.Quote(sample.Text)}. "
            + "ReadOptions.Delimiter says what separates the cells, and ReadOptions.Range which to read.");
    }
}

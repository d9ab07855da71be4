namespace MarkovSolver.Cli;

/// <summary>A further column of a table of states.</summary>
internal sealed record StateColumn(string Name, Func<long, Cell> At);

/// <summary>A number that sums up a solution.</summary>
internal sealed record MeasureRow(string Name, Cell Value, string Meaning);

/// <summary>The parts of a report that every command with a distribution shares.</summary>
internal static class Distributions
{
    private const int BarWidth = 24;

    /// <summary>Index, name, probability and any further columns; on a screen, also a bar.</summary>
    public static Table Table<T>(
        Request request,
        IEnumerable<long> indices,
        Func<long, string> name,
        Func<long, Bounded<T>> probability,
        params IReadOnlyList<StateColumn> more)
        where T : struct, IScalar<T>
    {
        string[] columns = ["index", "state", "probability", .. more.Select(column => column.Name)];
        Cell[] Row(long index)
        {
            var row = new Cell[columns.Length];
            row[0] = index;
            row[1] = name(index);
            row[2] = request.Printer.NonNegative(probability(index));
            for (int k = 0; k < more.Count; k++)
                row[3 + k] = more[k].At(index);
            return row;
        }

        if (!request.Destination.IsScreen)
            return new(columns, indices.Select(Row));
        WideDouble Size(long index) => probability(index).Value.ToWideDouble();
        WideDouble largest = indices.Select(Size).DefaultIfEmpty().Max();
        Cell[] WithBar(long index) => [.. Row(index), Bar(largest.Sign > 0 ? (Size(index) / largest).ToDouble() : 0)];
        return new([.. columns, ""], indices.Select(WithBar)) { Optional = 1 };
    }

    public static void AddMeasures(Report report, IReadOnlyList<MeasureRow> measures)
    {
        Fields fields = [.. measures.Select(measure => (measure.Name, (object)measure.Value))];
        report.Json.Nest("measures", fields);
        if (measures.Count == 0)
            return;
        IEnumerable<Cell[]> rows = measures.Select(measure => new Cell[] { measure.Name, measure.Value, measure.Meaning });
        report.Tables.Add(new(["measure", "value", "meaning"], rows) { Optional = 1 });
    }

    /// <summary>Makes the measures the table that CSV gives.</summary>
    public static void PreferMeasures(Report report, IReadOnlyList<MeasureRow> measures)
    {
        if (measures.Count > 0)
            report.Data = new(["measure", "value"], measures.Select(measure => new Cell[] { measure.Name, measure.Value }));
    }

    public static void AddDistribution(Report report, Table distribution)
    {
        report.Json.Nest("distribution", distribution);
        report.Data ??= distribution;
        if (distribution.Rows.Any())
            report.Tables.Add(distribution);
    }

    public static Fields Seconds(TimeSpan build, TimeSpan solve) =>
        new() { { "build", Printer.Seconds(build) }, { "solve", Printer.Seconds(solve) } };

    /// <summary>In eighths of a character.</summary>
    private static string Bar(double share)
    {
        int eighths = (int)Math.Round(Math.Max(share, 0) * BarWidth * 8);
        string end = eighths % 8 == 0 ? "" : ((char)('█' + 8 - (eighths % 8))).ToString();
        return new string('█', eighths / 8) + end;
    }
}

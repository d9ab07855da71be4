namespace MarkovSolver.Cli;

/// <summary>
/// Watches the rows of a CSV table pass, and says afterwards which numbers lay outside the stated relative bound.
/// </summary>
internal sealed class Outliers(WideDouble statedBound)
{
    private const int MostNames = 12;

    private readonly OrderedDictionary<string, WideDouble> worst = [];

    /// <summary>The largest absolute bound under each name; null if there was no such number.</summary>
    public string? Note => worst.Count == 0
        ? null
        : "Known only to an absolute bound: "
            + $"{string.Join(", ", worst.Select(name => $"{name.Key} ±{Printer.Bound(name.Value)}"))}.";

    public Table Watch(Table table)
    {
        // In a list of names and values a number goes by its row, and elsewhere by its column.
        bool isByRow = table.Columns is [_, "value"];
        Cell[] Observe(Cell[] row)
        {
            for (int column = 0; column < row.Length; column++)
            {
                if (row[column].RelativeErrorBound > statedBound)
                    Add(isByRow ? row[0].Text : table.Columns[column], row[column].AbsoluteErrorBound);
            }

            return row;
        }

        return table with { Rows = table.Rows.Select(Observe) };
    }

    private void Add(string name, WideDouble bound)
    {
        string key = worst.Count < MostNames || worst.ContainsKey(name) ? name : "the others";
        worst[key] = WideDouble.Max(worst.GetValueOrDefault(key), bound);
    }
}

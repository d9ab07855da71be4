namespace MarkovSolver.Cli;

/// <summary>The named approximations, for 'markov compare --list'.</summary>
internal static class ApproximationList
{
    /// <param name="measure">The measure that they must give; null for any.</param>
    public static Report Build(string? measure)
    {
        Approximation[] listed = [.. Approximations.All.Where(known => measure is null || known.Measures.Contains(measure))];
        var data = new Table(
            ["name", "measures", "madeFor", "source", "formula"],
            listed.Select(
                known => new Cell[] { known.Name, string.Join(' ', known.Measures), known.Domain, known.Source, known.Formula }));
        var report = new Report { Data = data, UsesBooktabs = true };
        report.Json.Nest("approximations", data);
        foreach (IGrouping<string, Approximation> group in listed.GroupBy(known => string.Join(", ", known.Measures)))
        {
            IEnumerable<Cell[]> rows =
                group.Select(known => new Cell[] { known.Name, known.Domain, known.Source, known.Formula });
            report.Tables.Add(new(["name", "made for", "source", "formula"], rows) { Title = $"For {group.Key}", Optional = 2 });
        }

        report.Footer.Add(listed.Length == 0
            ? $"No named approximation gives {measure}. Write yours with --formula."
            : "In the formulas, a and s are the squared coefficients of variation of gaps and services. "
                + "Waits are in mean service times, and WM, WD and DM are those of M/M/c, M/D/c and D/M/c.");
        return report;
    }
}

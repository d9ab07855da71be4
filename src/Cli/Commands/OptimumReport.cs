namespace MarkovSolver.Cli;

/// <summary>What 'markov optimize' says of an outcome.</summary>
internal sealed class OptimumReport(Optimum optimum, Printer printer)
{
    private const int MostListed = 3;

    private readonly Report report = new();

    public Report Build(string title, bool hasTargets)
    {
        report.Heading.Add(title + ".");
        report.Json.Add("feasible", optimum.IsFeasible);
        report.Json.Add("evaluations", optimum.Evaluations);
        report.Json.Add("exhaustive", optimum.IsExhaustive);
        report.Json.Add("undecided", optimum.Undecided.Count);
        if (optimum.Result is { } result)
            AddBest(result);
        else
            AddFailure(hasTargets);
        if (optimum.Undecided.Count > 0)
        {
            report.Notes.Add(
                $"Undecided in the digits within reach, and so passed over: {List(optimum.Undecided)}. "
                + "Move the target a little, or narrow the range.");
        }

        return report;
    }

    private static string List(IReadOnlyList<ModelArguments> points)
    {
        string more = points.Count > MostListed ? Invariant($"; and {points.Count - MostListed:N0} more") : "";
        return string.Join("; ", points.Take(MostListed)) + more;
    }

    /// <summary>The point that was solved, with its distance from the true optimum as its bound.</summary>
    private static Cell Parameter(OptimalValue value)
    {
        var optimal = new Bounded<Rational>(value.Value, value.Resolution.ToWideDouble());
        return Cell.Of(value.Value) with
        {
            AbsoluteErrorBound = optimal.AbsoluteErrorBound,
            RelativeErrorBound = optimal.RelativeErrorBound,
        };
    }

    /// <summary>As it is if that is short, and else rounded up.</summary>
    private static string Resolution(OptimalValue value)
    {
        string exact = value.Resolution.Typed();
        string shown = value.Resolution.ToString(2) == exact ? exact : Printer.Bound(value.Resolution.ToWideDouble());
        return $"{shown} in {value.Name}";
    }

    private static Fields AsFields((string Name, Cell Value)[] cells) =>
        [.. cells.Select(cell => (cell.Name, (object)cell.Value))];

    private static Cell[][] AsRows((string Name, Cell Value)[] cells) =>
        [.. cells.Select(cell => new[] { cell.Name, cell.Value })];

    private void AddFailure(bool hasTargets)
    {
        string verdict = optimum.Undecided.Count == 0 ? "Nothing is feasible" : "Nothing is proved feasible";
        string need = hasTargets ? "meets the --target" : "is a valid model";
        string refusal = optimum.Refusal is { } why ? $" At some of them: {why.MessageWith(name => "--" + name)}" : "";
        report.Data = new(["name", "value"], []);
        report.Failure =
            Invariant($"{verdict}: none of the {optimum.Evaluations:N0} points tried {need}. Widen the range.{refusal}");
    }

    private void AddBest(ModelResult<WideDouble> result)
    {
        (string Name, Cell Value)[] parameters = [.. optimum.Values.Select(value => (value.Name, Parameter(value)))];
        (string Name, Cell Value)[] measures =
            [.. result.Measures.Select(measure => (measure.Key, printer.Number(measure.Value)))];
        Cell objective = optimum.Objective is { } sum ? printer.Number(sum) : default;
        string[] edges = [.. optimum.Values.Where(value => value.IsOnEdge).Select(value => "--" + value.Name)];
        report.Json.Nest("parameters", AsFields(parameters));
        report.Json.Add("objective", objective);
        report.Json.Add("onEdge", edges.Length > 0);
        report.StateAccuracy(new(printer, result.RelativeErrorBound));
        report.Json.Nest("measures", AsFields(measures));

        string point = string.Join(", ", optimum.Values);
        report.Heading.Add(optimum.Objective is null
            ? $"The smallest value that meets the target is {point}."
            : $"The best is {point}, where the objective is {objective.Text}.");
        report.Tables.Add(new(["measure", "value"], AsRows(measures)));
        (string, Cell)[] stated = optimum.Objective is null ? [] : [("objective", objective)];
        report.Data = new(["name", "value"], AsRows([.. parameters, .. stated, .. measures]));
        AddCaveats(edges);
        report.Notes.AddRange(result.Notes);
    }

    private void AddCaveats(string[] edges)
    {
        if (edges.Length > 0)
        {
            report.Notes.Add(
                $"The optimum lies on the edge of the range of {string.Join(" and ", edges)}. "
                + "If the model allows values beyond it, widen the range.");
        }

        if (optimum.Ties.Count > 0)
            report.Notes.Add($"As good, to within the error bound: {List(optimum.Ties)}.");
        string method = optimum.IsExhaustive
            ? "every one that could be better."
            : "a scan of the range, then halving around its best. A better dip between two scanned points would be missed.";
        report.Footer.Add($"{Printer.Count(optimum.Evaluations, "point")} solved: {method}");
        string[] resolutions = [.. optimum.Values.Where(value => !value.Resolution.IsZero).Select(Resolution)];
        if (resolutions.Length > 0)
        {
            report.Footer.Add(
                $"The optimum is resolved to within {string.Join(" and ", resolutions)}. "
                + "The measures are those at exactly the point shown.");
        }
    }
}

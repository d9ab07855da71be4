namespace MarkovSolver.Native;

/// <summary>Approximations, or a printed table, against a model's measure.</summary>
internal sealed class ComparisonQuestions<T>(Request request, Reply reply) where T : struct, IScalar<T>
{
    private readonly ModelQuestions subject = new(request, reply);

    public void Compare()
    {
        var comparison = new ModelComparison(subject.Model, request.Text("measure")) { Given = subject.Laws };
        IEnumerable<Approximation> named = (request.Texts("approximations") ?? [])
            .SelectMany(name => name == "all" ? Approximations.For(comparison, subject.Grid) : [Approximations.Get(name)]);
        Approximation[] chosen = [.. named.Distinct(), .. (request.Texts("formulas") ?? []).Select(Approximation.Parse)];
        if (request["printed"] is not null)
            Check(comparison, chosen);
        else if (chosen.Length > 0)
            Write(comparison.Run<T>(subject.Grid, chosen, request.Solver, request.Cancellation));
        else
            throw new ArgumentException(
                "No named approximation was made for this measure of this model. Name one, or give a formula.");
    }

    private static string Camel<TChoice>(TChoice choice) where TChoice : struct, Enum =>
        JsonNamingPolicy.CamelCase.ConvertName(choice.ToString());

    private void Write(ComparisonResult<T> result)
    {
        reply.Objects("cells", result.Cells, cell =>
        {
            reply.Point("parameters", cell.Parameters, subject.Laws);
            reply.Json.WriteString("approximation", cell.Approximation.Name);
            reply.Number("exact", cell.Exact);
            reply.Number("value", cell.Value);
            reply.Number("error", cell.Error);
            reply.Number("relativeError", cell.RelativeError);
            reply.Json.WriteString(
                "note", cell.Note ?? (cell.IsOutsideDomain ? $"It was made for {cell.Approximation.Domain}." : null));
        });
        reply.Objects("summary", result.Summary, summary =>
        {
            reply.Json.WriteString("approximation", summary.Approximation.Name);
            reply.Number("worstRelativeError", summary.WorstRelative?.RelativeError);
            reply.Number("meanRelativeError", summary.MeanRelativeError);
            reply.Json.WriteString("side", Camel(summary.Side));
            reply.Point("parameters", summary.WorstRelative?.Parameters ?? new(), subject.Laws);
        });
        reply.ComputedErrorBound = result.RelativeErrorBound;
    }

    private void Check(ModelComparison comparison, Approximation[] chosen)
    {
        if (chosen.Length > 1 || subject.Grid.Count > 1)
            throw new ArgumentException(
                "A printed table has the parameters that vary, and is held against at most one approximation.");
        ModelArguments given = subject.Grid.Ranges.Aggregate(subject.Laws, (at, range) => at.With(range.Name, range[0]));
        IReadOnlyList<PrintedValue> table =
            PrintedTableFile.Read(request.Text("printed"), comparison.Measure, request.Reading, request.Cancellation);
        reply.Objects("cells", (comparison with { Given = given })
            .Check<T>(table, chosen.SingleOrDefault(), request.Solver, request.Cancellation), cell =>
        {
            reply.Point("parameters", cell.Parameters, subject.Laws);
            reply.Json.WriteString("printed", cell.Printed.Spell(cell.Printed.Value));
            reply.Number("exact", cell.Exact);
            reply.Json.WriteString("verdict", cell.Verdict is { } verdict ? Camel(verdict) : null);
            reply.Json.WriteString("note", cell.Note);
        });
    }
}

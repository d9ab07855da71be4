using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>A sweep over the parameters of a built-in model.</summary>
internal sealed class ModelSweep : SweepPlan
{
    private readonly ModelDeclaration model;
    private readonly string[] known;
    private string[] results;
    private HashSet<string> wanted;

    /// <param name="options">The model's options.</param>
    /// <param name="parsed">Their values.</param>
    /// <param name="selected">The measures that were named; null for all.</param>
    /// <param name="printer">Spells the results.</param>
    /// <param name="work">The settings.</param>
    public ModelSweep(ModelOptions options, ParseResult parsed, string[]? selected, Printer printer, WorkOrder work)
        : base(printer, work.Options)
    {
        model = options.Model;
        Dictionary<string, ParameterRange> ranges = options.Ranges(parsed).ToDictionary(range => range.Name);
        Given = options.Laws(parsed, work);
        known = options.MeasureNames(parsed);
        results = selected ?? known;
        wanted = [.. results];
        if (results.Except(known).FirstOrDefault() is { } unknown)
            throw NoSuchMeasure(unknown);

        (ModelParameter Parameter, string Text)[] given = options.Given(parsed);
        Dimensions = [.. given.Select(entry => ranges.TryGetValue(entry.Parameter.Name, out ParameterRange? range)
            ? Dimension.Of(range)
            : Dimension.Fixed(entry.Parameter.Name, entry.Text))];
        Grid = new(given.Select(entry => ranges.GetValueOrDefault(entry.Parameter.Name)).OfType<ParameterRange>());
        HasSelection = selected is not null;
        IdentifyingResults = selected ?? [.. FormatOneMeasures.Of(model.Name).Intersect(known)];
        Identity = $"{options.Describe(parsed)} {Moments(Given)}";
    }

    public override string Title => model.Name;

    public override ParameterGrid Grid { get; }

    public override IReadOnlyList<Dimension> Dimensions { get; }

    public override string[] Results => results;

    public override bool HasSelection { get; }

    public override ModelArguments Given { get; }

    protected override string Identity { get; }

    protected override string[] IdentifyingResults { get; }

    /// <summary>All measures were meant, and the model may have gained some since.</summary>
    public override void Adopt(string[] columns)
    {
        string[] stored = [.. columns.Skip(Dimensions.Count).TakeWhile(column => column != Trailer[0])];
        if (HasSelection || stored.Length == 0 || IdentifyingResults.Except(stored).Any() || stored.Except(known).Any())
            return;
        results = stored;
        wanted = [.. stored];
    }

    protected override Outcome Solve<T>(ModelArguments at, SolverOptions options, CancellationToken cancellation)
    {
        ModelResult<T> result = model.Solve<T>(at, wanted, options, cancellation);
        Cell Spell(string name) =>
            result.Measures.TryGetValue(name, out Bounded<T> value) ? Printer.NumberBesideBound(value) : default;
        return new(Array.ConvertAll(results, Spell), result.Method, result.Notes);
    }

    /// <summary>
    /// They tell apart two files of observed times that have one name. Format 1 has a blank where there is no law.
    /// </summary>
    private static string Moments(ModelArguments laws)
    {
        string[] moments = [.. laws.Names.Select(laws.Signature)];
        return moments.Length == 0 ? " " : string.Join(' ', moments);
    }

    private UsageException NoSuchMeasure(string name)
    {
        if (model.Measures.FirstOrDefault(measure => measure.Name == name) is { } needy)
            return new($"--measure {name} needs --{needy.Needs[0].Name}.");
        return new(
            $"--measure: {model.Name} has no measure {Typed.Quote(name)}. "
            + $"{ParseErrors.Suggest(name, known)}It has {string.Join(", ", known)}.");
    }
}

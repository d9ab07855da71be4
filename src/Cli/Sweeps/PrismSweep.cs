using System.CommandLine;
using System.Security.Cryptography;

namespace MarkovSolver.Cli;

/// <summary>A sweep over the constants of a PRISM model.</summary>
internal sealed class PrismSweep : SweepPlan
{
    private readonly PrismModel model;
    private readonly PropertyList properties;
    private readonly ReadOptions reading;

    public PrismSweep(
        FileOptions file, PropertyOptions propertyOptions, ParseResult parsed, Printer printer, Context context,
        WorkOrder work)
        : base(printer, work.Options)
    {
        var source = new PrismFamily(file, propertyOptions, parsed, context, work);
        (Title, model, properties, reading) = (source.Path, source.Model, source.Properties, source.Reading);
        OrderedDictionary<string, string> constants = source.Constants;
        source.RequireConstants();

        (ParameterRange Range, Dimension Column)[] axes =
            [.. constants.Select(constant => Axis(source, constant.Key))];
        Grid = new(axes.Select(axis => axis.Range));
        Dimensions = [.. axes.Select(axis => axis.Column)];
        static string Heading(ChainProperty property) => property.Name ?? property.Text.ReplaceLineEndings(" ");
        Results = ["stateCount", .. properties.Properties.Select(Heading)];

        byte[] listed = propertyOptions.Path(parsed) is { } path ? File.ReadAllBytes(path) : [];
        string content = Convert.ToHexString(SHA256.HashData([.. Terminal.Utf8.GetBytes(source.Text), .. listed]));
        string asked = string.Join(';', properties.Properties.Select(property => property.Text));
        Identity = $"{content} {string.Join(';', constants)} {asked}";
    }

    public override string Title { get; }

    public override ParameterGrid Grid { get; }

    public override IReadOnlyList<Dimension> Dimensions { get; }

    public override string[] Results { get; }

    public override bool HasSelection => true;

    protected override string Identity { get; }

    protected override Outcome Solve<T>(ModelArguments at, SolverOptions options, CancellationToken cancellation)
    {
        ReadOptions here = reading with
        {
            Constants = Dimensions.ToDictionary(dimension => dimension.Name, dimension => dimension.Spell(at).Text),
            Solver = options with { MaxStates = (reading.Solver ?? options).MaxStates },
        };
        LabeledChain<T> chain = model.Build<T>(here, cancellation);
        IReadOnlyList<PropertyResult<T>> results = chain.Check(properties, initialStates: null, options, cancellation);
        Cell Spell(PropertyResult<T> result) => result.Number is { } number ? Printer.NumberBesideBound(number) : result.Holds;
        return new(
            [chain.Chain.StateCount, .. results.Select(Spell)],
            results.MaxBy(result => result.RelativeErrorBound)!.Method,
            results.Select(result => result.Note).OfType<string>().Distinct());
    }

    /// <summary>In the grid, truth values are 0 and 1.</summary>
    private static (ParameterRange, Dimension) Axis(PrismFamily source, string name)
    {
        string[] items = source.Constants[name].Split(',');
        if (items.All(item => item is "true" or "false"))
        {
            var truths = ParameterRange.Of(name, items.Select(item => item == "true" ? Rational.One : Rational.Zero));
            return (truths, new(name, truths.Count, at => at[name].IsZero ? "false" : "true"));
        }

        ParameterRange range = source.Range(name);
        return (range, Dimension.Of(range));
    }
}

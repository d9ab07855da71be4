namespace MarkovSolver.Models;

/// <summary>All that the tool knows about a model. Solving, sweeping, optimising, help and completion read nothing else.</summary>
/// <param name="Name">As typed on the command line.</param>
/// <param name="Summary">One line.</param>
/// <param name="Example">Options that show the model at work.</param>
/// <param name="Parameters">In the order of help and of a sweep's columns.</param>
/// <param name="Measures">In the order of output.</param>
/// <param name="Create">Builds the model, and validates its parameters.</param>
internal sealed record ModelDeclaration(
    string Name, string Summary, string Example, IReadOnlyList<Parameter> Parameters, IReadOnlyList<Measure> Measures, Func<ModelArguments, QueueModel> Create)
{
    public static IReadOnlyList<ModelDeclaration> All { get; } =
    [
        MM1K.Declaration,
        DM1.Declaration,
        TwoSpeed.Declaration,
        Hysteresis.Declaration,
        NPolicy.Declaration,
        EkM1.Declaration,
        MMC.Declaration,
    ];

    /// <summary>The measures that exist when these parameters are given.</summary>
    public IEnumerable<Measure> MeasuresWith(Func<Parameter, bool> isGiven) => Measures.Where(measure => measure.Needs.Length == 0 || measure.Needs.Any(isGiven));
}

/// <summary>Values for a model's parameters, by name.</summary>
internal sealed class ModelArguments(IReadOnlyDictionary<string, Rational> numbers, ServiceTime? service)
{
    public ServiceTime Service(Parameter parameter) => service ?? throw Missing(parameter);

    public Rational Number(Parameter parameter) => Optional(parameter) ?? throw Missing(parameter);

    public Rational? Optional(Parameter parameter) => numbers.TryGetValue(parameter.Name, out Rational value) ? value : (Rational?)null;

    public int Count(Parameter parameter) => parameter.CheckCount(Number(parameter));

    public int? OptionalCount(Parameter parameter) => Optional(parameter) is null ? null : Count(parameter);

    private static ModelParameterException Missing(Parameter parameter) => new($"{{{parameter.Name}}} is missing. It is required: {char.ToLowerInvariant(parameter.Description[0])}{parameter.Description[1..]}.");
}

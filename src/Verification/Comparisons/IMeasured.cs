namespace MarkovSolver.Verification;

/// <summary>One measure of a model, at any point.</summary>
internal interface IMeasured
{
    string Name { get; }

    string Measure { get; }

    /// <summary>The names of the parameters that are numbers.</summary>
    IReadOnlyList<string> Parameters { get; }

    /// <summary>The built-in queue at a point; null if the model is not one.</summary>
    /// <exception cref="ModelParameterException">The point is not a valid model.</exception>
    QueueModel? Queue(ModelArguments at);

    Bounded<T> Solve<T>(ModelArguments at, Work work) where T : struct, IScalar<T>;
}

/// <summary>A measure of a built-in model, or of a caller's.</summary>
internal sealed class MeasuredModel(ParametricModel model, string measure) : IMeasured
{
    private readonly IReadOnlySet<string> wanted = model.Selection([measure])!;

    public string Name => model.Name;

    public string Measure => measure;

    public IReadOnlyList<string> Parameters { get; } =
        [.. model.Parameters.Where(parameter => parameter.Domain != ParameterDomain.Law).Select(parameter => parameter.Name)];

    public QueueModel? Queue(ModelArguments at)
    {
        if (!model.MeasuresWith(at.Names).Any(known => known.Name == measure))
        {
            IEnumerable<ModelParameter> needs = model.Measures.Single(known => known.Name == measure).Needs;
            throw new ModelParameterException(
                $"{measure} needs {string.Join(" or ", needs.Select(need => $"{{{need.Name}}}"))}.");
        }

        return (model as ModelDeclaration)?.Create(at);
    }

    public Bounded<T> Solve<T>(ModelArguments at, Work work) where T : struct, IScalar<T>
    {
        ModelResult<T> result = model.Solve<T>(at, wanted, work.Options, work.Cancellation);
        if (result.Measures.TryGetValue(measure, out Bounded<T> value))
            return value;
        string why = result.Notes.LastOrDefault(note => note.Contains(measure, StringComparison.Ordinal))
            ?? $"There is no {measure}.";
        throw new AccuracyException(why);
    }
}

/// <summary>A property of a PRISM model, whose parameters are its constants.</summary>
internal sealed class MeasuredProperty(
    PrismModel model, PropertyList property, ReadOptions reading, IEnumerable<string> constants)
    : IMeasured
{
    public string Name => "the model";

    public string Measure { get; } = property.Properties is [var only]
        ? only.Name ?? only.Text
        : throw new ModelParameterException("A comparison takes exactly one {property}.");

    public IReadOnlyList<string> Parameters { get; } = [.. model.UndefinedConstants.Union(constants)];

    public QueueModel? Queue(ModelArguments at) => null;

    public Bounded<T> Solve<T>(ModelArguments at, Work work) where T : struct, IScalar<T>
    {
        Dictionary<string, string> values = reading.Constants?.ToDictionary() ?? [];
        foreach (string name in at.Names)
            values[name] = at[name].ToString();
        SolverOptions options = work.Options with { MaxStates = (reading.Solver ?? work.Options).MaxStates };
        LabeledChain<T> chain = model.Build<T>(reading with { Constants = values, Solver = options }, work.Cancellation);
        return chain.Check(property, initialStates: null, options, work.Cancellation)[0].Number
            ?? throw new ModelParameterException("The {property} is true or false. Ask for a number, with =?.");
    }
}

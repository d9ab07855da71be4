namespace MarkovSolver.Models;

/// <summary>A built-in model: all that solving, sweeping, optimising, help and completion know about it. Immutable.</summary>
/// <example>
/// <code>
/// ModelDeclaration mm1k = BuiltInModels.Get("mm1k");
/// QueueModel queue = mm1k.Create(new() { ["lambda"] = 0.9, ["mu"] = 1, ["capacity"] = 10 });
/// </code>
/// </example>
public sealed class ModelDeclaration
{
    private readonly Func<ModelArguments, QueueModel> create;

    internal ModelDeclaration(
        string name,
        string summary,
        string example,
        IEnumerable<ModelParameter> parameters,
        IEnumerable<ModelMeasure> measures,
        Func<ModelArguments, QueueModel> create)
    {
        Name = name;
        Summary = summary;
        Example = example;
        Parameters = [.. parameters];
        Measures = [.. measures];
        this.create = create;
    }

    /// <summary>The name.</summary>
    public string Name { get; }

    /// <summary>What it is, in a line.</summary>
    public string Summary { get; }

    /// <summary>Parameters that show the model at work, as a command line spells them.</summary>
    public string Example { get; }

    /// <summary>The same with a finite chain; null if the model never has one.</summary>
    public string? FiniteExample { get; internal init; }

    /// <summary>The values of <see cref="Example"/>.</summary>
    public ModelArguments ExampleArguments
    {
        get
        {
            var arguments = new ModelArguments();
            foreach (string[] option in Example.Split(' ').Chunk(2))
            {
                string name = option[0].TrimStart('-');
                arguments = Rational.TryParse(option[1], out Rational number)
                    ? arguments.With(name, number)
                    : arguments.With(name, ServiceTime.Parse(option[1]));
            }

            return arguments;
        }
    }

    /// <summary>The parameters.</summary>
    public IReadOnlyList<ModelParameter> Parameters { get; }

    /// <summary>The measures.</summary>
    public IReadOnlyList<ModelMeasure> Measures { get; }

    /// <summary>The measures that exist when these parameters are given.</summary>
    public IReadOnlyList<ModelMeasure> MeasuresWith(IEnumerable<string> given) =>
        [.. Measures.Where(measure => measure.Needs.Count == 0 || measure.Needs.Any(need => given.Contains(need.Name)))];

    /// <summary>The queue with these parameters.</summary>
    /// <exception cref="ModelParameterException">One is unknown, missing or out of range, or the queue is unstable.</exception>
    public QueueModel Create(ModelArguments arguments) => create(arguments);
}

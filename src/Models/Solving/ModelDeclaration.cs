namespace MarkovSolver.Models;

/// <summary>A built-in model: all that solving, sweeping, optimising, help and completion know about it. Immutable.</summary>
/// <example>
/// <code>
/// ModelDeclaration mm1k = BuiltInModels.Get("mm1k");
/// QueueModel queue = mm1k.Create(new() { ["lambda"] = 0.9, ["mu"] = 1, ["capacity"] = 10 });
/// </code>
/// </example>
public sealed class ModelDeclaration : ParametricModel
{
    private readonly Func<ModelArguments, QueueModel> create;

    internal ModelDeclaration(
        string name,
        string summary,
        string example,
        IEnumerable<ModelParameter> parameters,
        IEnumerable<ModelMeasure> measures,
        Func<ModelArguments, QueueModel> create)
        : base(name, parameters, measures)
    {
        Summary = summary;
        Example = example;
        this.create = create;
    }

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
                    : arguments.WithLaw(ParameterNamed(name), option[1].Trim('\''));
            }

            return arguments;
        }
    }

    private protected override bool IsBuiltIn => true;

    /// <summary>The queue with these parameters.</summary>
    /// <exception cref="ModelParameterException">One is unknown, missing or out of range, or the queue is unstable.</exception>
    public QueueModel Create(ModelArguments arguments)
    {
        ArgumentNullException.ThrowIfNull(arguments);
        foreach ((string name, _) in arguments.Values)
            ParameterNamed(name);
        return create(arguments);
    }

    /// <inheritdoc/>
    protected override void Evaluate<T>(ModelArguments given, ModelEvaluation<T> result)
    {
        ModelSolution<T> solution = Create(given).Solve(result.Work, result.Wanted, result.Readings);
        result.Notes = solution.Notes;
        result.Method = solution.Method;
        if (result.Readings is not null)
            return;
        result.Values.EnsureCapacity(solution.Measures.Count);
        foreach (string name in solution.Measures.Keys)
            result.Values.Add(name, solution.Bounded(name));
    }
}

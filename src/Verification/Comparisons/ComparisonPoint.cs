namespace MarkovSolver.Verification;

/// <summary>What an approximation may use at one point of a comparison.</summary>
public sealed class ComparisonPoint
{
    private readonly IMeasured model;
    private readonly Dictionary<(string Queue, string Measure), Real> others = [];
    private readonly OrderedDictionary<string, Rational> values = [];

    /// <exception cref="ModelParameterException">The point is not a valid model.</exception>
    internal ComparisonPoint(IMeasured model, ModelArguments arguments, Work work)
    {
        (this.model, Arguments, Work) = (model, arguments, work);
        Model = model.Queue(arguments);
        KnownFacts = QueueFacts.Of(Model);
        Truth = new MeasureAt(model, arguments, work);
        foreach (string name in arguments.Names.Where(model.Parameters.Contains))
            values[name.Replace('-', '_')] = arguments[name];
        foreach ((string name, Rational value) in KnownFacts?.Named() ?? [])
            values.TryAdd(name, value);
    }

    /// <summary>The model's parameters here.</summary>
    public ModelArguments Arguments { get; }

    /// <summary>The name of the measure that is compared.</summary>
    public string Measure => model.Measure;

    /// <summary>
    /// Those of the parameters that are numbers, with an underscore for a hyphen; and for a queue, <c>rho</c>,
    /// <c>lambda</c>, <c>mu</c>, <c>c</c>, <c>K</c>, <c>ca2</c> and <c>cs2</c>, as far as it has them.
    /// </summary>
    public IReadOnlyList<string> Names => [.. values.Keys];

    internal Real Truth { get; }

    internal Work Work { get; }

    internal QueueModel? Model { get; }

    internal QueueFacts? KnownFacts { get; }

    internal QueueFacts Facts => KnownFacts ?? throw new UndefinedValueException("a model that is not such a queue");

    /// <summary>The value of one of the <see cref="Names"/>.</summary>
    /// <exception cref="UndefinedValueException">There is no such name here.</exception>
    public Rational this[string name] => values.TryGetValue(name.Replace('-', '_'), out Rational value)
        ? value
        : throw new UndefinedValueException($"no {name} in this model");

    /// <summary>
    /// The same measure of another queue, with the same <c>rho</c>, <c>mu</c>, lead time and quantile. In its name, the
    /// letters c and K stand for this queue's, G for its law, and H2 for a law with its variation.
    /// </summary>
    /// <param name="queue">A name in Kendall's notation, such as <c>M/M/c</c>.</param>
    /// <exception cref="ModelParameterException">It is not such a name, or that queue is not valid here.</exception>
    public Real Exact(string queue) => Exact(queue, Measure);

    internal Real Exact(string queue, string measure)
    {
        if (others.TryGetValue((queue, measure), out Real? known))
            return known;
        KendallName name = KendallName.Parse(queue)
            ?? throw new ModelParameterException($"'{queue}' is not a queue in Kendall's notation, such as M/M/c.");
        var other = new MeasuredModel(BuiltInModels.Get(queue), measure);
        ModelArguments at = ArgumentsFor(name);
        other.Queue(at);
        return others[(queue, measure)] = new MeasureAt(other, at, Work);
    }

    private ModelArguments ArgumentsFor(KendallName name)
    {
        Rational Either(string first, string second) => this[values.ContainsKey(first) ? first : second];
        Rational mu = values.GetValueOrDefault("mu", 1);
        ModelArguments at = new() { ["mu"] = mu };
        at = at.With(
            "rho", values.TryGetValue("rho", out Rational rho) ? rho : this["lambda"] / (mu * values.GetValueOrDefault("c", 1)));
        at = name.Servers == "c" ? at.With("servers", Either("servers", "c")) : at;
        at = name.Capacity == "K" ? at.With("capacity", Either("capacity", "K")) : at;
        at = name.Population == "N" ? at.With("population", Either("population", "N")) : at;
        at = name.Arrivals == "H2" ? at.With("arrival-scv", this["ca2"]) : at;
        at = name.Service == "H2" ? at.With("service-scv", this["cs2"]) : at;
        at = name.Arrivals is "G" or "GI" or "PH" or "MAP" or "MMPP" ? at.WithArrivals("arrivals", Facts.Arrivals) : at;
        at = name.Service is "G" or "GI" or "PH" ? at.With("service", Facts.Service) : at;
        at = name.HasBatches && Model is KendallQueue batched ? at.WithBatch("batch", batched.Spec.Batch) : at;
        foreach (string time in Arguments.Names.Intersect(["lead-time", "quantile"]))
            at = at.With(time, Arguments[time]);
        return at;
    }

    private sealed class MeasureAt(IMeasured model, ModelArguments at, Work work) : Solved(work)
    {
        protected override Bounded<T> Solve<T>(Work work) => model.Solve<T>(at, work);
    }
}

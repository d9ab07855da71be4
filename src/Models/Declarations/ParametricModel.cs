namespace MarkovSolver.Models;

/// <summary>
/// A model that turns parameters into measures, in any scalar. Derive from it to sweep and optimise a model of your own;
/// the built-in ones do. Studies call it from several threads at once, so it must not change its state.
/// </summary>
/// <example>
/// <code>
/// sealed class Kiosk() : ParametricModel("kiosk", [new("room", ParameterDomain.PositiveCount)], [new("profit")])
/// {
///     protected override void Evaluate&lt;T&gt;(ModelArguments given, ModelEvaluation&lt;T&gt; result)
///     {
///         int room = given.Whole("room");
///         var steady = BirthDeath.Finite&lt;T&gt;(room, _ => 9, _ => 10).Stationary(result.Options, result.Cancellation);
///         result.Set("profit", steady.Mean(jobs => (jobs > 0 ? 50 : 0) - jobs));
///     }
/// }
///
/// Bounded&lt;WideDouble&gt; profit = new Kiosk().Solve(new() { ["room"] = 8 })["profit"];
/// </code>
/// </example>
public abstract class ParametricModel
{
    /// <summary>What a repeat in more bits is charged for apart from its solvers, in products.</summary>
    private const double Overhead = 300;

    /// <summary>The roundings that a measure is expected to have if nothing in it cancels.</summary>
    private const double OrdinaryRoundings = 1000;

    /// <summary>Declares a model.</summary>
    /// <param name="name">For messages.</param>
    /// <param name="parameters">In the order of help and of a sweep's columns.</param>
    /// <param name="measures">In the order of output.</param>
    /// <exception cref="ArgumentException">Two parameters or measures have the same name.</exception>
    protected ParametricModel(string name, IEnumerable<ModelParameter> parameters, IEnumerable<ModelMeasure> measures)
    {
        ArgumentNullException.ThrowIfNull(name);
        Name = name;
        Parameters = [.. parameters];
        Measures = [.. measures];
        HashSet<string> names = [];
        foreach (ModelParameter parameter in Parameters)
            RequireNew(names, parameter.Name, nameof(parameters));
        foreach (ModelMeasure measure in Measures)
            RequireNew(names, measure.Name, nameof(measures));
    }

    /// <summary>The name.</summary>
    public string Name { get; }

    /// <summary>The parameters.</summary>
    public IReadOnlyList<ModelParameter> Parameters { get; }

    /// <summary>The measures.</summary>
    public IReadOnlyList<ModelMeasure> Measures { get; }

    /// <summary>
    /// Whether the model checks its own arguments, and makes its measures of positive terms, which cannot cancel.
    /// </summary>
    private protected virtual bool IsBuiltIn => false;

    /// <summary>The measures that exist when these parameters are given.</summary>
    public IReadOnlyList<ModelMeasure> MeasuresWith(IEnumerable<string> given)
    {
        HashSet<string> names = [.. given];
        bool Exists(ModelMeasure measure) =>
            measure.Needs.Count == 0 || measure.Needs.Any(need => names.Contains(need.Name));
        return [.. Measures.Where(Exists)];
    }

    /// <summary>The measures at one point. One that has cancelled is computed again in more bits, or in fractions.</summary>
    /// <param name="arguments">The parameters' values.</param>
    /// <param name="measures">The names of the measures wanted; null for all.</param>
    /// <param name="options">For the solvers.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ModelParameterException">A name is unknown, or a value is missing or out of range.</exception>
    public ModelResult<WideDouble> Solve(
        ModelArguments arguments,
        IEnumerable<string>? measures = null,
        SolverOptions? options = null,
        CancellationToken cancellationToken = default) =>
        Solve<WideDouble>(arguments, measures, options, cancellationToken);

    /// <inheritdoc cref="Solve(ModelArguments, IEnumerable{string}?, SolverOptions?, CancellationToken)"/>
    public ModelResult<T> Solve<T>(
        ModelArguments arguments,
        IEnumerable<string>? measures = null,
        SolverOptions? options = null,
        CancellationToken cancellationToken = default)
        where T : struct, IScalar<T>
    {
        ArgumentNullException.ThrowIfNull(arguments);
        IReadOnlySet<string>? wanted = Selection(measures);
        var work = new Work(options, cancellationToken);
        var evaluation = new ModelEvaluation<T>(Measures, wanted, work);
        Run(arguments, evaluation);
        if (!IsBuiltIn)
            Sharpen(arguments, evaluation);
        return new(evaluation);
    }

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    /// <summary>Collects some measures in their sharpest forms. Returns the notes.</summary>
    internal IReadOnlyList<string> Read<T>(ModelArguments arguments, Readings<T> readings, Work work)
        where T : struct, IScalar<T>
    {
        var evaluation = new ModelEvaluation<T>(Measures, readings.Wanted, work) { Readings = readings };
        Run(arguments, evaluation);
        return evaluation.Notes;
    }

    /// <exception cref="ModelParameterException">There is none of that name.</exception>
    internal ModelParameter ParameterNamed(string name)
    {
        for (int index = 0; index < Parameters.Count; index++)
        {
            if (Parameters[index].Name == name)
                return Parameters[index];
        }

        throw new ModelParameterException($"{Name} has no parameter '{name}'. It has {string.Join(", ", Parameters)}.");
    }

    /// <summary>
    /// Refuses values that are unknown or out of range, and a required parameter that neither has one nor varies.
    /// </summary>
    internal void Check(ModelArguments arguments, IReadOnlyCollection<string> varying)
    {
        foreach ((string name, object value) in arguments.Values)
        {
            ModelParameter parameter = ParameterNamed(name);
            if (value is Rational number)
                parameter.Check(number);
            else if (parameter.Domain != ParameterDomain.Law)
                throw new ModelParameterException($"{{{name}}} must be a number.");
        }

        foreach (string name in varying)
            ParameterNamed(name);
        foreach (ModelParameter parameter in Parameters)
        {
            if (parameter.IsRequired && !arguments.Contains(parameter.Name) && !varying.Contains(parameter.Name))
                throw parameter.Missing();
        }
    }

    /// <summary>The names as a set, if they are all measures.</summary>
    internal IReadOnlySet<string>? Selection(IEnumerable<string>? measures)
    {
        if (measures is null)
            return null;
        IReadOnlySet<string> wanted = measures as IReadOnlySet<string> ?? measures.ToHashSet();
        if (Measures.Count(measure => wanted.Contains(measure.Name)) == wanted.Count)
            return wanted;
        string unknown = wanted.Except(Measures.Select(measure => measure.Name)).First();
        throw new ModelParameterException($"{Name} has no measure '{unknown}'. It has {string.Join(", ", Measures)}.");
    }

    /// <summary>
    /// Solves the model at one point and sets its measures. It may be called again in another scalar, so it should do all
    /// its arithmetic in <typeparamref name="T"/> or in fractions, never in doubles.
    /// </summary>
    /// <param name="given">The parameters' values, each within its domain.</param>
    /// <param name="result">Receives the measures.</param>
    /// <exception cref="ModelParameterException">
    /// To be thrown for a point that is no valid model, such as an unstable one.
    /// </exception>
    protected abstract void Evaluate<T>(ModelArguments given, ModelEvaluation<T> result) where T : struct, IScalar<T>;

    private static void RequireNew(HashSet<string> names, string name, string argument)
    {
        if (!names.Add(name))
            throw new ArgumentException($"The name '{name}' is declared twice.", argument);
    }

    private void Run<T>(ModelArguments arguments, ModelEvaluation<T> evaluation) where T : struct, IScalar<T>
    {
        evaluation.Cancellation.ThrowIfCancellationRequested();
        evaluation.Work.Spend(Overhead * Scalar.Seconds<T>());
        if (!IsBuiltIn)
            Check(arguments, []);
        Evaluate(arguments, evaluation);
    }

    private void Sharpen<T>(ModelArguments arguments, ModelEvaluation<T> evaluation) where T : struct, IScalar<T>
    {
        var recipe = new Repeat<T>(this, arguments, evaluation.Wanted);
        var refinement = new Refinement<T, Dictionary<string, Bounded<T>>>(recipe, evaluation.Work);
        for (int index = 0; index < evaluation.Values.Count; index++)
        {
            (string name, Bounded<T> first) = evaluation.Values.GetAt(index);
            Bounded<T> best = refinement.Sharpen(
                first,
                Roundoff.ToBound<T>(OrdinaryRoundings),
                refined => refined.GetValueOrDefault(name, Bounded<T>.Unknown));
            evaluation.Values.SetAt(index, best);
        }
    }

    /// <summary>The measures from another scalar, rounded to the one that was asked for.</summary>
    private sealed class Repeat<TAsked>(ParametricModel model, ModelArguments arguments, IReadOnlySet<string>? wanted)
        : IRecipe<Dictionary<string, Bounded<TAsked>>>
        where TAsked : struct, IScalar<TAsked>
    {
        public Dictionary<string, Bounded<TAsked>> In<T>(Work work) where T : struct, IScalar<T>
        {
            var evaluation = new ModelEvaluation<T>(model.Measures, wanted, work);
            model.Run(arguments, evaluation);
            return evaluation.Values.ToDictionary(pair => pair.Key, pair => pair.Value.In<TAsked>());
        }
    }
}

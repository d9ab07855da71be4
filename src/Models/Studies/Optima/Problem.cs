namespace MarkovSolver.Models;

/// <summary>An optimisation, parsed and checked.</summary>
/// <param name="Model">The model.</param>
/// <param name="Given">The values that do not vary.</param>
/// <param name="Axes">The one or two ranges.</param>
/// <param name="Objective">The sum to minimise.</param>
/// <param name="Targets">The bounds to meet.</param>
internal sealed record Problem(
    ParametricModel Model, ModelArguments Given, SearchRange[] Axes, WeightedSum Objective, Target[] Targets)
{
    /// <summary>The objective times this is the sum as it was stated; 0 if none was.</summary>
    public int StatedSign { get; init; }

    /// <summary>The measures in the objective.</summary>
    public IReadOnlySet<string> ObjectiveMeasures { get; } = MeasuresIn(Model, [Objective]);

    /// <summary>The measures in the objective and the targets.</summary>
    public IReadOnlySet<string> AllMeasures { get; } =
        MeasuresIn(Model, [Objective, .. Targets.Select(target => target.Sum)]);

    /// <summary>Whether the objective is made of parameters alone, and so is known exactly without a solve.</summary>
    public bool IsObjectiveExact => ObjectiveMeasures.Count == 0;

    /// <summary>Whether an axis is short enough to be tried in full.</summary>
    public bool IsShort(SearchRange axis) => axis.Values?.Count <= (Axes.Length == 1 ? 2000 : 300);

    /// <summary>The values of the axes alone, by name.</summary>
    public ModelArguments Name(Rational[] values) =>
        new([.. Axes.Select((axis, k) => KeyValuePair.Create(axis.Name, (object)values[k]))]);

    public ModelArguments ArgumentsAt(Rational[] values) => new([.. Name(values).Values, .. Given.Values]);

    public Rational ExactObjective(Rational[] values)
    {
        ModelArguments arguments = ArgumentsAt(values);
        return Objective.Evaluate<WideDouble>(name => new(arguments[name], default)).Exact;
    }

    private static HashSet<string> MeasuresIn(ParametricModel model, WeightedSum[] sums)
    {
        IEnumerable<string> names = sums.SelectMany(sum => sum.Terms).Select(term => term.Name);
        return [.. names.Intersect(model.Measures.Select(measure => measure.Name))];
    }
}

namespace MarkovSolver.Models;

/// <summary>
/// Receives the measures of a <see cref="ParametricModel"/> at one point, and gives it the settings for its solvers.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class ModelEvaluation<T> where T : struct, IScalar<T>
{
    private readonly IReadOnlyList<ModelMeasure> declared;

    internal ModelEvaluation(IReadOnlyList<ModelMeasure> declared, IReadOnlySet<string>? wanted, Work work)
    {
        this.declared = declared;
        Wanted = wanted;
        Work = work;
    }

    /// <summary>To be passed to every solver: through it a study shares its threads, its analysis and its budget.</summary>
    public SolverOptions Options => Work.Options;

    /// <summary>To be passed to every solver.</summary>
    public CancellationToken Cancellation => Work.Cancellation;

    internal Work Work { get; }

    /// <summary>Null for all.</summary>
    internal IReadOnlySet<string>? Wanted { get; }

    /// <summary>Null unless the measures are going to be compared.</summary>
    internal Readings<T>? Readings { get; init; }

    internal OrderedDictionary<string, Bounded<T>> Values { get; } = [];

    internal IReadOnlyList<string> Notes { get; set; } = [];

    internal SolverMethod? Method { get; set; }

    /// <summary>Whether a measure was asked for, so that a costly one can be skipped.</summary>
    public bool IsWanted(string measure) => Wanted?.Contains(measure) != false;

    /// <summary>Reports a measure, of either sign.</summary>
    /// <exception cref="ArgumentException">The model does not declare it.</exception>
    public void Set(string measure, Bounded<T> value) => Set(measure, 0, value);

    /// <summary>
    /// Reports a measure as an exact part plus a rest, such as 1 and minus the probability of being late.
    /// An optimisation can then tell it from its limit however close it comes.
    /// </summary>
    /// <exception cref="ArgumentException">The model does not declare it.</exception>
    public void Set(string measure, Rational exactPart, Bounded<T> rest)
    {
        if (!declared.Any(known => known.Name == measure))
        {
            throw new ArgumentException(
                $"The model declares no measure '{measure}'. It has {string.Join(", ", declared)}.", nameof(measure));
        }

        if (IsWanted(measure))
            Values[measure] = new Reading<T>(exactPart, rest).Value;
        Readings?.Offer(measure, exactPart, rest);
    }
}

using System.Diagnostics;

namespace MarkovSolver.Models;

/// <summary>Collects what a model reports while it is being solved.</summary>
internal sealed class Evaluation<T>(Work work, IReadOnlySet<string>? wanted) where T : struct, IScalar<T>
{
    /// <summary>A direct method's measure with a worse bound than this is withheld.</summary>
    private const double WorstBound = 1e-3;

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly OrderedDictionary<string, Estimate<T>> measures = [];
    private readonly List<(string Measure, string Why)> omitted = [];
    private TimeSpan buildTime;

    public Work Work => work;

    /// <summary>The law of an admitted job's time in the system, for the models that have it.</summary>
    public Lazy<TimeDistribution<T>>? Sojourn { get; set; }

    /// <summary>Times the assembly of a chain.</summary>
    public TChain Build<TChain>(Func<TChain> build)
    {
        long before = Stopwatch.GetTimestamp();
        TChain chain = build();
        buildTime += Stopwatch.GetElapsedTime(before);
        return chain;
    }

    public void Set(ModelMeasure measure, Estimate<T> value) => Set(measure, () => value);

    /// <summary>Computes a measure if it is wanted. One that cannot be had is left out with the reason, and the rest go on.</summary>
    public void Set(ModelMeasure measure, Func<Estimate<T>> compute)
    {
        if (wanted?.Contains(measure.Name) == false)
            return;
        try
        {
            Estimate<T> value = compute();
            if (value.RelativeErrorBound < WorstBound || work.Options.Method is SolverMethod.Lu or SolverMethod.Iterative)
                measures[measure.Name] = measure.IsShare && value.Value > T.One ? new(T.One, value.Roundings) : value;
            else
                Omit(measure, "its leading digits could not be proved");
        }
        catch (IrrationalResultException)
        {
            Omit(measure, "not a fraction");
        }
        catch (DivideByZeroException)
        {
            Omit(measure, "conditional on an event of probability zero");
        }
    }

    public void Omit(ModelMeasure measure, string why) => omitted.Add((measure.Name, why));

    public ModelSolution<T> Finish(StateTable<T> states) =>
        new(measures, states, [.. omitted.GroupBy(item => item.Why, item => item.Measure).Select(group => $"Left out ({group.Key}): {string.Join(", ", group)}.")])
        {
            SojournLaw = Sojourn,
            BuildTime = buildTime,
            SolveTime = Stopwatch.GetElapsedTime(started) - buildTime,
        };
}

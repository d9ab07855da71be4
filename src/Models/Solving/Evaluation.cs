using System.Diagnostics;

namespace MarkovSolver.Models;

/// <summary>Collects what a built-in model reports while it is being solved.</summary>
/// <param name="work">The options.</param>
/// <param name="wanted">The names of the measures to compute; null for all.</param>
/// <param name="readings">Receives their sharpest forms, if they are going to be compared.</param>
internal sealed class Evaluation<T>(Work work, IReadOnlySet<string>? wanted, Readings<T>? readings)
    where T : struct, IScalar<T>
{
    /// <summary>A direct method's measure with a worse bound than this is withheld.</summary>
    private const double WorstBound = 1e-3;

    /// <summary>Another method's measure with a worse bound than this is held against a direct method.</summary>
    private const double LooseBound = 1e-6;

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly OrderedDictionary<string, Estimate<T>> measures = [];
    private readonly List<(string Measure, string Why)> omitted = [];
    private readonly List<string> remarks = [];
    private Dictionary<string, WideDouble>? measuredErrors;
    private TimeSpan buildTime;

    public Work Work => work;

    /// <summary>Null unless the measures are going to be compared. A model adds what it knows of their limits.</summary>
    public Readings<T>? Readings => readings;

    /// <summary>The law of an admitted job's time in the system, for the models that have it.</summary>
    public Lazy<TimeDistribution<T>>? Sojourn { get; set; }

    /// <summary>That of its wait.</summary>
    public Lazy<TimeDistribution<T>>? Wait { get; set; }

    /// <summary>Whether a method that bounds only absolute errors has left some measure without a useful bound.</summary>
    public bool NeedsReference => !IsDirect && measures.Values.Any(value => value.RelativeErrorBound > LooseBound);

    private bool IsDirect => work.Options.Method is not (SolverMethod.Lu or SolverMethod.Iterative);

    /// <summary>Times the assembly of a chain.</summary>
    public TChain Build<TChain>(Func<TChain> build)
    {
        long before = Stopwatch.GetTimestamp();
        TChain chain = build();
        buildTime += Stopwatch.GetElapsedTime(before);
        return chain;
    }

    /// <summary>Reports a measure that is known exactly.</summary>
    public void Set(ModelMeasure measure, Rational value)
    {
        if (!IsWanted(measure))
            return;
        Keep(measure, value);
        readings?.Offer(measure.Name, value, default);
    }

    public void Set(ModelMeasure measure, Estimate<T> value)
    {
        if (IsWanted(measure))
            Keep(measure, value);
    }

    /// <summary>
    /// Computes a measure if it is wanted. One that cannot be had is left out with the reason, and the rest go on.
    /// </summary>
    public void Set(ModelMeasure measure, Func<Estimate<T>> compute)
    {
        if (!IsWanted(measure))
            return;
        try
        {
            Keep(measure, compute());
        }
        catch (IrrationalResultException)
        {
            Omit(measure.Name, "not a fraction");
        }
        catch (OutOfReachException fault)
        {
            Omit(measure.Name, fault.Message);
        }
        catch (DivideByZeroException)
        {
            Omit(measure.Name, IsDirect ? "conditional on an event of probability zero" : "its divisor came out as zero");
        }
    }

    /// <summary>Adds a note about the model itself.</summary>
    public void Remark(string note) => remarks.Add(note);

    /// <summary>Leaves out a measure that is too small for any scalar.</summary>
    public void SetVanishing(ModelMeasure measure)
    {
        if (!IsWanted(measure))
            return;
        readings?.Offer(measure.Name, 0, new(T.Zero, Vanishing.Bound));
        Omit(measure.Name, Vanishing.Why);
    }

    /// <summary>Bounds each measure by its distance from a direct method's, plus the bound of that.</summary>
    public void MeasureAgainst(ModelSolution<T> reference)
    {
        measuredErrors = [];
        foreach ((string name, Estimate<T> claimed) in measures.ToArray())
        {
            if (claimed.RelativeErrorBound <= LooseBound)
                continue;
            if (!reference.Measures.TryGetValue(name, out Estimate<T> truth))
            {
                measures.Remove(name);
                Omit(name, "its leading digits could not be proved");
                continue;
            }

            Bounded<T> distance = new Bounded<T>(claimed.Value, 0) - truth;
            var measured = new Bounded<T>(claimed.Value, Bounds.Add(distance.Size, distance.AbsoluteErrorBound));
            measuredErrors[name] = measured.AbsoluteErrorBound;
            measures[name] = measured.ToEstimate();
            readings?.Offer(name, 0, measured);
        }
    }

    public ModelSolution<T> Finish(StateTable<T> states) => new(measures, states, Notes())
    {
        SojournLaw = Sojourn,
        WaitLaw = Wait,
        MeasuredErrors = measuredErrors,
        BuildTime = buildTime,
        SolveTime = Stopwatch.GetElapsedTime(started) - buildTime,
    };

    private bool IsWanted(ModelMeasure measure) => wanted?.Contains(measure.Name) != false;

    private void Keep(ModelMeasure measure, Estimate<T> value)
    {
        readings?.Offer(measure.Name, 0, value);
        if (IsDirect && !(value.RelativeErrorBound < WorstBound))
            Omit(measure.Name, "its leading digits could not be proved");
        else
            measures[measure.Name] = value.Value > T.One && measure.IsShare ? new(T.One, value.Roundings) : value;
    }

    private void Omit(string measure, string why) => omitted.Add((measure, why));

    private string[] Notes() => omitted.Count == 0
        ? [.. remarks]
        : [.. remarks, .. omitted.GroupBy(item => item.Why, item => item.Measure).Select(Note)];

    private static string Note(IGrouping<string, string> group) =>
        $"Left out ({group.Key}): {string.Join(", ", group)}.";
}

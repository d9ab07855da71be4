namespace MarkovSolver.Models;

/// <summary>
/// Proves a model's doubles to their last bit, by solving it in pairs of doubles and rounding once. A small model is solved so
/// at once. A large one is solved in doubles, and again only if that proves too little and pairs are affordable.
/// </summary>
internal static class Certified
{
    /// <summary>Up to this <see cref="QueueModel.Size"/>, pairs cost little beside everything else.</summary>
    private const double SmallSize = 20_000;

    /// <summary>A bound that is still 1e-14 after it has been widened for printing.</summary>
    private const double Goal = 9e-15;

    /// <summary>What the second solve may cost, in predicted seconds.</summary>
    private const double Seconds = 2;

    public static bool IsWanted(Work work) =>
        work.Options.Certify && work.Options.Method is not (SolverMethod.Lu or SolverMethod.Iterative);

    public static ModelSolution<WideDouble> Solve(QueueModel model, Work work, IReadOnlySet<string>? wanted)
    {
        if (model.Size <= SmallSize && work.Options.Method == SolverMethod.Auto)
            return TryInPairs(model, work, wanted) ?? model.SolveIn<WideDouble>(work, wanted);

        ModelSolution<WideDouble> rough = model.SolveIn<WideDouble>(work, wanted);
        if (rough.RelativeErrorBound <= Goal && rough.Notes.Count == 0)
            return rough;
        var budget = new Budget(Seconds);
        var limited = new Work(work.Options with { Budget = budget, OnNote = null }, work.Cancellation);
        ModelSolution<WideDouble>? fine = TryInPairs(model, limited, wanted, rough.BuildTime + rough.SolveTime);

        // What the caller goes on to ask of the solution has no budget.
        budget.Lift();
        if (fine is null || fine.Measures.Count < rough.Measures.Count)
            return rough;
        bool hasMore = fine.Measures.Count > rough.Measures.Count;
        return hasMore || fine.RelativeErrorBound < rough.RelativeErrorBound ? fine : rough;
    }

    /// <summary>Null if pairs would take too much memory or time.</summary>
    private static ModelSolution<WideDouble>? TryInPairs(
        QueueModel model, Work work, IReadOnlySet<string>? wanted, TimeSpan spent = default)
    {
        try
        {
            return Round(model.SolveIn<WidePair>(work, wanted), spent);
        }
        catch (Exception fault) when (fault is NotRefinableException or LimitExceededException or AccuracyException)
        {
            return null;
        }
    }

    private static ModelSolution<WideDouble> Round(ModelSolution<WidePair> precise, TimeSpan spent)
    {
        var measures = new OrderedDictionary<string, Estimate<WideDouble>>(precise.Measures.Count);
        foreach ((string name, Estimate<WidePair> value) in precise.Measures)
            measures.Add(name, Pairs.Round(value));
        return new(measures, Round(precise.States), precise.Notes)
        {
            SojournLaw = precise.SojournLaw is { } law ? new(() => new RoundedLaw(law.Value)) : null,
            BuildTime = precise.BuildTime,
            SolveTime = precise.SolveTime + spent,
        };
    }

    private static StateTable<WideDouble> Round(StateTable<WidePair> states)
    {
        Provenance provenance = states.Provenance with { Roundings = Pairs.Roundings(states.Provenance.Roundings) };
        Func<long, Estimate<WidePair>>? precise = states.ProbabilityAt;
        return new(states.Count, provenance, precise is null ? null : index => Pairs.Round(precise(index)))
        {
            NameAt = states.NameAt,
            HeadCount = states.HeadCount,
            Likeliest = states.Likeliest,
        };
    }

    private sealed class RoundedLaw(TimeDistribution<WidePair> precise) : TimeDistribution<WideDouble>
    {
        public override Estimate<WideDouble> Mean => Pairs.Round(precise.Mean);

        internal override TimePoint<WideDouble> At(Rational time) => Round(precise.At(time));

        internal override IEnumerable<TimePoint<WideDouble>> Along(IEnumerable<Rational> times) =>
            precise.Along(times).Select(Round);

        private static TimePoint<WideDouble> Round(TimePoint<WidePair> point) => new(
            Pairs.Round(point.Cdf),
            Pairs.Round(point.Survival),
            Pairs.Round(point.Density),
            () => Pairs.Round(point.MeanExcess()))
        {
            Below = point.Below.In<WideDouble>(),
            Above = point.Above.In<WideDouble>(),
        };
    }
}

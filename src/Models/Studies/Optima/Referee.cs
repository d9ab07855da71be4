using System.Collections.Concurrent;
using static System.FormattableString;

namespace MarkovSolver.Models;

/// <summary>
/// Solves the points of an optimisation, and settles in more bits what their bounds leave open. Safe for several
/// threads.
/// </summary>
internal sealed class Referee(Problem problem, Work work)
{
    /// <summary>What an attempt to settle something is charged, even if it is found too costly to begin.</summary>
    private const double AttemptSeconds = 5e-4;

    private readonly PointSolver solver = new(work, long.MaxValue);
    private readonly Lock gate = new();
    private (Rational[] Values, ModelParameterException Why)? refusal;
    private int evaluations;

    public int Evaluations => evaluations;

    public ModelParameterException? Refusal => refusal?.Why;

    /// <summary>The points whose feasibility stayed open.</summary>
    public ConcurrentBag<Candidate> Undecided { get; } = [];

    /// <summary>Orders points by their first axis, and then by their second.</summary>
    public static int Order(Rational[] left, Rational[] right) => left.AsSpan().SequenceCompareTo(right);

    /// <summary>Work whose repeats in more bits may take so many predicted seconds in all.</summary>
    public Work Allowance(double seconds)
    {
        var allowance = new Work(work.Options with { Threads = 1, Progress = null }, work.Cancellation);
        allowance.RefinementBudget.Record(Math.Max(0, allowance.RefinementBudget.Left - seconds));
        return allowance;
    }

    /// <summary>Solves a point in doubles; null if the model refuses it or it surely misses a target.</summary>
    public Candidate? Solve(Rational[] values)
    {
        work.Report(Invariant($"Searching: {Interlocked.Increment(ref evaluations):N0} points"));
        try
        {
            Verdict verdict = solver.Run(options => Judge<WideDouble>(values, new(options, work.Cancellation)));
            if (verdict.IsFeasible == false)
                return null;
            return new(values) { IsFeasible = verdict.IsFeasible, Objective = verdict.Objective };
        }
        catch (ModelParameterException why)
        {
            lock (gate)
            {
                if (refusal is not { } known || Order(values, known.Values) < 0)
                    refusal = (values, why);
            }

            return null;
        }
    }

    /// <summary>Decides whether an open point is feasible, if the allowance suffices.</summary>
    public void Settle(Candidate open, Work allowance)
    {
        Verdict? settled = Climb(new Feasibility(this, open), allowance, verdict => verdict.IsFeasible is not null);
        if (settled?.IsFeasible is not null)
        {
            open.IsFeasible = settled.IsFeasible;
            open.Objective = settled.Objective;
        }
        else
        {
            Undecided.Add(open);
        }
    }

    /// <summary>Those that are not provably worse than another, in their order.</summary>
    public IReadOnlyList<Candidate> Best(IReadOnlyList<Candidate> feasible, Work allowance)
    {
        Ranking ranking = Rank(feasible, [.. feasible.Select(candidate => candidate.Objective)]);
        if (ranking.IsSettled)
            return ranking.Survivors;
        var playOff = new PlayOff(this, ranking.Survivors);
        return (Climb(playOff, allowance, refined => refined.IsSettled) ?? ranking).Survivors;
    }

    /// <summary>The objective at a point, in more bits if its terms have cancelled.</summary>
    public Bounded<WideDouble> Objective(Candidate point, WideDouble boundOfTerms)
    {
        var refinement = new Refinement<WideDouble, Bounded<WideDouble>>(new ObjectiveValue(this, point), work);
        return refinement.Sharpen(point.Objective.Value, boundOfTerms, refined => refined);
    }

    private static Ranking Rank<T>(IReadOnlyList<Candidate> candidates, Reading<T>[] objectives)
        where T : struct, IScalar<T>
    {
        // Any leader gives a valid ranking, and the lowest computed value gives the shortest.
        Reading<T> leader = objectives[0];
        foreach (Reading<T> objective in objectives.Where(objective => objective.Rest.AbsoluteErrorBound.IsFinite))
        {
            int sign = objective.Compare(leader) ?? (objective + leader.Times(-1)).Value.Value.Sign;
            if (sign < 0 || !leader.Rest.AbsoluteErrorBound.IsFinite)
                leader = objective;
        }

        int?[] signs = [.. objectives.Select(objective => objective.Compare(leader))];
        Candidate[] survivors = [.. candidates.Where((_, k) => signs[k] is null or <= 0)];
        return new(survivors, IsSettled: survivors.Length == 1 || !signs.Contains(null));
    }

    /// <summary>The first refined result that is final, or else the last that the allowance pays for.</summary>
    private TResult? Climb<TResult>(IRecipe<TResult> recipe, Work allowance, Func<TResult, bool> isFinal)
        where TResult : class
    {
        if (allowance.RefinementBudget.Left < AttemptSeconds)
            return null;
        allowance.RefinementBudget.Record(AttemptSeconds);
        return solver.RunAlone(_ =>
        {
            TResult? last = null;
            foreach (TResult refined in new Refinement<WideDouble, TResult>(recipe, allowance).Climb(Effort.Rescue))
            {
                last = refined;
                if (isFinal(refined))
                    break;
            }

            return last;
        });
    }

    private Verdict Judge<T>(Rational[] values, Work each) where T : struct, IScalar<T>
    {
        if (Read<T>(values, problem.AllMeasures, problem.Targets, each) is not { } valueOf)
            return new(false, default);
        bool? isFeasible = true;
        foreach (Target target in problem.Targets)
        {
            isFeasible &= target.IsMet(valueOf);
            if (isFeasible == false)
                return new(false, default);
        }

        Reading<T> objective = problem.Objective.Evaluate(valueOf);
        Bounded<WideDouble> rest = objective.Rest.In<WideDouble>();
        return new(rest.AbsoluteErrorBound.IsFinite ? isFeasible : null, new(objective.Exact, rest));
    }

    private Reading<T> ReadObjective<T>(Candidate point, Work each) where T : struct, IScalar<T> =>
        problem.Objective.Evaluate(Read<T>(point.Values, problem.ObjectiveMeasures, [], each)!);

    /// <summary>
    /// Solves a point, and returns the value of each measure and parameter; null if it was seen to miss a target.
    /// </summary>
    private Func<string, Reading<T>>? Read<T>(
        Rational[] values, IReadOnlySet<string> measures, Target[] targets, Work each)
        where T : struct, IScalar<T>
    {
        ModelArguments arguments = problem.ArgumentsAt(values);
        Reading<T>? Known(Readings<T> readings, string name) =>
            arguments.Contains(name) ? new(arguments[name], default) : readings[name];
        bool Misses(Readings<T> soFar) =>
            targets.Any(target => target.IsMet(name => Known(soFar, name) ?? Reading<T>.Unknown) == false);

        var readings = new Readings<T>(measures, Misses);
        IReadOnlyList<string> notes;
        try
        {
            notes = problem.Model.Read(arguments, readings, each);
        }
        catch (AccuracyException)
        {
            // What did not reach its accuracy is open, which matters only if this point could be the best.
            return name => Known(readings, name) ?? Reading<T>.Unknown;
        }

        // In fractions a measure may be missing because it is irrational.
        Reading<T> Missing(string name) => Scalar.IsExact<T>()
            ? Reading<T>.Unknown
            : throw new AccuracyException(
                string.Join(' ', [$"{name} is not to be had at {problem.Name(values)}.", .. notes, "Narrow the range."]));
        return readings.IsGivenUp ? null : name => Known(readings, name) ?? Missing(name);
    }

    private sealed record Verdict(bool? IsFeasible, Reading<WideDouble> Objective);

    /// <param name="Survivors">The candidates that may be the best.</param>
    /// <param name="IsSettled">Whether there is just one, or they tie exactly.</param>
    private sealed record Ranking(IReadOnlyList<Candidate> Survivors, bool IsSettled);

    private sealed class Feasibility(Referee referee, Candidate point) : IRecipe<Verdict>
    {
        public Verdict In<T>(Work work) where T : struct, IScalar<T> => referee.Judge<T>(point.Values, work);
    }

    private sealed class ObjectiveValue(Referee referee, Candidate point) : IRecipe<Bounded<WideDouble>>
    {
        public Bounded<WideDouble> In<T>(Work work) where T : struct, IScalar<T> =>
            referee.ReadObjective<T>(point, work).Value.In<WideDouble>();
    }

    /// <summary>Each round, in more bits, is between those that the last one left.</summary>
    private sealed class PlayOff(Referee referee, IReadOnlyList<Candidate> contenders) : IRecipe<Ranking>
    {
        public Ranking In<T>(Work work) where T : struct, IScalar<T>
        {
            Ranking ranking = Rank(contenders, [.. contenders.Select(point => referee.ReadObjective<T>(point, work))]);
            contenders = ranking.Survivors;
            return ranking;
        }
    }
}

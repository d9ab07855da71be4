using System.CommandLine;
using System.Diagnostics;

namespace MarkovSolver.Cli;

/// <summary>markov passage: whether and when a set of states is reached.</summary>
internal sealed class PassageCommand : ChainCommand
{
    private const int MaxPoints = 100_000;

    private readonly Option<string> target = OptionKit.Text("--target", "STATES", "The states to reach: names, indices, ranges such as 5..9, labels, or a formula such as 'n>=5'");
    private readonly Option<string> avoid = OptionKit.Text("--avoid", "STATES", "States that end the run as a failure");
    private readonly Option<string> initial = OptionKit.Text("--initial", "STATE", "The start: a state, a set, or pairs such as A=0.3,B=0.7; adds the expected visits");
    private readonly Option<string> reward = OptionKit.Text("--reward", "REWARD", "Reward rates to accumulate: pairs such as A=1,B=-2, a file of them, a reward structure, or an expression");
    private readonly Option<string> time = OptionKit.Text("--time", "TIMES", "Times, as a list or a range; adds the distribution of the passage time");
    private readonly Option<string> quantile = OptionKit.Text("--quantile", "P", "Probabilities, such as 0.5,0.95; adds those quantiles of the passage time");

    public PassageCommand(Context context)
        : base(context, new("passage", "Find the probability of reaching a set of states, and the time it takes"), SolverSettings.ForPassage, "the distribution of the passage time, at the times given") =>
        Complete([target, avoid, initial, reward, time, quantile], ["passage chain.csv --target Won --avoid Lost", "passage chain.csv --target Down --initial Up --quantile 0.5,0.99"], FiniteExample("--target 8"));

    protected override Report Answer<T>(Request request)
    {
        (ParseResult parsed, Printer printer, string goal) = (request.Parsed, request.Printer, request.Parsed.Required(target));
        long started = Stopwatch.GetTimestamp();
        LabeledChain<T> file = request.Subject.Load<T>();
        (MarkovChain<string, T> chain, var text, TimeSpan build) = (file.Chain, new OldStateText<T>(file, request.Work), Stopwatch.GetElapsedTime(started));
        bool[] isTarget = text.Set(target.Name, goal);
        T[]? start = parsed.GetValue(initial) is { } given ? text.Distribution(initial.Name, given) : file.InitialStates is [int only] ? Indices.Scatter([T.One], [only], chain.StateCount) : null;
        using var hitting = new Hitting<T>(chain.Sparse(request.Work), chain.Kind, isTarget, parsed.GetValue(avoid) is { } avoided ? text.Set(avoid.Name, avoided) : null, request.Work);

        List<(string Name, Solution<T> Values)> columns = [("probability", hitting.Probability()), ("meanTime", hitting.MeanTime()), ("variance", TimeVariance.Of(hitting))];
        if (hitting.CanMiss.Contains(true) || !printer.IsForPeople)
            columns.AddRange([("meanTimeIfReached", hitting.MeanTimeIfReached()), ("meanTimeToEnd", hitting.TimeToEnd())]);
        if (parsed.GetValue(reward) is { } rates && text.Reward(reward.Name, rates) is var (vector, roundings))
            columns.Add(("reward", Solution<T>.BySign(vector, part => hitting.Reward(part).Plus(roundings))));
        if (start is not null && parsed.GetValue(initial) is not null)
            columns.Add(("visits", hitting.Visits(start)));

        var report = new Report();
        if (!isTarget.Contains(true))
            report.Notes.Add($"No state satisfies --target {Typed.Quote(goal)}.");
        IEnumerable<long> listed = request.States.Pick(chain.StateCount, () => Counting.Below(chain.StateCount).Where(index => start?[index].IsZero == false), report);
        WideDouble bound = columns.Max(column => column.Values.RelativeBound(listed.Select(index => (int)index)));
        report.Cover(bound);
        report.Heading.Add($"{request.Subject.Title}: {Subject.Size(chain)}; the target has {Printer.Count(isTarget.AsSpan().Count(true), "state")}. Times are in {(chain.Kind == ChainKind.Dtmc ? "steps" : "the unit of the rates")}.");
        report.Json.Add("stateCount", chain.StateCount);
        Distributions.Describe<T>(report, request, hitting.TimeToEnd().Provenance, bound);
        report.Json.Nest("seconds", Distributions.Seconds(build, Stopwatch.GetElapsedTime(started) - build));
        var table = new Table(["index", "state", .. columns.Select(column => column.Name)],
            listed.Select(index => (Cell[])[index, chain.States[(int)index], .. columns.Select(column => printer.Number(column.Values, (int)index))]));
        report.Json.Nest("states", report.Data = table);
        if (!request.States.IsNone)
            report.Tables.Add(table);
        if (start is not null)
            AddFromStart(report, request, new PassageTime<T>(hitting, start, EntryCheck.InitialRoundings), [.. columns.Where(column => column.Name is "probability" or "meanTime" or "meanTimeToEnd" or "reward")], start);
        else if (parsed.GetValue(time) is not null || parsed.GetValue(quantile) is not null)
            throw new UsageException("--time and --quantile are about one run, so they need --initial STATE.");
        return report;
    }

    private void AddFromStart<T>(Report report, Request request, PassageTime<T> law, (string Name, Solution<T> Values)[] means, T[] start) where T : struct, IScalar<T>
    {
        Cell Show(Bounded<T> quantity)
        {
            report.Cover(quantity.RelativeErrorBound);
            return request.Printer.Number(quantity);
        }

        var fields = new Fields();
        foreach ((string name, Solution<T> values) in means)
        {
            Bounded<T> mean = new Solution<T>(start, Provenance.Given.Plus(EntryCheck.InitialRoundings)).Weigh(values.Values);
            fields.Add(name, Show(new(mean.Value, Enumerable.Range(0, start.Length).Where(state => !start[state].IsZero).Aggregate(mean.AbsoluteErrorBound, (sum, state) => Bounds.Add(sum, Bounds.Times(values.ErrorAt(state), start[state].ToWideDouble()))))));
        }

        report.Json.Nest("initial", fields);
        report.Tables.Add(new([.. fields.Select(field => field.Name)], [[.. fields.Select(field => (Cell)field.Value)]]) { Title = "From the start" });
        if (request.Parsed.Values(quantile, MaxPoints) is { } probabilities)
        {
            if (probabilities.Any(probability => probability.Sign <= 0 || probability >= 1))
                throw new UsageException("--quantile takes probabilities strictly between 0 and 1.");
            report.Tables.Add(report.Data = new(["probability", "time"], [.. probabilities.Select(probability => new[] { Cell.Of(probability), Show(Bounded<T>.Of(law.Quantile(probability))) })]) { Title = "Quantiles of the passage time" });
            report.Json.Nest("quantiles", report.Data);
        }

        if (request.Parsed.Values(time, MaxPoints)?.Distinct().Order().ToArray() is not { } times)
            return;
        TimePoint<T>[] points = [.. law.Along(times)];
        Cell Probability(TimePoint<T> point, Estimate<T> value) => Show(new(value.Value, WideDouble.Min(Bounded<T>.Of(value).AbsoluteErrorBound, Bounds.Times(point.Provenance!.ErrorOf(T.One), 2))));
        report.Tables.Add(report.Data = new(["time", "reached", "notReached"], [.. times.Zip(points, (at, point) => new[] { Cell.Of(at), Probability(point, point.Cdf), Probability(point, point.Survival) })])
        {
            Title = $"Distribution of the passage time ({request.Printer.Accuracy(WideDouble.PositiveInfinity, points[^1].Provenance!.ErrorOf(T.One))})",
        });
        report.Json.Nest("timeDistribution", report.Data);
        report.Json.Add("timeDistributionErrorBound", Printer.BoundCell(points[^1].Provenance!.ErrorOf(T.One)));
        report.Chart = () => new LineChart(request.Subject.Title, "time", "probability that the target is reached", [new(null, times.Zip(points, (at, point) => (at.ToDouble(), point.Cdf.Value.ToWideDouble())))]);
    }
}

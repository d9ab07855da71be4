using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>markov passage: whether and when a set of states is reached.</summary>
internal sealed class PassageCommand : ChainCommand
{
    private const int MaxPoints = 100_000;

    /// <summary>The states of an endless queue that 'all' lists, unless the options speak of more.</summary>
    private const int AllOfEndless = 1000;

    private readonly Option<string> target = OptionKit.Text(
        "--target", "STATES", "The states to reach: names, indices, ranges such as 5..9, labels, or a formula such as 'n>=5'");

    private readonly Option<string> avoid = OptionKit.Text("--avoid", "STATES", "States that end the run as a failure");

    private readonly Option<string> initial = OptionKit.Text(
        "--initial",
        "STATE",
        "The start: a state, a set, pairs such as A=0.3,B=0.7, or a cohort such as A=900,B=100; adds the expected visits");

    private readonly Option<string> time =
        OptionKit.Text("--time", "TIMES", "Times, as a list or a range; adds the distribution of the passage time");
    private readonly Option<string> quantile =
        OptionKit.Text("--quantile", "P", "Probabilities, such as 0.5,0.95; adds those quantiles of the passage time");
    private readonly RewardOptions rewardOptions = new("Reward rates to accumulate");

    public PassageCommand(Context context)
        : base(
            context,
            new("passage", "Find the probability of reaching a set of states, and the time it takes"),
            SolverSettings.ForPassage,
            "the distribution of the passage time, at the times given") =>
        Complete(
            [target, avoid, initial, .. rewardOptions.All, time, quantile],
            ["passage chain.csv --target Won --avoid Lost", "passage chain.csv --target Down --initial Up --quantile 0.5,0.99"],
            EndlessExample("--target 8"));

    protected override Report Answer<T>(Request request)
    {
        ParseResult parsed = request.Parsed;
        string goal = parsed.Required(target);
        Rational[]? probabilities = Probabilities(parsed);
        Rational[]? times = parsed.Times(time, MaxPoints, mayBeEndless: false);
        (string?, string) Said(Option<string> option) => (parsed.GetValue(option), option.Name);
        var loaded =
            new LoadedChain<T>(request, [Said(target), Said(avoid), Said(initial), .. rewardOptions.Texts(parsed)]);
        string? startText = parsed.GetValue(initial) ?? (loaded.File.InitialStates.Count == 1 ? "init" : null);
        Cohort? start = startText is null ? null : loaded.Start(startText);
        if (start is null && (times ?? probabilities) is not null)
            throw new UsageException("--time and --quantile are about one run, so they need --initial STATE.");

        var report = new Report();
        IReadOnlyList<int> targets = loaded.Text.States(goal, target.Name);
        bool[] isTarget = loaded.Mark(targets);
        bool[] isAvoided =
            loaded.Mark(parsed.GetValue(avoid) is { } avoided ? loaded.Text.States(avoided, avoid.Name) : []);
        if (targets.Count == 0)
            report.Notes.Add($"No state satisfies --target {Typed.Quote(goal)}.");
        string unit = loaded.Chain.Kind == ChainKind.Dtmc ? "steps" : "the unit of the rates";
        string size =
            loaded.Endless is not null && isTarget[^1] ? "infinitely many states" : Printer.Count(targets.Count, "state");
        report.Heading.Add($"{loaded.Title}; the target has {size}. Times are in {unit}.");
        report.Json.Add("stateCount", loaded.StateCount);

        // For an endless queue the states to list decide how many are solved for.
        IEnumerable<long> Pick() => request.States.Pick(
            loaded.StateCount, () =>
                start?.States ?? [], report, () => Math.Max(loaded.Chain.StateCount, AllOfEndless));
        IEnumerable<long>? listed = loaded.Endless is null ? null : Pick();
        using PassageAnswers<T> passage = Prepare(request, loaded, isTarget, isAvoided, listed);
        List<Column<T>> columns = Columns(request, loaded, passage, start, report);
        StateValues<int, T> toEnd = passage.MeanTimeToEnd();
        report.StateAccuracy(new(request.Printer, toEnd.RelativeErrorBound) { Route = (toEnd.Method, toEnd.Reason) });
        report.Json.Nest("seconds", loaded.Seconds);
        AddStates(request, loaded, columns, listed ?? Pick(), report);
        if (start is not null)
        {
            AddMeans(request.Printer, columns, start, report);
            TimeDistribution<T> law = passage.TimeDistribution(start.Weights);
            if (probabilities is not null)
                AddQuantiles(request.Printer, law, probabilities, loaded.Chain.Kind, report);
            if (times is not null)
                AddTails(request, law, times, report);
        }

        if (passage.CutAt() is { } cut)
        {
            report.Json.Add("cutAt", cut);
            report.Footer.Add(Invariant(
                $"For times and discounts the chain was cut at {cut:N0} jobs, and the bounds count what lies beyond."));
        }

        return report;
    }

    private static PassageAnswers<T> Prepare<T>(
        Request request, LoadedChain<T> loaded, bool[] isTarget, bool[] isAvoided, IEnumerable<long>? listed)
        where T : struct, IScalar<T>
    {
        SolverOptions options = request.Work.Options;
        CancellationToken cancellation = request.Work.Cancellation;
        if (loaded.Endless is not { } endless)
            return PassageAnswers<T>.Of(
                loaded.Chain.Passage(state => isTarget[state], state => isAvoided[state], options, cancellation));
        int count = listed!.Select(LoadedChain<T>.FirstCount).DefaultIfEmpty().Max() + 1;
        bool[] longer = [.. isTarget, .. Enumerable.Repeat(isTarget[^1], Math.Max(count - isTarget.Length, 0))];
        return PassageAnswers<T>.Of(endless.Passage<T>(longer, isAvoided, options, cancellation), loaded.Degree);
    }

    private static void AddStates<T>(
        Request request, LoadedChain<T> loaded, List<Column<T>> columns, IEnumerable<long> listed, Report report)
        where T : struct, IScalar<T>
    {
        Cell[] Row(long index) =>
            [index, loaded.Name(index), .. columns.Select(column => column.Show(request.Printer, column.Values.At((int)index)))];
        report.Data = new(["index", "state", .. columns.Select(column => column.Name)], listed.Select(Row));
        report.Json.Nest("states", report.Data);
        if (!request.States.IsNone)
            report.Tables.Add(report.Data);
    }

    private static void AddMeans<T>(Printer printer, List<Column<T>> columns, Cohort start, Report report)
        where T : struct, IScalar<T>
    {
        Fields means = [];
        foreach (Column<T> column in columns.Where(column => column.IsAveraged))
        {
            // An endless queue may have been solved for more states than the start speaks of.
            int unspoken = column.Values.States.Count - start.Weights.Count;
            IReadOnlyList<Rational> weights =
                unspoken == 0 ? start.Weights : [.. start.Weights, .. new Rational[unspoken]];
            Bounded<T> total = column.Values.WeightedSum(weights);
            means.Add(column.Name, column.Show(printer, total / start.Size));
            if (start.HasMembers && column.IsReward)
                means.Add(RewardNames.OfCohort(column.Name), printer.Number(total));
        }

        start.Describe(report);
        report.Json.Nest("initial", means);
        Cell[] row = [.. means.Select(mean => (Cell)mean.Value)];
        report.Tables.Add(new([.. means.Select(mean => mean.Name)], [row]) { Title = "From the start" });
    }

    private static void AddQuantiles<T>(
        Printer printer, TimeDistribution<T> law, Rational[] probabilities, ChainKind kind, Report report)
        where T : struct, IScalar<T>
    {
        Cell[] Row(Rational probability)
        {
            Bounded<T> found = law.Quantile(probability);
            if (!found.AbsoluteErrorBound.IsFinite
                || (kind == ChainKind.Dtmc && found.AbsoluteErrorBound >= 1 && found.RelativeErrorBound > 1e-12))
            {
                report.Notes.Add(
                    $"The {probability.Typed()} quantile is not settled: the distribution is within its error bound of "
                    + $"{probability.Typed()} there. --exact or --digits can decide.");
            }

            return [Cell.Of(probability), printer.Number(found)];
        }

        report.Data =
            new(["probability", "time"], Array.ConvertAll(probabilities, Row)) { Title = "Quantiles of the passage time" };
        report.Tables.Add(report.Data);
        report.Json.Nest("quantiles", report.Data);
    }

    private static void AddTails<T>(Request request, TimeDistribution<T> law, Rational[] times, Report report)
        where T : struct, IScalar<T>
    {
        Printer printer = request.Printer;
        (Bounded<T> Cdf, Bounded<T> Survival)[] tails = [.. law.Tails(times)];
        Cell[] Row(Rational at, (Bounded<T> Cdf, Bounded<T> Survival) tail) =>
            [Cell.Of(at), printer.NonNegative(tail.Cdf), printer.NonNegative(tail.Survival)];

        Cell[][] rows = [.. times.Zip(tails, Row)];
        WideDouble bound = rows.SelectMany(row => row).Max(cell => cell.AbsoluteErrorBound);
        report.Data = new(["time", "reached", "notReached"], rows)
        {
            Title = $"Distribution of the passage time ({printer.Accuracy(WideDouble.PositiveInfinity, bound)})",
        };
        report.Tables.Add(report.Data);
        report.Json.Nest("timeDistribution", report.Data);
        report.Json.Add("timeDistributionErrorBound", Printer.BoundCell(bound));
        var curve = new Curve(null, times.Zip(tails, (at, tail) => (at.ToDouble(), tail.Cdf.Value.ToWideDouble())));
        report.Chart = () => new LineChart(request.Subject.Title, "time", "probability that the target is reached", [curve]);
    }

    private Rational[]? Probabilities(ParseResult parsed)
    {
        Rational[]? probabilities = parsed.Values(quantile, MaxPoints);
        if (probabilities?.Any(probability => probability.Sign <= 0 || probability >= 1) == true)
            throw new UsageException("--quantile takes probabilities strictly between 0 and 1.");
        return probabilities;
    }

    private List<Column<T>> Columns<T>(
        Request request, LoadedChain<T> loaded, PassageAnswers<T> passage, Cohort? start, Report report)
        where T : struct, IScalar<T>
    {
        Reward[] rewards = rewardOptions.Read(request.Parsed, loaded.Text);
        Rational discount = rewardOptions.Discount(request.Parsed, loaded.Chain.Kind, rewards, report);
        List<Column<T>> columns =
        [
            new("probability", passage.Probability()) { IsAveraged = true },
            new("meanTime", passage.MeanTime()) { IsAveraged = true },
            new("variance", passage.Variance()),
        ];
        if (!passage.IsCertain || !request.Printer.IsForPeople)
        {
            columns.Add(new("meanTimeIfReached", passage.MeanTimeIfReached()));
            columns.Add(new("meanTimeToEnd", passage.MeanTimeToEnd()) { IsAveraged = true });
        }

        StateValues<int, T>[] earned = Array.ConvertAll(rewards, reward => passage.Reward(reward.Rates, discount));
        foreach ((string name, int index) in RewardNames.Of(rewards, "reward", request.Printer))
            columns.Add(new(name, earned[index]) { IsAveraged = true, IsReward = true });
        if (start is not null && request.Parsed.GetValue(initial) is not null)
            columns.Add(new("visits", passage.Visits(start.Weights)));
        return columns;
    }

    /// <summary>A value for each state. Some are averaged over the start as well.</summary>
    private sealed record Column<T>(string Name, StateValues<int, T> Values) where T : struct, IScalar<T>
    {
        public bool IsAveraged { get; init; }

        public bool IsReward { get; init; }

        public Cell Show(Printer printer, Bounded<T> value) =>
            IsReward ? printer.Number(value) : printer.NonNegative(value);
    }
}

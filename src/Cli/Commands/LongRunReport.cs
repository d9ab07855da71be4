namespace MarkovSolver.Cli;

/// <summary>The report of 'solve' on a file: one distribution, or one for each closed class.</summary>
internal sealed class LongRunReport<T>(Request request, SolveExtras extras, Report report) where T : struct, IScalar<T>
{
    private readonly LoadedChain<T> loaded = new(request);

    private MarkovChain<int, T> Chain => loaded.Chain;

    private SolverOptions Options => request.Work.Options;

    private CancellationToken Cancellation => request.Work.Cancellation;

    /// <summary>Returns the bound on the sum of the probabilities' errors.</summary>
    public WideDouble Write()
    {
        Cohort? start = extras.Initial is null ? null : loaded.Start(extras.Initial);
        Reward[] given = extras.Rewards.Read(request.Parsed, loaded.Text);
        report.Heading.Add(loaded.Title + ".");
        report.Json.Add("stateCount", Chain.StateCount);
        report.Json.Add("kind", Chain.Kind == ChainKind.Ctmc ? "ctmc" : "dtmc");
        StateDistribution<int, T> steady;
        try
        {
            steady = start is null
                ? Chain.Stationary(Options, Cancellation)
                : Chain.LongRun(start.Weights, Options, Cancellation);
        }
        catch (InvalidChainException fault) when (fault.HasSeveralClosedClasses)
        {
            return WriteClasses(given);
        }

        report.StateAccuracy(AccuracyStatement.Of(steady, request.Printer));
        report.Json.Nest("seconds", loaded.Seconds);
        start?.Describe(report);

        Reward[] rewards = [.. given.Concat(loaded.OwnRewards()).DistinctBy(reward => reward.Name)];
        List<MeasureRow> measures = [.. LabelShares(steady, given), .. rewards.Select(reward => RewardRate(steady, reward))];
        List<StateColumn> columns = [];
        if (start is { HasMembers: true })
            columns.Add(new("count", index => request.Printer.NonNegative(start.Total(steady.At((int)index)))));
        AddExtras(given.Length > 0 ? given : rewards, start, measures, columns);
        Distributions.AddMeasures(report, measures);
        if (request.States.IsNone || (given.Length > 0 && !request.States.IsGiven && columns.Count == 0))
            Distributions.PreferMeasures(report, measures);

        IEnumerable<long> listed =
            request.States.Pick(Chain.StateCount, () => StateSelection.AroundLargest(steady.Probabilities), report);
        Distributions.AddDistribution(
            report, Distributions.Table(request, listed, loaded.Name, index => steady.At((int)index), columns));
        IEnumerable<long> plotted = request.States is { IsGiven: true, IsNone: false }
            ? listed
            : Counting.Below(Chain.StateCount);
        report.Chart = () =>
            Charts.Distribution(request.Subject.Title, plotted, loaded.Name, index => steady.At((int)index).Value.ToWideDouble());
        return steady.AbsoluteErrorBound;
    }

    /// <summary>The rewards and return times of a model, from its finite chain.</summary>
    public void AddExtrasOfModel(List<MeasureRow> measures, List<StateColumn> columns)
    {
        Reward[] rewards = extras.Rewards.Read(request.Parsed, loaded.Text);
        if (rewards.FirstOrDefault(reward => measures.Exists(measure => measure.Name == reward.Name)) is { } taken)
            throw new UsageException($"--reward: the model has a measure called {Typed.Quote(taken.Name)}. Choose another name.");
        if (rewards.Length > 0)
        {
            StateDistribution<int, T> steady = Chain.Stationary(Options, Cancellation);
            measures.AddRange(rewards.Select(reward => RewardRate(steady, reward)));
        }

        AddExtras(rewards, null, measures, columns);
    }

    /// <summary>A reward that was asked for takes the place of a label of its name.</summary>
    private IEnumerable<MeasureRow> LabelShares(StateDistribution<int, T> steady, Reward[] given)
    {
        foreach (string label in loaded.File.LabelNames.Except(["init", "deadlock", .. given.Select(reward => reward.Name)]))
        {
            bool[] marked = loaded.Mark(loaded.File.StatesWith(label));
            yield return new(
                label,
                request.Printer.NonNegative(steady.ProbabilityOf(state => marked[state])),
                "Share of time with this label");
        }
    }

    private MeasureRow RewardRate(StateDistribution<int, T> steady, Reward reward) => new(
        reward.Name,
        request.Printer.Number(steady.Mean(reward.Rates)),
        Chain.Kind == ChainKind.Ctmc ? "Reward per unit of time" : "Reward per step");

    /// <summary>Adds the return times and the endless discounted rewards, if they were asked for.</summary>
    private void AddExtras(Reward[] rewards, Cohort? start, List<MeasureRow> measures, List<StateColumn> columns)
    {
        if (extras.HasReturnTimes)
        {
            StateValues<int, T> times = Chain.MeanReturnTimes(Options, Cancellation);
            columns.Add(new("meanReturnTime", index => request.Printer.Number(times.At((int)index))));
        }

        if (!extras.Rewards.IsDiscounted(request.Parsed))
            return;
        Rational discount = extras.Rewards.Discount(request.Parsed, Chain.Kind, rewards, report);
        start ??= loaded.File.InitialStates.Count == 1 ? loaded.Start("init") : null;
        using Passage<int, T> endless = Chain.Passage(_ => false, null, Options, Cancellation);
        foreach (Reward reward in rewards)
        {
            string name = rewards.Length == 1 ? "discountedReward" : $"{reward.Name}.discountedReward";
            StateValues<int, T> values = endless.Reward(reward.Rates, discount);
            columns.Add(new(name, index => request.Printer.Number(values.At((int)index))));
            if (start is not null)
            {
                Cell fromStart = request.Printer.Number(values.WeightedSum(start.Weights) / start.Size);
                measures.Add(new(name, fromStart, "Endless discounted reward from the start"));
            }
        }
    }

    private WideDouble WriteClasses(Reward[] given)
    {
        IReadOnlyList<StateDistribution<int, T>> classes = Chain.StationaryByClass(Options, Cancellation);
        StateDistribution<int, T> worst = classes.MaxBy(steady => steady.RelativeErrorBound)!;
        WideDouble summedError = classes.Max(steady => steady.AbsoluteErrorBound);
        AccuracyStatement accuracy = AccuracyStatement.Of(worst, request.Printer);
        report.Notes.Add(
            "The long run depends on the start, so each closed class is solved on its own. "
            + "--initial STATE gives the long run from a start.");
        report.StateAccuracy(accuracy with
        {
            Route = (
                worst.Method,
                Invariant($"The chain has {classes.Count:N0} closed classes, and each has its own distribution.")),
            Absolute = accuracy.Absolute is null ? (WideDouble?)null : summedError,
        });
        report.Json.Nest("seconds", loaded.Seconds);

        // Each state's class, from 1, and its place in it; transient states have class 0.
        var places = new (int Class, int Rank)[Chain.StateCount];
        foreach ((int number, StateDistribution<int, T> steady) in classes.Index())
        {
            foreach ((int rank, int state) in steady.States.Index())
                places[state] = (number + 1, rank);
        }

        Bounded<T> Probability(long index) =>
            places[index].Class == 0 ? default : classes[places[index].Class - 1].At(places[index].Rank);
        IEnumerable<long> Recurrent() => Counting.Below(Chain.StateCount).Where(index => places[index].Class > 0);
        long[] picked = [.. request.States.Pick(Chain.StateCount, Recurrent, report)];
        ILookup<int, long> listed = picked.ToLookup(index => places[index].Class);
        int[] shown =
            [.. Enumerable.Range(1, classes.Count).Where(number => listed.Contains(number) || number <= request.States.Most)];

        List<MeasureRow> fromStart = [];
        List<StateColumn> columns = [];
        AddExtras(given.Length > 0 ? given : [.. loaded.OwnRewards()], null, fromStart, columns);
        Cell Mean(int number, Reward reward) => request.Printer.Number(classes[number - 1].Mean(state => reward.Rates[state]));
        Fields Json(int number)
        {
            var fields = new Fields { { "class", number }, { "stateCount", classes[number - 1].States.Count } };
            Fields means = [.. given.Select(reward => (reward.Name, (object)Mean(number, reward)))];
            if (means.Count > 0)
                fields.Nest("measures", means);
            fields.Nest("distribution", Distributions.Table(request, listed[number], loaded.Name, Probability, columns));
            return fields;
        }

        report.Json.Add("closedClassCount", classes.Count);
        report.Json.Nest("classes", shown.Select(Json));
        if (given.Length > 0)
        {
            IEnumerable<Cell[]> means = shown.Select(number => (Cell[])[number, .. given.Select(reward => Mean(number, reward))]);
            report.Tables.Add(
                new(["class", .. given.Select(reward => reward.Name)], means) { Title = "Long-run reward in each class" });
        }

        Cell[] Row(long index) =>
        [
            places[index].Class == 0 ? default(Cell) : places[index].Class, index, loaded.Name(index),
            request.Printer.NonNegative(Probability(index)), .. columns.Select(column => column.At(index)),
        ];

        // The further columns say something of the transient states too.
        IEnumerable<long> rows = shown.SelectMany(number => listed[number]).Concat(columns.Count > 0 ? listed[0] : []);
        if (columns.Count > 0)
            report.Json.Nest("transientStates", Distributions.Table(request, listed[0], loaded.Name, Probability, columns));
        if (fromStart.Count > 0)
            Distributions.AddMeasures(report, fromStart);
        report.Tables.Add(
            new(["class", "index", "state", "probability", .. columns.Select(column => column.Name)], rows.Select(Row)));
        report.Chart = () => Charts.Distribution(
            request.Subject.Title + ", each closed class on its own",
            Counting.Below(Chain.StateCount),
            loaded.Name,
            index => Probability(index).Value.ToWideDouble());
        return summedError;
    }
}

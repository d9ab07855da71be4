namespace MarkovSolver.Cli;

/// <summary>The report of 'transient'. Only the listed states are kept from each time, and the last time whole.</summary>
internal sealed class CourseReport<T>(Request request, LoadedChain<T> loaded, Cohort start, Report report)
    where T : struct, IScalar<T>
{
    /// <summary>The most states that get a column each in a table over time, or a curve each in a plot.</summary>
    private const int MostCurves = 8;

    /// <summary>What a kept probability takes, with its bound.</summary>
    private const double BytesPerProbability = 32;

    /// <summary>
    /// Of an endless queue, 'all' lists the states that hold all but this share, and a plot all but the second.
    /// </summary>
    private const double UnlistedShare = 1e-18, UnplottedShare = 1e-4;

    /// <summary>But neither goes further than this past the start.</summary>
    private const int MostOfTail = 20_000;

    private readonly List<Moment> moments = [];
    private int[]? listed;
    private int? cutAt;

    private Printer Printer => request.Printer;

    private int[] Listed => listed!;

    private string[] StateColumns =>
        start.HasMembers ? ["index", "state", "probability", "count"] : ["index", "state", "probability"];

    public void Write(Rational[] times, Reward[] rewards, Rational discount)
    {
        // The method that is named is the one whose bound is stated.
        StateDistribution<int, T>? worst = null;
        StateDistribution<int, T>? last = null;
        WideDouble relative = 0;
        foreach ((Rational time, (StateDistribution<int, T> now, Fields earned)) in times.Zip(Follow(times, rewards, discount)))
        {
            listed ??= ChooseStates(() => StateSelection.AroundLargest(now.Probabilities), times);
            moments.Add(new(time, Array.ConvertAll(listed, now.At), earned));
            relative = WideDouble.Max(relative, now.RelativeErrorBound);
            if (worst is null || now.AbsoluteErrorBound >= worst.AbsoluteErrorBound)
                worst = now;
            last = now;
        }

        report.StateAccuracy(new(Printer, relative)
        {
            Route = (worst!.Method, worst.Reason),
            Absolute = worst.AbsoluteErrorBound,
        });
        if (cutAt is not null)
            report.Json.Add("cutAt", cutAt);
        report.Json.Nest("seconds", loaded.Seconds);
        start.Describe(report);
        if (!times[^1].IsFinite && loaded.Chain.Kind == ChainKind.Dtmc)
            report.Footer.Add("At an infinite time, the probabilities are the long-run shares of time.");
        if (cutAt is not null && !times[^1].IsFinite && discount.IsZero)
            report.Footer.Add(Invariant($"For the finite times the chain was cut at {cutAt:N0} jobs, which the bound counts."));
        AddTables();
        report.Chart = () => moments.Count == 1 ? PlotDistribution(last!) : PlotCourse();
    }

    private IEnumerable<(StateDistribution<int, T> Now, Fields Earned)> Follow(
        Rational[] times, Reward[] rewards, Rational discount)
    {
        SolverOptions options = request.Work.Options;
        CancellationToken cancellation = request.Work.Cancellation;
        if (loaded.Endless is { } endless)
            return FollowEndless(endless, times, rewards, discount);
        return rewards.Length == 0
            ? loaded.Chain.DistributionsAt(
                start.Weights, times, options, cancellation).Select(now => (now, new Fields()))
            : loaded.Chain.Transient(start.Weights, times, options, cancellation)
                .Select(snapshot => (snapshot.Distribution, Earned(snapshot, rewards, discount)));
    }

    /// <summary>The states are chosen first, as they decide where the chain is cut.</summary>
    private IEnumerable<(StateDistribution<int, T> Now, Fields Earned)> FollowEndless(
        EndlessModel endless, Rational[] times, Reward[] rewards, Rational discount)
    {
        listed = ChooseStates(() => StateSelection.Around(start.States.Max()), times);
        long plotted = request.Destination.HasPlot && times.Length == 1 ? Bulk(times, UnplottedShare) : 0;
        int count = LoadedChain<T>.FirstCount(Math.Max(listed.DefaultIfEmpty().Max() + 1L, plotted));
        EndlessReward[] continued = Array.ConvertAll(rewards, reward => new EndlessReward(reward.Rates, loaded.Degree));
        foreach (EndlessSnapshot<T> snapshot in endless.Transient<T>(
            start.Weights, times, count, continued, discount, request.Work.Options, request.Work.Cancellation))
        {
            cutAt = snapshot.CutAt ?? cutAt;
            Fields earned = Earned(rewards, [.. snapshot.ExpectedRewards], [.. snapshot.AccumulatedRewards]);
            yield return (snapshot.Distribution, earned);
        }
    }

    private long Bulk(Rational[] times, double share)
    {
        int lastStart = (int)start.States.Max();
        return Math.Min(loaded.Endless!.BulkCount(lastStart, times.Max(), share), lastStart + MostOfTail);
    }

    private Fields Earned(Snapshot<int, T> snapshot, Reward[] rewards, Rational discount)
    {
        StateValues<int, T> spent = snapshot.DiscountedTimeSpent(discount);
        return Earned(
            rewards,
            Array.ConvertAll(rewards, reward => snapshot.Distribution.Mean(reward.Rates)),
            Array.ConvertAll(rewards, reward => spent.WeightedSum(reward.Rates)));
    }

    /// <summary>The rate of each reward at a time, and the reward until then.</summary>
    private Fields Earned(Reward[] rewards, Bounded<T>[] expected, Bounded<T>[] accumulated)
    {
        Fields fields = [];
        void Add(string quantity, Bounded<T>[] values)
        {
            foreach ((string name, int index) in RewardNames.Of(rewards, quantity, Printer))
            {
                fields.Add(name, Printer.Number(values[index]));
                if (start.HasMembers)
                    fields.Add(RewardNames.OfCohort(name), Printer.Number(start.Total(values[index])));
            }
        }

        Add("expectedReward", expected);
        Add("accumulatedReward", accumulated);
        return fields;
    }

    private int[] ChooseStates(Func<IEnumerable<long>> notable, Rational[] times)
    {
        int timeCount = times.Length;
        IEnumerable<long> picked =
            request.States.Pick(loaded.StateCount, notable, report, () => Bulk(times, UnlistedShare));
        int[] states =
            [.. picked.Select(index => loaded.Endless is null ? (int)index : LoadedChain<T>.FirstCount(index))];
        long limit = request.Work.Options.MaxMemory ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;
        if (BytesPerProbability * states.Length * timeCount > limit)
        {
            throw new UsageException(
                Invariant($"Listing {states.Length:N0} states at {timeCount:N0} times would pass the memory limit. ")
                + "Choose fewer with --states, or raise --max-memory.");
        }

        return states;
    }

    private IEnumerable<Cell[]> Rows(Moment moment) => Listed.Zip(moment.Probabilities, (state, probability) =>
    {
        Cell[] row = [state, loaded.Name(state), Printer.NonNegative(probability)];
        return start.HasMembers ? [.. row, Printer.NonNegative(start.Total(probability))] : row;
    });

    private void AddTables()
    {
        Fields Json(Moment moment) =>
            [("time", Cell.Of(moment.Time)), .. moment.Earned, ("distribution", new Table(StateColumns, Rows(moment)))];
        report.Json.AddRange(Json(moments[^1]));
        if (moments.Count > 1)
            report.Json.Nest("times", moments.Select(Json));

        string[] rewardNames = [.. moments[0].Earned.Select(field => field.Name)];
        static IEnumerable<Cell> Rewards(Moment moment) => moment.Earned.Select(field => (Cell)field.Value);
        var rewards = new Table(
            ["time", .. rewardNames], moments.Select(moment => (Cell[])[Cell.Of(moment.Time), .. Rewards(moment)]));
        report.Data = Listed.Length == 0 ? rewards : new(
            ["time", .. StateColumns, .. rewardNames],
            from moment in moments
            from row in Rows(moment)
            select (Cell[])[Cell.Of(moment.Time), .. row, .. Rewards(moment)]);
        if (rewardNames.Length > 0)
            report.Tables.Add(rewards);
        if (Listed.Length > 0)
            report.Tables.Add(StatesForPeople());
    }

    private Table StatesForPeople()
    {
        if (moments.Count == 1)
            return new(StateColumns, Rows(moments[0]));
        if (Listed.Length > MostCurves)
            return new(
                ["time", .. StateColumns],
                moments.SelectMany(moment => Rows(moment).Select(row => (Cell[])[Cell.Of(moment.Time), .. row])));
        IEnumerable<Cell[]> rows =
            moments.Select(moment => (Cell[])[Cell.Of(moment.Time), .. Rows(moment).Select(row => row[^1])]);
        string[] columns = ["time", .. Listed.Select(state => loaded.Name(state))];
        return new(columns, rows) { Title = start.HasMembers ? "Expected counts" : null };
    }

    private Chart PlotDistribution(StateDistribution<int, T> distribution) => Charts.Distribution(
        $"{request.Subject.Title}, at time {moments[0].Time.Typed()}",
        Counting.Below(loaded.StateCount ?? (distribution.States.Count - 1)),
        loaded.Name,
        index => distribution.At((int)index).Value.ToWideDouble());

    private LineChart PlotCourse()
    {
        Curve CurveOf(int place) => new(
            loaded.Name(Listed[place]),
            from moment in moments
            where moment.Time.IsFinite
            select (moment.Time.ToDouble(), start.Total(moment.Probabilities[place]).Value.ToWideDouble()));
        IEnumerable<int> largest = Enumerable.Range(0, Listed.Length)
            .OrderByDescending(place => moments.Max(moment => moment.Probabilities[place].Value))
            .Take(MostCurves)
            .Order();
        string xLabel = loaded.Chain.Kind == ChainKind.Dtmc ? "step" : "time";
        return new(
            request.Subject.Title, xLabel, start.HasMembers ? "expected count" : "probability", [.. largest.Select(CurveOf)])
        {
            LegendTitle = "state",
            PrefersLinear = !request.States.IsGiven,
        };
    }

    /// <summary>One time, with the probabilities of the listed states, and the rewards.</summary>
    private sealed record Moment(Rational Time, Bounded<T>[] Probabilities, Fields Earned);
}

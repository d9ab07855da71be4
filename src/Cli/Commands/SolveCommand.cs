using System.CommandLine;
using System.Diagnostics;

namespace MarkovSolver.Cli;

/// <summary>markov solve: the long run of a model or a file.</summary>
internal sealed class SolveCommand : ChainCommand
{
    /// <summary>Of an infinite chain, 'all' lists the states down to this share of the likeliest, and a plot shows them down to the next.</summary>
    private const double ListedShare = 1e-18, PlottedShare = 1e-4;

    private const int MostOfInfinite = 20_000;

    private readonly Option<string> initial = OptionKit.Text("--initial", "STATE", "Start of a chain with several closed classes: a state, a set, or pairs such as A=0.3,B=0.7");

    public SolveCommand(Context context) : base(context, new("solve", "Find the stationary distribution and measures of a model or a file"), SolverSettings.ForBalance, "the distribution")
    {
        initial.Recursive = false;
        Complete(
            [initial],
            [.. ModelDeclaration.All.Select(model => $"solve {model.Name} {model.Example}"), "solve chain.csv --states all --format csv"],
            model => $"{HelpWithExamples.Measures(model)}\n{HelpWithExamples.Examples($"solve {model.Name} {model.Example}")}");
    }

    protected override Report Answer<T>(Request request)
    {
        var report = new Report();
        Provenance provenance = request.Subject.Model is { } model ? SolveModel<T>(model, request, report) : SolveFile<T>(request, report);
        if (Settings.Tolerance(request.Parsed) is { } tolerance && provenance.ErrorOf(T.One) > tolerance)
            report.Failure = $"The error bound is {Printer.Bound(provenance.ErrorOf(T.One))}, above the --tolerance of {(WideDouble)tolerance}. Ask for more with --digits.";
        return report;
    }

    private static Provenance SolveModel<T>(QueueModel model, Request request, Report report) where T : struct, IScalar<T>
    {
        ModelSolution<T> solution = model.Solve<T>(request.Work, wanted: null);
        StateTable<T> states = solution.States;
        report.Notes.AddRange(solution.Notes.Select(note => request.Printer.IsExact ? note + " --digits N gives them." : note));
        report.Cover(solution.RelativeErrorBound);
        IEnumerable<long> listed = [];
        if (states.ProbabilityAt is not null)
            listed = request.States.Pick(states.Count, () => StateSelection.AroundLargest(states.Head), report, () => Bulk(solution, ListedShare));
        else if (request.States is { IsGiven: true, IsNone: false })
            report.Notes.Add("This model's state is continuous, so it has no states to list.");
        try
        {
            // The error of a distribution that is computed state by state is largest at the last one.
            if (states.Count is null && listed.Any())
                report.Cover(solution.ProbabilityAt(listed.Max()).RelativeErrorBound);
        }
        catch (IrrationalResultException) when (!request.States.IsGiven)
        {
            report.Notes.Add("Left out (not fractions): the probabilities of the states. --digits N gives them.");
            report.Footer.Clear();
            listed = [];
        }

        report.Heading.Add($"{request.Subject.Title}{(states.Count is { } count ? $"; {Printer.Count(count, "state")}" : states.ProbabilityAt is null ? "" : "; infinitely many states")}.");
        report.Json.Add("model", request.Subject.Declaration!.Name);
        report.Json.Add("stateCount", states.Count);
        Distributions.Describe<T>(report, request, states.Provenance, report.RelativeErrorBound);
        report.Json.Nest("seconds", Distributions.Seconds(solution.BuildTime, solution.SolveTime));
        AddMeasures(report, request, [.. request.Subject.Declaration.Measures.Where(measure => solution.Measures.ContainsKey(measure.Name))
            .Select(measure => (measure.Name, request.Printer.Number(solution.Measures[measure.Name]), measure.Description))]);
        Cell Probability(long index) => states.Provenance.AbsoluteError is null || !request.Printer.IsForPeople
            ? request.Printer.Number(solution.ProbabilityAt(index))
            : request.Printer.Number(new Bounded<T>(solution.ProbabilityAt(index).Value, states.Provenance.ErrorOf(solution.ProbabilityAt(index).Value)));
        AddDistribution(report, Distributions.Table(request, listed, solution.StateAt, Probability, index => solution.ProbabilityAt(index).Value.ToWideDouble()));
        if (states.ProbabilityAt is not null)
        {
            report.Chart = () => Charts.Distribution(
                request.Subject.Title, request.States is { IsGiven: true, IsAll: false, IsNone: false } ? listed : Counting.Below(states.Count ?? Bulk(solution, PlottedShare)),
                solution.StateAt, index => solution.ProbabilityAt(index).Value.ToWideDouble(), model is Hysteresis queue ? queue.StateAt : null);
        }

        return states.Provenance;
    }

    /// <summary>How many states of an infinite chain come before the probabilities have fallen to a share of their peak.</summary>
    private static long Bulk<T>(ModelSolution<T> solution, double share) where T : struct, IScalar<T>
    {
        (WideDouble peak, long index) = (0, 0);
        for (; index < solution.States.Head.Length + MostOfInfinite; index++)
        {
            WideDouble probability = solution.ProbabilityAt(index).Value.ToWideDouble();
            peak = WideDouble.Max(peak, probability);
            if (index >= solution.States.Head.Length / 2 && probability < peak * share)
                break;
        }

        return index + 1;
    }

    private Provenance SolveFile<T>(Request request, Report report) where T : struct, IScalar<T>
    {
        long started = Stopwatch.GetTimestamp();
        LabeledChain<T> file = request.Subject.Load<T>();
        MarkovChain<string, T> chain = file.Chain;
        T[]? start = request.Parsed.GetValue(initial) is { } text ? new OldStateText<T>(file, request.Work).Distribution("--initial", text) : null;
        TimeSpan build = Stopwatch.GetElapsedTime(started);
        report.Heading.Add($"{request.Subject.Title}: {Subject.Size(chain)}.");
        report.Json.Add("stateCount", chain.StateCount);
        report.Json.Add("kind", chain.Kind == ChainKind.Ctmc ? "ctmc" : "dtmc");
        StateDistribution<string, T> steady;
        try
        {
            steady = start is null ? chain.Stationary(request.Work.Options, request.Work.Cancellation) : chain.LongRunFrom(start, request.Work);
        }
        catch (InvalidChainException fault) when (fault.HasSeveralClosedClasses)
        {
            return SolveClasses(chain, request, report, build);
        }

        TimeSpan solve = Stopwatch.GetElapsedTime(started) - build;
        var solution = new Solution<T>(steady.Values, steady.Provenance);
        report.Cover(steady.RelativeErrorBound);
        Distributions.Describe<T>(report, request, steady.Provenance, steady.RelativeErrorBound);
        report.Json.Nest("seconds", Distributions.Seconds(build, solve));
        Cell Mean(T[] rates, double roundings)
        {
            Bounded<T> mean = (solution with { Provenance = solution.Provenance.Plus(roundings) }).Weigh(rates);
            report.Cover(mean.RelativeErrorBound);
            return request.Printer.Number(mean);
        }

        AddMeasures(report, request, [.. file.LabelNames.Except(["init", "deadlock"]).Select(label => (Name: label, Mean(PathSolver<T>.Indicator(file.Marked(label)!), 0), "Share of time with this label"))
            .Concat(file.Rewards.Select((rewards, index) => (Name: rewards.Name is { } name && !file.LabelNames.Contains(name) ? name : Invariant($"reward{index + 1}"), Mean(rewards.Rates, rewards.Roundings), "Reward per unit of time")))
            .DistinctBy(measure => measure.Name)]);
        IEnumerable<long> listed = request.States.Pick(chain.StateCount, () => StateSelection.AroundLargest(steady.Values), report);
        AddDistribution(report, Distributions.Table(request, listed, chain.States, solution));
        report.Chart = () => Charts.Distribution(
            request.Subject.Title, request.States is { IsGiven: true, IsNone: false } ? listed : Counting.Below(chain.StateCount), index => chain.States[(int)index], index => steady.Values[index].ToWideDouble());
        return steady.Provenance;
    }

    private static Provenance SolveClasses<T>(MarkovChain<string, T> chain, Request request, Report report, TimeSpan build) where T : struct, IScalar<T>
    {
        long started = Stopwatch.GetTimestamp();
        using var longRun = new LongRun<T>(chain.Sparse(request.Work), request.Work);
        Solution<T>[] classes = [.. longRun.Closed.Select(longRun.Within)];
        Provenance worst = classes.MaxBy(solution => solution.Provenance.Roundings)!.Provenance with { Reason = Invariant($"The chain has {classes.Length:N0} closed classes, and each has its own distribution.") };
        report.Notes.Add("The long run depends on the start, so each closed class is solved on its own. --initial STATE gives the long run from a start.");
        report.Cover(worst.RelativeBound<T>());
        Distributions.Describe<T>(report, request, worst, report.RelativeErrorBound);
        report.Json.Nest("seconds", Distributions.Seconds(build, Stopwatch.GetElapsedTime(started)));

        // Each state's class, from 1, and its place in it; transient states have class 0.
        var places = new (int Class, int Rank)[chain.StateCount];
        for (int k = 0; k < classes.Length; k++)
        {
            foreach ((int rank, int state) in longRun.Members(longRun.Closed[k]).ToArray().Index())
                places[state] = (k + 1, rank);
        }

        Cell Probability(long index) => request.Printer.Number(classes[places[index].Class - 1], places[index].Rank);
        WideDouble Size(long index) => places[index].Class == 0 ? 0 : classes[places[index].Class - 1].Values[places[index].Rank].ToWideDouble();
        ILookup<int, long> listed = request.States.Pick(chain.StateCount, () => Counting.Below(chain.StateCount).Where(index => places[index].Class > 0), report).ToLookup(index => places[index].Class);
        int[] shown = [.. Enumerable.Range(1, classes.Length).Where(k => listed.Contains(k) || k <= request.States.Most)];
        report.Json.Add("closedClassCount", classes.Length);
        report.Json.Nest("classes", shown.Select(k => new Fields
        {
            { "class", k },
            { "stateCount", classes[k - 1].Values.Length },
            ("distribution", Distributions.Table(request, listed[k], index => chain.States[(int)index], Probability, Size)),
        }));
        report.Tables.Add(new(["class", "index", "state", "probability"], shown.SelectMany(k => listed[k].Select(index => new Cell[] { k, index, chain.States[(int)index], Probability(index) }))));
        report.Chart = () => Charts.Distribution(request.Subject.Title + ", each closed class on its own", Counting.Below(chain.StateCount), index => chain.States[(int)index], Size);
        return worst;
    }

    private static void AddMeasures(Report report, Request request, (string Name, Cell Value, string Meaning)[] measures)
    {
        var fields = new Fields();
        Array.ForEach(measures, measure => fields.Add(measure.Name, measure.Value));
        report.Json.Nest("measures", fields);
        if (measures.Length == 0)
            return;
        report.Tables.Add(new(["measure", "value", "meaning"], measures.Select(measure => new Cell[] { measure.Name, measure.Value, measure.Meaning })) { Optional = 1 });
        if (request.States.IsNone || (request.Subject.Model is not null && !request.States.IsGiven))
            report.Data = new(["measure", "value"], measures.Select(measure => new Cell[] { measure.Name, measure.Value }));
    }

    private static void AddDistribution(Report report, Table distribution)
    {
        report.Json.Nest("distribution", distribution);
        report.Data ??= distribution;
        if (distribution.Rows.Any())
            report.Tables.Add(distribution);
    }
}

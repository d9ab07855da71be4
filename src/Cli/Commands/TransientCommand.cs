using System.CommandLine;
using System.Diagnostics;

namespace MarkovSolver.Cli;

/// <summary>markov transient: the distribution, and the reward so far, at given times.</summary>
internal sealed class TransientCommand : ChainCommand
{
    private const int MaxTimes = 100_000;

    /// <summary>The most states that get a column each in a table over time, or a curve each in a plot.</summary>
    private const int MostCurves = 8;

    private readonly Option<string> time = OptionKit.Text("--time", "TIMES", "A time or a number of steps, or several as a list or a range such as 0:0.5:10");
    private readonly Option<string> initial = OptionKit.Text("--initial", "STATE", "The start: a state, a set, or pairs such as A=0.3,B=0.7; by default the file's own, or the first state");
    private readonly Option<string> reward = OptionKit.Text("--reward", "REWARD", "Reward rates: pairs such as A=1,B=-2, a file of them, a reward structure, or an expression such as n");

    public TransientCommand(Context context)
        : base(context, new("transient", "Find the distribution, and the accumulated reward, at given times"), SolverSettings.ForTime, "the distribution, or its course over several times") =>
        Complete([time, initial, reward], ["transient chain.csv --initial Up --time 10", "transient chain.csv --initial Up --time 0:1:20 --reward Up=1 --plot course.svg"], FiniteExample("--time 10 --reward n"));

    protected override Report Answer<T>(Request request)
    {
        (ParseResult parsed, Printer printer, var report) = (request.Parsed, request.Printer, new Report());
        parsed.Required(time);
        Rational[] times = [.. parsed.Values(time, MaxTimes)!.Distinct().Order()];
        if (times[0].Sign < 0)
            throw new UsageException($"--time is {times[0].ToShortString()}, but it must not be negative.");
        long started = Stopwatch.GetTimestamp();
        LabeledChain<T> file = request.Subject.Load<T>();
        (MarkovChain<string, T> chain, var text, TimeSpan build) = (file.Chain, new OldStateText<T>(file, request.Work), Stopwatch.GetElapsedTime(started));
        if (parsed.GetValue(initial) is null && file.InitialStates.Count != 1)
            report.Notes.Add($"No --initial was given, so the chain starts {(file.InitialStates.Count == 0 ? $"in its first state, {Typed.Quote(chain.States[0])}" : "in each of its initial states with equal probability")}.");
        T[] start = text.Distribution(initial.Name, parsed.GetValue(initial) ?? (file.InitialStates.Count > 0 ? "init" : "#0"));
        (T[] Rates, double Roundings)? earning = (parsed.GetValue(reward) ?? (file.Rewards.Count == 1 ? "1" : null)) is { } rates ? text.Reward(reward.Name, rates) : null;

        // Only the listed states are kept from each time, and the last time whole.
        List<Moment<T>> moments = [];
        (int[]? listed, Solution<T>? last) = (null, null);
        var evolution = new Evolution<T>(chain.Sparse(request.Work), chain.Kind, Direction.Forward, start, keepsIntegral: earning is not null, request.Work);
        foreach (Rational at in times)
        {
            evolution.AdvanceTo(at);
            Solution<T> now = last = evolution.Point.Plus(EntryCheck.InitialRoundings);
            listed ??= [.. request.States.Pick(chain.StateCount, () => StateSelection.AroundLargest(now.Values), report).Select(index => (int)index)];
            request.Work.CheckMemory((double)times.Length * listed.Length * Scalar.Bytes<T>(), "Listing so many states at so many times");
            Bounded<T>[] rewards = earning is var (vector, roundings) ? [now.Plus(roundings).Weigh(vector), evolution.Integral.Plus(EntryCheck.InitialRoundings + roundings).Weigh(vector)] : [];
            moments.Add(new(at, new(Indices.Gather(now.Values, listed), now.Provenance), rewards));
            report.Cover(rewards.Select(value => value.RelativeErrorBound).Append(now.RelativeBound(listed)).Max());
        }

        report.Heading.Add($"{request.Subject.Title}: {Subject.Size(chain)}{(times.Length == 1 ? $", at time {times[0].ToShortString()}" : "")}.");
        report.Json.Add("stateCount", chain.StateCount);
        Distributions.Describe<T>(report, request, last!.Provenance, moments.Max(moment => moment.Listed.Provenance.RelativeBound<T>()));
        report.Json.Nest("seconds", Distributions.Seconds(build, Stopwatch.GetElapsedTime(started) - build));
        AddTables(report, request, chain.States, listed!, moments);
        report.Chart = () => times.Length == 1
            ? Charts.Distribution($"{request.Subject.Title}, at time {times[0].ToShortString()}", Counting.Below(chain.StateCount), index => chain.States[(int)index], index => last.Values[index].ToWideDouble())
            : new LineChart(request.Subject.Title, chain.Kind == ChainKind.Dtmc ? "step" : "time", "probability", [.. Enumerable.Range(0, listed!.Length)
                .OrderByDescending(k => moments.Max(moment => moment.Listed.Values[k])).Take(MostCurves).Order()
                .Select(k => new Curve(chain.States[listed[k]], moments.Select(moment => (moment.Time.ToDouble(), moment.Listed.Values[k].ToWideDouble()))))])
            { LegendTitle = "state", PrefersLinear = !request.States.IsGiven };
        return report;
    }

    private static void AddTables<T>(Report report, Request request, IReadOnlyList<string> names, int[] listed, List<Moment<T>> moments) where T : struct, IScalar<T>
    {
        string[] rewardNames = moments[0].Rewards.Length > 0 ? ["expectedReward", "accumulatedReward"] : [];
        IEnumerable<Cell> Rewards(Moment<T> moment) => moment.Rewards.Select(request.Printer.Number);
        IEnumerable<Cell[]> Rows(Moment<T> moment) => listed.Select((state, k) => new Cell[] { state, names[state], request.Printer.Number(moment.Listed, k) });
        Fields Json(Moment<T> moment) =>
            [("time", Cell.Of(moment.Time)), .. rewardNames.Zip(Rewards(moment), (name, value) => (name, (object)value)), ("distribution", new Table(["index", "state", "probability"], Rows(moment)))];
        report.Json.AddRange(Json(moments[^1]));
        if (moments.Count > 1)
            report.Json.Nest("times", moments.Select(Json));

        var rewards = new Table(["time", .. rewardNames], moments.Select(moment => (Cell[])[Cell.Of(moment.Time), .. Rewards(moment)]));
        var everyState = new Table(["time", "index", "state", "probability"], moments.SelectMany(moment => Rows(moment).Select(row => (Cell[])[Cell.Of(moment.Time), .. row])));
        report.Data = listed.Length == 0 ? rewards : new([.. everyState.Columns, .. rewardNames], moments.SelectMany(moment => Rows(moment).Select(row => (Cell[])[Cell.Of(moment.Time), .. row, .. Rewards(moment)])));
        if (rewardNames.Length > 0)
            report.Tables.Add(rewards);
        if (listed.Length > 0)
        {
            report.Tables.Add(moments.Count == 1 ? new(["index", "state", "probability"], Rows(moments[0]))
                : listed.Length > MostCurves ? everyState
                : new(["time", .. listed.Select(state => names[state])], moments.Select(moment => (Cell[])[Cell.Of(moment.Time), .. Rows(moment).Select(row => row[^1])])));
        }
    }

    /// <summary>One time, with the probabilities of the listed states, and the reward rate then and the reward so far if there is one.</summary>
    private sealed record Moment<T>(Rational Time, Solution<T> Listed, Bounded<T>[] Rewards) where T : struct, IScalar<T>;
}

using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>markov transient: the distribution, and the reward so far, at given times.</summary>
internal sealed class TransientCommand : ChainCommand
{
    private const int MaxTimes = 100_000;

    private readonly Option<string> time = OptionKit.Text(
        "--time", "TIMES", "A time or a number of steps, or several as a list or a range such as 0:0.5:10; inf for the long run");

    private readonly Option<string> initial = OptionKit.Text(
        "--initial",
        "STATE",
        "The start: a state, a set, pairs such as A=0.3,B=0.7, or a cohort such as A=900,B=100; by default the file's own, "
        + "or the first state");

    private readonly RewardOptions rewardOptions = new("Reward rates");

    public TransientCommand(Context context)
        : base(
            context,
            new("transient", "Find the distribution, and the accumulated reward, at given times"),
            SolverSettings.ForTime,
            "the distribution, or its course over several times") =>
        Complete(
            [time, initial, .. rewardOptions.All],
            [
                "transient chain.csv --initial Up --time 10",
                "transient chain.csv --initial Up --time 0:1:20 --reward Up=1 --plot course.svg",
                "transient chain.csv --initial Well=900,Ill=100 --time 10,inf --reward cost:Ill=2400 --discount 3%",
            ],
            EndlessExample("--time 10 --reward n"));

    protected override Report Answer<T>(Request request)
    {
        ParseResult parsed = request.Parsed;
        if (!rewardOptions.IsDiscounted(parsed))
            parsed.Required(time);
        Rational[] times = parsed.Times(time, MaxTimes, mayBeEndless: true) ?? [Rational.PositiveInfinity];
        var loaded =
            new LoadedChain<T>(request, [(parsed.GetValue(initial), initial.Name), .. rewardOptions.Texts(parsed)]);
        var report = new Report();
        report.Heading.Add($"{loaded.Title}{(times.Length == 1 ? $", at time {times[0].Typed()}" : "")}.");
        report.Json.Add("stateCount", loaded.StateCount);

        Cohort start = loaded.Start(parsed.GetValue(initial) ?? DefaultStart(loaded, report));
        Reward[] rewards = rewardOptions.Read(parsed, loaded.Text);
        if (rewards.Length == 0 && loaded.File.RewardNames.Count == 1)
            rewards = [.. loaded.OwnRewards()];
        Rational discount = rewardOptions.Discount(parsed, loaded.Chain.Kind, rewards, report);
        new CourseReport<T>(request, loaded, start, report).Write(times, rewards, discount);
        return report;
    }

    private static string DefaultStart<T>(LoadedChain<T> loaded, Report report) where T : struct, IScalar<T>
    {
        const string Assumed = "No --initial was given, so the chain starts in ";
        if (loaded.File.InitialStates.Count == 0)
            report.Notes.Add($"{Assumed}its first state, {Typed.Quote(loaded.Name(0))}.");
        if (loaded.File.InitialStates.Count > 1)
            report.Notes.Add($"{Assumed}each of its initial states with equal probability.");
        return loaded.File.InitialStates.Count > 0 ? "init" : "#0";
    }
}

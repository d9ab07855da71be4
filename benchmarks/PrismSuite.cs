namespace MarkovSolver.Benchmarks;

/// <summary>Models from the PRISM benchmark suite, with no method flag.</summary>
internal static class PrismSuite
{
    private const string Value = "results.0.value";

    /// <summary>
    /// With the seconds that the best method of PRISM 4.10 took on one core of a like virtual machine, in a
    /// separate run.
    /// </summary>
    private static readonly Case[] Cases =
    [
        new("tandem", "c=255", 1.98),
        new("tandem", "c=511", 24.0),
        new("kanban", "t=3", 0.34),
        new("kanban", "t=4", 4.60),
        new("kanban", "t=5", null) { IsSlow = true },
        new("fms", "n=5", 1.75),
        new("fms", "n=6", 9.27),
        new("cluster", "N=64", 0.57),
        new("cluster", "N=128", 4.44),
    ];

    private static readonly string[] Columns =
    [
        "Model", "Method", "States", "Build", "Solve", "On one thread", "Release", "PRISM", .. Accuracy.Columns, "Peak memory",
    ];

    public static void SteadyStates(string folder)
    {
        List<Dictionary<string, string>> kept = Manual.KeptRows("prism");
        Case[] cases = Settings.Size(Cases, small: [new("tandem", "c=15", null), Cases[2]]);
        Manual.Table("prism", 2, Columns, cases.Select(each =>
            each.IsSlow && kept.Find(row => row["Model"] == each.Title) is { } earlier
                ? [each.Title + Manual.KeptMark, .. Columns.Skip(1).Select(column => earlier[column])]
                : SteadyRow(each, folder)));
    }

    /// <summary>A probability by a long horizon, on the workstation cluster.</summary>
    public static void BoundedUntil(string folder)
    {
        List<Dictionary<string, string>> kept = Manual.KeptRows("cluster");
        string[] columns = ["N", "Probability", "Time", "Release", "Speed-up", "Peak memory", "From the release", "Proven bound"];
        Manual.Table("cluster", 0, columns, Settings.Size<int[]>([64, 128], small: [4]).Select(size =>
        {
            string model = Path.Join(folder, "cluster.prism");
            string arguments = $"check '{model}' --const N={size} --property 'P=? [ F<=2000 !\"minimum\" ]' --format json";
            Run run = Command.Best(() => Command.Execute(Command.Markov, arguments), each => each.WallSeconds);
            Dictionary<string, string>? earlier = kept.Find(row => row["N"] == $"{size}");
            (double releaseSeconds, string distance) = earlier is null
                ? AgainstRelease(arguments, run)
                : (Manual.Seconds(earlier["Release"]), earlier["From the release"]);
            string mark = earlier is null ? "" : Manual.KeptMark;
            return (string[])
            [
                $"{size}",
                run.Number(Value).ToString(6),
                Manual.Time(run.WallSeconds),
                Manual.Time(releaseSeconds) + mark,
                Manual.Ratio(releaseSeconds / run.WallSeconds),
                Manual.Memory(run.PeakBytes),
                distance + mark,
                HorizonSuite.BoundOf(run, Value).ToString(2),
            ];
        }));
    }

    /// <summary>The release takes minutes, and so runs once. The two answers must agree to within their bounds.</summary>
    private static (double Seconds, string Distance) AgainstRelease(string arguments, Run own)
    {
        Run release = Command.Execute(Settings.Release, arguments);
        WideDouble distance = WideDouble.Abs((own.Number(Value) / release.Number(Value)) - 1);
        double releaseBound = HorizonSuite.BoundOf(release, Value).ToDouble();
        return (release.WallSeconds, new Accuracy(distance, HorizonSuite.BoundOf(own, Value), releaseBound).ErrorText);
    }

    private static string[] SteadyRow(Case each, string folder)
    {
        string solve = $"solve '{Path.Join(folder, each.Model)}.prism' --const {each.Constants}";
        Run run = Command.BestSolve(Command.Markov, solve);
        string method = run.Json.GetProperty("method").ToString();
        return
        [
            each.Title,
            method,
            $"{run.Json.GetProperty("stateCount").GetInt32():N0}",
            Manual.Time(run.Seconds("build")),
            Manual.Time(run.Seconds("solve")),
            Manual.Time(Command.BestSolve(Command.Markov, $"{solve} --threads 1").Seconds("solve")),
            Manual.Time(Command.BestSolve(Settings.Release, solve).Seconds("solve")),
            each.PrismSeconds is { } seconds ? Manual.Time(seconds) : "",
            method == "iterative" ? ErrorOfIteration(solve, run.Bound) : "",
            run.Bound.ToString(2),
            Manual.Memory(run.PeakBytes),
        ];
    }

    /// <summary>The worst probability, against a run whose own bound is a hundred times smaller.</summary>
    private static string ErrorOfIteration(string solve, WideDouble bound)
    {
        WideDouble[] found = Command.Distribution(Command.Markov, solve);
        WideDouble[] sharper = Command.Distribution(Command.Markov, $"{solve} --tolerance 1e-14");
        WideDouble worst = found.Zip(sharper, (value, truth) => WideDouble.Abs((value / truth) - 1)).Max();
        return new Accuracy(worst, bound, slack: 1e-14).ErrorText;
    }

    private sealed record Case(string Model, string Constants, double? PrismSeconds)
    {
        /// <summary>Whether a quick run keeps its row.</summary>
        public bool IsSlow { get; init; }

        public string Title => $"{Model}, {Constants}";
    }
}

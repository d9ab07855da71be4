namespace MarkovSolver.Benchmarks;

/// <summary>Models from the PRISM benchmark suite, with no method flag.</summary>
internal static class PrismSuite
{
    private const string Value = "results.0.value";

    private const string Throughput = "R{\"throughput\"}=? [ S ]";

    /// <summary>The closed network of three servers, whose states lie on a plane.</summary>
    private const string Plane = """
        ctmc
        const int N;
        module network
          first : [0..N] init N;
          second : [0..N];
          [] first > 0 -> 1 : (first' = first - 1) & (second' = second + 1);
          [] second > 0 -> 1.25 : (second' = second - 1);
          [] first + second < N -> 1.5 : (first' = first + 1);
        endmodule
        """;

    private static readonly Case[] Cases =
    [
        new("tandem", "c=255", "R=? [ S ]"),
        new("kanban", "t=4", Throughput),
        new("kanban", "t=5", Throughput),
        new("kanban", "t=6", Throughput) { IsSlow = true },
        new("kanban", "t=7", Throughput) { IsSlow = true, FitsRelease = false },
        new("fms", "n=6", "R{\"productivity\"}=? [ S ]"),
        new("cluster", "N=128", "S=? [ \"premium\" ]"),
        new("plane", "N=4470", "S=? [ first + second = 0 ]") { IsSlow = true },
    ];

    private static readonly string[] Columns =
    [
        "Model", "Method", "States", "Time", "Of that, building", "Peak memory", "Proven bound",
        "Release", "Its building", "Its memory", "Speed-up", "From the release",
    ];

    public static void SteadyStates(string folder)
    {
        List<Dictionary<string, string>> kept = Manual.KeptRows("prism");
        File.WriteAllText(Path.Join(Command.Scratch, "plane.prism"), Plane);
        Case[] cases = Settings.Size(Cases, small: [Cases[0] with { Constants = "c=15" }, Cases[1] with { Constants = "t=3" }]);
        Manual.Table("prism", 2, Columns, cases.Select(each =>
            each.IsSlow && kept.Find(row => row["Model"] == each.Title) is { } earlier
                ? [each.Title + Manual.KeptMark, .. Columns.Skip(1).Select(column => earlier[column])]
                : SteadyRow(each, each.Model == "plane" ? Command.Scratch : folder)));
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

    /// <summary>The release takes minutes, and so runs once.</summary>
    private static (double Seconds, string Distance) AgainstRelease(string arguments, Run own)
    {
        Run release = Command.Execute(Settings.Release, arguments);
        return (release.WallSeconds, Distance(own, release));
    }

    /// <summary>The two answers must agree to within their bounds.</summary>
    private static string Distance(Run own, Run release)
    {
        WideDouble distance = WideDouble.Abs((own.Number(Value) / release.Number(Value)) - 1);
        double releaseBound = HorizonSuite.BoundOf(release, Value).ToDouble();
        return new Accuracy(distance, HorizonSuite.BoundOf(own, Value), releaseBound).ErrorText;
    }

    private static string[] SteadyRow(Case each, string folder)
    {
        string arguments = $"check '{Path.Join(folder, each.Model)}.prism' --const {each.Constants} "
            + $"--property '{each.Property}' --max-states 50000000 --format json";
        Run Best(string program) => Command.Best(() => Command.Execute(program, arguments), run => run.WallSeconds);
        Run own = Best(Command.Markov);
        string[] beside = each.FitsRelease && Best(Settings.Release) is var release
            ?
            [
                Manual.Time(release.WallSeconds), Manual.Time(release.Seconds("build")), Manual.Memory(release.PeakBytes),
                Manual.Ratio(release.WallSeconds / own.WallSeconds), Distance(own, release),
            ]
            : ["not run", "", "", "", ""];
        return
        [
            each.Title,
            own.Json.GetProperty("results")[0].GetProperty("method").ToString(),
            $"{own.Json.GetProperty("stateCount").GetInt32():N0}",
            Manual.Time(own.WallSeconds),
            Manual.Time(own.Seconds("build")),
            Manual.Memory(own.PeakBytes),
            HorizonSuite.BoundOf(own, Value).ToString(2),
            .. beside,
        ];
    }

    private sealed record Case(string Model, string Constants, string Property)
    {
        /// <summary>Whether a quick run keeps its row.</summary>
        public bool IsSlow { get; init; }

        /// <summary>Whether the release can solve it in 24 GB.</summary>
        public bool FitsRelease { get; init; } = true;

        public string Title => $"{Model}, {Constants}";
    }
}

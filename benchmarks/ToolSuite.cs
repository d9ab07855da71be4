namespace MarkovSolver.Benchmarks;

/// <summary>Whole runs of the tool, from the start of the process to its end.</summary>
internal static class ToolSuite
{
    private static readonly string[] Commands =
    [
        "table1",
        "verify",
        "compare M/E2/c --servers 1:20 --rho 0.01:0.02:0.99 --measure meanWait --approximation all",
        "solve dm1 --rho 0.9 --m 1000 --digits 100",
        "solve mmc --lambda 99500 --mu 1 --servers 100000 --lead-time 0.001",
        "sweep mm1k --lambda 0.001:0.001:100 --mu 1 --capacity 99 --format csv",
        "sweep dm1 --rho 0.0001:0.0001:10 --m 99 --format csv",
        "classify mm1k --lambda 1 --mu 2 --capacity 9999999",
    ];

    public static void Run()
    {
        Manual.Table(
            "tool", 1, ["`markov`", "Time", "Peak memory"], Settings.Size(Commands, small: Commands[..1]).Select(WholeRun));

        // Short decimals, and the 17 digits that SciPy writes.
        IEnumerable<string[]> rows = Reading("3", CyclicNetwork.Plane)
            .Concat(Reading("17", [new(100, 97), new(1213, 970), new(1456, 970)]));
        Manual.Table("reading", 2, ["Format", "Digits a value", "Size", "Reading and assembling"], rows);
    }

    private static string[] WholeRun(string command)
    {
        Run run = Command.Best(() => Command.Execute(Command.Markov, command), each => each.WallSeconds);
        return [$"`{command}`", Manual.Time(run.WallSeconds), Manual.Memory(run.PeakBytes)];
    }

    private static IEnumerable<string[]> Reading(string digits, Rational[] rates)
    {
        MarkovChain<int, WideDouble> chain =
            new CyclicNetwork(Settings.Size(1412, small: 60), rates).Chain<WideDouble>();
        foreach (ExportFormat format in new[] { ExportFormat.MatrixMarket, ExportFormat.Tra })
        {
            string file = Command.Save(chain, format);
            long bytes = new FileInfo(file).Length;
            double Read() => Command.Execute(Command.Markov, $"solve {file} --states none --format json").Seconds("build");
            double seconds = Command.Best(Read, time => time);
            yield return [$"`{Path.GetExtension(file)}`", digits, Manual.Memory(bytes), $"{bytes / seconds / 1e6:0} MB/s"];
        }
    }
}

using System.Diagnostics;

namespace MarkovSolver.Benchmarks;

/// <summary>What the certificate costs and what it proves, beside the same tool without it and beside the release.</summary>
internal static class CertificateSuite
{
    private const string Uncertified = "--no-certificate";

    public static void Run()
    {
        string[] columns = ["Run", "Time", "Against the release", "Peak memory", .. Accuracy.Columns];
        Manual.Table("certificate", 2, ["Chain", .. columns], DirectRows());
        Manual.Table("queues", 2, ["`markov solve`", .. columns], QueueRows());

        int[] customers = Settings.Size<int[]>([13, 20, 27, 34, 41, 55], small: [27, 41]);
        string[] sizeColumns = ["States", "Library", "Its release", "Tool", "Its release", .. Accuracy.Columns];
        var release = new ReleasedLibrary();
        Manual.Table("sizes", 0, sizeColumns, customers.Select(count => SizeRow(KnownChain.Plane(count), release)));
    }

    /// <param name="title">What is solved.</param>
    /// <param name="measure">Runs an executable with some more arguments.</param>
    private static IEnumerable<string[]> ThreeWays(string title, Func<string, string, Result> measure)
    {
        Result release = measure(Settings.Release, "");
        string[] Row(string first, string name, Result result) =>
        [
            first,
            name,
            Manual.Time(result.Seconds),
            Manual.Ratio(result.Seconds / release.Seconds),
            Manual.Memory(result.PeakBytes!.Value),
            .. result.Accuracy.Cells,
        ];
        yield return Row(title, "**markov**", measure(Command.Markov, ""));
        yield return Row("", $"`{Uncertified}`", measure(Command.Markov, Uncertified));
        yield return Row("", "release", release);
    }

    private static IEnumerable<string[]> DirectRows()
    {
        Func<IEnumerable<string[]>>[] cases =
        [
            () => StationaryRows(KnownChain.Plane(Settings.Size(1412, small: 60))),
            () => StationaryRows(KnownChain.Space(Settings.Size(70, small: 12))),
            () => StationaryRows(KnownChain.Dense(Settings.Size(3000, small: 200))),
            () => PassageRows(KnownChain.Plane(Settings.Size(700, small: 60))),
        ];
        return cases.SelectMany(rows => rows());
    }

    private static IEnumerable<string[]> StationaryRows(KnownChain known)
    {
        string file = Command.Save(known.Chain);
        return ThreeWays(known.Title, (program, more) => Result.OfTool(program, $"solve {file} {more}", known.Weights));
    }

    /// <summary>
    /// In the last state all are at the first server, whose rate is 1, and it leads to the state before. So Kac's lemma
    /// gives the mean time back from there.
    /// </summary>
    private static IEnumerable<string[]> PassageRows(KnownChain known)
    {
        string file = Command.Save(known.Chain, ExportFormat.Tra);
        int last = known.Weights.Length - 1;
        Quad truth = (Summation<Quad>.Of(known.Weights) / known.Weights[last]) - Quad.One;
        return ThreeWays($"{known.Title}, passage", (program, more) =>
        {
            Run run = Command.BestSolve(program, $"passage {file} --kind ctmc --target {last} --initial {last - 1} {more}");
            return new(
                run.Seconds("solve"), run.PeakBytes, new(Accuracy.ErrorOf(run.Number("initial.meanTime"), truth), run.Bound));
        });
    }

    private static IEnumerable<string[]> QueueRows()
    {
        int million = Settings.Size(1_000_000, small: 2000);
        int most = 10 * million;
        (string Arguments, string Measure, Quad Truth)[] cases =
        [
            ($"dm1 --rho 0.9 --m {million}", "rejectionProbability", Queues.DM1Tail(0.9, million)),
            ($"dm1 --rho 1.1 --m {million}", "emptyProbability", Queues.DM1Tail(1.1, million)),
            ($"dm1 --rho 0.9 --m {most}", "rejectionProbability", Queues.DM1Tail(0.9, most)),
            ($"mm1k --lambda 0.9 --mu 1 --capacity {most}", "blockingProbability", Queues.MM1KLoss(0.9, most)),
        ];
        return cases.SelectMany(queue => ThreeWays($"`{queue.Arguments}`", (program, more) =>
        {
            Run run = Command.BestSolve(program, $"solve {queue.Arguments} {more}");
            WideDouble error = Accuracy.ErrorOf(run.Number($"measures.{queue.Measure}"), queue.Truth);
            return new(run.Seconds("build") + run.Seconds("solve"), run.PeakBytes, new(error, run.Bound));
        }));
    }

    private static string[] SizeRow(KnownChain known, ReleasedLibrary release)
    {
        string solve = $"solve {Command.Save(known.Chain)}";
        Result tool = Result.OfTool(Command.Markov, solve, known.Weights);
        return
        [
            $"{known.Weights.Length:N0}",
            Manual.Time(Warm(() => known.Chain.Stationary())),
            Manual.Time(Warm(release.Stationary(known.Chain))),
            Manual.Time(tool.Seconds),
            Manual.Time(Command.BestSolve(Settings.Release, solve).Seconds("solve")),
            .. tool.Accuracy.Cells,
        ];
    }

    /// <summary>The quickest call within a second, by which time .NET has optimised its code.</summary>
    private static double Warm(Action solve)
    {
        double best = double.PositiveInfinity;
        long begun = Stopwatch.GetTimestamp();
        while (Stopwatch.GetElapsedTime(begun).TotalSeconds < 1)
        {
            long started = Stopwatch.GetTimestamp();
            solve();
            best = Math.Min(best, Stopwatch.GetElapsedTime(started).TotalSeconds);
        }

        return best;
    }
}

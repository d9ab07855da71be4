using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace MarkovSolver.Benchmarks;

/// <summary>One run of another process.</summary>
internal sealed record Run(string Output, string? Failure, double WallSeconds, double PeakBytes)
{
    public JsonElement Json => JsonDocument.Parse(Output).RootElement;

    /// <summary>The tool's bound for all its numbers.</summary>
    public WideDouble Bound => Number("relativeErrorBound");

    /// <summary>One of the times that the tool reports.</summary>
    public double Seconds(string part) => Number($"seconds.{part}").ToDouble();

    /// <summary>The number at a path such as results.0.value.</summary>
    public WideDouble Number(string path) => Find(path) ?? throw new InvalidOperationException($"There is no {path} in {Output}");

    public WideDouble? Find(string path)
    {
        JsonElement element = Json;
        foreach (string step in path.Split('.'))
        {
            if (int.TryParse(step, out int index))
                element = element[index];
            else if (!element.TryGetProperty(step, out element))
                return null;
        }

        return WideDouble.Parse(element.ToString());
    }
}

/// <summary>Runs the tool, the release and the peers, each in a fresh process.</summary>
internal static partial class Command
{
    public const string Scratch = "artifacts/benchmarks";

    public static string Markov => Path.Join(AppContext.BaseDirectory, "markov");

    /// <summary>A command that may fail.</summary>
    public static Run Attempt(string program, string arguments)
    {
        string peakFile = Path.Join(Scratch, "peak");
        IEnumerable<string> words = Word().Matches(arguments).Select(word => word.Value.Trim('\''));
        var start = new ProcessStartInfo("/usr/bin/time", ["--quiet", "-f", "%M", "-o", peakFile, program, .. words])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        long started = Stopwatch.GetTimestamp();
        using Process process = Process.Start(start)!;
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        double kilobytes = double.Parse(File.ReadAllText(peakFile), CultureInfo.InvariantCulture);
        return new(output, process.ExitCode == 0 ? null : error.Result, seconds, 1024 * kilobytes);
    }

    /// <summary>The arguments are split at spaces, except between single quotes.</summary>
    public static Run Execute(string program, string arguments)
    {
        Run run = Attempt(program, arguments);
        return run.Failure is null ? run : throw new InvalidOperationException($"'{program} {arguments}' failed: {run.Failure}");
    }

    /// <summary>The quickest of five, or of fewer if they take over ten seconds; in a quick run, over four.</summary>
    public static TRun Best<TRun>(Func<TRun> run, Func<TRun, double> seconds)
    {
        int mostRuns = Settings.Size(5, small: 1);
        double mostSeconds = Settings.IsQuick ? 4 : 10;
        long started = Stopwatch.GetTimestamp();
        List<TRun> runs = [run()];
        while (runs.Count < mostRuns && Stopwatch.GetElapsedTime(started).TotalSeconds < mostSeconds)
            runs.Add(run());
        return runs.MinBy(seconds)!;
    }

    /// <summary>The run with the least time for solving.</summary>
    public static Run BestSolve(string program, string arguments) =>
        Best(() => Execute(program, $"{arguments} --states none --format json"), run => run.Seconds("solve"));

    /// <summary>Every probability that a solve finds.</summary>
    public static WideDouble[] Distribution(string program, string arguments)
    {
        string[] lines = Execute(program, $"{arguments} --states all --format csv").Output.Split('\n');
        return [.. lines[1..^1].Select(line => WideDouble.Parse(line[(line.LastIndexOf(',') + 1)..]))];
    }

    public static string Save(MarkovChain<int, WideDouble> chain, ExportFormat format = ExportFormat.MatrixMarket)
    {
        string path = Path.Join(Scratch, format == ExportFormat.Tra ? "chain.tra" : "chain.mtx");
        using var writer = new StreamWriter(path);
        ChainFile.Write(chain, writer, format);
        return path;
    }

    [GeneratedRegex("'[^']*'|[^ ]+")]
    private static partial Regex Word();
}

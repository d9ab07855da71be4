using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;

namespace MarkovSolver.Benchmarks;

/// <summary>A solver's figures. The library has no process, and so no peak, of its own.</summary>
internal sealed record Result(double Seconds, double? PeakBytes, Accuracy Accuracy)
{
    /// <summary>A solve by the tool, in a fresh process.</summary>
    public static Result OfTool(string program, string arguments, Quad[] weights)
    {
        Run run = Command.BestSolve(program, arguments);
        WideDouble[] found = Command.Distribution(program, arguments);
        return new(run.Seconds("solve"), run.PeakBytes, Accuracy.OfDistribution(found, run.Bound, weights));
    }
}

/// <summary>The rows of one chain in a table of the tool, the library and their peers.</summary>
internal sealed class Comparison
{
    private readonly KnownChain known;
    private readonly List<Dictionary<string, string>> keptRows;
    private readonly Result own;

    public Comparison(string table, KnownChain known)
    {
        this.known = known;
        keptRows = Manual.KeptRows(table).FindAll(row => row["Chain"] == known.Title);
        File = Command.Save(known.Chain);
        own = Result.OfTool(Command.Markov, $"solve {File}", known.Weights);
    }

    public static string[] Columns => ["Chain", "Solver", "Time", "Against markov", "Peak memory", .. Accuracy.Columns];

    /// <summary>The generator.</summary>
    public string File { get; }

    /// <summary>The solvers whose rows a quick run may keep.</summary>
    public IEnumerable<string> KeptNames => keptRows.Select(row => row["Solver"]);

    public string[][] OwnRows() => [[known.Title, .. Row("**markov**", own)[1..]], Row("**library**", Library())];

    /// <summary>
    /// A peer gets a file to write its weights to, as raw doubles, and prints the seconds that its solver took.
    /// </summary>
    public static (double Seconds, double PeakBytes) RunPeer(string program, string arguments)
    {
        Run run = Command.Execute(program, $"{arguments} {Command.Scratch}/weights");
        return (double.Parse(run.Output, CultureInfo.InvariantCulture), run.PeakBytes);
    }

    /// <summary>The row of a peer.</summary>
    /// <param name="name">Its name in the table.</param>
    /// <param name="program">Its executable.</param>
    /// <param name="arguments">All but the file for its weights.</param>
    /// <param name="isSlow">Whether a quick run keeps its row.</param>
    /// <param name="mustBeRight">Whether the problem is one that it should get right.</param>
    public string[] Peer(string name, string program, string arguments, bool isSlow, bool mustBeRight = false)
    {
        if (isSlow && keptRows.Find(row => row["Solver"] == name) is { } kept)
        {
            string against = Against(Manual.Seconds(kept["Time"]));
            return ["", name + Manual.KeptMark, kept["Time"], against, kept["Peak memory"], kept["Measured error"], "none"];
        }

        (double seconds, double peakBytes) = Command.Best(() => RunPeer(program, arguments), run => run.Seconds);
        byte[] raw = System.IO.File.ReadAllBytes($"{Command.Scratch}/weights");
        var accuracy = Accuracy.OfWeights(MemoryMarshal.Cast<byte, double>(raw).ToArray(), known.Weights);
        if (mustBeRight)
            accuracy.RequireRight(name);
        return Row(name, new(seconds, peakBytes, accuracy));
    }

    /// <summary>In this process, whose code is compiled already, as it is in a program that solves more than one chain.</summary>
    private Result Library()
    {
        (double Seconds, StateDistribution<int, WideDouble> Steady) Solve()
        {
            GC.Collect();
            long started = Stopwatch.GetTimestamp();
            StateDistribution<int, WideDouble> steady = known.Chain.Stationary();
            return (Stopwatch.GetElapsedTime(started).TotalSeconds, steady);
        }

        (double seconds, StateDistribution<int, WideDouble> best) = Command.Best(Solve, run => run.Seconds);
        return new(seconds, null, Accuracy.OfDistribution(best.Probabilities, best.RelativeErrorBound, known.Weights));
    }

    private string[] Row(string name, Result result)
    {
        string[] costs = result.PeakBytes is { } bytes
            ? [Against(result.Seconds), Manual.Memory(bytes)]
            : [Manual.Ratio(result.Seconds / own.Seconds), ""];
        return ["", name, Manual.Time(result.Seconds), .. costs, .. result.Accuracy.Cells];
    }

    /// <summary>A peer that is quicker than the tool says so.</summary>
    private string Against(double seconds) => Manual.Ratio(seconds / own.Seconds) + (seconds < own.Seconds ? ", wins" : "");
}

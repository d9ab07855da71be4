using System.Diagnostics;
using System.Globalization;

namespace MarkovSolver.Benchmarks;

/// <summary>The binary beside the portable tool and the release, and the Python package beside SciPy.</summary>
internal static class NativeSuite
{
    private const string Binary = "artifacts/markov";
    private const string Python = "artifacts/python/bin/python";

    public static void Run()
    {
        MarkovChain<int, WideDouble> plane =
            new CyclicNetwork(Settings.Size(1412, small: 60), CyclicNetwork.Plane).Chain<WideDouble>();
        string file = Command.Save(plane);
        string[] commands =
        [
            "table1",
            "check examples/mm1k.sm examples/mm1k.props --const K=20",
            $"solve {file} --states none",
        ];
        string[] columns = ["`markov`", "Binary", "Portable tool", "Release", "Binary against the release"];
        Manual.Table("native", 1, columns, commands.Select(command => WholeRuns(command, file)));
        Manual.Table(
            "python", 1, ["Chain", "`markovsolver.stationary`", "Its bound", "The .NET library", "SciPy, without a bound"],
            [
                Calls("10 states, dense", "small", ""),
                Calls($"{plane.StateCount:N0} states, plane, CSR", $"large {file}", Manual.Time(LibrarySeconds(plane))),
            ]);
    }

    private static string[] WholeRuns(string command, string file)
    {
        double Seconds(string program) =>
            Command.Best(() => Command.Execute(program, command), run => run.WallSeconds).WallSeconds;
        double[] seconds = [Seconds(Binary), Seconds(Command.Markov), Seconds(Settings.Release)];
        string shown = command.Replace(file, "plane.mtx", StringComparison.Ordinal);
        return [$"`{shown}`", .. seconds.Select(Manual.Time), Manual.Ratio(seconds[2] / seconds[0]) + " as fast"];
    }

    private static string[] Calls(string chain, string arguments, string library)
    {
        string output = Command.Execute(Python, "benchmarks/peers/python_calls.py " + arguments).Output;
        double[] found = [.. output.Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
        return [chain, Manual.Time(found[0]), ((WideDouble)found[2]).ToString(2), library, Manual.Time(found[1])];
    }

    /// <summary>From the same compressed rows to the distribution.</summary>
    private static double LibrarySeconds(MarkovChain<int, WideDouble> chain)
    {
        SparseMatrix<WideDouble> matrix = chain.Sparse(new Work());
        int[] columns = matrix.Pattern.Columns[..matrix.Pattern.EntryCount];
        double[] rates = [.. matrix.Values.Take(columns.Length).Select(rate => rate.ToDouble())];
        double Solve()
        {
            long started = Stopwatch.GetTimestamp();
            ChainMatrix.Sparse(matrix.Pattern.RowStart, columns, rates).ToChain<WideDouble>(null, new() { Kind = ChainKind.Ctmc })
                .Chain.Stationary();
            return Stopwatch.GetElapsedTime(started).TotalSeconds;
        }

        return Command.Best(Solve, seconds => seconds);
    }
}

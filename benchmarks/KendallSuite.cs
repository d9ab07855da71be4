using System.Diagnostics;
using System.Globalization;

namespace MarkovSolver.Benchmarks;

/// <summary>Queues in Kendall's notation, and the level engine beside logarithmic reduction in NumPy.</summary>
internal static class KendallSuite
{
    public static void Run()
    {
        int[] servers = Settings.IsSmall ? [3] : [10, 19];
        string[] columns = ["queue", "phases", "NumPy, R without a bound", "markov, mean wait with its bound", "ratio", "bound"];
        Manual.Table("levels", 1, columns, servers.Select(BesideNumPy));
        Manual.Write("levels-kernel", Settings.Kernel);

        int scale = Settings.Size(1000, small: 10);
        string[] commands =
        [
            $"solve E2/E4/{servers[0]} --rho 0.9",
            $"solve E2/E4/{servers[^1]} --rho 0.9",
            $"solve E2/H2/4/{scale} --rho 0.9 --service-scv 4",
            $"solve E2/H2/4/{10 * scale} --rho 0.9 --service-scv 4",
            $"solve E2/H2/4/{100 * scale} --rho 0.9 --service-scv 4",
            $"solve M/D/{scale} --rho 0.95",
            "sweep E2/E2/c --servers 1:10 --rho 0.5:0.05:0.95",
        ];
        Manual.Table("kendall", 1, ["command", "time", "peak memory"], commands.Select(Whole));
    }

    private static string[] Whole(string command)
    {
        Run run = Command.Best(() => Command.Execute(Command.Markov, command + " --format json"), run => run.WallSeconds);
        return [$"`{command}`", Manual.Time(run.WallSeconds), Manual.Memory(run.PeakBytes)];
    }

    private static string[] BesideNumPy(int servers)
    {
        string output = Command.Execute("/usr/bin/python3", $"benchmarks/peers/log_reduction.py 2 4 {servers} 0.9").Output;
        double[] peer = [.. output.Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
        ModelDeclaration model = BuiltInModels.Get($"E2/E4/{servers}");
        var given = new ModelArguments { ["rho"] = 0.9 };
        (double Seconds, WideDouble Bound) Solve()
        {
            long started = Stopwatch.GetTimestamp();
            WideDouble bound = model.Solve(given, ["meanWait"])["meanWait"].RelativeErrorBound;
            return (Stopwatch.GetElapsedTime(started).TotalSeconds, bound);
        }

        (double seconds, WideDouble bound) = Command.Best(Solve, run => run.Seconds);

        // The levels fall by a ratio η = A*(s) with S*(−s/c) = 1/η, for the transforms of a gap and of a service.
        double decay = 4 * (1 - Math.Pow(peer[1], 0.25));
        if (Math.Abs(Math.Pow(1 + (decay / 1.8), -2) - peer[1]) > 1e-9)
            throw new InvalidOperationException("NumPy's R does not have the decay rate of the queue.");
        int phases = (servers + 1) * (servers + 2) * (servers + 3) / 3;
        string ratio = Manual.Ratio(seconds / peer[0]);
        return [model.Name, $"{phases:N0}", Manual.Time(peer[0]), Manual.Time(seconds), ratio, bound.ToString(2)];
    }
}

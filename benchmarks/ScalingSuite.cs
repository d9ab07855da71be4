using MarkovSolver.Cli;

namespace MarkovSolver.Benchmarks;

/// <summary>The table and the log–log plots of <see cref="ScalingBenchmarks"/>.</summary>
internal static class ScalingSuite
{
    private const string Own = nameof(ScalingBenchmarks.Markov);

    private static readonly (string Method, string Name)[] Solvers =
    [
        (Own, "MarkovSolver"),
        (nameof(ScalingBenchmarks.Lu), "Math.NET LU"),
        (nameof(ScalingBenchmarks.BiCGStab), "Math.NET BiCGStab"),
    ];

    public static void Run()
    {
        Timing[] timings = Harness.Measure<ScalingBenchmarks>(iterations: Settings.Size(5, small: 2));
        IEnumerable<string[]> rows = timings.GroupBy(timing => (timing.Model, timing.Size))
            .OrderBy(queue => queue.Key)
            .Select(queue => Row(queue.Key.Model, queue.Key.Size, [.. queue]));
        string[] columns = ["Model", "m or K", "Loss", "Proven bound", .. Solvers.Select(solver => solver.Name)];
        Manual.Table("scaling", 1, columns, rows);

        Plot(timings, "dm1", "D/M/1;m at ρ = 0.9", "m");
        Plot(timings, "mm1k", "M/M/1/K at ρ = 0.9", "K");
    }

    private static string[] Row(string model, int size, Timing[] timings)
    {
        Quad truth = model == "mm1k" ? Queues.MM1KLoss(0.9, size) : Queues.DM1Tail(0.9, size);
        var benchmarks = new ScalingBenchmarks();
        Estimate<WideDouble> loss = benchmarks.Markov(model, size);
        var own = new Accuracy(Accuracy.ErrorOf(loss.Value, truth), loss.RelativeErrorBound);

        Accuracy OfPeer(string method)
        {
            double found =
                method == nameof(benchmarks.Lu) ? benchmarks.Lu(model, size) : benchmarks.BiCGStab(model, size);
            return new(double.IsFinite(found) ? Accuracy.ErrorOf(found, truth) : (WideDouble?)null, bound: null);
        }

        string Cell(string method)
        {
            if (Array.Find(timings, each => each.Method == method) is not { } timing)
                return "";
            Accuracy accuracy = method == Own ? own : OfPeer(method);
            return $"{Manual.Time(timing.Seconds)}, {Manual.Memory(timing.Bytes)}, {accuracy.ErrorText}";
        }

        return [$"`{model}`", $"{size:N0}", truth.ToString(2), own.BoundText, .. Solvers.Select(solver => Cell(solver.Method))];
    }

    private static void Plot(Timing[] timings, string model, string title, string axis)
    {
        void Draw(string name, string label, Func<Timing, double> value)
        {
            IEnumerable<(double, WideDouble)> Points(string method) =>
                from timing in timings
                where timing.Model == model && timing.Method == method
                orderby timing.Size
                select ((double)timing.Size, (WideDouble)value(timing));
            Curve[] curves = [.. Solvers.Select(solver => new Curve(solver.Name, Points(solver.Method)))];
            string folder = Settings.Size("docs/images", small: Command.Scratch);
            File.WriteAllText(
                $"{folder}/{model}-{name}.svg", new LineChart(title, axis, label, curves).ToSvg(isLogarithmic: true));
        }

        Draw("time", "seconds to build and solve", timing => timing.Seconds);
        Draw("memory", "bytes allocated", timing => timing.Bytes);
    }
}

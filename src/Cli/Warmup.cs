namespace MarkovSolver.Cli;

/// <summary>
/// Compiling the solvers takes the runtime about a quarter of a second, as long as solving 100,000 states. Starting up and
/// reading a file keep only one core busy, so another solves a toy problem meanwhile, in each way that the real one may need.
/// Its answers are thrown away. The native binary has nothing to compile, and does without.
/// </summary>
internal static class Warmup
{
    private const long WorthBytes = 1 << 15;

    /// <summary>A smaller grid would be too cheap for the vector kernels, which are what takes longest to compile.</summary>
    private const int Side = 24;

    /// <summary>Judges by the raw arguments, so that it can start before they are parsed.</summary>
    public static void StartFor(string[] arguments)
    {
        bool isOrdinary = !Array.Exists(arguments, word => word is "--exact" or "--digits" or "--threads");
        bool isCompiledAsItRuns = System.Runtime.CompilerServices.RuntimeFeature.IsDynamicCodeCompiled;
        if (isCompiledAsItRuns && Environment.ProcessorCount > 1 && isOrdinary && For(arguments) is { } toy)
            new Thread(() => Run(toy)) { IsBackground = true }.Start();
    }

    public static Action? For(string[] arguments) => arguments switch
    {
        ["solve" or "passage" or "sensitivity" or "check", var path, ..] when MayBeLarge(path, arguments) => SolveGrids,
        ["solve", var name, ..] => () => SolveExample(name),
        _ => null,
    };

    private static bool MayBeLarge(string path, string[] arguments)
    {
        if (path == "-")
            return true;
        return File.Exists(path) && (new FileInfo(path).Length > WorthBytes || Array.IndexOf(arguments, "--const") > 0);
    }

    private static void Run(Action toy)
    {
        try
        {
            toy();
        }
        catch (OutOfMemoryException)
        {
            // The real work has taken the memory, and says so itself if it runs short.
        }
    }

    private static void SolveExample(string name)
    {
        if (BuiltInModels.All.FirstOrDefault(model => model.Name == name) is not { } declaration)
            return;
        declaration.Create(declaration.ExampleArguments).Solve();

        // A long queue is summed on the thread pool, which is slow to start.
        Parallel.For(0, 2, _ => { });
    }

    private static void SolveGrids()
    {
        var options = new SolverOptions { Threads = 1 };
        Grid(2).Stationary(options with { Method = SolverMethod.Banded });
        Grid(1e60).Stationary(options with { Method = SolverMethod.Sparse });
        Grid(2).Stationary(options with { Method = SolverMethod.Iterative });
        Grid(2).Stationary(options with { Method = SolverMethod.Dense });
    }

    internal static MarkovChain<int, WideDouble> Grid(double drift)
    {
        const int States = Side * Side;
        List<(int, int, double)> moves = [];
        for (int state = 0; state < States; state++)
        {
            foreach (int step in (ReadOnlySpan<int>)[-Side, -1, 1, Side])
            {
                if (state + step is >= 0 and < States)
                    moves.Add((state, state + step, step < 0 ? drift : 1));
            }
        }

        return Ctmc.FromTriplets(States, moves);
    }
}

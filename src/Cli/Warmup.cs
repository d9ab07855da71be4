namespace MarkovSolver.Cli;

/// <summary>
/// Compiling the solvers takes the runtime about a quarter of a second, as long as solving 100,000 states. Starting up and reading a file keep only one core busy,
/// so another solves a toy problem meanwhile, in each way that the real one may need. Its answers are thrown away.
/// </summary>
internal static class Warmup
{
    private const long WorthBytes = 1 << 15;
    private const int Side = 24;

    /// <summary>Judges by the raw arguments, so that it can start before they are parsed.</summary>
    public static void StartFor(string[] arguments)
    {
        if (Environment.ProcessorCount > 1 && !Array.Exists(arguments, word => word is "--exact" or "--digits" or "--threads") && For(arguments) is { } toy)
            new Thread(() => Run(toy)) { IsBackground = true }.Start();
    }

    public static Action? For(string[] arguments) => arguments switch
    {
        ["solve" or "passage" or "sensitivity" or "check", var path, ..]
            when path == "-" || (File.Exists(path) && (new FileInfo(path).Length > WorthBytes || Array.IndexOf(arguments, "--const") > 0)) => SolveGrids,
        ["solve", var name, ..] => () => SolveExample(name),
        _ => null,
    };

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
        if (ModelDeclaration.All.FirstOrDefault(model => model.Name == name) is not { } declaration)
            return;
        declaration.Create(declaration.ExampleArguments).Solve();

        // A long queue is summed on the thread pool, which is slow to start.
        Parallel.For(0, 2, _ => { });
    }

    private static void SolveGrids()
    {
        var options = new SolverOptions { Threads = 1, UseDoubleKernels = true };
        Grid(2).Stationary(options with { Method = SolverMethod.Banded });
        Grid(1e60).Stationary(options with { Method = SolverMethod.Sparse });
        Grid(2).Stationary(options with { Method = SolverMethod.Iterative });
        Grid(2).Stationary(options with { Method = SolverMethod.Dense });
    }

    private static MarkovChain<int, WideDouble> Grid(double drift) => Ctmc.FromTriplets(Side * Side, Enumerable.Range(0, Side * Side).SelectMany(state =>
        ((int[])[-Side, -1, 1, Side]).Where(step => state + step is >= 0 and < Side * Side).Select(step => (state, state + step, step < 0 ? drift : 1))));
}

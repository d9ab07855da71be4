namespace MarkovSolver.Benchmarks;

/// <summary>What the command line and benchmarks/run have chosen.</summary>
internal static class Settings
{
    /// <summary>Whether to repeat less, and to keep the slowest figures that are on the page.</summary>
    public static bool IsQuick { get; set; }

    /// <summary>Whether to try small sizes, and leave the page alone.</summary>
    public static bool IsSmall { get; set; }

    /// <summary>The executable of the release that the tool is compared with.</summary>
    public static string Release => Variable("MARKOV_RELEASE");

    /// <summary>A sentence on the peers' BLAS.</summary>
    public static string Kernel
    {
        get
        {
            string running = Variable("BLAS_KERNEL");
            string own = Variable("BLAS_OWN_KERNEL");
            string choice = running == own ? "which was its own choice" : $"in place of its own choice of {own}";
            return $"OpenBLAS ran its {running} kernel, {choice}.";
        }
    }

    public static T Size<T>(T full, T small) => IsSmall ? small : full;

    private static string Variable(string name) =>
        Environment.GetEnvironmentVariable(name)
            ?? throw new InvalidOperationException($"{name} is not set. Use benchmarks/run.");
}

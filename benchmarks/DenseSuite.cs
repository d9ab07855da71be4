namespace MarkovSolver.Benchmarks;

/// <summary>A dense chain beside LAPACK.</summary>
internal static class DenseSuite
{
    public static void Run()
    {
        var comparison = new Comparison("dense", KnownChain.Dense(Settings.Size(3000, small: 200)));
        string arguments = $"benchmarks/peers/scipy_solve.py lapack {comparison.File}";
        string[] lapack = comparison.Peer("SciPy, LAPACK", "/usr/bin/python3", arguments, isSlow: false, mustBeRight: true);
        Manual.Table("dense", 2, Comparison.Columns, [.. comparison.OwnRows(), lapack]);
        Manual.Write("dense-kernel", Settings.Kernel);
    }
}

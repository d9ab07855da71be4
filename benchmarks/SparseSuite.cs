namespace MarkovSolver.Benchmarks;

/// <summary>Cyclic networks, beside the sparse direct solvers and the Markov chain packages.</summary>
internal static class SparseSuite
{
    private const string Table = "peers";
    private const string Mumps = Command.Scratch + "/mumps";
    private const string Octave = "--quiet benchmarks/peers/octave_solve.m";

    /// <summary>The packages work on dense matrices, and so stop at this many states.</summary>
    private const int MostForPackages = 5000;

    /// <summary>The values of ICNTL(7) that Debian's build has.</summary>
    private static readonly Dictionary<string, int> Orderings = new()
    {
        ["MUMPS, AMD"] = 0,
        ["MUMPS, AMF"] = 2,
        ["MUMPS, SCOTCH"] = 3,
        ["MUMPS, PORD"] = 4,
    };

    public static void Run()
    {
        Command.Execute("gcc", $"-O2 -o {Mumps} benchmarks/peers/mumps.c -ldmumps_seq");
        Manual.Table(Table, 2, Comparison.Columns, AllRows());
        Manual.Write("peers-kernel", Settings.Kernel);
    }

    private static IEnumerable<string[]> AllRows()
    {
        IEnumerable<KnownChain> Chains(bool isShuffled)
        {
            if (!isShuffled)
                yield return KnownChain.Plane(60);
            foreach (int customers in Settings.Size<int[]>([700, 1412], small: []))
                yield return KnownChain.Plane(customers, isShuffled);
            yield return KnownChain.Space(Settings.Size(70, small: 8), isShuffled);
        }

        return from isShuffled in (bool[])[false, true]
               from known in Chains(isShuffled)
               from row in Rows(known, isShuffled)
               select row;
    }

    private static IEnumerable<string[]> Rows(KnownChain known, bool isShuffled)
    {
        var comparison = new Comparison(Table, known);
        foreach (string[] row in comparison.OwnRows())
            yield return row;

        string file = comparison.File;
        string mumps = comparison.KeptNames.FirstOrDefault(Orderings.ContainsKey)
            ?? Orderings.MinBy(ordering => Comparison.RunPeer(Mumps, $"{file} 0 {ordering.Value}").Seconds).Key;
        yield return comparison.Peer(mumps, Mumps, $"{file} 0 {Orderings[mumps]}", isSlow: isShuffled);
        if (isShuffled)
            yield break;

        // Even a quick run checks MUMPS on a chain with large fronts, which are those that go through BLAS.
        int states = known.Weights.Length;
        int likeliest = Array.IndexOf(known.Weights, known.Weights.Max());
        string pinned = $"{file} {likeliest} {Orderings[mumps]}";
        yield return comparison.Peer("MUMPS, likeliest state pinned", Mumps, pinned, isSlow: states > 100_000, mustBeRight: true);

        bool isLarge = states > MostForPackages;
        yield return comparison.Peer(
            "SciPy, SuperLU", "/usr/bin/python3", $"benchmarks/peers/scipy_solve.py superlu {file}", isLarge);
        yield return comparison.Peer("Octave, UMFPACK", "octave", $"{Octave} umfpack {file}", isLarge);
        if (isLarge)
            yield break;
        yield return comparison.Peer("Octave, queueing", "octave", $"{Octave} queueing {file}", isSlow: true);
        yield return comparison.Peer("R, markovchain", "Rscript", $"benchmarks/peers/markovchain.R {file}", isSlow: true);
    }
}

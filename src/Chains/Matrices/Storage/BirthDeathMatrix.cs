using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>The rates of a birth–death chain, stored as runs of equal links, so that constant rates take no memory.</summary>
internal sealed class BirthDeathMatrix<T> : TransitionMatrix<T> where T : struct, IScalar<T>
{
    private const string Stage = "Building the chain";

    private BirthDeathMatrix(int stateCount, IReadOnlyList<Run> runs, double entryRoundings)
    {
        StateCount = stateCount;
        Runs = runs;
        EntryRoundings = entryRoundings;
    }

    public override int StateCount { get; }

    public IReadOnlyList<Run> Runs { get; }

    public double EntryRoundings { get; }

    /// <summary>Whether every state leads down to state 0, which the product of ratios needs.</summary>
    public bool ReachesBottom => Runs.All(run => !run.Down.IsZero);

    /// <summary>From runs of links, lowest first. Empty runs are dropped.</summary>
    public static BirthDeathMatrix<T> FromRuns(IEnumerable<Run> runs, double entryRoundings)
    {
        List<Run> kept = [.. runs.Where(run => run.Links > 0)];
        long stateCount = 1 + kept.Sum(run => (long)run.Links);
        Limits.CheckStates(stateCount);
        return new((int)stateCount, kept, entryRoundings);
    }

    /// <summary>From the rates n → n + 1 and n → n − 1.</summary>
    public static BirthDeathMatrix<T> FromRates(
        int stateCount, Func<int, T> birth, Func<int, T> death, double entryRoundings, Work work)
    {
        Limits.CheckStates(stateCount);
        var memory = new MemoryAccount(work, "Storing the rates");
        Run[] runs = [];
        int runCount = 0;
        T up = T.Zero;
        T down = T.Zero;
        int links = 0;
        for (int n = 0; n + 1 < stateCount; n++, links++)
        {
            // The caller's functions may be slow.
            work.Check();
            work.Step(Stage, n, stateCount);
            T nextUp = birth(n);
            T nextDown = death(n + 1);
            if (nextUp.Equals(up) && nextDown.Equals(down))
                continue;
            EntryCheck.Require(nextUp, n, n + 1);
            EntryCheck.Require(nextDown, n + 1, n);
            Keep(new(links, up, down));
            up = nextUp;
            down = nextDown;
            links = 0;
        }

        Keep(new(links, up, down));
        return new(stateCount, new ArraySegment<Run>(runs, 0, runCount), entryRoundings);

        void Keep(Run run)
        {
            if (run.Links == 0)
                return;
            if (runCount == runs.Length)
                LargeArray.Resize(
                    ref runs, runCount, memory.NextCapacity(runCount, Unsafe.SizeOf<Run>(), stateCount), memory);
            if (RuntimeHelpers.IsReferenceOrContainsReferences<T>())
                memory.Take(Scalar.HeapBytes(run.Up) + Scalar.HeapBytes(run.Down));
            runs[runCount++] = run;
        }
    }

    /// <summary>The same runs in another scalar, where each rate is one rounding off.</summary>
    public BirthDeathMatrix<TOther> Convert<TOther>(Func<T, TOther> convert, Work work)
        where TOther : struct, IScalar<TOther> =>
        BirthDeathMatrix<TOther>.FromRuns(
            Runs.Select(run =>
            {
                work.Check();
                return new BirthDeathMatrix<TOther>.Run(run.Links, convert(run.Up), convert(run.Down));
            }),
            entryRoundings: 1);

    public override SparseMatrix<T> ToSparse(Work work)
    {
        var builder = new SparseMatrixBuilder<T>(
            EntryRoundings, new MemoryAccount(work, "Writing out the transitions"), 2 * StateCount);
        builder.ReserveRows(StateCount);
        foreach (Run run in Runs)
        {
            for (int link = 0; link < run.Links; link++)
            {
                work.Step(Stage, builder.RowCount, StateCount);
                builder.Add(builder.RowCount + 1, run.Up);
                builder.EndRow();
                builder.Add(builder.RowCount - 1, run.Down);
            }
        }

        builder.EndRow();
        SparseMatrix<T> sparse = builder.Build();
        sparse.Origin = Origin;
        return sparse;
    }

    /// <summary>So many consecutive links n ⇄ n + 1 with the same two rates.</summary>
    public readonly record struct Run(int Links, T Up, T Down);
}

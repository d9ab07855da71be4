using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>The rates of a birth–death chain, stored as runs of equal links, so that constant rates take no memory.</summary>
internal sealed class BirthDeathMatrix<T> : TransitionMatrix<T> where T : struct, IScalar<T>
{
    private BirthDeathMatrix(int stateCount, List<Run> runs, double entryRoundings)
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
    public static BirthDeathMatrix<T> FromRates(int stateCount, Func<int, T> birth, Func<int, T> death, double entryRoundings, Work work)
    {
        Limits.CheckStates(stateCount);
        List<Run> runs = [];
        (T up, T down, int links) = (T.Zero, T.Zero, 0);
        for (int n = 0; n + 1 < stateCount; n++, links++)
        {
            work.Step("Building the chain", n, stateCount);
            (T nextUp, T nextDown) = (birth(n), death(n + 1));
            if (nextUp.Equals(up) && nextDown.Equals(down))
                continue;
            EntryCheck.Require(nextUp, n, n + 1);
            EntryCheck.Require(nextDown, n + 1, n);
            if (links > 0)
                runs.Add(new(links, up, down));
            if (runs.Count == runs.Capacity)
                work.CheckMemory(3.0 * runs.Count * Unsafe.SizeOf<Run>(), "Storing the rates");
            (up, down, links) = (nextUp, nextDown, 0);
        }

        if (links > 0)
            runs.Add(new(links, up, down));
        return new(stateCount, runs, entryRoundings);
    }

    public override SparseMatrix<T> ToSparse(Work work)
    {
        work.CheckMemory(2.0 * StateCount * (8 + Unsafe.SizeOf<T>()), "Writing out the transitions");
        var builder = new SparseMatrixBuilder<T>(EntryRoundings, 2 * StateCount);
        foreach (Run run in Runs)
        {
            for (int link = 0; link < run.Links; link++)
            {
                work.Step("Building the chain", builder.RowCount, StateCount);
                builder.Add(builder.RowCount + 1, run.Up);
                builder.EndRow();
                builder.Add(builder.RowCount - 1, run.Down);
            }
        }

        builder.EndRow();
        return builder.Build();
    }

    /// <summary>So many consecutive links n ⇄ n + 1 with the same two rates.</summary>
    public readonly record struct Run(int Links, T Up, T Down);
}

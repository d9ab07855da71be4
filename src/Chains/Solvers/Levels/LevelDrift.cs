namespace MarkovSolver.Chains;

/// <summary>
/// Neuts's test of stability: in each closed class of the phases, far from the boundary, the level must fall faster on average
/// than it rises. Floats decide nearly every chain, and fractions the rest.
/// </summary>
internal static class LevelDrift
{
    /// <summary>The mean rates up and down in a class that fails the test; null if the chain is stable.</summary>
    public static (Rational Up, Rational Down)? FindUnstable(LevelBlocks chain, Work work)
    {
        List<Drift<WideDouble>> rough = Drifts<WideDouble>(chain, work);
        if (rough.TrueForAll(drift => drift.Sign is not null))
            return FirstUnstable(rough);
        List<Drift<Quad>> fine = Drifts<Quad>(chain, work);
        return fine.TrueForAll(drift => drift.Sign is not null)
            ? FirstUnstable(fine)
            : FirstUnstable(Drifts<Rational>(chain, work));
    }

    /// <exception cref="InvalidChainException">The chain is not stable.</exception>
    public static void RequireStable(LevelBlocks chain, Work work)
    {
        if (FindUnstable(chain, work) is (Rational up, Rational down))
        {
            throw new InvalidChainException(
                $"Far from the boundary the level rises at a mean rate of {up.ToString(6)} and falls at {down.ToString(6)}, "
                + "so there is no stationary distribution. Lower the load.");
        }
    }

    private static (Rational Up, Rational Down)? FirstUnstable<T>(List<Drift<T>> drifts) where T : struct, IScalar<T> =>
        drifts.Find(drift => drift.Sign >= 0) is { } rising
            ? (rising.Up.Value.ToRational(), rising.Down.Value.ToRational())
            : null;

    private static List<Drift<T>> Drifts<T>(LevelBlocks chain, Work work) where T : struct, IScalar<T>
    {
        var moves = new Triplets<T>(work);
        foreach ((int from, int to, Rational rate) in chain.Up.Concat(chain.Local).Concat(chain.Down))
        {
            work.Check();
            moves.Add(from, to, T.FromRational(rate));
        }

        using var longRun = new LongRun<T>(moves.ToMatrix(chain.PhaseCount, entryRoundings: 1), work);
        Estimate<T>[] up = RowSums<T>(chain.Up, chain.PhaseCount, work);
        Estimate<T>[] down = RowSums<T>(chain.Down, chain.PhaseCount, work);
        List<Drift<T>> drifts = [];
        foreach (int component in longRun.Closed)
        {
            int[] phases = longRun.Members(component).ToArray();
            Solution<T> shares = longRun.Within(component);
            drifts.Add(new(Mean(up, phases, shares, work), Mean(down, phases, shares, work)));
        }

        return drifts;
    }

    private static Estimate<T>[] RowSums<T>(Transition<Rational>[] block, int phaseCount, Work work)
        where T : struct, IScalar<T>
    {
        var sums = new Estimate<T>[phaseCount];
        foreach ((int from, _, Rational rate) in block)
        {
            work.Check();
            sums[from] += rate;
        }

        return sums;
    }

    private static Estimate<T> Mean<T>(Estimate<T>[] rates, int[] phases, Solution<T> shares, Work work)
        where T : struct, IScalar<T>
    {
        Estimate<T> mean = default;
        for (int member = 0; member < phases.Length; member++)
        {
            work.Check();
            mean += new Estimate<T>(shares.Values[member], shares.Provenance.Roundings) * rates[phases[member]];
        }

        return mean;
    }

    private sealed record Drift<T>(Estimate<T> Up, Estimate<T> Down) where T : struct, IScalar<T>
    {
        /// <summary>Of up − down; null if the bounds leave it open.</summary>
        public int? Sign => Bounded<T>.Of(Up).Compare(Down);
    }
}

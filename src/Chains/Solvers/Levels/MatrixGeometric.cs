namespace MarkovSolver.Chains;

/// <summary>
/// Neuts's solution π(n + 1) = π(n) R of a quasi-birth–death chain. G, the phase on first reaching the level below, comes from logarithmic
/// reduction (Latouche and Ramaswami, 1993). Every inverse is taken by state reduction from known row sums, so nothing is subtracted.
/// </summary>
internal static class MatrixGeometric<T> where T : struct, IScalar<T>
{
    private const int MaxDoublings = 100;

    public static LevelDistribution<TResult> Solve<TResult>(LevelBlocks chain, Work work) where TResult : struct, IScalar<TResult>
    {
        (int b, int m) = (chain.BoundaryCount, chain.PhaseCount);
        DenseMatrix<T> up = Dense(chain.Up, m), local = Dense(chain.Local, m), down = Dense(chain.Down, m);
        (DenseMatrix<T> g, double roundings) = FirstPassageDown(up, local, down, work);

        // Watched only on levels 0 and 1, an excursion above is a move within level 1.
        DenseMatrix<T> returns = local + up.Times(g, work);
        roundings += m + 2;
        var censored = new Triplets<T>();
        foreach ((Transition<Rational>[] block, int fromOffset, int toOffset) in new[] { (chain.Boundary, 0, 0), (chain.BoundaryUp, 0, b), (chain.BoundaryDown, b, 0) })
            Array.ForEach(block, move => censored.Add(move.From + fromOffset, move.To + toOffset, T.FromRational(move.Value)));
        for (int entry = 0; entry < m * m; entry++)
            censored.Add(b + (entry / m), b + (entry % m), returns.Entries[entry]);
        Solution<T> head = StationarySolver.Solve(censored.ToMatrix(b + m, roundings), work.With(SolverMethod.Auto));

        (DenseMatrix<T> sojourn, double sojournRoundings) = Inverse(returns, down.RowSum, roundings, work);
        return Normalize<TResult>(head, b, up.Times(sojourn, work), sojournRoundings + m + 1, work);
    }

    /// <summary>
    /// Each round watches only every other level of those left. That is state reduction of a finite chain of 2^k levels, so the tree theorem
    /// bounds its rounding; it stops when the probability of climbing out of those levels is below a rounding of every entry.
    /// </summary>
    private static (DenseMatrix<T> G, double Roundings) FirstPassageDown(DenseMatrix<T> up, DenseMatrix<T> local, DenseMatrix<T> down, Work work)
    {
        int m = up.Rows;
        (DenseMatrix<T> g, DenseMatrix<T> climb, int positives) = (new(m, m), DenseMatrix<T>.Identity(m), -1);
        for (int round = 0; round < MaxDoublings; round++)
        {
            work.Report("Logarithmic reduction");
            (DenseMatrix<T> stay, double roundings) = Inverse(local, (up + down).RowSum, m + 2, work);
            (DenseMatrix<T> rise, DenseMatrix<T> fall) = (stay.Times(up, work), stay.Times(down, work));
            (g, climb) = (g + climb.Times(fall, work), climb.Times(rise, work));
            (up, local, down) = (rise.Times(rise, work), rise.Times(fall, work) + fall.Times(rise, work), fall.Times(fall, work));

            // A pattern that one more round does not change is final.
            (int before, positives) = (positives, g.Entries.Count(entry => !entry.IsZero));
            if (positives == before && Enumerable.Range(0, m).All(i => IsNegligible(climb.RowSum(i), g.Row(i))))
                return (g, Math.ScaleB(2 * m * ((2 * roundings) + (4 * m)), round + 2));
        }

        throw new AccuracyException("Logarithmic reduction did not settle, as the chain is too close to instability. Lower the load.");
    }

    /// <summary>With S = (I − R)^−1 = (I + R)(I + R²)(I + R⁴)…, the levels from 1 on hold π(1) S, and their mean comes from π(1) S².</summary>
    private static LevelDistribution<TResult> Normalize<TResult>(Solution<T> head, int boundaryCount, DenseMatrix<T> rate, double rateRoundings, Work work)
        where TResult : struct, IScalar<TResult>
    {
        int m = rate.Rows;
        List<DenseMatrix<T>> powers = [rate];
        DenseMatrix<T> sum = DenseMatrix<T>.Identity(m) + rate;
        while (true)
        {
            if (powers.Count == MaxDoublings)
                throw new AccuracyException("The sum over the levels did not settle, as the chain is too close to instability. Lower the load.");
            powers.Add(powers[^1].Times(powers[^1], work));
            DenseMatrix<T> rest = sum.Times(powers[^1], work);

            // If the next factor adds at most δ times each entry, all later ones together add at most δ / (1 − δ) times.
            if (rest.Entries.Zip(sum.Entries).All(pair => pair.First.ToWideDouble() <= T.UnitRoundoff * pair.Second.ToWideDouble()))
                break;
            sum += rest;
        }

        T[] first = head.Values[boundaryCount..], beyond = sum.FromLeft(first);
        T total = Summation<T>.Of(head.Values.AsSpan(0, boundaryCount)) + Summation<T>.Of(beyond);
        double perLevel = rateRoundings + (2 * m) + 2, roundings = (2 * head.Provenance.Roundings) + Math.ScaleB(3 * perLevel, powers.Count) + 100;
        Estimate<TResult> Result(T weight, long level) =>
            new(Scalar.Convert<T, TResult>(weight / total), Roundoff.FromBound<TResult>(Roundoff.ToBound<T>(roundings + (level * perLevel))) + 1);
        T[] Level(long level)
        {
            T[] x = first;
            DenseMatrix<T> power = rate;
            for (long rest = level - 1, bit = 0; rest > 0; rest >>= 1, bit++)
            {
                power = bit < powers.Count ? powers[(int)bit] : power.Times(power, new Work());
                x = (rest & 1) != 0 ? power.FromLeft(x) : x;
            }

            return x;
        }

        return new(
            level => [.. (level == 0 ? head.Values[..boundaryCount] : Level(level)).Select(weight => Result(weight, level))],
            level => level == 0 ? new(TResult.One, 0) : Result(Summation<T>.Of(sum.FromLeft(Level(level))), level),
            [.. beyond.Select(weight => Result(weight, 0))],
            Result(Summation<T>.Of(sum.FromLeft(beyond)), 0));
    }

    /// <summary>The mean times in each phase before leaving, from the rates among the phases and those out of them.</summary>
    private static (DenseMatrix<T> Times, double Roundings) Inverse(DenseMatrix<T> rates, Func<int, T> exit, double entryRoundings, Work work)
    {
        int m = rates.Rows;
        var builder = new SparseMatrixBuilder<T>(entryRoundings + m);
        for (int i = 0; i <= m; i++)
        {
            for (int j = 0; i < m && j <= m; j++)
                builder.Add(j, j == m ? exit(i) : j == i ? T.Zero : rates[i, j]);
            builder.EndRow();
        }

        using var system = new AbsorbingSystem<T>(builder.Build(), work.With(SolverMethod.Auto));
        Solution<T>[] rows = [.. Enumerable.Range(0, m).Select(i => system.SolveLeft(Indices.Scatter([T.One], [i], m + 1)))];
        return (DenseMatrix<T>.Of(m, m, (i, j) => rows[i].Values[j]), rows.Max(row => row.Provenance.Roundings));
    }

    private static bool IsNegligible(T missing, ReadOnlySpan<T> row) =>
        row.ToArray().Any(entry => !entry.IsZero) && row.ToArray().All(entry => entry.IsZero || missing.ToWideDouble() <= T.UnitRoundoff * entry.ToWideDouble());

    private static DenseMatrix<T> Dense(Transition<Rational>[] block, int order)
    {
        var matrix = new DenseMatrix<T>(order, order);
        foreach ((int from, int to, Rational rate) in block)
            matrix[from, to] = T.FromRational(rate);
        return matrix;
    }
}

namespace MarkovSolver.Chains;

/// <summary>Neuts's solution π(n + 1) = π(n) R of a stable quasi-birth–death chain, with nothing subtracted.</summary>
internal sealed class MatrixGeometric<T> where T : struct, IScalar<T>
{
    /// <summary>The blocks that logarithmic reduction holds at once, its factors included.</summary>
    private const int WorkingBlocks = 16;

    /// <summary>Covers the sums over a level and over the boundary, and the division by the total.</summary>
    private const double FinalRoundings = 100;

    /// <summary>Queries on the result are not part of the call that made it, and are not cancelled with it.</summary>
    private static readonly Work Query = new();

    /// <summary>The weights of level 0 and of level 1.</summary>
    private readonly T[] boundary, first;

    /// <summary>R, R², R⁴, …</summary>
    private readonly List<DenseMatrix<T>> powers;

    /// <summary>S = (I − R)^−1. The levels from 1 on hold π(1) S, and their mean comes from π(1) S².</summary>
    private readonly DenseMatrix<T> sum;

    /// <summary>By phase, the weight of all the levels from 1 on.</summary>
    private readonly T[] beyond;

    private readonly T total;
    private readonly double roundings;
    private readonly double roundingsPerLevel;

    private MatrixGeometric(Solution<T> head, int boundaryCount, DenseMatrix<T> rate, double rateRoundings, Work work)
    {
        boundary = head.Values[..boundaryCount];
        first = head.Values[boundaryCount..];
        powers = [rate];
        sum = SumPowers(powers, work);
        beyond = sum.FromLeft(first, work);
        total = Summation<T>.Of(boundary) + Summation<T>.Of(beyond);

        // A level costs R's own error, and its share of the products. S spans 2^k levels, and enters the mean twice and
        // the total once.
        roundingsPerLevel = rateRoundings + (2 * rate.Rows) + 2;
        double ofSums = Math.ScaleB(3 * roundingsPerLevel, powers.Count);
        roundings = (2 * head.Provenance.Roundings) + ofSums + FinalRoundings;
    }

    public static LevelDistribution<TResult> Solve<TResult>(LevelBlocks chain, Work work)
        where TResult : struct, IScalar<TResult>
    {
        int m = chain.PhaseCount;
        CheckMemory(WorkingBlocks, m, work);
        DenseMatrix<T> up = Dense(chain.Up, m, work);
        DenseMatrix<T> local = Dense(chain.Local, m, work);
        DenseMatrix<T> down = Dense(chain.Down, m, work);
        (DenseMatrix<T> g, double gRoundings) = LogarithmicReduction<T>.FirstPassageDown(up, local, down, work);

        // Watched only on levels 0 and 1, an excursion above is a move within level 1.
        DenseMatrix<T> returns = local.Plus(up.Times(g, work), work);
        double returnRoundings = gRoundings + m + 2;
        Solution<T> head = StationarySolver.Solve(Censored(chain, returns, returnRoundings, work), work);

        // R is the time at the next level, for each unit of time at this one, before the chain comes back down.
        (DenseMatrix<T> sojourn, double sojournRoundings) =
            LogarithmicReduction<T>.Sojourn(returns, down, returnRoundings, work);
        DenseMatrix<T> rate = up.Times(sojourn, work);
        double rateRoundings = sojournRoundings + m + 1;
        return new MatrixGeometric<T>(head, chain.BoundaryCount, rate, rateRoundings, work).Distribution<TResult>(work);
    }

    private static void CheckMemory(int blocks, int phases, Work work) =>
        work.CheckMemory((double)blocks * phases * phases * Scalar.Bytes<T>(), "Holding the blocks of a level");

    private static DenseMatrix<T> Dense(Transition<Rational>[] block, int order, Work work)
    {
        var matrix = new DenseMatrix<T>(order, order);
        foreach ((int from, int to, Rational rate) in block)
        {
            work.Check();
            matrix[from, to] = T.FromRational(rate);
        }

        return matrix;
    }

    /// <summary>The chain on levels 0 and 1, in that order.</summary>
    private static SparseMatrix<T> Censored(
        LevelBlocks chain, DenseMatrix<T> returns, double returnRoundings, Work work)
    {
        var entries = new Triplets<T>(work);
        void Place(Transition<Rational>[] block, int firstRow, int firstColumn)
        {
            foreach ((int from, int to, Rational rate) in block)
            {
                work.Check();
                entries.Add(firstRow + from, firstColumn + to, T.FromRational(rate));
            }
        }

        int levelOne = chain.BoundaryCount;
        Place(chain.Boundary, 0, 0);
        Place(chain.BoundaryUp, 0, levelOne);
        Place(chain.BoundaryDown, levelOne, 0);
        for (int from = 0; from < returns.Rows; from++)
        {
            for (int to = 0; to < returns.Columns; to++)
                entries.Add(levelOne + from, levelOne + to, returns[from, to]);
        }

        return entries.ToMatrix(levelOne + returns.Rows, returnRoundings);
    }

    /// <summary>(I + R)(I + R²)(I + R⁴)…, from a list that holds R and gets the further powers.</summary>
    private static DenseMatrix<T> SumPowers(List<DenseMatrix<T>> powers, Work work)
    {
        int m = powers[0].Rows;
        DenseMatrix<T> sum = DenseMatrix<T>.Identity(m).Plus(powers[0], work);
        while (powers.Count < LogarithmicReduction<T>.MaxDoublings)
        {
            CheckMemory(WorkingBlocks + powers.Count, m, work);
            powers.Add(powers[^1].Times(powers[^1], work));
            DenseMatrix<T> rest = sum.Times(powers[^1], work);

            // If the next factor adds at most δ times each entry, all later ones together add at most δ / (1 − δ) times.
            bool IsNegligible(int entry)
            {
                work.Tick<T>(entry);
                return rest.Entries[entry].ToWideDouble() <= T.UnitRoundoff * sum.Entries[entry].ToWideDouble();
            }

            if (Enumerable.Range(0, m * m).All(IsNegligible))
                return sum;
            sum = sum.Plus(rest, work);
        }

        throw new AccuracyException(
            "The sum over the levels did not settle, as the chain is too close to instability. Lower the load.");
    }

    private LevelDistribution<TResult> Distribution<TResult>(Work work) where TResult : struct, IScalar<TResult> => new(
        level => [.. Weights(level).Select(weight => Probability<TResult>(weight, level))],
        level => level == 0 ? new(TResult.One, 0) : Probability<TResult>(WeightFrom(Weights(level), Query), level),
        [.. beyond.Select(weight => Probability<TResult>(weight, 0))],
        Probability<TResult>(WeightFrom(beyond, work), 0));

    /// <summary>The weight of a level and of all that follow it.</summary>
    private T WeightFrom(T[] weights, Work work) => Summation<T>.Of(sum.FromLeft(weights, work));

    /// <summary>π(1) R^(level − 1), by the bits of the exponent.</summary>
    private T[] Weights(long level)
    {
        if (level == 0)
            return boundary;
        T[] x = first;
        DenseMatrix<T> power = powers[0];
        for (int bit = 0; (level - 1) >> bit > 0; bit++)
        {
            power = bit < powers.Count ? powers[bit] : power.Times(power, Query);
            if ((((level - 1) >> bit) & 1) != 0)
                x = power.FromLeft(x, Query);
        }

        return x;
    }

    /// <summary>Narrowing to the result's scalar rounds once more.</summary>
    private Estimate<TResult> Probability<TResult>(T weight, long level) where TResult : struct, IScalar<TResult>
    {
        WideDouble bound = Roundoff.ToBound<T>(roundings + (level * roundingsPerLevel));
        return new(Scalar.Convert<T, TResult>(weight / total), Roundoff.FromBound<TResult>(bound) + 1);
    }
}

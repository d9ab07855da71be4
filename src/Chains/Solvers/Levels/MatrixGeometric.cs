using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>
/// Neuts's solution π(n + 1) = π(n) R of a stable quasi-birth–death chain. Level 1 is the first that repeats, and all the
/// states below it are the boundary. Safe for several threads.
/// </summary>
internal sealed class MatrixGeometric<T> where T : struct, IScalar<T>
{
    /// <summary>The most phases in a level, whatever the memory. The time grows with their cube.</summary>
    public const int MaxPhases = 20_000;

    /// <summary>Levels are worked out in runs of this length, whatever the order in which they are asked for.</summary>
    private const int RunLength = 32;

    /// <summary>
    /// With each factor e that a level's probability falls, its error grows by about that of a sum over all levels.
    /// </summary>
    private const double FarFall = 300;

    private readonly LeastSolution<T> rate;

    /// <summary>R on the phases that lead up, which is all that its powers need.</summary>
    private readonly SparseBlock<T> core;
    private readonly GeometricSum<T> coreSum;
    private readonly Lazy<MatrixPowers<T>> corePowers;
    private readonly Lock gate = new();
    private (long First, List<EstimateVector<T>> Levels) latestRun = (-1, []);

    /// <exception cref="AccuracyException">The scalar has too few bits to prove it.</exception>
    public MatrixGeometric(LevelBlocks chain, Work work)
    {
        CheckSize(chain.PhaseCount, chain.Up.Select(move => move.From).Distinct().Count(), work);
        rate = LeastSolution<T>.Rate(chain, work);
        core = SparseBlock<T>.Of(rate.Entries.Part(null, rate.Rows), rate.Roundings);
        coreSum = new(core);
        corePowers = new(() => new(core.ToDense<T>(), rate.Roundings));

        // Watched only up to level 1, an excursion above is a move within that level.
        var down = SparseBlock<T>.Of(chain.PhaseCount, chain.Down);
        (DenseMatrix<T> returns, double roundings) = down.FromLeft(rate.Entries, work);
        Returns = SparseBlock<T>.Of(returns, rate.Rows, rate.Roundings + roundings);
        Solution<T> head = FineStationary.Solve(Censored(chain, Returns, work), work);

        var weights = new EstimateVector<T>(head.Values, head.Provenance.Roundings);
        EstimateVector<T> boundary = weights[..chain.BoundaryCount];
        EstimateVector<T> first = weights[chain.BoundaryCount..];
        EstimateVector<T> repeating = SumOfRow(first, work);
        Estimate<T> total = boundary.Sum() + repeating.Sum();
        Boundary = boundary / total;
        First = first / total;
        Repeating = repeating / total;
        FarRoundings = FarFall * (repeating.Roundings - first.Roundings);
    }

    /// <summary>The probabilities of the boundary's states.</summary>
    public EstimateVector<T> Boundary { get; }

    /// <summary>Those of level 1.</summary>
    public EstimateVector<T> First { get; }

    /// <summary>By phase, those of all the levels from 1 on.</summary>
    public EstimateVector<T> Repeating { get; }

    /// <summary>R times the block down.</summary>
    public SparseBlock<T> Returns { get; }

    /// <summary>About the error of a level that is as rare as 1e-130.</summary>
    public double FarRoundings { get; }

    /// <summary>Refuses a level that is too large, before any memory is taken.</summary>
    /// <param name="phases">Its phases.</param>
    /// <param name="rising">How many of them lead up.</param>
    /// <param name="work">The limit.</param>
    public static void CheckSize(double phases, double rising, Work work)
    {
        const double RoughBlocks = 9, FineBlocks = 8;
        double bytes = phases * ((RoughBlocks * phases * sizeof(double)) + (FineBlocks * rising * Scalar.Bytes<T>()));
        string size = Invariant($"A level has {Limits.Roughly(phases)} phases, which");
        if (phases > MaxPhases)
        {
            throw new LimitExceededException(
                Invariant($"{size} would take {Limits.Bytes(bytes)}. The limit is {MaxPhases:N0}. Use fewer phases."));
        }

        work.CheckMemory(bytes, size);
    }

    /// <summary>Refuses a level that is too large whatever the memory.</summary>
    public static void CheckCount(double phases) =>
        CheckSize(phases, phases, new Work(new SolverOptions { MaxMemory = long.MaxValue }));

    /// <summary>The probabilities of a level from 1 on.</summary>
    public EstimateVector<T> Level(long level, Work work)
    {
        long first = ((level - 1) / RunLength * RunLength) + 1;
        lock (gate)
        {
            if (latestRun.First != first)
                latestRun = (first, [Above(First, first - 1, work)]);
            List<EstimateVector<T>> levels = latestRun.Levels;
            while (levels.Count <= level - first)
                levels.Add(Above(levels[^1], 1, work));
            return levels[(int)(level - first)];
        }
    }

    /// <summary>x Rⁿ.</summary>
    public EstimateVector<T> Above(EstimateVector<T> row, long levels, Work work)
    {
        if (levels == 0)
            return row;
        EstimateVector<T> rising = row.Gather(rate.Rows);
        if (levels > 1)
            rising = corePowers.Value.Apply(rising, levels - 1, work);
        return rising.Times(rate.Entries, rate.Roundings, work);
    }

    /// <summary>x (I − R)⁻¹.</summary>
    public EstimateVector<T> SumOfRow(EstimateVector<T> row, Work work) =>
        row + coreSum.OfRow(row.Gather(rate.Rows), work).Times(rate.Entries, rate.Roundings, work);

    /// <summary>(I − R)⁻¹ v, which is v + (I − R)⁻¹ Rv.</summary>
    public EstimateVector<T> SumOfColumn(EstimateVector<T> column, Work work)
    {
        double roundings = column.Roundings + rate.Roundings + column.Length + 1;
        EstimateVector<T> further = coreSum.OfColumn(new(rate.Entries.FromRight(column.Values), roundings), work);
        return column + further with { Values = Indices.Scatter(further.Values, rate.Rows, column.Length) };
    }

    /// <summary>The chain on the boundary and level 1, in that order.</summary>
    private static SparseMatrix<T> Censored(LevelBlocks chain, SparseBlock<T> returns, Work work)
    {
        var entries = new Triplets<T>(work);
        void Place(Transition<Rational>[] block, int firstRow, int firstColumn)
        {
            foreach ((int from, int to, Rational value) in block)
            {
                work.Check();
                entries.Add(firstRow + from, firstColumn + to, T.FromRational(value));
            }
        }

        int levelOne = chain.BoundaryCount;
        Transition<Rational>[][] exact = [chain.Boundary, chain.BoundaryUp, chain.BoundaryDown, chain.Local];
        entries.Reserve(exact.Sum(block => (long)block.Length) + returns.Entries.Count);
        Place(chain.Boundary, 0, 0);
        Place(chain.BoundaryUp, 0, levelOne);
        Place(chain.BoundaryDown, levelOne, 0);
        Place(chain.Local, levelOne, levelOne);
        foreach ((int from, int to, T value) in returns.Entries)
            entries.Add(levelOne + from, levelOne + to, value);
        return entries.ToMatrix(levelOne + chain.PhaseCount, Math.Max(returns.Roundings, 1));
    }
}

namespace MarkovSolver.Chains;

/// <summary>
/// The factors of I − a(z) = (I − h(z))(I − g(z)) for a walk's steps a, where g is the law of its first fall below its start.
/// Grassmann and Jain's iteration finds g, and its residual r proves it: the errors in each row sum to at most (I − Σh)⁻¹r.
/// </summary>
internal sealed class WienerHopf<T> where T : struct, IScalar<T>
{
    private const int MaxSweeps = 200_000;

    private readonly Work work;
    private readonly int fall;
    private readonly int phases;

    /// <summary>By count, so that index n is a fall of <see cref="fall"/> − n.</summary>
    private readonly BlockSequence<T> falls;

    /// <summary>Bounds the sum of the errors in any row of g.</summary>
    private readonly WideDouble error;

    /// <exception cref="AccuracyException">The scalar has too few bits to prove it.</exception>
    public WienerHopf(IWalk walk, Work work)
    {
        (this.work, fall, phases) = (work, walk.Fall, walk.PhaseCount);
        falls = new(phases, phases, fall);
        (int length, WideDouble omitted) = walk.TailBounds()
            .Select((bound, count) => (Count: count, bound.Tail))
            .First(bound => bound.Count > fall && bound.Tail <= T.UnitRoundoff);
        (BlockSequence<T> counts, double tableRoundings) = walk.Table<T>(length, work);
        for (int count = 0; count < fall; count++)
            falls.Set(count, counts.At(count));

        WideDouble settled = 4.0 * (length + 8) * phases * T.UnitRoundoff;
        WideDouble before = WideDouble.PositiveInfinity;
        for (int sweep = 0; sweep < MaxSweeps; sweep++)
        {
            work.Report("Factoring a random walk");
            WideDouble change = Sweep(counts);
            if (change <= settled || (change >= before && change <= 1e4 * settled))
                break;
            before = change;
        }

        error = Prove(counts, tableRoundings, omitted);
    }

    /// <summary>h, by count from <see cref="IWalk.Fall"/> on, for a table of counts that may be longer than the first.</summary>
    /// <returns>Also its roundings, and for each count what the error of g may add to any entry.</returns>
    public (BlockSequence<T> Rises, double Roundings, WideDouble[] Errors) Rises(BlockSequence<T> counts, double tableRoundings)
    {
        if (!(error * counts.Length < 0.005))
            throw Rough.Failure();

        // A rise that overshoots by i needs at most i falls, each of which may bring the error of g.
        var errors = new WideDouble[counts.Length];
        WideDouble above = 0;
        for (int count = counts.Length - 2; count >= fall; count--)
        {
            DenseMatrix<T> next = counts.At(count + 1);
            above += Enumerable.Range(0, phases).Max(row => next.RowSum(row).ToWideDouble());
            errors[count] = errors[count + 1] + (1.02 * error * above);
        }

        return (Rises(counts), RiseRoundings(counts, tableRoundings), errors);
    }

    private double RiseRoundings(BlockSequence<T> counts, double tableRoundings) =>
        tableRoundings + ((counts.Length - fall + 1.0) * (Math.Min(fall, counts.Length - fall) + phases + 2));

    /// <summary>h(k) = a(k) + Σ h(k + j) g(j), from the top down.</summary>
    private BlockSequence<T> Rises(BlockSequence<T> counts)
    {
        var rises = new BlockSequence<T>(phases, phases, counts.Length);
        for (int count = counts.Length - 1; count >= fall; count--)
        {
            int terms = Math.Min(fall, counts.Length - 1 - count);
            rises.Set(count, rises.Convolve(count + 1, falls, fall - 1, terms, work).Add(counts.At(count)));
        }

        return rises;
    }

    /// <summary>a(−j) + Σ h(k) g(j + k), over k from the first given.</summary>
    private DenseMatrix<T> Image(BlockSequence<T> counts, BlockSequence<T> rises, int count, int first)
    {
        int terms = Math.Min(count + 1, rises.Length - fall) - first;
        return rises.Convolve(fall + first, falls, count - first, terms, work).Add(counts.At(count));
    }

    /// <summary>Scaling g to be stochastic keeps the iteration quick at any load. Returns the largest change in a row.</summary>
    private WideDouble Sweep(BlockSequence<T> counts)
    {
        DenseMatrix<T>[] before = [.. Enumerable.Range(0, fall).Select(falls.At)];
        BlockSequence<T> rises = Rises(counts);
        DenseMatrix<T> stays = BlockInverse.PowerSum(rises.At(fall), work);
        for (int count = 0; count < fall; count++)
            falls.Set(count, stays.Times(Image(counts, rises, count, first: 1), work));

        DenseMatrix<T> total = falls.Sum(0, fall);
        WideDouble largest = 0;
        for (int row = 0; row < phases; row++)
        {
            T scale = T.One / total.RowSum(row);
            WideDouble change = 0;
            for (int column = 0; column < phases; column++)
            {
                T[] entries = falls[row, column];
                for (int count = 0; count < fall; count++)
                {
                    entries[count] *= scale;
                    change += WideDouble.Abs((entries[count] - before[count][row, column]).ToWideDouble());
                }
            }

            largest = WideDouble.Max(largest, change);
        }

        return largest;
    }

    private WideDouble Prove(BlockSequence<T> counts, double tableRoundings, WideDouble omitted)
    {
        BlockSequence<T> rises = Rises(counts);
        double roundings = RiseRoundings(counts, tableRoundings) + counts.Length + phases + 3;
        var residuals = new WideDouble[phases];
        for (int count = 0; count < fall; count++)
        {
            DenseMatrix<T> image = Image(counts, rises, count, first: 0);
            for (int entry = 0; entry < image.Entries.Length; entry++)
            {
                (int row, int column) = Math.DivRem(entry, phases);
                Bounded<T> residual =
                    new Estimate<T>(image[row, column], roundings) - new Bounded<T>(falls[row, column][count], 0);
                residuals[row] += residual.Size + residual.AbsoluteErrorBound;
            }
        }

        var series = new GeometricSum<T>(SparseBlock<T>.Of(rises.Sum(fall, rises.Length), roundings));
        T[] sources = Array.ConvertAll(residuals, residual => Rough.Convert<WideDouble, T>(1.01 * (residual + omitted)));
        EstimateVector<T> errors = series.OfColumn(new(sources, 0), work);
        return errors.Values.Max().ToWideDouble() * (1.01 + Roundoff.ToBound<T>(errors.Roundings));
    }
}

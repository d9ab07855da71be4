namespace MarkovSolver.Chains;

/// <summary>
/// The stationary law q of a walk that is held at 0, by height and phase: q(n) = Σ q(n − k) h(k) above 0.
/// Safe for several threads.
/// </summary>
internal sealed class ReflectedWalk<T> where T : struct, IScalar<T>
{
    private readonly Work work;
    private readonly int phases;
    private readonly WalkRises<T> rises;

    /// <summary>The longest rise that is kept.</summary>
    private readonly int longest;

    /// <summary>h(k)(I − h(0))⁻¹, from k = 1.</summary>
    private readonly BlockSequence<T> steps;
    private readonly double stepRoundings;
    private readonly GeometricSum<T> allRises;
    private readonly EstimateVector<T> atZero;
    private readonly Lazy<MatrixPowers<T>> companion;
    private BlockSequence<T> known;

    /// <exception cref="AccuracyException">The scalar has too few bits to prove it.</exception>
    public ReflectedWalk(IWalk walk, Work work)
    {
        (this.work, phases) = (work, walk.PhaseCount);
        rises = WalkRises<T>.Of(walk, work);
        longest = rises.Blocks.Length - 1;
        Shares = EstimateVector<T>.Of(walk.PhaseShares);
        SparseBlock<T> total = Weighted(_ => 1);
        allRises = new(total);

        var stays = new GeometricSum<T>(SparseBlock<T>.Of(rises.Blocks.At(0), rises.Roundings));
        EstimateVector<T>[] rows = [.. Enumerable.Range(0, phases).Select(row => stays.OfRow(Unit(row), work))];
        var inverse = DenseMatrix<T>.Of(phases, phases, (row, column) => rows[row].Values[column]);
        double inverseRoundings = rows.Max(row => row.Roundings);
        steps = new(phases, phases, longest + 1);
        for (int rise = 1; rise <= longest; rise++)
            steps.Set(rise, rises.Blocks.At(rise).Times(inverse, work));
        stepRoundings = rises.Roundings + inverseRoundings + longest + (2 * phases) + 3;

        // The heights together must have the law of the phases. This is the one subtraction.
        EstimateVector<T> risen = total.FromLeft(Shares, work);
        var source = EstimateVector<T>.Of(
            Enumerable.Range(0, phases).Select(phase => ((Bounded<T>)Shares[phase] - risen[phase]).ToEstimate()));
        if (!(Roundoff.ToBound<T>(source.Roundings) < 1e-3) || source.Values.Min().Sign <= 0)
            throw Rough.Failure();
        atZero = source.Times(inverse, inverseRoundings, work);
        known = new(1, phases, 1);
        known.Set(0, DenseMatrix<T>.Of(1, phases, (_, phase) => atZero.Values[phase]));
        companion = new(() => new(Companion(), stepRoundings));
    }

    /// <summary>Σ q(n).</summary>
    public EstimateVector<T> Shares { get; }

    /// <inheritdoc cref="WalkRises{T}.Reach"/>
    public int Reach => rises.Reach;

    /// <summary>Σ n q(n) and Σ n(n − 1) q(n), from the derivatives of q(z) = q(z) h(z) + constant.</summary>
    public (EstimateVector<T> First, EstimateVector<T> Second) FactorialMoments()
    {
        SparseBlock<T> slope = Weighted(rise => rise);
        EstimateVector<T> first = allRises.OfRow(slope.FromLeft(Shares, work), work);
        EstimateVector<T> bend = Weighted(rise => rise * (rise - 1L)).FromLeft(Shares, work);
        return (first, allRises.OfRow((slope.FromLeft(first, work) * (Rational)2) + bend, work));
    }

    /// <summary>q at so many heights that end with the last one, which is not negative. Below 0 it is 0.</summary>
    public EstimateVector<T>[] Window(long last, int length)
    {
        long first = last - length + 1;
        double bySteps = (double)last * longest * phases * phases * Scalar.Seconds<T>();
        double bySquares = Math.Log2(last + 1) * BlockProduct.Seconds<T>(longest * phases);
        (BlockSequence<T> heights, long offset, double roundings) = first <= longest || (bySteps <= bySquares && last < 1 << 24)
            ? (Prefix((int)last + 1), 0, atZero.Roundings)
            : Leap(first, length);
        EstimateVector<T> At(long height) => height < 0
            ? new(new T[phases], 0)
            : new(heights.At((int)(height - offset)).Entries, roundings + ((height - offset) * stepRoundings));
        return [.. Enumerable.Range(0, length).Select(place => At(first + place))];
    }

    /// <summary>For the height n after a window of at least <see cref="Reach"/>: Σ q(i) and Σ (i − n) q(i) over i ≥ n.</summary>
    public (EstimateVector<T> Mass, EstimateVector<T> Excess) Beyond(EstimateVector<T>[] window)
    {
        // Each rise that crosses into the tail lands in it, and then spreads by the series of all rises.
        EstimateVector<T> Crossing(Func<int, EstimateVector<T>> below)
        {
            var flow = new EstimateVector<T>(new T[phases], 0);
            EstimateVector<T> within = flow;
            for (int rise = 1; rise <= longest; rise++)
            {
                within += below(rise);
                flow += within.Times(rises.Blocks.At(rise), rises.Roundings, work);
            }

            return allRises.OfRow(flow, work);
        }

        EstimateVector<T> mass = Crossing(depth => window[^depth]);
        var tails = new EstimateVector<T>[longest + 1];
        tails[1] = mass;
        for (int depth = 2; depth <= longest; depth++)
            tails[depth] = tails[depth - 1] + window[^(depth - 1)];
        return (mass, Crossing(depth => tails[depth]));
    }

    private EstimateVector<T> Unit(int phase) =>
        new([.. Enumerable.Range(0, phases).Select(at => at == phase ? T.One : T.Zero)], 0);

    private SparseBlock<T> Weighted(Func<int, long> weight)
    {
        T Entry(int row, int column) => Summation<T>.Of([.. rises.Blocks[row, column].Select((h, rise) => h * weight(rise))]);
        return SparseBlock<T>.Of(DenseMatrix<T>.Of(phases, phases, Entry), rises.Roundings + longest + 2);
    }

    private BlockSequence<T> Prefix(int length)
    {
        BlockSequence<T> heights = known;
        if (heights.Length < length)
            known = heights = Extend(heights, Math.Max(length, heights.Length * 5 / 4));
        return heights;
    }

    private BlockSequence<T> Extend(BlockSequence<T> start, int length)
    {
        work.CheckMemory((double)length * phases * Scalar.Bytes<T>(), "The distribution");
        var heights = new BlockSequence<T>(1, phases, length);
        for (int phase = 0; phase < phases; phase++)
            start[0, phase].CopyTo(heights[0, phase], 0);
        for (int height = start.Length; height < length; height++)
        {
            int terms = Math.Min(height, longest);
            heights.Set(height, heights.Convolve(height - terms, steps, terms, terms, work));
        }

        return heights;
    }

    /// <summary>The heights from the first on, by a power of the matrix that moves a window up by one.</summary>
    private (BlockSequence<T> Heights, long Offset, double Roundings) Leap(long first, int length)
    {
        BlockSequence<T> start = Prefix(longest);
        T[] flat = [.. Enumerable.Range(0, longest).SelectMany(height => start.At(height).Entries)];
        EstimateVector<T> moved = companion.Value.Apply(new(flat, atZero.Roundings + (longest * stepRoundings)), first, work);
        var heights = new BlockSequence<T>(1, phases, longest);
        for (int entry = 0; entry < flat.Length; entry++)
            heights[0, entry % phases][entry / phases] = moved.Values[entry];
        return (Extend(heights, Math.Max(length, longest)), first, moved.Roundings);
    }

    private DenseMatrix<T> Companion()
    {
        int order = longest * phases;
        work.CheckMemory(4.0 * order * order * Scalar.Bytes<T>(), "Reaching so far into the tail");
        var matrix = new DenseMatrix<T>(order, order);
        for (int entry = phases; entry < order; entry++)
            matrix[entry, entry - phases] = T.One;
        for (int rise = 1; rise <= longest; rise++)
            matrix.Place(steps.At(rise), (longest - rise) * phases, order - phases);
        return matrix;
    }
}

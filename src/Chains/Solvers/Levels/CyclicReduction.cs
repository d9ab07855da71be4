namespace MarkovSolver.Chains;

/// <summary>
/// Cyclic reduction of the repeating levels, in its doubling form: each round stacks two equal slabs of levels into one. A slab
/// is known only by the phases in which it is entered and left. Inverses are taken from known row sums, so nothing is
/// subtracted. The result is an approximation with no bound.
/// </summary>
internal static class CyclicReduction
{
    /// <summary>The rounds beyond the scalar's bits, which a load that it can tell from 1 never needs.</summary>
    private const int SpareRounds = 20;

    /// <summary>The mean time in each phase of a level, from each phase, before the chain first falls below that level.</summary>
    public static DenseMatrix<TRough> TimesBeforeFalling<T, TRough>(
        SparseBlock<T> up, SparseBlock<T> local, SparseBlock<T> down, Work work)
        where T : struct, IScalar<T>
        where TRough : struct, IScalar<TRough>
    {
        DenseMatrix<TRough> returns = Returns<T, TRough>(up, local, down, work);
        DenseMatrix<TRough> among = local.ToDense<TRough>();
        among.Add(returns, up.Rows, down.Columns);
        return BlockInverse.Sojourn(among, Array.ConvertAll(down.RowSums(work).Values, Rough.Convert<T, TRough>), work);
    }

    /// <summary>The rates at which excursions above a level leave one phase and come back in another.</summary>
    private static DenseMatrix<TRough> Returns<T, TRough>(SparseBlock<T> up, SparseBlock<T> local, SparseBlock<T> down, Work work)
        where T : struct, IScalar<T>
        where TRough : struct, IScalar<TRough>
    {
        DenseMatrix<TRough> rise = up.ToDense<TRough>(up.Rows, up.Columns);
        DenseMatrix<TRough> fall = down.ToDense<TRough>(down.Rows, down.Columns);
        TRough[] exits = Array.ConvertAll((up.RowSums(work) + down.RowSums(work)).Values, Rough.Convert<T, TRough>);
        DenseMatrix<TRough> times = BlockInverse.Sojourn(local.ToDense<TRough>(), exits, work);
        var level = new Slab<TRough>(
            Rising: times.Part(up.Columns, up.Rows).Multiply(rise, work),
            TurningDown: times.Part(up.Columns, down.Rows).Multiply(fall, work),
            Falling: times.Part(down.Columns, down.Rows).Multiply(fall, work),
            TurningUp: times.Part(down.Columns, up.Rows).Multiply(rise, work));
        return rise.Multiply(TurningDown(level, work), work);
    }

    /// <summary>That of a slab with no top.</summary>
    private static DenseMatrix<T> TurningDown<T>(Slab<T> level, Work work) where T : struct, IScalar<T>
    {
        (DenseMatrix<T> rising, DenseMatrix<T> turningDown, DenseMatrix<T> falling, DenseMatrix<T> turningUp) = level;

        // What a round adds is about the square of what the one before did.
        long bits = -T.UnitRoundoff.BinaryExponent;
        T settled = Rough.Convert<WideDouble, T>(WideDouble.ScaleB(1, -(bits / 2) - 2));
        using var pool = new BlockPool<T>();
        for (int round = 0; round < bits + SpareRounds; round++)
        {
            work.Report("Cyclic reduction");

            // From the foot of the upper slab, the chain bounces between the two until it passes through one.
            DenseMatrix<T> backThrough = turningDown.Multiply(falling, work);
            T[] exits = [.. Enumerable.Range(0, rising.Rows).Select(row => rising.RowSum(row) + backThrough.RowSum(row))];
            DenseMatrix<T> bounces = BlockInverse.Sojourn(turningDown.Multiply(turningUp, work), exits, work);
            DenseMatrix<T> fromBelow = rising.Multiply(bounces, work);
            DenseMatrix<T> turningLater = fromBelow.Multiply(backThrough, work);
            if (turningLater.IsSmallPartOf(turningDown.Add(turningLater), settled))
                return turningDown;

            DenseMatrix<T> fromAbove = falling.Multiply(turningUp, work).Multiply(bounces, work);
            turningUp.Add(fromAbove.Multiply(rising, work));
            falling = falling.Multiply(falling, work).Add(fromAbove.Multiply(backThrough, work));
            rising = fromBelow.Multiply(rising, work);
            pool.KeepOnly(rising, falling);
        }

        throw Rough.Failure();
    }

    /// <summary>The probabilities of passing through or turning back, from below and then from above, by phase.</summary>
    private sealed record Slab<T>(
        DenseMatrix<T> Rising, DenseMatrix<T> TurningDown, DenseMatrix<T> Falling, DenseMatrix<T> TurningUp)
        where T : struct, IScalar<T>;
}

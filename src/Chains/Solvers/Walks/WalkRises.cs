namespace MarkovSolver.Chains;

/// <summary>
/// The factor h of a walk, cut where the rest is below one rounding of every stationary probability q(n), however far out.
/// Since q(n) ≥ q(n − s) h(s), the q fall no faster than some z⁻ⁿ, and the counts fall faster than any such sequence.
/// </summary>
/// <param name="Blocks">h(0), h(1), ….</param>
/// <param name="Roundings">The error of each entry, with the cut.</param>
/// <param name="Reach">Counts above this weigh less than one rounding of q(n) in a convolution with q that ends at n.</param>
internal sealed record WalkRises<T>(BlockSequence<T> Blocks, double Roundings, int Reach) where T : struct, IScalar<T>
{
    /// <exception cref="AccuracyException">The scalar has too few bits to prove it.</exception>
    public static WalkRises<T> Of(IWalk walk, Work work)
    {
        var factors = new WienerHopf<T>(walk, work);
        for (int spare = 32 + (16 * (int)Math.Sqrt(walk.Fall)); ; spare *= 2)
        {
            int length = walk.Fall + spare;
            work.CheckMemory(4.0 * length * walk.PhaseCount * walk.PhaseCount * Scalar.Bytes<T>(), "A table of arrivals");
            (BlockSequence<T> counts, double tableRoundings) = walk.Table<T>(length, work);
            (BlockSequence<T> rises, double roundings, WideDouble[] errors) = factors.Rises(counts, tableRoundings);
            DenseMatrix<T>[] blocks = [.. Enumerable.Range(walk.Fall, spare).Select(rises.At)];
            WideDouble[] least = Array.ConvertAll(blocks, block => block.Entries.Min().ToWideDouble());
            if (least[0].IsZero || least[1].IsZero)
                throw new AccuracyException(
                    "The phase of these arrivals is periodic in their count, which this method cannot bound.");
            WideDouble omitted = walk.TailBounds().ElementAt(length).Tail;
            if (FindReach(walk, blocks, least[1], length) is not { } reach || omitted > T.UnitRoundoff * least[reach - walk.Fall])
                continue;

            var kept = new BlockSequence<T>(walk.PhaseCount, walk.PhaseCount, reach - walk.Fall + 1);
            WideDouble share = 0;
            for (int rise = 0; rise < kept.Length; rise++)
            {
                kept.Set(rise, blocks[rise]);
                share = WideDouble.Max(share, Bounds.Over(errors[walk.Fall + rise] + omitted, least[rise]));
            }

            return share < 1e-3 ? new(kept, roundings + Roundoff.FromBound<T>(1.01 * share) + 1, reach) : throw Rough.Failure();
        }
    }

    /// <summary>Null if it lies beyond the table.</summary>
    private static int? FindReach(IWalk walk, DenseMatrix<T>[] blocks, WideDouble leastOfFirst, int length)
    {
        // Halving leaves room for the errors of h. In logarithms, q(n) ≥ q(n − k) · floor · decay^k for every k.
        double[] sizes = Array.ConvertAll(
            blocks, block => WideDouble.Log10(Enumerable.Range(0, block.Rows).Min(block.RowSum).ToWideDouble() / 2));
        int best = Enumerable.Range(1, sizes.Length - 1).MaxBy(rise => sizes[rise] / rise);
        double decay = Math.Min(sizes[best] / best, 0);
        double floor = Enumerable.Range(1, best).Min(rise => Math.Min(sizes[rise] - (rise * decay), 0));
        double allowed = WideDouble.Log10(T.UnitRoundoff * WideDouble.Min(leastOfFirst, 1) / 8) + floor;
        foreach ((int count, (WideDouble tail, WideDouble ratio)) in walk.TailBounds().Take(length).Index())
        {
            double step = Math.Pow(10, WideDouble.Log10(ratio) - decay);
            if (count > walk.Fall + 1 && step < 0.999 && WideDouble.Log10(tail / (1 - step)) - (count * decay) <= allowed)
                return count - 1;
        }

        return null;
    }
}

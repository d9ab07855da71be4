using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The proven errors of an iterate. A small residual r proves nothing by itself. But M has a non-negative inverse, so any
/// z with M z ≥ w &gt; 0 gives |error| ≤ z · max |r| / w, entry by entry. See docs/accuracy.md.
/// </summary>
/// <param name="Relative">The largest error relative to its entry; it may be infinite.</param>
/// <param name="Summed">The sum of the errors relative to the sum of the entries; it may be infinite.</param>
internal readonly record struct Certificate(double Relative, double Summed)
{
    /// <summary>Covers the rounding of the proof's own few operations and sums.</summary>
    private const double Margin = 1.001;

    /// <summary>Nothing is proved.</summary>
    public static Certificate None => new(double.PositiveInfinity, double.PositiveInfinity);

    /// <summary>The part of either bound that would remain if the residual were zero.</summary>
    public double DoubtShare { get; init; }

    /// <summary>What a majorant proves about an iterate. It holds for any vectors, however they were found.</summary>
    /// <param name="matrix">The equations.</param>
    /// <param name="x">The iterate, with no negative entry.</param>
    /// <param name="given">The right-hand side; null for zero.</param>
    /// <param name="majorant">The z, which is zero at the state that is held.</param>
    /// <param name="held">A state whose entry is right by definition, or −1.</param>
    /// <param name="work">For threads and cancellation.</param>
    /// <param name="low">The iterate's low parts, each within a rounding of its entry; null for zero.</param>
    public static Certificate Of(
        SweepMatrix matrix, double[] x, double[]? given, double[] majorant, int held, Work work, double[]? low = null)
    {
        const int RowsPerTask = 1 << 12;
        Evidence all = work
            .OverRanges(matrix.Count, RowsPerTask, (from, to) => Examine(matrix, (x, low), given, majorant, held, from..to, work))
            .Aggregate((left, right) => left.And(right));
        if (!double.IsFinite(all.Ratio))
            return None;

        // Zeros whose equations hold nothing but each other are right. Any other may have underflowed.
        double relative = all.AreZerosExact ? Proven(all.Ratio * all.Share) : double.PositiveInfinity;
        return new(relative, Proven(all.Ratio * all.MajorantTotal / all.Total)) { DoubtShare = all.Doubt / all.Ratio };
    }

    /// <summary>What the sum of so many weights, and the division by it, can add to the error of each.</summary>
    public static double NormalizingError(int count)
    {
        int chunk = Scalar.Batch<WideDouble>();
        int withinChunk = Summation<WideDouble>.Roundings(Math.Min(count, chunk));
        int acrossChunks = Summation<WideDouble>.Roundings(((count - 1) / chunk) + 1);
        return Roundoff.ToBound<WideDouble>(withinChunk + acrossChunks + 1).ToDouble();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Evidence Examine(
        SweepMatrix matrix, (double[] High, double[]? Low) iterate, double[]? given, double[] majorant, int held, Range rows,
        Work work)
    {
        (double[] x, double[]? low) = iterate;
        var found = new Evidence { AreZerosExact = true };
        for (int state = rows.Start.Value; state < rows.End.Value; state++)
        {
            work.Check();
            found.Total += x[state];
            if (state == held)
                continue;

            // With no right-hand side, the majorant's residual is −M z.
            (double negatedPush, double pushDoubt) = matrix.Residual(majorant, 0, state);
            double leastPush = -negatedPush - pushDoubt;
            if (!(leastPush > 0))
                return found with { Ratio = double.PositiveInfinity };

            (double residual, double doubt) = matrix.Residual(x, given?[state] ?? 0, state);
            if (low is not null)
            {
                (residual, double lowDoubt) = matrix.Residual(low, residual, state);
                doubt += lowDoubt;
            }

            found.Doubt = Math.Max(found.Doubt, doubt / leastPush);
            found.Ratio = Math.Max(found.Ratio, (Math.Abs(residual) + doubt) / leastPush);
            if (x[state] == 0)
                found.AreZerosExact &= (given?[state] ?? 0) == 0 && matrix.ReadsOnlyZeros(x, state);
            else
                found.Share = Math.Max(found.Share, majorant[state] / x[state]);
            found.MajorantTotal += majorant[state];
        }

        return found;
    }

    /// <summary>A NaN proves nothing.</summary>
    private static double Proven(double bound) => bound >= 0 ? bound * Margin : double.PositiveInfinity;

    /// <summary>The summed bound or the relative one.</summary>
    public double Bound(bool absolute) => absolute ? Summed : Relative;

    /// <summary>The least that a smaller residual could make of that.</summary>
    public double Floor(bool absolute) => Bound(absolute) * DoubtShare;

    /// <summary>After one more relative error in every entry.</summary>
    public Certificate Widened(double error)
    {
        double Widen(double bound) => bound + (Margin * error * (1 + bound));
        if (error == 0)
            return this;
        return new(Widen(Relative), Widen(Summed)) { DoubtShare = DoubtShare };
    }

    /// <summary>
    /// The sum of the errors once so many entries are scaled to a distribution. No two distributions are more than 2 apart.
    /// </summary>
    public double SummedAfterNormalizing(int count) =>
        Summed < 0.5 ? (2 * Summed / (1 - Summed)) + NormalizingError(count) : 2;

    /// <summary>Over some equations: the largest |r|/w, its doubt and z/x; and the sums of z and of x.</summary>
    private record struct Evidence(
        double Ratio, double Doubt, double Share, double MajorantTotal, double Total, bool AreZerosExact)
    {
        public readonly Evidence And(Evidence other) => new(
            Math.Max(Ratio, other.Ratio), Math.Max(Doubt, other.Doubt), Math.Max(Share, other.Share),
            MajorantTotal + other.MajorantTotal, Total + other.Total, AreZerosExact && other.AreZerosExact);
    }
}

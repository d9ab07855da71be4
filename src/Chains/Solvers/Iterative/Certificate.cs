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

    /// <summary>What a majorant proves about an iterate. It holds for any vectors, however they were found.</summary>
    /// <param name="matrix">The equations.</param>
    /// <param name="x">The iterate, with no negative entry.</param>
    /// <param name="given">The right-hand side; null for zero.</param>
    /// <param name="majorant">The z, which is zero at the state that is held.</param>
    /// <param name="held">A state whose entry is right by definition, or −1.</param>
    /// <param name="cancellation">Stops the proof.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Certificate Of(
        SweepMatrix matrix, double[] x, double[]? given, double[] majorant, int held, CancellationToken cancellation)
    {
        double largestRatio = 0;
        double largestShare = 0;
        double majorantTotal = 0;
        double total = 0;
        for (int state = 0; state < matrix.Count; state++)
        {
            cancellation.ThrowIfCancellationRequested();
            total += x[state];
            if (state == held)
                continue;

            // With no right-hand side, the majorant's residual is −M z.
            (double negatedPush, double pushDoubt) = matrix.Residual(majorant, 0, state);
            double leastPush = -negatedPush - pushDoubt;
            if (!(leastPush > 0))
                return None;

            (double residual, double doubt) = matrix.Residual(x, given?[state] ?? 0, state);
            largestRatio = Math.Max(largestRatio, (Math.Abs(residual) + doubt) / leastPush);
            largestShare = Math.Max(largestShare, majorant[state] / x[state]);
            majorantTotal += majorant[state];
        }

        if (!double.IsFinite(largestRatio))
            return None;
        return new(Proven(largestRatio * largestShare), Proven(largestRatio * majorantTotal / total));
    }

    /// <summary>A NaN proves nothing.</summary>
    private static double Proven(double bound) => bound >= 0 ? bound * Margin : double.PositiveInfinity;

    /// <summary>
    /// The sum of the errors once the iterate is scaled to a distribution. No two distributions are more than 2 apart.
    /// </summary>
    public double SummedAfterNormalizing()
    {
        // A pairwise sum of the most states allowed, and a division.
        const double Rounding = 5e-15;
        return Summed < 0.5 ? (2 * Summed / (1 - Summed)) + Rounding : 2;
    }
}

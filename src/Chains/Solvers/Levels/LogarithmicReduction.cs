namespace MarkovSolver.Chains;

/// <summary>
/// G, the phase on first reaching the level below, by logarithmic reduction (Latouche and Ramaswami, 1993).
/// Every inverse is taken by state reduction from known row sums, so nothing is subtracted.
/// </summary>
internal static class LogarithmicReduction<T> where T : struct, IScalar<T>
{
    public const int MaxDoublings = 100;

    /// <summary>
    /// Each round watches only every other level of those left. That is state reduction of a finite chain of 2^k levels, so the
    /// tree theorem bounds its rounding. It stops when the probability of climbing out of those levels is below a rounding of
    /// every entry.
    /// </summary>
    public static (DenseMatrix<T> G, double Roundings) FirstPassageDown(
        DenseMatrix<T> up, DenseMatrix<T> local, DenseMatrix<T> down, Work work)
    {
        int m = up.Rows;
        var g = new DenseMatrix<T>(m, m);
        var climb = DenseMatrix<T>.Identity(m);
        int positives = -1;
        for (int round = 0; round < MaxDoublings; round++)
        {
            work.Report("Logarithmic reduction");
            (DenseMatrix<T> stay, double stayRoundings) =
                Sojourn(local, up.Plus(down, work), entryRoundings: m + 2, work);
            DenseMatrix<T> rise = stay.Times(up, work);
            DenseMatrix<T> fall = stay.Times(down, work);
            g = g.Plus(climb.Times(fall, work), work);
            climb = climb.Times(rise, work);

            // A pattern that one more round does not change is final.
            int before = positives;
            positives = g.Entries.Count(entry => !entry.IsZero);
            if (positives == before && IsNegligible(climb, g, work))
            {
                // An entry of the next chain is a product of two moves. The theorem counts it twice for each row of each level.
                double perEntry = (2 * stayRoundings) + (4 * m);
                return (g, Math.ScaleB(2 * m * perEntry, round + 2));
            }

            up = rise.Times(rise, work);
            local = rise.Times(fall, work).Plus(fall.Times(rise, work), work);
            down = fall.Times(fall, work);
        }

        throw new AccuracyException(
            "Logarithmic reduction did not settle, as the chain is too close to instability. Lower the load.");
    }

    /// <summary>The mean times in each phase before leaving, from the rates among the phases and those out of them.</summary>
    public static (DenseMatrix<T> Times, double Roundings) Sojourn(
        DenseMatrix<T> among, DenseMatrix<T> leaving, double entryRoundings, Work work)
    {
        // State m is the outside. The rate into it is a sum of m terms.
        int m = among.Rows;
        var builder = new SparseMatrixBuilder<T>(entryRoundings + m, work: work);
        for (int from = 0; from < m; from++)
        {
            for (int to = 0; to < m; to++)
                builder.Add(to, to == from ? T.Zero : among[from, to]);
            builder.Add(m, leaving.RowSum(from));
            builder.EndRow();
        }

        builder.EndRow();
        using var system = new AbsorbingSystem<T>(builder.Build(), work);
        var times = new DenseMatrix<T>(m, m);
        double roundings = 0;
        for (int start = 0; start < m; start++)
        {
            work.Check();
            Solution<T> row = system.SolveLeft(Indices.Scatter([T.One], [start], m + 1));
            row.Values.AsSpan(0, m).CopyTo(times.Row(start));
            roundings = Math.Max(roundings, row.Provenance.Roundings);
        }

        return (times, roundings);
    }

    /// <summary>Whether each row of G has a positive entry, and what may still be missing is below a rounding of each.</summary>
    private static bool IsNegligible(DenseMatrix<T> climb, DenseMatrix<T> g, Work work)
    {
        for (int phase = 0; phase < g.Rows; phase++)
        {
            work.Check();
            T least = g.Row(phase).ToArray().Where(entry => !entry.IsZero).DefaultIfEmpty().Min();
            if (least.IsZero || climb.RowSum(phase).ToWideDouble() > T.UnitRoundoff * least.ToWideDouble())
                return false;
        }

        return true;
    }
}

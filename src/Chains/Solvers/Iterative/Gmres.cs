using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// One cycle of GMRES (Saad and Schultz, 1986) on the fixed point of a Gauss–Seidel sweep. Each unknown is measured in a
/// unit of its own, so with the unknowns themselves as units it is relative errors that shrink, in the smallest entries
/// as in the largest.
/// </summary>
internal sealed class Gmres(SweepMatrix matrix, Work work, KrylovKernels kernels)
{
    public const int MostSteps = 20;

    /// <summary>One pass of Gram–Schmidt keeps the basis orthogonal for about this much reduction.</summary>
    private const double MostReduction = 1e-7;

    /// <summary>A new direction shorter than this means that the basis already holds the solution.</summary>
    private const double ShortestDirection = 1e-14;

    private const int Chunk = 1 << 15;

    private readonly KrylovBasis basis = new(MostSteps + 1, matrix.Count, work, kernels);

    // The latest vector of the basis, in the original unknowns; at last, the correction.
    private readonly double[] scratch = LargeArray.Zeroed<double>(matrix.Length);

    /// <summary>
    /// The sweeps of one step. With more of them a cycle sees further, which a restart on a slowly mixing chain needs.
    /// It is odd, so that an error that only changes its sign is no fixed point.
    /// </summary>
    public int Depth { get; set; } = 1;

    /// <summary>
    /// Finds a correction to x, which is valid until the next call, and tells by how much the residual's norm fell.
    /// </summary>
    /// <param name="x">The unknowns, which are not changed.</param>
    /// <param name="b">The right-hand side; null for zero.</param>
    /// <param name="units">What each unknown is measured in.</param>
    /// <param name="order">The order of the sweeps.</param>
    /// <param name="steps">The most steps.</param>
    /// <param name="reduction">The fall of the norm that is enough.</param>
    public (double[] Correction, double Reduction) Cycle(
        double[] x, double[]? b, double[] units, SweepOrder order, int steps, double reduction)
    {
        // The residual of the fixed point is what one sweep changes.
        x.CopyTo(scratch, 0);
        SweepScratch(b, order);
        double[] first = basis[0];
        work.ForRanges(matrix.Count, Chunk, (from, to) => kernels.Difference(scratch, x, units, first, from, to));

        // It can be far too large to square, so it is scaled by its largest entry first.
        double largest = Largest(first);
        if (largest is 0 or double.NaN or double.PositiveInfinity)
            return (Cleared(), 1);
        double[] square = basis.Project(
            first, 1, (from, to) => kernels.Scale(first, 1 / largest, units, scratch, from, to));
        double norm = Math.Sqrt(square[0]);

        HessenbergLeastSquares problem = Arnoldi(units, order, steps, norm, Math.Max(reduction, MostReduction) * norm);
        double[] weights = problem.Solve();
        void Unscale(int from, int to) => kernels.Scale(scratch, -largest, units, scratch, from, to);
        basis.Subtract(Cleared(), weights, weights.Length, Unscale);
        return (scratch, problem.Residual / norm);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Largest(double[] v)
    {
        double largest = 0;
        foreach (double entry in v)
            largest = Math.Max(largest, Math.Abs(entry));
        return largest;
    }

    /// <summary>Extends the basis from its first vector, of the given norm, until the least residual is small enough.</summary>
    private HessenbergLeastSquares Arnoldi(double[] units, SweepOrder order, int steps, double norm, double enough)
    {
        var problem = new HessenbergLeastSquares(steps, norm);
        double length = norm;
        while (problem.Columns < steps && length > ShortestDirection && problem.Residual > enough)
        {
            int count = problem.Columns + 1;
            double[] latest = basis[count - 1];
            double[] next = basis[count];

            // The sweep is linear, so the latest vector can be normalised afterwards, in the pass that reads it anyway.
            double factor = 1 / length;
            SweepScratch(null, order);
            double[] column = basis.Project(
                next, count, (from, to) => kernels.Complement(latest, scratch, factor, units, next, from, to));
            length = basis.Subtract(
                next, column, count, (from, to) => kernels.Scale(next, 1, units, scratch, from, to));
            if (!problem.TryAdd(column, length))
                break;
        }

        return problem;
    }

    private void SweepScratch(double[]? b, SweepOrder order)
    {
        for (int sweep = 0; sweep < Depth; sweep++)
            matrix.Sweep(scratch, b, order);
    }

    private double[] Cleared()
    {
        Array.Clear(scratch);
        return scratch;
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// One cycle of GMRES (Saad and Schultz, 1986) on the fixed point of a Gauss–Seidel sweep. Each unknown is measured in a
/// unit of its own, so with the unknowns themselves as units it is relative errors that shrink, in the smallest entries
/// as in the largest.
/// </summary>
internal abstract class Gmres
{
    /// <summary>From this many unknowns on, the basis takes most of the time and memory.</summary>
    private const int Large = 100_000;

    public abstract int MostSteps { get; }

    /// <summary>
    /// The sweeps of one step. With more of them a cycle sees further, which a restart on a slowly mixing chain needs.
    /// It is odd, so that an error that only changes its sign is no fixed point.
    /// </summary>
    public int Depth { get; set; } = 1;

    /// <summary>Whether <see cref="Thorough"/> could do more.</summary>
    public bool IsLean => this is Gmres<float>;

    /// <summary>
    /// A large system starts with a short basis in floats. A cycle gains only a few digits, so those are enough.
    /// </summary>
    public static Gmres For(SweepMatrix matrix, Work work) =>
        matrix.Count >= Large ? new Gmres<float>(matrix, mostSteps: 12, work) : Thorough(matrix, work);

    public static Gmres Thorough(SweepMatrix matrix, Work work) => new Gmres<double>(matrix, mostSteps: 20, work);

    /// <summary>
    /// Finds a correction to x, which is valid until the next call, and tells by how much the residual's norm fell.
    /// </summary>
    /// <param name="x">The unknowns, which are not changed.</param>
    /// <param name="b">The right-hand side; null for zero.</param>
    /// <param name="units">What each unknown is measured in.</param>
    /// <param name="order">The order of the sweeps.</param>
    /// <param name="steps">The most steps.</param>
    /// <param name="reduction">The fall of the norm that is enough.</param>
    public abstract (double[] Correction, double Reduction) Cycle(
        double[] x, double[]? b, double[] units, SweepOrder order, int steps, double reduction);
}

/// <summary>With its basis in floats or in doubles. The vectors are not normalised, which spares writing them again.</summary>
internal sealed class Gmres<T>(SweepMatrix matrix, int mostSteps, Work work) : Gmres
    where T : unmanaged, IBinaryFloatingPointIeee754<T>
{
    private const int Chunk = 1 << 15;

    private readonly KrylovBasis<T> basis = new(matrix.Count, work);

    // The latest vector of the basis, in the original unknowns; at last, the correction.
    private readonly double[] scratch = LargeArray.Zeroed<double>(matrix.Length);

    public override int MostSteps => mostSteps;

    /// <summary>One pass of Gram–Schmidt keeps the basis orthogonal for about this much reduction.</summary>
    private static double MostReduction => typeof(T) == typeof(float) ? 1e-4 : 1e-7;

    /// <summary>A new direction shorter than this means that the basis already holds the solution.</summary>
    private static double ShortestDirection => typeof(T) == typeof(float) ? 1e-6 : 1e-14;

    public override (double[] Correction, double Reduction) Cycle(
        double[] x, double[]? b, double[] units, SweepOrder order, int steps, double reduction)
    {
        // The residual of the fixed point is what one sweep changes.
        work.ForRanges(matrix.Count, Chunk, (from, to) => Array.Copy(x, from, scratch, from, to - from));
        SweepScratch(b, order);

        // It can be far too large to square, so it is scaled by its largest entry first.
        double largest =
            work.OverRanges(matrix.Count, Chunk, (from, to) => LargestChange(x, units, from, to)).Aggregate(Math.Max);
        if (!double.IsFinite(largest) || !double.IsFinite(1 / largest))
            return (Cleared(), 1);
        T[] first = basis[0];
        double[] square = basis.Project(first, 1, (from, to) =>
        {
            KrylovKernels<T>.Difference(scratch, x, 1 / largest, units, first, from, to);
            KrylovKernels<T>.Unscale(first, 1, units, scratch, from, to);
        });

        List<double> lengths = [Math.Sqrt(square[0])];
        HessenbergLeastSquares problem = Arnoldi(units, order, steps, lengths, Math.Max(reduction, MostReduction) * lengths[0]);
        if (problem.Columns == 0)
            return (Cleared(), 1);
        T[] sum = basis[problem.Columns];
        basis.Add(
            sum,
            [.. problem.Solve().Zip(lengths, (weight, length) => weight / length)],
            (from, to) => Array.Clear(sum, from, to - from),
            (from, to) => KrylovKernels<T>.Unscale(sum, largest, units, scratch, from, to));
        return (scratch, problem.Residual / lengths[0]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LargestChange(double[] x, double[] units, int from, int to)
    {
        Vector<double> most = default;
        int i = from;
        for (; i + Vector<double>.Count <= to; i += Vector<double>.Count)
            most = Vector.Max(
                most, Vector.Abs((new Vector<double>(scratch, i) - new Vector<double>(x, i)) / new Vector<double>(units, i)));
        double largest = 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
            largest = Math.Max(largest, most[lane]);
        for (; i < to; i++)
            largest = Math.Max(largest, Math.Abs((scratch[i] - x[i]) / units[i]));
        return largest;
    }

    /// <summary>
    /// Extends the basis from its first vector, and the list of their lengths, until the least residual is small enough.
    /// </summary>
    private HessenbergLeastSquares Arnoldi(double[] units, SweepOrder order, int steps, List<double> lengths, double enough)
    {
        var problem = new HessenbergLeastSquares(steps, lengths[0]);
        while (problem.Columns < steps && lengths[^1] > ShortestDirection && problem.Residual > enough)
        {
            int count = problem.Columns + 1;
            (T[] latest, T[] next, double factor) = (basis[count - 1], basis[count], 1 / lengths[^1]);
            SweepScratch(null, order);
            double[] products = basis.Project(
                next, count, (from, to) => KrylovKernels<T>.Complement(latest, scratch, factor, units, next, from, to));
            double[] column = [.. products.Zip(lengths, (product, length) => product / length)];
            double[] weights = [.. column.Zip(lengths, (share, length) => -share / length)];
            lengths.Add(basis.Add(
                next, weights, null, (from, to) => KrylovKernels<T>.Unscale(next, 1, units, scratch, from, to)));
            if (!problem.TryAdd(column, lengths[^1]))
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

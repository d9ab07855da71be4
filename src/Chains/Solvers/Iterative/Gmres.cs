using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// One cycle of GMRES (Saad and Schultz, 1986) on the fixed point of a Gauss–Seidel sweep. Each unknown is measured in a unit of its own,
/// so with the unknowns themselves as units it is relative errors that shrink, in the smallest entries as in the largest.
/// </summary>
internal sealed class Gmres(SweepMatrix matrix, Work work)
{
    public const int MostSteps = 20;

    /// <summary>One pass of Gram–Schmidt keeps the basis orthogonal for about this much reduction.</summary>
    private const double MostReduction = 1e-7;

    private const int Chunk = 1 << 15;

    private readonly KrylovBasis basis = new(MostSteps + 1, matrix.Count, work);
    private readonly double[] scratch = LargeArray.Zeroed<double>(matrix.Length);

    /// <summary>
    /// Finds a correction to x, in so many steps at most, or until the largest residual is likely to be below the target.
    /// The correction is valid until the next call. Also returns by how much the residual's norm fell.
    /// </summary>
    public (double[] Correction, double Reduction) Cycle(double[] x, double[]? b, double[] units, SweepOrder order, int steps, double reduction)
    {
        x.CopyTo(scratch, 0);
        matrix.Sweep(scratch, b, order);
        double[] first = basis[0];
        Each((from, to) => Difference(scratch, x, units, first, from, to));

        // The residual can be far too large to square, so it is scaled by its largest entry first.
        double largest = Largest(first);
        if (largest is 0 or double.NaN or double.PositiveInfinity)
            return (Cleared(), 1);
        double norm = Math.Sqrt(basis.Project(first, 1, (from, to) => Scale(first, 1 / largest, units, scratch, from, to))[0]);
        (double[][] triangle, double[] cosines, double[] sines, double[] right) = (new double[steps][], new double[steps], new double[steps], new double[steps + 1]);
        (right[0], double length, int k) = (norm, norm, 0);
        while (k < steps && length > 1e-14 && Math.Abs(right[k]) > Math.Max(reduction, MostReduction) * norm)
        {
            // The scratch holds the latest vector in the original unknowns. The sweep is linear, so normalising can wait for the next pass.
            work.Cancellation.ThrowIfCancellationRequested();
            (double[] latest, double[] next, double factor) = (basis[k], basis[k + 1], 1 / length);
            matrix.Sweep(scratch, null, order);
            double[] column = basis.Project(next, k + 1, (from, to) => Complement(latest, scratch, factor, units, next, from, to));
            length = basis.Subtract(next, column, k + 1, (from, to) => Scale(next, 1, units, scratch, from, to));

            // Givens rotations keep the least-squares problem triangular.
            for (int i = 0; i < k; i++)
                (column[i], column[i + 1]) = ((cosines[i] * column[i]) + (sines[i] * column[i + 1]), (cosines[i] * column[i + 1]) - (sines[i] * column[i]));
            double pivot = double.Hypot(column[k], length);
            if (!(pivot > 1e-15 && double.IsFinite(pivot)))
                break;
            (cosines[k], sines[k], column[k], triangle[k]) = (column[k] / pivot, length / pivot, pivot, column);
            (right[k], right[k + 1]) = (cosines[k] * right[k], -sines[k] * right[k]);
            k++;
        }

        double[] weights = new double[k];
        for (int i = k - 1; i >= 0; i--)
            weights[i] = (right[i] - Enumerable.Range(i + 1, k - i - 1).Sum(j => triangle[j][i] * weights[j])) / triangle[i][i];
        basis.Subtract(Cleared(), weights, k, (from, to) => Scale(scratch, -largest, units, scratch, from, to));
        return (scratch, Math.Abs(right[k]) / norm);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Difference(double[] swept, double[] x, double[] units, double[] result, int from, int to)
    {
        for (; from + Vector<double>.Count <= to; from += Vector<double>.Count)
            ((new Vector<double>(swept, from) - new Vector<double>(x, from)) / new Vector<double>(units, from)).CopyTo(result, from);
        for (; from < to; from++)
            result[from] = (swept[from] - x[from]) / units[from];
    }

    /// <summary>Normalises v by the factor, and applies the operator I − T to it, in the scaled unknowns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Complement(double[] v, double[] swept, double factor, double[] units, double[] result, int from, int to)
    {
        for (; from + Vector<double>.Count <= to; from += Vector<double>.Count)
        {
            Vector<double> own = new(v, from);
            ((own - (new Vector<double>(swept, from) / new Vector<double>(units, from))) * factor).CopyTo(result, from);
            (own * factor).CopyTo(v, from);
        }

        for (; from < to; from++)
            (result[from], v[from]) = ((v[from] - (swept[from] / units[from])) * factor, v[from] * factor);
    }

    /// <summary>Scales v in place, and writes it in the original unknowns too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scale(double[] v, double factor, double[] units, double[] unscaled, int from, int to)
    {
        for (; from + Vector<double>.Count <= to; from += Vector<double>.Count)
        {
            Vector<double> scaled = new Vector<double>(v, from) * factor;
            scaled.CopyTo(v, from);
            (scaled * new Vector<double>(units, from)).CopyTo(unscaled, from);
        }

        for (; from < to; from++)
            unscaled[from] = (v[from] *= factor) * units[from];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Largest(double[] v)
    {
        double largest = 0;
        foreach (double entry in v)
            largest = Math.Max(largest, Math.Abs(entry));
        return largest;
    }

    private void Each(Action<int, int> range) => work.ForRanges(matrix.Count, Chunk, range);

    private double[] Cleared()
    {
        Array.Clear(scratch);
        return scratch;
    }
}

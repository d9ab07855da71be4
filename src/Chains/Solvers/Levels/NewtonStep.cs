using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Solves H − F′(X)H = E approximately, for a <see cref="QuadraticEquation{T}"/> near its solution X. With N the times before
/// falling and G = NC, the product Y = HC satisfies Y = EDG + XYG, whose series Smith's method sums by doubling.
/// </summary>
/// <param name="x">X.</param>
/// <param name="times">N = (D − B − XC)⁻¹.</param>
/// <param name="falls">The columns of G that are not zero.</param>
/// <param name="rows">The rows that X stands for.</param>
/// <param name="columns">Those that the falls stand for.</param>
/// <param name="diagonal">D.</param>
internal sealed class NewtonStep<T>(
    DenseMatrix<T> x, DenseMatrix<T> times, DenseMatrix<T> falls, int[] rows, int[] columns, T[] diagonal)
    where T : struct, IScalar<T>
{
    private const int SpareDoublings = 20;

    /// <summary>The doublings that the right side X needed; null before that was solved.</summary>
    private int? doublings;

    /// <summary>For several right sides. In the first call the first is X itself, and no other is larger.</summary>
    public DenseMatrix<T>[] Solve(DenseMatrix<T>[] sides, Work work)
    {
        DenseMatrix<T> square = x.Part(null, rows);
        DenseMatrix<T>[] scaled = Array.ConvertAll(sides, side => TimesDiagonal(side, work));
        DenseMatrix<T>[] sums = Array.ConvertAll(scaled, side => side.Multiply(falls, work));
        SumSeries(sums, square, falls.Part(columns, null), work);

        int[] all = [.. Enumerable.Range(0, x.Rows)];
        for (int side = 0; side < sides.Length; side++)
            scaled[side].Add(square.Multiply(sums[side], work), all, columns);
        return Array.ConvertAll(scaled, side => side.Multiply(times, work));
    }

    private void SumSeries(DenseMatrix<T>[] sums, DenseMatrix<T> left, DenseMatrix<T> right, Work work)
    {
        // What is left out is about the square of the last part that was added.
        long bits = -T.UnitRoundoff.BinaryExponent;
        T settled = Rough.Convert<WideDouble, T>(WideDouble.ScaleB(1, -(bits * 2 / 5)));
        using var pool = new BlockPool<T>();
        for (int done = 1; done < bits + SpareDoublings; done++)
        {
            work.Report("Refining the rate matrix");
            for (int side = 0; side < sums.Length; side++)
            {
                DenseMatrix<T> further = left.Multiply(sums[side], work).Multiply(right, work);
                sums[side].Add(further);
                if (side == 0 && doublings is null && further.IsSmallPartOf(sums[0], settled))
                    doublings = done;
            }

            if (done == doublings)
                return;
            left = left.Multiply(left, work);
            right = right.Multiply(right, work);
            pool.KeepOnly(left, right);
        }

        throw Rough.Failure();
    }

    private DenseMatrix<T> TimesDiagonal(DenseMatrix<T> side, Work work)
    {
        var product = DenseMatrix<T>.Uninitialized(side.Rows, side.Columns);
        side.ForRows(work, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (row) =>
        {
            for (int column = 0; column < diagonal.Length; column++)
                product[row, column] = side[row, column] * diagonal[column];
        });
        return product;
    }
}

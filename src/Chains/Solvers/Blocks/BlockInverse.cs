using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Inverts an M-matrix by halves, so that nearly all the work is products. The result is an approximation with no bound.
/// </summary>
internal static class BlockInverse
{
    private const int SmallOrder = 48;

    /// <summary>
    /// The mean times in each state before leaving, from the rates among the states and those out. Nothing is subtracted.
    /// The matrix is used up, and its diagonal is ignored.
    /// </summary>
    public static DenseMatrix<T> Sojourn<T>(DenseMatrix<T> among, T[] exits, Work work) where T : struct, IScalar<T> =>
        Invert(among, [.. exits], work);

    /// <summary>I + P + P² + …. The matrix is used up.</summary>
    /// <exception cref="AccuracyException">The series does not converge, as far as this scalar can tell.</exception>
    public static DenseMatrix<T> PowerSum<T>(DenseMatrix<T> matrix, Work work) where T : struct, IScalar<T> =>
        Invert(matrix, exits: null, work);

    private static DenseMatrix<T> Invert<T>(DenseMatrix<T> matrix, T[]? exits, Work work) where T : struct, IScalar<T>
    {
        int order = matrix.Rows;
        if (order <= SmallOrder)
            return Eliminate(matrix, exits, work);

        int half = ((order / 2) + 7) & ~7;
        Range first = ..half;
        Range second = half..;
        DenseMatrix<T> forth = matrix.Part(first, second);
        DenseMatrix<T> back = matrix.Part(second, first);
        T[]? leavingFirst = exits is null ? null : [.. exits[first].Select((exit, row) => exit + forth.RowSum(row))];
        DenseMatrix<T> inFirst = Invert(matrix.Part(first, first), leavingFirst, work);

        // The second half is watched alone, with the paths through the first as moves of its own.
        DenseMatrix<T> crossing = inFirst.Multiply(forth, work);
        DenseMatrix<T> visits = back.Multiply(inFirst, work);
        DenseMatrix<T> watched = matrix.Part(second, second).Add(back.Multiply(crossing, work));
        T[]? leavingSecond = exits is null
            ? null
            : [.. visits.FromRight(exits.AsSpan(first)).Select((through, row) => through + exits[half + row])];
        DenseMatrix<T> inSecond = Invert(watched, leavingSecond, work);

        DenseMatrix<T> across = crossing.Multiply(inSecond, work);
        matrix.Place(inFirst.Add(across.Multiply(visits, work)), 0, 0);
        matrix.Place(across, 0, half);
        matrix.Place(inSecond.Multiply(visits, work), half, 0);
        matrix.Place(inSecond, half, half);
        return matrix;
    }

    /// <summary>Gauss–Jordan elimination in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static DenseMatrix<T> Eliminate<T>(DenseMatrix<T> matrix, T[]? exits, Work work) where T : struct, IScalar<T>
    {
        for (int k = 0; k < matrix.Rows; k++)
        {
            work.Check();
            Span<T> pivotRow = matrix.Row(k);
            T pivot = exits is null ? T.One - pivotRow[k] : exits[k] + Summation<T>.Of(pivotRow[(k + 1)..]);
            if (pivot.Sign <= 0)
                throw Rough.Failure();
            T time = T.One / pivot;
            pivotRow[k] = T.One;
            foreach (ref T entry in pivotRow)
                entry *= time;
            for (int row = 0; row < matrix.Rows; row++)
            {
                T rate = matrix[row, k];
                if (row == k || rate.IsZero)
                    continue;
                matrix[row, k] = T.Zero;
                AddMultiple(matrix.Row(row), rate, pivotRow);
                if (exits is not null && row > k)
                    exits[row] += rate * time * exits[k];
            }
        }

        return matrix;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddMultiple<T>(Span<T> target, T factor, Span<T> source) where T : struct, IScalar<T>
    {
        int done = 0;
        if (typeof(T) == typeof(Plain))
        {
            Span<Vector<double>> sums = MemoryMarshal.Cast<T, Vector<double>>(target);
            Span<Vector<double>> terms = MemoryMarshal.Cast<T, Vector<double>>(source);
            for (int index = 0; index < sums.Length; index++)
                sums[index] += Unsafe.BitCast<T, double>(factor) * terms[index];
            done = sums.Length * Vector<double>.Count;
        }

        for (int index = done; index < target.Length; index++)
            target[index] += factor * source[index];
    }
}

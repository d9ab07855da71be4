using System.Numerics;

namespace MarkovSolver.Chains;

/// <summary>
/// The product of non-negative matrices of long floats, on the kernels for doubles (after Ozaki, Ogita, Oishi and Rump).
/// Scaled entries are cut into slices so short that their products are exact. There are enough for the smallest result.
/// </summary>
internal static class SlicedProduct
{
    /// <summary>Null if the entries span so wide a range that summing term by term is quicker, or if memory is short.</summary>
    public static DenseMatrix<T>? TryMultiply<T>(DenseMatrix<T> left, DenseMatrix<T> right, Work work)
        where T : struct, IScalar<T>
    {
        DenseMatrix<WideDouble> a = left.Map(work, entry => entry.ToWideDouble());
        DenseMatrix<WideDouble> b = right.Map(work, entry => entry.ToWideDouble());
        long[] rowTops = Tops(a);
        long[] columnTops = Tops(b.Transposed());
        DenseMatrix<WideDouble> estimate = ScaledProduct.Multiply(a, b, work);
        long deepest = 0;
        for (int entry = 0; entry < estimate.Entries.Length; entry++)
        {
            long top = rowTops[entry / right.Columns] + columnTops[entry % right.Columns];
            if (!estimate.Entries[entry].IsZero)
                deepest = Math.Max(deepest, top - estimate.Entries[entry].BinaryExponent);
        }

        // What is cut off is below (count + 2) · depth · 2^(−count · width) of the scales, and so below a rounding.
        int depthBits = BitOperations.Log2((uint)left.Columns) + 1;
        int width = (53 - depthBits) / 2;
        long count = ((deepest - T.UnitRoundoff.BinaryExponent + depthBits + 12) / width) + 1;
        var shape = new ProductShape(left.Rows, left.Columns, right.Columns);
        double entries = (double)a.Entries.Length + b.Entries.Length + estimate.Entries.Length;
        double seconds = (count * count * shape.Terms * 2e-11) + (count * entries * 1e-7);
        if (count > 500 || seconds > shape.Terms * Scalar.Seconds<T>() || 8 * count * entries > work.MemoryLimit / 2)
            return null;

        work.Spend(seconds);
        double[][] leftSlices = Slices(left, (row, _) => rowTops[row], (int)count, width, work);
        double[][] rightSlices = Slices(right, (_, column) => columnTops[column], (int)count, width, work);
        long[][] sums = Diagonals(leftSlices, rightSlices, shape, work);
        var product = new DenseMatrix<T>(left.Rows, right.Columns);
        product.ForRows(work, row =>
        {
            for (int column = 0; column < right.Columns; column++)
            {
                BigInteger whole = 0;
                foreach (long[] diagonal in sums)
                    whole = (whole << width) + diagonal[(row * right.Columns) + column];
                product[row, column] = T.FromBinary(whole, rowTops[row] + columnTops[column] - ((count + 1) * width));
            }
        });
        return product;
    }

    /// <summary>For each row, an exponent of two above all its entries.</summary>
    private static long[] Tops(DenseMatrix<WideDouble> matrix)
    {
        long[] tops = new long[matrix.Rows];
        for (int row = 0; row < tops.Length; row++)
        {
            WideDouble largest = 0;
            foreach (WideDouble entry in matrix.Row(row))
                largest = WideDouble.Max(largest, entry);
            tops[row] = largest.IsZero ? 0 : largest.BinaryExponent + 1;
        }

        return tops;
    }

    /// <summary>The leading slice comes first.</summary>
    private static double[][] Slices<T>(DenseMatrix<T> matrix, Func<int, int, long> top, int count, int width, Work work)
        where T : struct, IScalar<T>
    {
        double[][] slices = [.. Enumerable.Range(0, count).Select(_ => new double[matrix.Entries.Length])];
        BigInteger mask = (1L << width) - 1;
        matrix.ForRows(work, row =>
        {
            for (int column = 0; column < matrix.Columns; column++)
            {
                (BigInteger integer, long exponent) = matrix[row, column].ToBinary();
                long shift = integer.IsZero ? 0 : exponent - top(row, column) + ((long)count * width);
                BigInteger whole = shift >= 0 ? integer << (int)shift : integer >> (int)Math.Min(-shift, int.MaxValue);
                for (int slice = count - 1; !whole.IsZero; slice--, whole >>= width)
                    slices[slice][(row * matrix.Columns) + column] = (long)(whole & mask);
            }
        });
        return slices;
    }

    /// <summary>For each d, the sum of the products of slices i and d − i.</summary>
    private static long[][] Diagonals(double[][] left, double[][] right, ProductShape shape, Work work)
    {
        double[] part = new double[shape.Rows * shape.Columns];
        long[][] sums = new long[left.Length][];
        for (int diagonal = 0; diagonal < sums.Length; diagonal++)
        {
            long[] sum = sums[diagonal] = new long[part.Length];
            for (int slice = 0; slice <= diagonal; slice++)
            {
                DoubleProduct.Multiply(left[slice], right[diagonal - slice], part, shape, work);
                for (int entry = 0; entry < sum.Length; entry++)
                    sum[entry] += (long)part[entry];
            }
        }

        return sums;
    }
}

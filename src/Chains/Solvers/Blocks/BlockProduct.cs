using System.Runtime.InteropServices;

namespace MarkovSolver.Chains;

/// <summary>The product of dense blocks, by the quickest kernel for their scalar. Only doubles may be negative.</summary>
internal static class BlockProduct
{
    /// <summary>Below so many terms, preparing for a kernel costs more than it saves.</summary>
    private const long WorthKernels = 2000;

    /// <summary>The error of an entry, apart from those of the factors.</summary>
    public static double Roundings<T>(int depth) =>
        typeof(T) == typeof(WidePair) ? ScaledProduct.PairRoundings(depth) : depth + 2;

    /// <summary>About how long the product of two square blocks takes.</summary>
    public static double Seconds<T>(double order) where T : struct, IScalar<T>
    {
        double bits = -T.UnitRoundoff.BinaryExponent;
        bool isDoubles = bits <= 53 || typeof(T) == typeof(WidePair);
        double inKernels = isDoubles
            ? order * order * ((order * 1.5e-10) + 3e-8)
            : order * order * ((order * bits * bits * 1e-13) + (bits * 2e-8));
        return Math.Min(inKernels, order * order * order * Scalar.Seconds<T>());
    }

    public static DenseMatrix<T> Multiply<T>(this DenseMatrix<T> left, DenseMatrix<T> right, Work work)
        where T : struct, IScalar<T>
    {
        var shape = new ProductShape(left.Rows, left.Columns, right.Columns);
        object? product = shape.Terms < WorthKernels || Scalar.IsExact<T>() ? null : (left, right) switch
        {
            (DenseMatrix<Plain> a, DenseMatrix<Plain> b) => InDoubles(a, b, shape, work),
            (DenseMatrix<WideDouble> a, DenseMatrix<WideDouble> b) => ScaledProduct.Multiply(a, b, work),
            (DenseMatrix<WidePair> a, DenseMatrix<WidePair> b) => ScaledProduct.Multiply(a, b, work),
            _ => SlicedProduct.TryMultiply(left, right, work),
        };
        if (product is not null)
            return (DenseMatrix<T>)product;
        work.Spend(shape.Terms * Scalar.Seconds<T>());
        return left.Times(right, work);
    }

    private static DenseMatrix<Plain> InDoubles(DenseMatrix<Plain> left, DenseMatrix<Plain> right, ProductShape shape, Work work)
    {
        static Span<double> Doubles(DenseMatrix<Plain> matrix) => MemoryMarshal.Cast<Plain, double>(matrix.Entries.AsSpan());
        var product = DenseMatrix<Plain>.Uninitialized(shape.Rows, shape.Columns);
        DoubleProduct.Multiply(Doubles(left), Doubles(right), Doubles(product), shape, work);
        return product;
    }
}

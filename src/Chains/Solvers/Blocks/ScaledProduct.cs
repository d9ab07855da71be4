using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The product of matrices in wide range, on the kernels for doubles. Each row of the left factor and each column of the
/// right one is scaled to a largest entry near 1. The few results that this leaves too small are summed again term by term.
/// </summary>
internal static unsafe class ScaledProduct
{
    /// <summary>2^−480. Smaller entries are raised to it, so that no product underflows and only true zeros give zero.</summary>
    private const double Least = 3.2033329522929615e-145;

    /// <summary>2^−330. In a result above it, the raised entries weigh less than 2^−120.</summary>
    private const double Trusted = 4.5719495651290999e-100;

    private const int TileRows = DoubleKernels.PairTileRows;
    private const int TileColumns = DoubleKernels.PairTileColumns;
    private const int TaskRows = 8 * TileRows;

    /// <summary>
    /// The roundings of an entry in pairs. A step loses at most 3u of the result, and the cross terms are 2u in all. So
    /// after k steps the rests are below (3k + 2)u, and their additions err by (1.5n² + 13n + 7)u² in all. A rounding is 32u².
    /// </summary>
    public static double PairRoundings(int depth) => (depth * (double)depth / 20) + depth + 2;

    public static DenseMatrix<WideDouble> Multiply(DenseMatrix<WideDouble> left, DenseMatrix<WideDouble> right, Work work)
    {
        var estimate = new Estimation<WideDouble>(left, right, work);
        var product = DenseMatrix<WideDouble>.Uninitialized(left.Rows, right.Columns);
        product.ForRows(work, row =>
        {
            for (int column = 0; column < right.Columns; column++)
            {
                double scaled = estimate.Product[(row * right.Columns) + column];
                product[row, column] = IsTrusted(scaled)
                    ? scaled * estimate.RowScales[row] * estimate.ColumnScales[column]
                    : Dot(left, right, row, column);
            }
        });
        return product;
    }

    /// <summary>The same in pairs, which must not be negative.</summary>
    public static DenseMatrix<WidePair> Multiply(
        DenseMatrix<WidePair> left, DenseMatrix<WidePair> right, Work work, DoubleKernels? kernels = null)
    {
        var estimate = new Estimation<WidePair>(left, right, work);
        var job = new PairJob(left, right, estimate, kernels ?? DoubleKernels.Widest, work);
        work.For(job.StripCount, job.PackStrip);
        work.ForRanges(left.Rows, TaskRows, job.MultiplyRows);
        return job.Product;
    }

    private static bool IsTrusted(double scaled) => scaled == 0 || Math.Abs(scaled) >= Trusted;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T Dot<T>(DenseMatrix<T> left, DenseMatrix<T> right, int row, int column) where T : struct, IScalar<T>
    {
        T sum = T.Zero;
        for (int k = 0; k < left.Columns; k++)
        {
            if (!left[row, k].IsZero)
                sum += left[row, k] * right[k, column];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Scaled(WideDouble entry, WideDouble inverseScale)
    {
        if (entry.IsZero)
            return 0;
        double scaled = (entry * inverseScale).ToDouble();
        return Math.Abs(scaled) >= Least ? scaled : Least * entry.Sign;
    }

    private static WideDouble PowerOfTwoBelow(WideDouble largest) =>
        largest.IsZero ? 1 : WideDouble.ScaleB(1, largest.BinaryExponent);

    /// <summary>The scales, which are powers of two, and the scaled product in doubles.</summary>
    private sealed class Estimation<T> where T : struct, IScalar<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Estimation(DenseMatrix<T> left, DenseMatrix<T> right, Work work)
        {
            RowScales = new WideDouble[left.Rows];
            ColumnScales = new WideDouble[right.Columns];
            for (int k = 0; k < right.Rows; k++)
            {
                Span<T> row = right.Row(k);
                for (int column = 0; column < row.Length; column++)
                    ColumnScales[column] = WideDouble.Max(ColumnScales[column], WideDouble.Abs(row[column].ToWideDouble()));
            }

            ColumnScales = Array.ConvertAll(ColumnScales, PowerOfTwoBelow);
            WideDouble[] inverses = Array.ConvertAll(ColumnScales, scale => 1 / scale);
            double[] a = LargeArray.Uninitialized<double>(left.Entries.Length);
            double[] b = LargeArray.Uninitialized<double>(right.Entries.Length);
            left.ForRows(work, row => ScaleRow(left.Row(row), a.AsSpan(row * left.Columns), out RowScales[row]));
            right.ForRows(work, k => ScaleColumns(right.Row(k), b.AsSpan(k * right.Columns), inverses));
            Product = LargeArray.Uninitialized<double>(left.Rows * right.Columns);
            DoubleProduct.Multiply(a, b, Product, new(left.Rows, left.Columns, right.Columns), work);
        }

        public WideDouble[] RowScales { get; }

        public WideDouble[] ColumnScales { get; }

        public double[] Product { get; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void ScaleRow(Span<T> row, Span<double> target, out WideDouble scale)
        {
            WideDouble largest = 0;
            foreach (T entry in row)
                largest = WideDouble.Max(largest, WideDouble.Abs(entry.ToWideDouble()));
            scale = PowerOfTwoBelow(largest);
            WideDouble inverse = 1 / scale;
            for (int k = 0; k < row.Length; k++)
                target[k] = Scaled(row[k].ToWideDouble(), inverse);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void ScaleColumns(Span<T> row, Span<double> target, WideDouble[] inverses)
        {
            for (int column = 0; column < row.Length; column++)
                target[column] = Scaled(row[column].ToWideDouble(), inverses[column]);
        }
    }

    private sealed class PairJob(
        DenseMatrix<WidePair> left, DenseMatrix<WidePair> right, Estimation<WidePair> estimate, DoubleKernels kernels, Work work)
    {
        /// <summary>An offset is this much above the estimate, and so surely above the sum.</summary>
        private const double Headroom = 1.25;

        private readonly double[][] strips = new double[(right.Columns + TileColumns - 1) / TileColumns][];

        public DenseMatrix<WidePair> Product { get; } = DenseMatrix<WidePair>.Uninitialized(left.Rows, right.Columns);

        public int StripCount => strips.Length;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void PackStrip(int strip)
        {
            double[] packed = strips[strip] = new double[2 * TileColumns * right.Rows];
            int first = strip * TileColumns;
            for (int lane = 0; lane < Math.Min(TileColumns, right.Columns - first); lane++)
            {
                WideDouble inverse = 1 / estimate.ColumnScales[first + lane];
                for (int k = 0, place = lane; k < right.Rows; k++, place += 2 * TileColumns)
                    Split(right[k, first + lane], inverse, out packed[place], out packed[place + TileColumns]);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void MultiplyRows(int first, int end)
        {
            int tileLength = 2 * TileRows * left.Columns;
            double[] packed = new double[(end - first + TileRows - 1) / TileRows * tileLength];
            for (int row = first; row < end; row++)
            {
                WideDouble inverse = 1 / estimate.RowScales[row];
                int place = ((row - first) / TileRows * tileLength) + ((row - first) % TileRows * 2);
                for (int k = 0; k < left.Columns; k++, place += 2 * TileRows)
                    Split(left[row, k], inverse, out packed[place], out packed[place + 1]);
            }

            for (int strip = 0; strip < strips.Length; strip++)
            {
                work.Check();
                fixed (double* a = packed, b = strips[strip])
                {
                    for (int row = first; row < end; row += TileRows)
                        Tile(row, strip * TileColumns, a + ((row - first) / TileRows * tileLength), b);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Split(WidePair entry, WideDouble inverseScale, out double high, out double low)
        {
            high = Scaled(entry.ToWideDouble(), inverseScale);
            low = high > Least ? (entry.Low * inverseScale).ToDouble() : 0;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Tile(int firstRow, int firstColumn, double* a, double* b)
        {
            double* sums = stackalloc double[TileRows * TileColumns];
            double* rests = stackalloc double[TileRows * TileColumns];
            int rows = Math.Min(TileRows, left.Rows - firstRow);
            int columns = Math.Min(TileColumns, right.Columns - firstColumn);
            for (int i = 0; i < rows; i++)
            {
                for (int j = 0; j < columns; j++)
                    sums[(i * TileColumns) + j] = Headroom * Estimated(firstRow + i, firstColumn + j);
            }

            kernels.MultiplyPairs(left.Columns, a, b, sums, rests);
            for (int i = 0; i < rows; i++)
            {
                for (int j = 0; j < columns; j++)
                    Store(firstRow + i, firstColumn + j, sums[(i * TileColumns) + j], rests[(i * TileColumns) + j]);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Store(int row, int column, double sum, double rest)
        {
            double estimated = Estimated(row, column);
            Product[row, column] = IsTrusted(estimated)
                ? WidePair.Of(sum - (Headroom * estimated), rest)
                    * WidePair.Of(estimate.RowScales[row] * estimate.ColumnScales[column])
                : Dot(left, right, row, column);
        }

        private double Estimated(int row, int column) => estimate.Product[(row * right.Columns) + column];
    }
}

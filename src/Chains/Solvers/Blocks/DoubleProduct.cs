using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>The product of two large matrices of doubles, on all threads, with a result that does not depend on them.</summary>
internal static unsafe class DoubleProduct
{
    /// <summary>The most rows and columns of one task, whose sums and factors stay in the second cache together.</summary>
    private const int TaskRows = 144, TaskColumns = 240;

    /// <summary>The terms summed in one pass, for which a strip of the right factor stays in the first cache.</summary>
    private const int PanelDepth = 160;

    private const long WorthThreads = 400_000;

    /// <summary>Writes left · right over the product. All three are row-major, with no padding.</summary>
    public static void Multiply(
        ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> product, ProductShape shape, Work work)
    {
        DoubleKernels kernels = DoubleKernels.Widest;
        int width = Strips(shape.Columns, kernels.Strip) * kernels.Strip;
        int threads = shape.Terms > WorthThreads ? work.Threads : 1;
        using var packed = new Scratch((long)width * shape.Depth);
        fixed (double* a = left, b = right, c = product)
        {
            var job = new Job(kernels, shape, width, a, b, packed.Start, c);
            work.For(Strips(shape.Depth, PanelDepth), threads, job.Pack);
            work.For(job.TaskCount, threads, job.Multiply);
        }
    }

    private static int Strips(int length, int strip) => (length + strip - 1) / strip;

    /// <summary>The size of parts that are about equal, as few as the limit allows, and whole multiples of a unit.</summary>
    private static int Even(int length, int limit, int unit) => Strips(Strips(length, Strips(length, limit)), unit) * unit;

    private sealed class Job(
        DoubleKernels kernels, ProductShape shape, int width, double* left, double* right, double* packed, double* product)
    {
        private readonly int height = Even(shape.Rows, TaskRows, 8);
        private readonly int breadth = Even(shape.Columns, TaskColumns, kernels.Strip);

        public int TaskCount => Strips(shape.Rows, height) * Strips(shape.Columns, breadth);

        /// <summary>Copies some rows of the right factor, strip after strip.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Pack(int panel)
        {
            int first = panel * PanelDepth;
            int depth = Math.Min(PanelDepth, shape.Depth - first);
            int strip = kernels.Strip;
            for (int k = 0; k < depth; k++)
            {
                var row = new ReadOnlySpan<double>(right + ((long)(first + k) * shape.Columns), shape.Columns);
                double* target = packed + ((long)first * width) + (k * strip);
                for (int column = 0; column < row.Length; column += strip, target += strip * depth)
                {
                    int count = Math.Min(strip, row.Length - column);
                    int lane = 0;
                    for (; lane + Vector<double>.Count <= count; lane += Vector<double>.Count)
                        new Vector<double>(row[(column + lane)..]).Store(target + lane);
                    for (; lane < strip; lane++)
                        target[lane] = lane < count ? row[column + lane] : 0;
                }
            }
        }

        /// <summary>The kernel writes whole vectors, so it sums into padded rows of its own.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Multiply(int task)
        {
            (int across, int down) = Math.DivRem(task, Strips(shape.Rows, height));
            (int firstRow, int firstColumn) = (down * height, across * breadth);
            int rows = Math.Min(height, shape.Rows - firstRow);
            int columns = Math.Min(breadth, shape.Columns - firstColumn);
            int stride = DoubleKernels.Stride(columns);
            using var sums = new Scratch((long)rows * stride);
            new Span<double>(sums.Start, rows * stride).Clear();
            for (int k = 0; k < shape.Depth; k += PanelDepth)
            {
                int depth = Math.Min(PanelDepth, shape.Depth - k);
                double* a = left + ((long)firstRow * shape.Depth) + k;
                double* b = packed + ((long)k * width) + ((long)firstColumn * depth);
                kernels.MultiplyAddPacked(rows, columns, depth, a, shape.Depth, b, sums.Start, stride);
            }

            for (int row = 0; row < rows; row++)
            {
                var target = new Span<double>(product + ((long)(firstRow + row) * shape.Columns) + firstColumn, columns);
                new ReadOnlySpan<double>(sums.Start + (row * stride), columns).CopyTo(target);
            }
        }
    }

    /// <summary>Doubles that start on a cache line. The smaller arrays are used again, which saves mapping fresh pages.</summary>
    private readonly struct Scratch : IDisposable
    {
        private const int MostPooled = 1 << 20;
        private const int Line = 8;

        private readonly double[] array;
        private readonly MemoryHandle pin;

        public Scratch(long length)
        {
            int padded = checked((int)(length + Line));
            array = padded <= MostPooled ? ArrayPool<double>.Shared.Rent(padded) : LargeArray.Uninitialized<double>(padded);
            pin = array.AsMemory().Pin();
            Start = (double*)(((nuint)pin.Pointer + 63) & ~(nuint)63);
        }

        public double* Start { get; }

        public void Dispose()
        {
            pin.Dispose();
            if (array.Length <= MostPooled)
                ArrayPool<double>.Shared.Return(array);
        }
    }
}

/// <summary>The left factor is rows × depth, and the right one depth × columns.</summary>
internal readonly record struct ProductShape(int Rows, int Depth, int Columns)
{
    public long Terms => (long)Rows * Depth * Columns;
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>Products of a block of doubles with a vector. Whole vectors are read, so rows and vectors need padding.</summary>
internal static unsafe class RowKernels
{
    /// <summary>The rows between two checkpoints, less one.</summary>
    private const int CheckpointMask = 255;

    private static int Width => Vector<double>.Count;

    /// <summary>sums += factor · row. It runs on into the sums after the last, and spoils them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddMultiple(double* sums, double* row, double factor, nint length)
    {
        var factors = new Vector<double>(factor);
        for (nint j = 0; j < length; j += Width)
            Vector.MultiplyAddEstimate(Vector.Load(row + j), factors, Vector.Load(sums + j)).Store(sums + j);
    }

    /// <summary>sums += factors · block. It spoils the sums after the last too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddRows(
        double* sums, double* block, nint stride, int rows, nint columns, double* factors, CancellationToken cancellation)
    {
        int i = 0;
        for (; i + 4 <= rows; i += 4, block += 4 * stride)
        {
            if ((i & CheckpointMask) == 0)
                cancellation.ThrowIfCancellationRequested();
            var first = new Vector<double>(factors[i]);
            var second = new Vector<double>(factors[i + 1]);
            var third = new Vector<double>(factors[i + 2]);
            var fourth = new Vector<double>(factors[i + 3]);
            for (nint j = 0; j < columns; j += Width)
            {
                double* entry = block + j;
                Vector<double> sum = Vector.Load(entry) * first;
                sum = Vector.MultiplyAddEstimate(Vector.Load(entry + stride), second, sum);
                sum = Vector.MultiplyAddEstimate(Vector.Load(entry + (2 * stride)), third, sum);
                sum = Vector.MultiplyAddEstimate(Vector.Load(entry + (3 * stride)), fourth, sum);
                (Vector.Load(sums + j) + sum).Store(sums + j);
            }
        }

        for (; i < rows; i++, block += stride)
            AddMultiple(sums, block, factors[i], columns);
    }

    /// <summary>The sum of the products of the first so many entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(double* row, double* values, nint length)
    {
        Vector<double> even = Vector<double>.Zero;
        Vector<double> odd = Vector<double>.Zero;
        nint j = 0;
        for (; j + (2 * Width) <= length; j += 2 * Width)
        {
            even = Vector.MultiplyAddEstimate(Vector.Load(row + j), Vector.Load(values + j), even);
            odd = Vector.MultiplyAddEstimate(Vector.Load(row + j + Width), Vector.Load(values + j + Width), odd);
        }

        for (; j < length; j += Width)
        {
            Vector<long> isInside = Vector.LessThan(Vector<long>.Indices, new Vector<long>(length - j));
            even += (Vector.Load(row + j) * Vector.Load(values + j)) & Vector.AsVectorDouble(isInside);
        }

        return Vector.Sum(even + odd);
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MarkovSolver.Chains;

/// <summary>The vectorised operations on plain doubles, in the widest vectors that the processor runs well.</summary>
internal abstract unsafe class DoubleKernels
{
    /// <summary>The doubles that must follow each row, since kernels read and rewrite whole vectors.</summary>
    public const int Padding = 8;

    public static DoubleKernels Widest { get; } =
        Vector512.IsHardwareAccelerated ? new DoubleKernels<Simd512, Vector512<double>>()
        : Vector256.IsHardwareAccelerated ? new DoubleKernels<Simd256, Vector256<double>>()
        : new DoubleKernels<Simd128, Vector128<double>>();

    /// <summary>A row length with padding that keeps rows aligned, and is an odd count of cache lines so that they do not compete for cache sets.</summary>
    public static int Stride(int columns) => ((columns + Padding + 6) & ~7) | (columns > 64 ? 8 : 0);

    /// <summary>C += A B.</summary>
    public abstract void MultiplyAdd(int rows, int columns, int depth, double* a, nint strideA, double* b, nint strideB, double* c, nint strideC);

    /// <summary>Eliminates a front's pivots; false if one is too small for doubles.</summary>
    public abstract bool Eliminate(DoubleFront front, IFrontTeam team);

    /// <summary>The pairwise sum of terms that are followed by zero padding.</summary>
    public abstract double Sum(double* terms, int length);

    /// <summary>Whether any entry of a block lies strictly between zero and the threshold.</summary>
    public abstract bool HasSmallEntry(double* block, int rows, int columns, nint stride, double threshold);
}

internal sealed unsafe class DoubleKernels<TSimd, TVector> : DoubleKernels
    where TSimd : struct, ISimd<TVector>
    where TVector : unmanaged
{
    public override void MultiplyAdd(int rows, int columns, int depth, double* a, nint strideA, double* b, nint strideB, double* c, nint strideC) =>
        MatrixProduct<TSimd, TVector>.Add(rows, columns, depth, a, strideA, b, strideB, MatrixProduct<TSimd, TVector>.Strip, c, strideC);

    public override bool Eliminate(DoubleFront front, IFrontTeam team) => DoubleElimination<TSimd, TVector>.Run(front, team);

    public override double Sum(double* terms, int length) => TSimd.Sum(DoubleElimination<TSimd, TVector>.Sum(terms, length));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool HasSmallEntry(double* block, int rows, int columns, nint stride, double threshold)
    {
        TVector least = TSimd.Broadcast(threshold);
        for (; rows > 0; rows--, block += stride)
        {
            TVector leastInRow = TSimd.Broadcast(threshold);
            int j = 0;
            for (; j + TSimd.Width < columns; j += TSimd.Width)
                leastInRow = TSimd.MinPositive(leastInRow, TSimd.Load(block + j));
            least = TSimd.MinPositive(least, TSimd.MinPositive(leastInRow, TSimd.KeepFirst(TSimd.Load(block + j), columns - j)));
        }

        return TSimd.AnyBelow(least, threshold);
    }
}

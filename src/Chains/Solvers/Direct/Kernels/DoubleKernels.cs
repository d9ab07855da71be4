using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MarkovSolver.Chains;

/// <summary>The vectorised operations on plain doubles, in the widest vectors that the processor runs well.</summary>
internal abstract unsafe class DoubleKernels
{
    /// <summary>The doubles that must follow each row, since kernels read and rewrite whole vectors.</summary>
    public const int Padding = 8;

    /// <summary>The size of the tile that <see cref="MultiplyPairs"/> sums.</summary>
    public const int PairTileRows = 3, PairTileColumns = 16;

    public static DoubleKernels Widest { get; } = OfWidth(WidestBits);

    /// <summary>The columns in one strip of a packed factor.</summary>
    public abstract int Strip { get; }

    private static int WidestBits
    {
        get
        {
            if (Vector512.IsHardwareAccelerated)
                return 512;
            return Vector256.IsHardwareAccelerated ? 256 : 128;
        }
    }

    /// <summary>The kernels in vectors of 128, 256 or 512 bits. Each runs on any processor.</summary>
    public static DoubleKernels OfWidth(int bits) => bits switch
    {
        128 => new DoubleKernels<Simd128, Vector128<double>>(),
        256 => new DoubleKernels<Simd256, Vector256<double>>(),
        512 => new DoubleKernels<Simd512, Vector512<double>>(),
        _ => throw new ArgumentOutOfRangeException(nameof(bits)),
    };

    /// <summary>A row's length with its padding, in whole cache lines so that rows stay aligned.</summary>
    public static int Stride(int columns)
    {
        int aligned = (columns + Padding + 6) & ~7;

        // With an odd count of lines, long rows do not compete for cache sets.
        return columns > 64 ? aligned | 8 : aligned;
    }

    /// <summary>C += A B.</summary>
    public abstract void MultiplyAdd(
        int rows, int columns, int depth, double* a, nint strideA, double* b, nint strideB, double* c, nint strideC);

    /// <summary>The same with B in strips, each of which is contiguous.</summary>
    public abstract void MultiplyAddPacked(
        int rows, int columns, int depth, double* a, nint strideA, double* strips, double* c, nint strideC);

    /// <summary>One tile of a product of non-negative pairs of doubles.</summary>
    /// <param name="depth">The terms in each sum.</param>
    /// <param name="left">For each term, the high and the low part of each row in turn.</param>
    /// <param name="right">For each term, the high parts of all columns and then their low parts.</param>
    /// <param name="sums">Offsets of one to two times the results, to which the leading parts of those are added.</param>
    /// <param name="rests">Receives the rest of the results.</param>
    public abstract void MultiplyPairs(int depth, double* left, double* right, double* sums, double* rests);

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
    public override int Strip => MatrixProduct<TSimd, TVector>.Strip;

    public override void MultiplyAddPacked(
        int rows, int columns, int depth, double* a, nint strideA, double* strips, double* c, nint strideC) =>
        MatrixProduct<TSimd, TVector>.Add(rows, columns, depth, a, strideA, strips, Strip, Strip * depth, c, strideC);

    public override void MultiplyPairs(int depth, double* left, double* right, double* sums, double* rests) =>
        PairProduct<TSimd, TVector>.Tile(depth, left, right, sums, rests);

    public override void MultiplyAdd(
        int rows, int columns, int depth, double* a, nint strideA, double* b, nint strideB, double* c, nint strideC)
    {
        int strip = MatrixProduct<TSimd, TVector>.Strip;
        MatrixProduct<TSimd, TVector>.Add(rows, columns, depth, a, strideA, b, strideB, strip, c, strideC);
    }

    public override bool Eliminate(DoubleFront front, IFrontTeam team) =>
        DoubleElimination<TSimd, TVector>.Run(front, team);

    public override double Sum(double* terms, int length) =>
        TSimd.Sum(DoubleElimination<TSimd, TVector>.Sum(terms, length));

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
            TVector last = TSimd.KeepFirst(TSimd.Load(block + j), columns - j);
            least = TSimd.MinPositive(least, TSimd.MinPositive(leastInRow, last));
        }

        return TSimd.AnyBelow(least, threshold);
    }
}

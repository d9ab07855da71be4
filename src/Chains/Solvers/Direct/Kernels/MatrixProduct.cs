using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// C += A B on row-major doubles, in register tiles. Each entry's terms are summed in the order of k whatever tile holds
/// it, so the result does not depend on how rows are shared among threads. Rows of B and C need a vector's width of
/// finite padding.
/// </summary>
internal static unsafe class MatrixProduct<TSimd, TVector>
    where TSimd : struct, ISimd<TVector>
    where TVector : unmanaged
{
    /// <summary>A size known at compile time, so that the JIT drops the rows and columns that a tile does not have.</summary>
    private interface ISize
    {
        static abstract int Count { get; }
    }

    /// <summary>The columns of one strip of B.</summary>
    public static int Strip => 3 * TSimd.Width;

    /// <summary>With B in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(int rows, int columns, int depth, double* a, double* b, double* c, nint stride) =>
        Add(rows, columns, depth, a, stride, b, stride, Strip, c, stride);

    /// <summary>With B in strips that start stripStep apart, and whose rows lie strideB apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(
        int rows,
        int columns,
        int depth,
        double* a,
        nint strideA,
        double* b,
        nint strideB,
        nint stripStep,
        double* c,
        nint strideC)
    {
        for (; columns > 2 * TSimd.Width; columns -= Strip)
        {
            AddStrip<Three>(rows, columns - (2 * TSimd.Width), depth, a, strideA, b, strideB, c, strideC);
            b += stripStep;
            c += Strip;
        }

        if (columns > TSimd.Width)
            AddStrip<Two>(rows, columns - TSimd.Width, depth, a, strideA, b, strideB, c, strideC);
        else if (columns > 0)
            AddStrip<One>(rows, columns, depth, a, strideA, b, strideB, c, strideC);
    }

    /// <summary>Copies B strip after strip, each contiguous, for a product that reads it many times.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Pack(int columns, int depth, double* b, nint stride, double* packed)
    {
        for (int k = 0; k < depth; k++, b += stride, packed += Strip)
        {
            double* target = packed;
            for (int j = 0; j < columns; j += Strip, target += (nint)Strip * depth)
            {
                for (int lane = 0; lane < Strip && j + lane < columns; lane += TSimd.Width)
                    TSimd.Store(TSimd.Load(b + j + lane), target + lane);
            }
        }
    }

    /// <summary>One strip of so many vectors, of which the last has lastLanes columns or is full; tallest tiles first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddStrip<TVectors>(
        int rows, int lastLanes, int depth, double* a, nint strideA, double* b, nint strideB, double* c, nint strideC)
        where TVectors : struct, ISize
    {
        for (; TSimd.HasManyRegisters && rows >= 8; rows -= 8, a += 8 * strideA, c += 8 * strideC)
            Tile<Eight, TVectors>(lastLanes, depth, a, strideA, b, strideB, c, strideC);
        for (; rows >= 4; rows -= 4, a += 4 * strideA, c += 4 * strideC)
            Tile<Four, TVectors>(lastLanes, depth, a, strideA, b, strideB, c, strideC);
        for (; rows > 0; rows--, a += strideA, c += strideC)
            Tile<One, TVectors>(lastLanes, depth, a, strideA, b, strideB, c, strideC);
    }

    /// <summary>Sum sij is vector j of row i. The sums are separate locals because only those stay in registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    [SkipLocalsInit]
    private static void Tile<TRows, TVectors>(
        int lastLanes, int depth, double* a, nint strideA, double* b, nint strideB, double* c, nint strideC)
        where TRows : struct, ISize
        where TVectors : struct, ISize
    {
        TVector s00 = default, s01 = default, s02 = default, s10 = default, s11 = default, s12 = default;
        TVector s20 = default, s21 = default, s22 = default, s30 = default, s31 = default, s32 = default;
        TVector s40 = default, s41 = default, s42 = default, s50 = default, s51 = default, s52 = default;
        TVector s60 = default, s61 = default, s62 = default, s70 = default, s71 = default, s72 = default;

        // A long sum leaves the time to fetch the tile of C that it will be added to.
        if (depth >= 32)
        {
            for (double* row = c; row < c + (TRows.Count * strideC); row += strideC)
            {
                for (int j = 0; j <= TVectors.Count * TSimd.Width; j += 8)
                    Cache.Prefetch(row + j);
            }
        }

        nint stride3 = 3 * strideA;
        double* a4 = a + (4 * strideA);
        for (double* end = a + depth; a < end; a++, a4++, b += strideB)
        {
            TVector b0 = TSimd.Load(b);
            TVector b1 = TVectors.Count > 1 ? TSimd.Load(b + TSimd.Width) : default;
            TVector b2 = TVectors.Count > 2 ? TSimd.Load(b + (2 * TSimd.Width)) : default;
            Step<TVectors>(a[0], b0, b1, b2, ref s00, ref s01, ref s02);
            if (TRows.Count > 1)
            {
                Step<TVectors>(a[strideA], b0, b1, b2, ref s10, ref s11, ref s12);
                Step<TVectors>(a[2 * strideA], b0, b1, b2, ref s20, ref s21, ref s22);
                Step<TVectors>(a[stride3], b0, b1, b2, ref s30, ref s31, ref s32);
            }

            if (TRows.Count > 4)
            {
                Step<TVectors>(a4[0], b0, b1, b2, ref s40, ref s41, ref s42);
                Step<TVectors>(a4[strideA], b0, b1, b2, ref s50, ref s51, ref s52);
                Step<TVectors>(a4[2 * strideA], b0, b1, b2, ref s60, ref s61, ref s62);
                Step<TVectors>(a4[stride3], b0, b1, b2, ref s70, ref s71, ref s72);
            }
        }

        Flush<TVectors>(c, lastLanes, s00, s01, s02);
        if (TRows.Count > 1)
        {
            Flush<TVectors>(c + strideC, lastLanes, s10, s11, s12);
            Flush<TVectors>(c + (2 * strideC), lastLanes, s20, s21, s22);
            Flush<TVectors>(c + (3 * strideC), lastLanes, s30, s31, s32);
        }

        if (TRows.Count > 4)
        {
            Flush<TVectors>(c + (4 * strideC), lastLanes, s40, s41, s42);
            Flush<TVectors>(c + (5 * strideC), lastLanes, s50, s51, s52);
            Flush<TVectors>(c + (6 * strideC), lastLanes, s60, s61, s62);
            Flush<TVectors>(c + (7 * strideC), lastLanes, s70, s71, s72);
        }
    }

    /// <summary>Adds an entry of A times a row of B's strip to one row of sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Step<TVectors>(
        double entry, TVector b0, TVector b1, TVector b2, ref TVector s0, ref TVector s1, ref TVector s2)
        where TVectors : struct, ISize
    {
        TVector factor = TSimd.Broadcast(entry);
        s0 = TSimd.MultiplyAdd(factor, b0, s0);
        if (TVectors.Count > 1)
            s1 = TSimd.MultiplyAdd(factor, b1, s1);
        if (TVectors.Count > 2)
            s2 = TSimd.MultiplyAdd(factor, b2, s2);
    }

    /// <summary>Adds one row of sums to C. Past the last column it adds zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Flush<TVectors>(double* c, int lastLanes, TVector s0, TVector s1, TVector s2)
        where TVectors : struct, ISize
    {
        if (TVectors.Count == 1)
        {
            AddTo(c, TSimd.KeepFirst(s0, lastLanes));
        }
        else if (TVectors.Count == 2)
        {
            AddTo(c, s0);
            AddTo(c + TSimd.Width, TSimd.KeepFirst(s1, lastLanes));
        }
        else
        {
            AddTo(c, s0);
            AddTo(c + TSimd.Width, s1);
            AddTo(c + (2 * TSimd.Width), TSimd.KeepFirst(s2, lastLanes));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo(double* target, TVector sum) => TSimd.Store(TSimd.Add(TSimd.Load(target), sum), target);

    private readonly struct One : ISize
    {
        public static int Count => 1;
    }

    private readonly struct Two : ISize
    {
        public static int Count => 2;
    }

    private readonly struct Three : ISize
    {
        public static int Count => 3;
    }

    private readonly struct Four : ISize
    {
        public static int Count => 4;
    }

    private readonly struct Eight : ISize
    {
        public static int Count => 8;
    }
}

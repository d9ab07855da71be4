using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// A product of non-negative matrices whose entries are pairs of doubles. Each sum starts from an offset above its final
/// value. It then stays within a factor 2 of that, so the difference of two partial sums is exact, and one fused operation
/// gives what a step has lost. That takes six operations a term, where a general sum of pairs takes over twenty.
/// </summary>
internal static unsafe class PairProduct<TSimd, TVector>
    where TSimd : struct, ISimd<TVector>
    where TVector : unmanaged
{
    /// <inheritdoc cref="DoubleKernels.MultiplyPairs"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Tile(int depth, double* left, double* right, double* sums, double* rests)
    {
        const int Columns = DoubleKernels.PairTileColumns;
        for (int column = 0; column < Columns; column += 2 * TSimd.Width)
        {
            double* s = sums + column;
            int next = TSimd.Width;
            TVector s00 = TSimd.Load(s), s01 = TSimd.Load(s + next);
            TVector s10 = TSimd.Load(s + Columns), s11 = TSimd.Load(s + Columns + next);
            TVector s20 = TSimd.Load(s + (2 * Columns)), s21 = TSimd.Load(s + (2 * Columns) + next);
            TVector r00 = default, r01 = default, r10 = default, r11 = default, r20 = default, r21 = default;
            double* a = left;
            double* b = right + column;
            for (int k = 0; k < depth; k++, a += 2 * DoubleKernels.PairTileRows, b += 2 * Columns)
            {
                TVector high0 = TSimd.Load(b), high1 = TSimd.Load(b + next);
                TVector low0 = TSimd.Load(b + Columns), low1 = TSimd.Load(b + Columns + next);
                Step(a, high0, low0, ref s00, ref r00);
                Step(a, high1, low1, ref s01, ref r01);
                Step(a + 2, high0, low0, ref s10, ref r10);
                Step(a + 2, high1, low1, ref s11, ref r11);
                Step(a + 4, high0, low0, ref s20, ref r20);
                Step(a + 4, high1, low1, ref s21, ref r21);
            }

            Flush(s, rests + column, s00, s01, r00, r01);
            Flush(s + Columns, rests + Columns + column, s10, s11, r10, r11);
            Flush(s + (2 * Columns), rests + (2 * Columns) + column, s20, s21, r20, r21);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Step(double* entry, TVector rightHigh, TVector rightLow, ref TVector sum, ref TVector rest)
    {
        TVector high = TSimd.Broadcast(entry[0]);
        TVector next = TSimd.FusedMultiplyAdd(high, rightHigh, sum);
        TVector lost = TSimd.FusedMultiplyAdd(high, rightHigh, TSimd.Subtract(sum, next));
        lost = TSimd.MultiplyAdd(high, rightLow, lost);
        lost = TSimd.MultiplyAdd(TSimd.Broadcast(entry[1]), rightHigh, lost);
        rest = TSimd.Add(rest, lost);
        sum = next;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Flush(double* sums, double* rests, TVector s0, TVector s1, TVector r0, TVector r1)
    {
        TSimd.Store(s0, sums);
        TSimd.Store(s1, sums + TSimd.Width);
        TSimd.Store(r0, rests);
        TSimd.Store(r1, rests + TSimd.Width);
    }
}

using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Decides whether an eliminated front can be trusted. A product that underflowed is harmless inside a sum that ended
/// above the floor. A sum that ended below it is not, nor is a zero that should have had a term.
/// </summary>
internal static unsafe class UnderflowCheck
{
    private const int RowsPerCheckpoint = 256;

    /// <param name="front">An eliminated front.</param>
    /// <param name="kernels">The double kernels.</param>
    /// <param name="hasSmallFactor">Whether an entry of its factors lies between zero and the root of the floor.</param>
    /// <param name="cancellation">Stops the check.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool IsSound(
        in DoubleFront front, DoubleKernels kernels, out bool hasSmallFactor, CancellationToken cancellation)
    {
        // Every entry started as zero or above the floor. If no product of two factor entries is below it, all still are.
        hasSmallFactor = HasSmallFactor(front, 0, front.Pivots, front.Size, kernels, cancellation)
            || HasSmallFactor(front, front.Pivots, front.Size, front.Pivots, kernels, cancellation);
        return !hasSmallFactor || EachEntryIsSound(front, cancellation);
    }

    /// <summary>Whether some rows, in their first columns, have an entry whose square is below the floor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool HasSmallFactor(
        in DoubleFront front, int top, int bottom, int columns, DoubleKernels kernels, CancellationToken cancellation)
    {
        for (; top < bottom; top += RowsPerCheckpoint)
        {
            cancellation.ThrowIfCancellationRequested();
            int rows = Math.Min(RowsPerCheckpoint, bottom - top);
            if (kernels.HasSmallEntry(front.Row(top), rows, columns, front.Stride, Math.Sqrt(DoubleFront.Floor)))
                return true;
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool EachEntryIsSound(in DoubleFront front, CancellationToken cancellation)
    {
        // The floor as it looks after each factor's scaling.
        const double LowerFloor = DoubleFront.Floor * WideDouble.InverseRadix;
        Supports? supports = null;
        for (int i = 0; i < front.Size; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            double* row = front.Row(i);
            int lowerEnd = Math.Min(i, front.Pivots);
            double restScale = i < front.Pivots ? WideDouble.Radix / front.PivotValues[i] : 1;
            double restFloor = DoubleFront.Floor * restScale;
            for (int j = 0; j < front.Size; j++)
            {
                double floor = j < lowerEnd ? LowerFloor : restFloor;
                if (row[j] >= floor || j == i)
                    continue;
                if (row[j] > 0)
                    return false;
                supports ??= new(front, cancellation);
                if (supports.Meet(i, j))
                    return false;
            }
        }

        return true;
    }

    /// <summary>For each row the pivots that it leads to, and for each column the pivots that lead to it, as bit sets.</summary>
    private sealed class Supports
    {
        private readonly int words;
        private readonly ulong[] rows;
        private readonly ulong[] columns;

        public Supports(in DoubleFront front, CancellationToken cancellation)
        {
            words = (front.Pivots + 63) / 64;
            rows = new ulong[front.Size * words];
            columns = new ulong[front.Size * words];
            for (int i = 0; i < front.Size; i++)
            {
                cancellation.ThrowIfCancellationRequested();
                double* row = front.Row(i);
                for (int k = 0; k < Math.Min(i, front.Pivots); k++)
                    rows[(i * words) + (k / 64)] |= Bit(k, row[k] > 0);
                if (i >= front.Pivots)
                    continue;
                for (int j = i + 1; j < front.Size; j++)
                    columns[(j * words) + (i / 64)] |= Bit(i, row[j] > 0);
            }
        }

        /// <summary>Whether the entry had a term: some pivot lies on a path from its row to its column.</summary>
        public bool Meet(int row, int column)
        {
            for (int word = 0; word < words; word++)
            {
                if ((rows[(row * words) + word] & columns[(column * words) + word]) != 0)
                    return true;
            }

            return false;
        }

        /// <summary>A pivot's bit in its word. The shift counts modulo 64.</summary>
        private static ulong Bit(int pivot, bool isSet) => (isSet ? 1UL : 0) << pivot;
    }
}

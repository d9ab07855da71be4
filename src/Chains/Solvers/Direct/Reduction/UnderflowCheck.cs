using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Decides whether an eliminated front can be trusted. A product that underflowed is harmless inside a sum that ended above the floor.
/// A sum that ended below it is not, nor is a zero that should have had a term.
/// </summary>
internal static unsafe class UnderflowCheck
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool IsSound(in DoubleFront front)
    {
        // Every entry started as zero or above the floor. If no product of two factor entries can fall below it, all still are.
        double root = Math.Sqrt(DoubleFront.Floor);
        bool hasSmallFactor = DoubleKernels.Widest.HasSmallEntry(front.Entries, front.Pivots, front.Size, front.Stride, root)
            || DoubleKernels.Widest.HasSmallEntry(front.Row(front.Pivots), front.Size - front.Pivots, front.Pivots, front.Stride, root);
        return !hasSmallFactor || EachEntryIsSound(front);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool EachEntryIsSound(in DoubleFront front)
    {
        Supports? supports = null;
        for (int i = 0; i < front.Size; i++)
        {
            double* row = front.Row(i);

            // The floor as it looks after each factor's scaling.
            int lowerEnd = Math.Min(i, front.Pivots);
            double lowerFloor = DoubleFront.Floor * WideDouble.InverseRadix;
            double restFloor = i < front.Pivots ? DoubleFront.Floor * (WideDouble.Radix / front.PivotValues[i]) : DoubleFront.Floor;
            for (int j = 0; j < front.Size; j++)
            {
                if (row[j] < (j < lowerEnd ? lowerFloor : restFloor) && j != i && (row[j] > 0 || (supports ??= new(front)).Meet(i, j)))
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

        public Supports(in DoubleFront front)
        {
            words = (front.Pivots + 63) / 64;
            rows = new ulong[front.Size * words];
            columns = new ulong[front.Size * words];
            for (int i = 0; i < front.Size; i++)
            {
                double* row = front.Row(i);
                for (int k = 0; k < Math.Min(i, front.Pivots); k++)
                    rows[(i * words) + (k / 64)] |= (row[k] > 0 ? 1UL : 0) << k;
                for (int j = i + 1; i < front.Pivots && j < front.Size; j++)
                    columns[(j * words) + (i / 64)] |= (row[j] > 0 ? 1UL : 0) << i;
            }
        }

        public bool Meet(int row, int column)
        {
            for (int word = 0; word < words; word++)
            {
                if ((rows[(row * words) + word] & columns[(column * words) + word]) != 0)
                    return true;
            }

            return false;
        }
    }
}

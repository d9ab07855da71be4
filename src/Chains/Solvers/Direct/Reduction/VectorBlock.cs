using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>A factor that substitutes in vectors of mantissas and exponents, which hold any range.</summary>
internal abstract unsafe class VectorBlock : Block<WideDouble>
{
    /// <summary>Vectors run past the end of a row, into sums that are finished or that belong to no state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool TryStep(
        FrontStep step, Span<WideDouble> entries, ReadOnlySpan<WideDouble> pivots, StepSpace space)
    {
        int size = entries.Length;
        int count = pivots.Length;
        fixed (double* start = space.Doubles)
        {
            var vector = new WideRow(start, start + space.Stride);
            var scratch = new WideRow(start + (2 * space.Stride), start + (3 * space.Stride));
            double* spare = start + (4 * space.Stride);
            for (int i = 0; i < size; i++)
                vector.Write(i, entries[i]);

            bool isUpper = step is FrontStep.UpperFromLeft or FrontStep.UpperFromRight;
            bool isForward = step is FrontStep.UpperFromLeft or FrontStep.LowerFromRight;
            int rows = isUpper ? count : size;
            for (int done = 0; done < rows; done++)
            {
                space.Cancellation.ThrowIfCancellationRequested();
                int i = isForward ? done : rows - 1 - done;
                int first = isUpper ? i + 1 : 0;
                int end = isUpper ? size : Math.Min(i, count);
                WideRow row = WideRowAt(i, first, end, scratch);
                if (step is FrontStep.LowerFromRight or FrontStep.UpperFromRight)
                    entries[i] += Dot(row, vector + first, end - first, scratch, spare);
                else if (i < count)
                    entries[i] = vector.Read(i);
                if (!isUpper && i < count)
                    entries[i] /= pivots[i];

                vector.Write(i, entries[i]);
                if (step is FrontStep.LowerFromLeft or FrontStep.UpperFromLeft)
                    (vector + first).AddMultiple(row, vector.Mantissas[i], vector.Exponents[i], end - first);
            }

            for (int i = count; i < size && step == FrontStep.UpperFromLeft; i++)
                entries[i] = vector.Read(i);
        }

        return true;
    }

    /// <summary>The entries of a row from first to end, which may be written to the scratch space.</summary>
    protected abstract WideRow WideRowAt(int row, int first, int end, WideRow scratch);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static WideDouble Dot(WideRow left, WideRow right, int length, WideRow products, double* spare)
    {
        if (length == 0)
            return 0;
        for (int j = 0; j < length; j += Vector<double>.Count)
        {
            (Vector.Load(left.Mantissas + j) * Vector.Load(right.Mantissas + j)).Store(products.Mantissas + j);
            (Vector.Load(left.Exponents + j) + Vector.Load(right.Exponents + j)).Store(products.Exponents + j);
        }

        (products + length).Clear(DoubleKernels.Padding);
        (double mantissa, double exponent) = products.Sum(length, spare, DoubleKernels.Widest);
        return mantissa == 0 ? 0 : WideDouble.ScaleB(mantissa, (long)exponent);
    }
}

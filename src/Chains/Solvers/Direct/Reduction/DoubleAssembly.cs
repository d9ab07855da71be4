using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>Fills a front in doubles with the chain's own rates and its children's updates. One instance serves one thread.</summary>
internal sealed unsafe class DoubleAssembly(Multifrontal<WideDouble> job, WideDouble scale, int[] local)
{
    /// <summary>Large fronts are cleared and filled a few rows at a time, while those are in the cache.</summary>
    private const int RowsPerTask = 32;

    private const int ShortestRun = 8;

    /// <summary>False if some rate is too small for the scaled doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryAssemble(int index, in DoubleFront front)
    {
        AssemblyTree tree = job.Tree;
        tree.MapPositions(index, local);
        if (!(front.Size <= DoubleFront.Small ? TryFillRows(index, front, 0, front.Size) : TryFillInPieces(index, front)))
            return false;
        foreach ((int entry, int row, int column) in tree.LowerEntries(index))
        {
            if (!TryAdd(job.Values[entry], front.Row(local[row]) + local[column]))
                return false;
        }

        return true;
    }

    /// <summary>Adds rows of an update to their places in the parent. Separators keep their states together, so places come in runs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ExtendAdd(ScaledBlock update, int* place, int count, int top, int bottom, in DoubleFront front)
    {
        for (int first = 0, end; first < count; first = end)
        {
            bool isRun = IsRun(place, first, count);
            for (end = first + 1; end < count && (isRun ? place[end] == place[end - 1] + 1 : !IsRun(place, end, count));)
                end++;
            double* source = update.Entries + (top * update.Stride);
            for (int i = top; i < bottom; i++, source += update.Stride)
            {
                double* target = front.Row(place[i]);
                int j = first;
                for (double* shifted = target + place[first] - first; isRun && j + Vector<double>.Count <= end; j += Vector<double>.Count)
                    (Vector.Load(shifted + j) + Vector.Load(source + j)).Store(shifted + j);
                for (; j < end; j++)
                    target[place[j]] += source[j];
            }
        }
    }

    private static bool IsRun(int* place, int first, int count) => first + ShortestRun <= count && place[first + ShortestRun - 1] - place[first] == ShortestRun - 1;

    private bool TryFillInPieces(int index, DoubleFront front)
    {
        bool fits = true;
        job.Work.For((front.Size + RowsPerTask - 1) / RowsPerTask, job.AvailableThreads(), task =>
        {
            if (fits && !TryFillRows(index, front, task * RowsPerTask, Math.Min((task + 1) * RowsPerTask, front.Size)))
                fits = false;
        });
        return fits;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryFillRows(int index, in DoubleFront front, int top, int bottom)
    {
        AssemblyTree tree = job.Tree;
        (int[] rowStart, int[] columns, int[] position, WideDouble[] values) = (job.Pattern.RowStart, job.Pattern.Columns, tree.Position, job.Values);
        new Span<double>(front.Row(top), (int)((bottom - top) * front.Stride)).Clear();
        for (int row = top, first = tree.First(index); row < Math.Min(bottom, front.Pivots); row++)
        {
            int state = tree.States[first + row];
            double* target = front.Row(row);
            for (int entry = rowStart[state], end = rowStart[state + 1]; entry < end; entry++)
            {
                if (position[columns[entry]] is int column && column >= first && !TryAdd(values[entry], target + local[column]))
                    return false;
            }
        }

        for (int child = tree.FirstChild[index]; child >= 0; child = tree.NextSibling[child])
        {
            ReadOnlySpan<int> place = tree.PlaceInParent(child);
            (int from, int to) = bottom - top == front.Size ? (0, place.Length) : (Indices.LowerBound(place, top), Indices.LowerBound(place, bottom));
            fixed (int* places = place)
                ExtendAdd((ScaledBlock)job.Updates[child]!, places, place.Length, from, to, front);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryAdd(WideDouble rate, double* target)
    {
        // The scale is a power of two, so this is exact down to the floor.
        double scaled = rate.Mantissa * scale.Mantissa;
        int steps = rate.Scale + scale.Scale;
        scaled = steps == 2 ? scaled * WideDouble.Radix * WideDouble.Radix : Math.ScaleB(scaled, Math.Max(steps, -4) * WideDouble.RadixBits);
        *target += scaled;
        return scaled >= DoubleFront.Floor;
    }
}

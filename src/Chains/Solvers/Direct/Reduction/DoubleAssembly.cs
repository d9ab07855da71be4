using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>Fills a front in doubles with the chain's own rates and its children's updates. It serves one thread.</summary>
/// <param name="job">The factorisation.</param>
/// <param name="scale">The power of two that turns a rate into a scaled double.</param>
/// <param name="local">Space for the row in the current front of each position.</param>
internal sealed unsafe class DoubleAssembly(Multifrontal<WideDouble> job, WideDouble scale, int[] local)
{
    /// <summary>Large fronts are cleared and filled a few rows at a time, while those are in the cache.</summary>
    private const int RowsPerTask = 32;

    /// <summary>The fewest consecutive places that are added as vectors.</summary>
    private const int ShortestRun = 8;

    /// <summary>False if some rate is too small for the scaled doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryAssemble(int index, in DoubleFront front)
    {
        AssemblyTree tree = job.Tree;
        tree.MapPositions(index, local);
        bool fits = front.Size <= DoubleFront.Small
            ? TryFillRows(index, front, 0, front.Size)
            : TryFillInPieces(index, front);
        if (!fits)
            return false;
        CancellationToken cancellation = job.Work.Cancellation;
        foreach ((int entry, int row, int column) in tree.LowerEntries(index))
        {
            cancellation.ThrowIfCancellationRequested();
            if (!TryAdd(job.Values[entry], front.Row(local[row]) + local[column]))
                return false;
        }

        return true;
    }

    /// <summary>
    /// Adds rows of an update to the parent. Separators keep their states together, so their places come in runs.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ExtendAdd(ScaledBlock update, int* place, int count, int top, int bottom, in DoubleFront front)
    {
        int first = 0;
        while (first < count)
        {
            bool isRun = StartsRun(place, first, count);
            int end = EndOfStretch(place, first, count, isRun);
            double* source = update.Entries + (top * update.Stride);
            for (int i = top; i < bottom; i++, source += update.Stride)
            {
                double* target = front.Row(place[i]);
                int j = first;
                if (isRun)
                {
                    double* shifted = target + place[first] - first;
                    for (; j + Vector<double>.Count <= end; j += Vector<double>.Count)
                        (Vector.Load(shifted + j) + Vector.Load(source + j)).Store(shifted + j);
                }

                for (; j < end; j++)
                    target[place[j]] += source[j];
            }

            first = end;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool StartsRun(int* place, int first, int count) =>
        first + ShortestRun <= count && place[first + ShortestRun - 1] - place[first] == ShortestRun - 1;

    /// <summary>Where a run ends; or, for scattered places, where the next run starts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int EndOfStretch(int* place, int first, int count, bool isRun)
    {
        int end = first + 1;
        if (isRun)
        {
            while (end < count && place[end] == place[end - 1] + 1)
                end++;
        }
        else
        {
            while (end < count && !StartsRun(place, end, count))
                end++;
        }

        return end;
    }

    private bool TryFillInPieces(int index, DoubleFront front)
    {
        bool fits = true;
        int tasks = (front.Size + RowsPerTask - 1) / RowsPerTask;
        job.Work.For(tasks, job.AvailableThreads(), task =>
        {
            int top = task * RowsPerTask;
            if (fits && !TryFillRows(index, front, top, Math.Min(top + RowsPerTask, front.Size)))
                fits = false;
        });
        return fits;
    }

    /// <summary>Clears some rows, and adds the transitions out of those that are pivots, and the children's updates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryFillRows(int index, in DoubleFront front, int top, int bottom)
    {
        AssemblyTree tree = job.Tree;
        int[] rowStart = job.Pattern.RowStart;
        int[] columns = job.Pattern.Columns;
        int[] positionOf = tree.Position;
        EntryValues<WideDouble> values = job.Values;
        int first = tree.First(index);
        new Span<double>(front.Row(top), (int)((bottom - top) * front.Stride)).Clear();
        for (int row = top; row < Math.Min(bottom, front.Pivots); row++)
        {
            int state = tree.States[first + row];
            double* target = front.Row(row);
            int end = rowStart[state + 1];
            for (int entry = rowStart[state]; entry < end; entry++)
            {
                // A transition to an earlier position went into that position's front.
                int position = positionOf[columns[entry]];
                if (position >= first && !TryAdd(values[entry], target + local[position]))
                    return false;
            }
        }

        bool isWhole = bottom - top == front.Size;
        for (int child = tree.FirstChild[index]; child >= 0; child = tree.NextSibling[child])
        {
            ReadOnlySpan<int> place = tree.PlaceInParent(child);
            int from = isWhole ? 0 : Indices.LowerBound(place, top);
            int to = isWhole ? place.Length : Indices.LowerBound(place, bottom);
            fixed (int* places = place)
                ExtendAdd((ScaledBlock)job.Updates[child]!, places, place.Length, from, to, front);
        }

        return true;
    }

    /// <summary>Adds a rate, scaled. The scale is a power of two, so that is exact down to the floor; below it, false.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryAdd(WideDouble rate, double* target)
    {
        double mantissa = rate.Mantissa * scale.Mantissa;
        int steps = rate.Scale + scale.Scale;

        // Everyday rates take two steps of the radix.
        double scaled = steps == 2
            ? mantissa * WideDouble.Radix * WideDouble.Radix
            : Math.ScaleB(mantissa, Math.Max(steps, -4) * WideDouble.RadixBits);
        *target += scaled;
        return scaled >= DoubleFront.Floor;
    }
}

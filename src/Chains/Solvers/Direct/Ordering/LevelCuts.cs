using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>The separator of all points at one level of one axis, with its size and the count of points below it. The default is no cut.</summary>
internal readonly record struct Cut(int Axis, int Level, int Size, int Below);

/// <summary>Finds the level set that is smallest for the sizes of the two sides it leaves. One instance serves one thread.</summary>
internal sealed class LevelCuts
{
    /// <summary>A side holds at least this share of the points, which bounds the depth of the dissection.</summary>
    private const int SmallestShare = 64;

    private int[] histogram = [];

    /// <summary>Also shrinks the box to fit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Cut Best(ReadOnlySpan<Point> points, int axes, ref Box box)
    {
        Span<int> offset = stackalloc int[Point.MaxAxes];
        int length = 0;
        for (int axis = 0; axis < axes; axis++)
        {
            offset[axis] = length - box.Low[axis];
            length += box.High[axis] - box.Low[axis] + 1;
        }

        if (histogram.Length < length)
            histogram = new int[2 * length];
        Span<int> counts = histogram.AsSpan(0, length);
        counts.Clear();
        Count(points, axes, offset, counts);

        (Cut best, double bestSize, double bestSides) = (default, 1, 0);
        int least = Math.Max(1, points.Length / SmallestShare);
        for (int axis = 0; axis < axes; axis++)
        {
            while (counts[offset[axis] + box.Low[axis]] == 0)
                box.Low[axis]++;
            while (counts[offset[axis] + box.High[axis]] == 0)
                box.High[axis]--;
            for (int level = box.Low[axis], below = 0; level < box.High[axis]; level++)
            {
                int size = counts[offset[axis] + level], above = points.Length - below - size;
                double sides = (double)below * above;
                if ((size + 0.5) * bestSides < bestSize * sides && Math.Min(below, above) >= least)
                    (best, bestSize, bestSides) = (new(axis, level, size, below), size + 0.5, sides);
                below += size;
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Count(ReadOnlySpan<Point> points, int axes, ReadOnlySpan<int> offset, Span<int> counts)
    {
        // Axes come in pairs, and two histograms at once hide the latency of repeated increments.
        for (int axis = 0; axis < axes; axis += 2)
        {
            (int first, int second) = (offset[axis], offset[axis + 1]);
            foreach (ref readonly Point point in points)
            {
                counts[first + point.Distances[axis]]++;
                counts[second + point.Distances[axis + 1]]++;
            }
        }
    }
}

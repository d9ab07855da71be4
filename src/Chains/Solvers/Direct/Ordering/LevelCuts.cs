using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Finds the level set that is smallest for the sizes of the two sides it leaves. One instance serves one thread.
/// </summary>
internal sealed class LevelCuts
{
    /// <summary>A side holds at least this share of the points, which bounds the depth of the dissection.</summary>
    private const int SmallestShare = 64;

    private int[] histogram = [];

    /// <summary>Also shrinks the box to fit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Cut Best(ReadOnlySpan<Point> points, int axes, ref Box box)
    {
        // The axes' histograms lie end to end: that of an axis has a level's count at its offset plus the level.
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

        // Cuts are compared by size / (below · above), with the divisions multiplied out.
        Cut best = default;
        double bestSize = 1;
        double bestSides = 0;
        int least = Math.Max(1, points.Length / SmallestShare);
        for (int axis = 0; axis < axes; axis++)
        {
            while (counts[offset[axis] + box.Low[axis]] == 0)
                box.Low[axis]++;
            while (counts[offset[axis] + box.High[axis]] == 0)
                box.High[axis]--;

            int below = 0;
            for (int level = box.Low[axis]; level < box.High[axis]; level++)
            {
                int size = counts[offset[axis] + level];
                int above = points.Length - below - size;
                double sides = (double)below * above;

                // The half lets the sides decide among empty separators too.
                double paddedSize = size + 0.5;
                if (paddedSize * bestSides < bestSize * sides && Math.Min(below, above) >= least)
                {
                    best = new(axis, level, size, below);
                    bestSize = paddedSize;
                    bestSides = sides;
                }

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
            int first = offset[axis];
            int second = offset[axis + 1];
            foreach (ref readonly Point point in points)
            {
                counts[first + point.Distances[axis]]++;
                counts[second + point.Distances[axis + 1]]++;
            }
        }
    }
}

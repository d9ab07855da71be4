using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Gives the points of a part their coordinates: distances, within the part, from landmarks chosen to lie far apart.
/// Parts touch only through removed vertices, so different parts can be surveyed at once.
/// </summary>
internal sealed class Landmarks
{
    public const int Few = 4;

    private const int Unseen = -1;

    private readonly LocalGraph graph;

    // A removed vertex always counts as seen, which keeps every search inside its part.
    private readonly int[] distance;

    public Landmarks(LocalGraph graph)
    {
        this.graph = graph;
        distance = LargeArray.Zeroed<int>(graph.VertexCount);
    }

    public void Remove(int vertex) => distance[vertex] = 0;

    /// <summary>Sets an even number of coordinates, and returns that number with their bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Axes, Box Box) Survey(Span<Point> points, int axes, Work work)
    {
        int[] queue = LargeArray.Uninitialized<int>(points.Length + 1);
        Box box = default;
        Reset(points);
        int reached = Search(points[^1].Vertex, queue);
        if (reached < points.Length)
            return LabelComponents(points, queue);

        // The first search starts anywhere, and serves as the last axis; each later one starts farthest from those before.
        int landmark = queue[reached - 1];
        Record(points, axes - 1, ref box);
        for (int axis = 0; axis < axes - 1; axis++)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            Search(landmark, queue);
            landmark = Record(points, axis, ref box);
        }

        return (axes, box);
    }

    /// <summary>Stores the latest distances, clears them, and returns the vertex farthest from the landmarks up to this axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Record(Span<Point> points, int axis, ref Box box)
    {
        (int farthest, long best, int high) = (0, -1, 0);
        foreach (ref Point point in points)
        {
            int own = Math.Min(distance[point.Vertex], ushort.MaxValue), nearest = own, total = own;
            distance[point.Vertex] = Unseen;
            point.Distances[axis] = (ushort)own;
            high = Math.Max(high, own);
            for (int earlier = 0; earlier < axis; earlier++)
            {
                nearest = Math.Min(nearest, point.Distances[earlier]);
                total += point.Distances[earlier];
            }

            long score = ((long)nearest << 20) + total;
            if (score > best)
                (farthest, best) = (point.Vertex, score);
        }

        box.High[axis] = (ushort)high;
        return farthest;
    }

    /// <summary>Puts the components on even levels of one axis, so that the empty odd levels split them at no cost.</summary>
    private (int Axes, Box Box) LabelComponents(Span<Point> points, int[] queue)
    {
        Reset(points);
        Box box = default;
        int levels = Math.Min(points.Length, 1000), labelled = 0;
        foreach (ref Point point in points)
        {
            if (distance[point.Vertex] == Unseen)
            {
                int size = Search(point.Vertex, queue);
                box.High[0] = (ushort)(2 * ((labelled + (size / 2L)) * levels / points.Length));
                foreach (int vertex in queue.AsSpan(0, size))
                    distance[vertex] = box.High[0];
                labelled += size;
            }

            (point.Distances[0], point.Distances[1]) = ((ushort)distance[point.Vertex], 0);
        }

        return (2, box);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reset(ReadOnlySpan<Point> points)
    {
        foreach (ref readonly Point point in points)
            distance[point.Vertex] = Unseen;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Search(int source, int[] queue)
    {
        (int[] start, int[] neighbours, int[] depth) = (graph.Start, graph.Neighbours, distance);
        int tail = 1;
        depth[queue[0] = source] = 0;
        for (int head = 0; head < tail; head++)
        {
            if (head + 16 < tail)
            {
                Cache.Prefetch(ref start[queue[head + 16]]);
                Cache.Prefetch(neighbours, start[queue[head + 8]]);
            }

            int vertex = queue[head], next = depth[vertex] + 1;
            for (int entry = start[vertex], end = start[vertex + 1]; entry < end; entry++)
            {
                if (depth[neighbours[entry]] == Unseen)
                    depth[queue[tail++] = neighbours[entry]] = next;
            }
        }

        return tail;
    }
}

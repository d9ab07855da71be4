using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Gives the points of a part their coordinates: distances, within the part, from landmarks chosen to lie far apart.
/// Parts touch only through removed vertices, so different parts can be surveyed at once.
/// </summary>
internal sealed class Landmarks
{
    /// <summary>The axes of a first survey.</summary>
    public const int Few = 4;

    private const int Unseen = -1;

    private readonly LocalGraph graph;
    private readonly CancellationToken cancellation;

    // A removed vertex always counts as seen, which keeps every search inside its part.
    private readonly int[] distance;

    public Landmarks(LocalGraph graph, CancellationToken cancellation)
    {
        this.graph = graph;
        this.cancellation = cancellation;
        distance = LargeArray.Zeroed<int>(graph.VertexCount);
    }

    public void Remove(int vertex) => distance[vertex] = 0;

    /// <summary>Sets an even number of coordinates, and returns that number with their bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Axes, Box Box) Survey(Span<Point> points, int axes)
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
            Search(landmark, queue);
            landmark = Record(points, axis, ref box);
        }

        return (axes, box);
    }

    /// <summary>
    /// Stores the latest distances, clears them, and returns the vertex farthest from the landmarks up to this axis.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Record(Span<Point> points, int axis, ref Box box)
    {
        int farthest = 0;
        long bestScore = -1;
        int high = 0;
        foreach (ref Point point in points)
        {
            int own = Math.Min(distance[point.Vertex], ushort.MaxValue);
            distance[point.Vertex] = Unseen;
            point.Distances[axis] = (ushort)own;
            high = Math.Max(high, own);

            int nearest = own;
            int total = own;
            for (int earlier = 0; earlier < axis; earlier++)
            {
                nearest = Math.Min(nearest, point.Distances[earlier]);
                total += point.Distances[earlier];
            }

            // The nearest landmark decides, and the total breaks ties.
            long score = ((long)nearest << 20) + total;
            if (score > bestScore)
            {
                farthest = point.Vertex;
                bestScore = score;
            }
        }

        box.High[axis] = (ushort)high;
        return farthest;
    }

    /// <summary>Puts the components on even levels of one axis, so that the empty odd levels split them at no cost.</summary>
    private (int Axes, Box Box) LabelComponents(Span<Point> points, int[] queue)
    {
        Reset(points);
        Box box = default;
        int levels = Math.Min(points.Length, 1000);
        int labelled = 0;
        foreach (ref Point point in points)
        {
            if (distance[point.Vertex] == Unseen)
            {
                int size = Search(point.Vertex, queue);
                long middle = labelled + (size / 2L);
                box.High[0] = (ushort)(2 * (middle * levels / points.Length));
                foreach (int vertex in queue.AsSpan(0, size))
                    distance[vertex] = box.High[0];
                labelled += size;
            }

            point.Distances[0] = (ushort)distance[point.Vertex];
            point.Distances[1] = 0;
        }

        return (2, box);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reset(ReadOnlySpan<Point> points)
    {
        foreach (ref readonly Point point in points)
            distance[point.Vertex] = Unseen;
    }

    /// <summary>
    /// Breadth first through the unseen vertices. Leaves them in the queue, nearest first, and returns their count.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Search(int source, int[] queue)
    {
        int[] start = graph.Start;
        int[] neighbours = graph.Neighbours;
        int[] depth = distance;
        depth[source] = 0;
        queue[0] = source;
        int tail = 1;
        for (int head = 0; head < tail; head++)
        {
            cancellation.ThrowIfCancellationRequested();

            // The queue tells which rows come next, so their cache misses can overlap.
            if (head + 16 < tail)
            {
                Cache.Prefetch(ref start[queue[head + 16]]);
                Cache.Prefetch(neighbours, start[queue[head + 8]]);
            }

            int vertex = queue[head];
            int nextDepth = depth[vertex] + 1;
            int end = start[vertex + 1];
            for (int entry = start[vertex]; entry < end; entry++)
            {
                int other = neighbours[entry];
                if (depth[other] != Unseen)
                    continue;
                depth[other] = nextDepth;
                queue[tail++] = other;
            }
        }

        return tail;
    }
}

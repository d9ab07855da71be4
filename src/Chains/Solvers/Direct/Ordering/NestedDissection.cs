using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Nested dissection (George, 1973) on coordinates that the graph itself provides. The distance from a landmark changes
/// by at most one along an edge, so each of its level sets separates any part of the graph. A split is then a histogram
/// and a partition, with no search. On the lattices that queues give, the level sets are straight cuts.
/// </summary>
internal sealed class NestedDissection
{
    private const int LeafSize = 8;

    /// <summary>
    /// Parts are split level by level until there are so many, or none is large; each is then one thread's task.
    /// </summary>
    private const int EnoughParts = 16;

    private const int LargePart = 5000;

    /// <summary>A part is surveyed afresh when its separator cubed, the work ahead, exceeds its edges this many times.</summary>
    private const double SurveyThreshold = 250;

    private readonly LocalGraph graph;
    private readonly Work work;
    private readonly Landmarks landmarks;
    private readonly int[] order;

    // Each split moves a part's points from one buffer to the other, keeping their order and so their locality.
    private readonly Point[][] buffers;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private NestedDissection(LocalGraph graph, Work work)
    {
        this.graph = graph;
        this.work = work;
        landmarks = new Landmarks(graph, work.Cancellation);
        order = Indices.Identity(graph.VertexCount);
        buffers = [LargeArray.Zeroed<Point>(graph.CoreCount), LargeArray.Uninitialized<Point>(graph.CoreCount)];
        for (int vertex = 0; vertex < graph.CoreCount; vertex++)
            buffers[0][vertex].Vertex = vertex;
    }

    /// <summary>The vertices in the order of elimination.</summary>
    public static int[] Of(LocalGraph graph, Work work)
    {
        var dissection = new NestedDissection(graph, work);
        List<Part> parts = [new(First: 0, graph.CoreCount, Buffer: 0, Axes: 0, Box: default)];
        while (parts.Count is > 0 and < EnoughParts && parts.Max(part => part.Count) > LargePart)
        {
            work.Report("Ordering", 0.25 + (parts.Count / 64.0));
            parts = dissection.SplitEach(parts);
        }

        work.For(parts.Count, index => dissection.SplitToLeaves(parts[index]));
        return dissection.order;
    }

    /// <summary>
    /// The memory that finding the order takes: for each vertex two points, a distance, a position and two queues.
    /// </summary>
    public static double Bytes(LocalGraph graph) => ((2.0 * Unsafe.SizeOf<Point>()) + 16) * graph.VertexCount;

    /// <summary>The halves of all parts, largest first.</summary>
    private List<Part> SplitEach(List<Part> parts)
    {
        Stack<Part>[] halves = [.. parts.Select(_ => new Stack<Part>())];
        work.For(parts.Count, index => Split(parts[index], new LevelCuts(), halves[index]));
        return [.. halves.SelectMany(half => half).OrderByDescending(part => part.Count)];
    }

    private void SplitToLeaves(Part whole)
    {
        var cuts = new LevelCuts();
        var pending = new Stack<Part>([whole]);
        while (pending.TryPop(out Part part))
            Split(part, cuts, pending);
    }

    /// <summary>
    /// Gives a part's separator its last positions and leaves the two sides pending; or orders a part with no cut as it
    /// is.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Split(Part part, LevelCuts cuts, Stack<Part> pending)
    {
        Span<Point> points = buffers[part.Buffer].AsSpan(part.First, part.Count);
        int axes = part.Axes;
        Box box = part.Box;
        Cut cut = default;
        if (part.Count > LeafSize)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            if (axes == 0)
                (axes, box) = landmarks.Survey(points, Landmarks.Few);
            cut = cuts.Best(points, axes, ref box);
            double workAhead = (double)cut.Size * cut.Size * cut.Size;
            if (!cut.Exists || workAhead > SurveyThreshold * graph.MeanDegree * part.Count)
            {
                (axes, box) = landmarks.Survey(points, Point.MaxAxes);
                cut = cuts.Best(points, axes, ref box);
            }
        }

        if (!cut.Exists)
        {
            for (int i = 0; i < points.Length; i++)
                order[part.First + i] = points[i].Vertex;
            return;
        }

        int otherBuffer = 1 - part.Buffer;
        Span<Point> target = buffers[otherBuffer].AsSpan(part.First, part.Count);
        int nextBelow = 0;
        int nextAbove = cut.Below;
        int nextInSeparator = part.First + part.Count - cut.Size;
        foreach (ref Point point in points)
        {
            int side = point.Distances[cut.Axis] - cut.Level;
            if (side == 0)
            {
                order[nextInSeparator++] = point.Vertex;
                landmarks.Remove(point.Vertex);
            }
            else
            {
                target[side < 0 ? nextBelow++ : nextAbove++] = point;
            }
        }

        pending.Push(new(part.First + cut.Below, nextAbove - cut.Below, otherBuffer, axes, box));
        pending.Push(new(part.First, cut.Below, otherBuffer, axes, box));
    }

    /// <summary>
    /// A range of positions still to be ordered, with the buffer that holds its points and bounds on their coordinates.
    /// </summary>
    private readonly record struct Part(int First, int Count, int Buffer, int Axes, Box Box);
}

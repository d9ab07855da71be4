using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Nested dissection (George, 1973) on coordinates that the graph itself provides. The distance from a landmark changes by at most one
/// along an edge, so each of its level sets separates any part of the graph. A split is then a histogram and a partition, with no search;
/// on the lattices that queues give, the level sets are the straight cuts one would draw by hand.
/// </summary>
internal sealed class NestedDissection
{
    private const int LeafSize = 8;

    /// <summary>A part is surveyed afresh when its separator cubed, the measure of the work ahead, exceeds its edges this many times.</summary>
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
        landmarks = new Landmarks(graph);
        order = Indices.Identity(graph.VertexCount);
        buffers = [LargeArray.Zeroed<Point>(graph.CoreCount), LargeArray.Uninitialized<Point>(graph.CoreCount)];
        for (int vertex = 0; vertex < graph.CoreCount; vertex++)
            buffers[0][vertex].Vertex = vertex;
    }

    /// <summary>The vertices in the order of elimination.</summary>
    public static int[] Of(LocalGraph graph, Work work)
    {
        var dissection = new NestedDissection(graph, work);
        List<Part> parts = [new(0, graph.CoreCount, 0, 0, default)];
        while (parts.Count is > 0 and < 16 && parts.Max(part => part.Count) > 5000)
        {
            work.Report("Ordering", 0.25 + (parts.Count / 64.0));
            Part[] level = [.. parts];
            Stack<Part>[] halves = [.. level.Select(_ => new Stack<Part>())];
            work.For(level.Length, index => dissection.Split(level[index], new LevelCuts(), halves[index]));
            parts = [.. halves.SelectMany(half => half).OrderByDescending(part => part.Count)];
        }

        work.For(parts.Count, index =>
        {
            var cuts = new LevelCuts();
            for (var pending = new Stack<Part>([parts[index]]); pending.TryPop(out Part part);)
                dissection.Split(part, cuts, pending);
        });
        return dissection.order;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Split(Part part, LevelCuts cuts, Stack<Part> pending)
    {
        Span<Point> points = buffers[part.Buffer].AsSpan(part.First, part.Count);
        (int axes, Box box, Cut cut) = (part.Axes, part.Box, default);
        if (part.Count > LeafSize)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            if (axes == 0)
                (axes, box) = landmarks.Survey(points, Landmarks.Few, work);
            cut = cuts.Best(points, axes, ref box);
            if (cut.Below == 0 || (double)cut.Size * cut.Size * cut.Size > SurveyThreshold * graph.MeanDegree * part.Count)
            {
                (axes, box) = landmarks.Survey(points, Point.MaxAxes, work);
                cut = cuts.Best(points, axes, ref box);
            }
        }

        if (cut.Below == 0)
        {
            for (int i = 0; i < points.Length; i++)
                order[part.First + i] = points[i].Vertex;
            return;
        }

        Span<Point> target = buffers[1 - part.Buffer].AsSpan(part.First, part.Count);
        (int below, int above, int separator) = (0, cut.Below, part.First + part.Count - cut.Size);
        foreach (ref Point point in points)
        {
            int side = point.Distances[cut.Axis] - cut.Level;
            if (side == 0)
                landmarks.Remove(order[separator++] = point.Vertex);
            else
                target[side < 0 ? below++ : above++] = point;
        }

        pending.Push(new(part.First + below, above - below, 1 - part.Buffer, axes, box));
        pending.Push(new(part.First, below, 1 - part.Buffer, axes, box));
    }

    /// <summary>A range of positions still to be ordered, with the buffer that holds its points and bounds on their coordinates.</summary>
    private readonly record struct Part(int First, int Count, int Buffer, int Axes, Box Box);
}

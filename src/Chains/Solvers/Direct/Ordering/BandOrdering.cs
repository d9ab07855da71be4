using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>Reverse Cuthill–McKee without the sort by degree: breadth-first levels from a far vertex, last level first.</summary>
/// <param name="Order">The vertices in the order of elimination.</param>
/// <param name="Entries">The entries of the envelope, which bound those of the lower factor.</param>
/// <param name="Products">The multiply-adds of an elimination that fills the whole envelope, which bound the true ones.</param>
internal sealed record BandOrdering(int[] Order, double Entries, double Products)
{
    public static BandOrdering Of(LocalGraph graph, Work work)
    {
        int[] order = Levels(graph, work.Cancellation);
        return WithEnvelope(graph, order, work.Cancellation);
    }

    /// <summary>The memory that finding the order takes: three indices and a flag for each vertex.</summary>
    public static double Bytes(LocalGraph graph) => 13.0 * graph.VertexCount;

    /// <summary>The order is its own queue, which grows downwards from the last vertex of the core.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Levels(LocalGraph graph, CancellationToken cancellation)
    {
        int[] order = Indices.Identity(graph.VertexCount);
        bool[] isSeen = new bool[graph.VertexCount];
        isSeen.AsSpan(graph.CoreCount).Fill(true);
        int head = graph.CoreCount - 1;
        int tail = head;

        // The graph is numbered breadth first, so the last vertex of each component is a far one.
        for (int seed = graph.CoreCount - 1; seed >= 0; seed--)
        {
            if (isSeen[seed])
                continue;
            isSeen[seed] = true;
            order[tail--] = seed;
            for (; head > tail; head--)
            {
                cancellation.ThrowIfCancellationRequested();
                foreach (int other in graph.Around(order[head]))
                {
                    if (isSeen[other])
                        continue;
                    isSeen[other] = true;
                    order[tail--] = other;
                }
            }
        }

        return order;
    }

    /// <summary>A row enters the envelope at the position of its earliest neighbour, and leaves it at its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static BandOrdering WithEnvelope(LocalGraph graph, int[] order, CancellationToken cancellation)
    {
        int[] position = Indices.Invert(order);
        int[] entering = LargeArray.Zeroed<int>(order.Length);
        for (int vertex = 0; vertex < order.Length; vertex++)
        {
            cancellation.ThrowIfCancellationRequested();
            int earliest = position[vertex];
            foreach (int other in graph.Around(vertex))
                earliest = Math.Min(earliest, position[other]);
            entering[earliest]++;
        }

        double entries = 0;
        double products = 0;
        int height = 0;
        foreach (int count in entering)
        {
            height += count - 1;
            entries += height;
            products += (double)height * height;
        }

        return new(order, entries, products);
    }
}

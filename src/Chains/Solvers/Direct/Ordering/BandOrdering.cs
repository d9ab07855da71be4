using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>Reverse Cuthill–McKee without the sort by degree: breadth-first levels from a far vertex, last level first.</summary>
internal static class BandOrdering
{
    /// <summary>The vertices in the order of elimination, with bounds on the entries and the multiply-adds that it will take.</summary>
    public static (int[] Order, double Entries, double Products) Of(LocalGraph graph)
    {
        int[] order = Levels(graph);
        (double entries, double products) = Envelope(graph, order);
        return (order, entries, products);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Levels(LocalGraph graph)
    {
        int[] order = Indices.Identity(graph.VertexCount);
        bool[] isSeen = new bool[graph.VertexCount];
        isSeen.AsSpan(graph.CoreCount).Fill(true);

        // The graph is numbered breadth first, so the last vertex of each component is a far one.
        for (int seed = graph.CoreCount - 1, head = seed, tail = seed; seed >= 0; seed--)
        {
            if (isSeen[seed])
                continue;
            isSeen[order[tail--] = seed] = true;
            for (; head > tail; head--)
            {
                foreach (int other in graph.Around(order[head]))
                {
                    if (!isSeen[other])
                        isSeen[order[tail--] = other] = true;
                }
            }
        }

        return order;
    }

    /// <summary>The entries and the multiply-adds of an elimination that fills the whole envelope, which bound the true ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Entries, double Products) Envelope(LocalGraph graph, int[] order)
    {
        int[] position = Indices.Invert(order), entering = LargeArray.Zeroed<int>(order.Length);
        (double entries, double products, int height) = (0, 0, 0);
        for (int vertex = 0; vertex < order.Length; vertex++)
        {
            int first = position[vertex];
            foreach (int other in graph.Around(vertex))
                first = Math.Min(first, position[other]);
            entering[first]++;
        }

        foreach (int count in entering)
        {
            height += count - 1;
            entries += height;
            products += (double)height * height;
        }

        return (entries, products);
    }
}

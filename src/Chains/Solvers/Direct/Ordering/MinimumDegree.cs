using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Approximate minimum degree (Amestoy, Davis and Duff, 1996). An eliminated vertex becomes an element, which stands for the clique on its
/// members, so the graph never grows. Vertices with the same neighbourhood merge, and degrees are bounded from above, not counted.
/// </summary>
internal sealed class MinimumDegree
{
    /// <summary>Where the order is any good, each edge is visited a few times.</summary>
    private const double VisitsPerEdge = 20, FreeVisits = 3e8;

    private readonly int count;
    private readonly Node[] nodes;
    private readonly DegreeLists byDegree;
    private readonly int[] hashHead;
    private readonly int[] nextMerged;
    private readonly int[] lastMerged;
    private readonly int[] order;
    private int[] store;
    private int stored;
    private int eliminated;
    private long clock = 1;
    private long visits;

    private MinimumDegree(LocalGraph graph)
    {
        count = graph.CoreCount;
        nodes = LargeArray.Zeroed<Node>(count);
        byDegree = new DegreeLists(count);
        hashHead = Indices.Filled(count, -1);
        nextMerged = Indices.Filled(count, -1);
        lastMerged = Indices.Identity(count);
        order = Indices.Identity(graph.VertexCount);
        store = LargeArray.Uninitialized<int>((int)Math.Min(Array.MaxLength, (graph.Start[count] * 3L / 2) + (2L * count)));
        for (int vertex = 0; vertex < count; vertex++)
        {
            int first = stored;
            foreach (int other in graph.Around(vertex))
            {
                if (other < count)
                    store[stored++] = other;
            }

            nodes[vertex] = new Node { First = first, Length = stored - first, Degree = stored - first, Weight = 1 };
            byDegree.Insert(vertex, stored - first);
        }
    }

    /// <summary>The vertices in the order of elimination; null if the fill is so heavy that finding them would itself take too long.</summary>
    public static int[]? Of(LocalGraph graph, Work work)
    {
        var state = new MinimumDegree(graph);
        double mostVisits = FreeVisits + (VisitsPerEdge * graph.Start[^1]);
        for (int step = 1; state.eliminated < state.count; step++)
        {
            if (state.visits > mostVisits)
                return null;
            if ((step & 0xFF) == 0)
                work.Report("Ordering by minimum degree", (double)state.eliminated / state.count);
            state.Eliminate(state.byDegree.PopLowest());
        }

        return state.order;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate(int pivot)
    {
        Emit(pivot);
        Span<int> members = FormElement(pivot);
        MeasureOverlaps(members);
        foreach (int member in members)
            Prune(member, pivot);
        clock += count + 1;
        foreach (int member in members)
        {
            if (nodes[member].Weight != 0)
                MergeTwins(nodes[member].Hash);
        }

        (int kept, int size) = (0, 0);
        foreach (int member in members)
        {
            if (nodes[member].Weight != 0)
                size += nodes[members[kept++] = member].Weight = -nodes[member].Weight;
        }

        foreach (int member in members[..kept])
        {
            ref Node node = ref nodes[member];
            node.Degree = Math.Min(node.Degree + size, count - eliminated) - node.Weight;
            byDegree.Insert(member, node.Degree);
        }

        (nodes[pivot].Length, nodes[pivot].Degree, nodes[pivot].Mark) = (kept, size, 0);
    }

    /// <summary>Appends a variable, with all that were merged into it, to the order.</summary>
    private void Emit(int variable)
    {
        nodes[variable].Weight = 0;
        for (int vertex = variable; vertex >= 0; vertex = nextMerged[vertex])
            order[eliminated++] = vertex;
    }

    /// <summary>Unites the pivot's variables and its elements' members, which it absorbs. Members are flagged by a negative weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> FormElement(int pivot)
    {
        if (store.Length - stored < count - eliminated)
            Compact();
        ref Node node = ref nodes[pivot];
        int first = stored;
        for (int k = 0; k <= node.Elements; k++)
        {
            ref Node source = ref nodes[k < node.Elements ? store[node.First + k] : pivot];
            foreach (int variable in k < node.Elements ? List(source) : List(node)[node.Elements..])
            {
                ref Node member = ref nodes[variable];
                if (member.Weight <= 0)
                    continue;
                member.Weight = -member.Weight;
                byDegree.Remove(store[stored++] = variable, member.Degree);
            }

            source.Length = 0;
        }

        (node.First, node.Length) = (first, stored - first);
        return List(node);
    }

    /// <summary>Leaves in each neighbouring element's mark, above the clock, the weight of its members outside the new element.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureOverlaps(ReadOnlySpan<int> members)
    {
        foreach (int member in members)
        {
            ref Node node = ref nodes[member];
            foreach (int index in store.AsSpan(node.First, node.Elements))
            {
                ref Node element = ref nodes[index];
                element.Mark = (element.Mark >= clock ? element.Mark : clock + element.Degree) + node.Weight;
            }
        }
    }

    /// <summary>Drops from a member's list what the new element covers, and bounds its degree outside that element.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Prune(int member, int pivot)
    {
        ref Node node = ref nodes[member];
        Span<int> list = List(node);
        visits += list.Length;
        (int kept, long outside, uint hash) = (0, 0, 0);
        foreach (int index in list[..node.Elements])
        {
            ref Node element = ref nodes[index];
            if (element.Length == 0 || element.Mark == clock)
            {
                element.Length = 0;
                continue;
            }

            outside += element.Mark - clock;
            hash += (uint)(list[kept++] = index);
        }

        int elements = kept;
        foreach (int variable in list[node.Elements..])
        {
            if (nodes[variable].Weight <= 0)
                continue;
            outside += nodes[variable].Weight;
            hash += (uint)(list[kept++] = variable);
        }

        if (outside == 0)
        {
            // Nothing outside the new element: this variable causes no fill and goes with the pivot.
            node.Length = 0;
            Emit(member);
            return;
        }

        // The pivot, or an element it absorbed, was dropped, so there is room for the new element.
        list[kept] = list[elements];
        list[elements] = pivot;
        (node.Elements, node.Length, node.Degree) = (elements + 1, kept + 1, (int)Math.Min(node.Degree, outside));
        node.Hash = (int)(hash % (uint)count);
        (node.NextInHash, hashHead[node.Hash]) = (hashHead[node.Hash], member);
    }

    /// <summary>Merges the variables with this hash whose lists are equal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MergeTwins(int hash)
    {
        int head = hashHead[hash];
        hashHead[hash] = -1;
        for (int keeper = head; keeper >= 0 && nodes[keeper].NextInHash >= 0; keeper = nodes[keeper].NextInHash, clock++)
        {
            ref Node node = ref nodes[keeper];
            if (node.Weight == 0)
                continue;
            foreach (int index in List(node))
                nodes[index].Mark = clock;
            for (int other = node.NextInHash; other >= 0; other = nodes[other].NextInHash)
            {
                ref Node twin = ref nodes[other];
                if (twin.Length != node.Length || twin.Elements != node.Elements || !AllMarked(List(twin)))
                    continue;
                node.Weight += twin.Weight;
                (twin.Weight, twin.Length) = (0, 0);
                (nextMerged[lastMerged[keeper]], lastMerged[keeper]) = (other, lastMerged[other]);
            }
        }
    }

    private bool AllMarked(ReadOnlySpan<int> list)
    {
        foreach (int index in list)
        {
            if (nodes[index].Mark != clock)
                return false;
        }

        return true;
    }

    private Span<int> List(in Node node) => store.AsSpan(node.First, node.Length);

    /// <summary>Copies the live lists to a fresh store. They never total more than the graph did, so this leaves room.</summary>
    private void Compact()
    {
        int[] fresh = LargeArray.Uninitialized<int>(store.Length);
        stored = 0;
        foreach (ref Node node in nodes.AsSpan())
        {
            List(node).CopyTo(fresh.AsSpan(stored));
            node.First = stored;
            stored += node.Length;
        }

        store = fresh;
    }

    /// <summary>
    /// A variable lists its elements, then its variables, and has a weight: how many vertices it stands for.
    /// An element lists its members, has weight zero, and holds their total weight as its degree. A dead node has an empty list.
    /// </summary>
    private struct Node
    {
        public long Mark;
        public int First;
        public int Length;
        public int Elements;
        public int Weight;
        public int Degree;
        public int Hash;
        public int NextInHash;
    }
}

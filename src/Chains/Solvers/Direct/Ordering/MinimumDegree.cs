using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Approximate minimum degree (Amestoy, Davis and Duff, 1996). An eliminated vertex becomes an element, which stands for
/// the clique on its members, so the graph never grows. Vertices with the same neighbourhood merge into one variable,
/// and degrees are bounded from above, not counted.
/// </summary>
internal sealed class MinimumDegree
{
    /// <summary>Where the order is any good, each edge is visited a few times.</summary>
    private const double VisitsPerEdge = 20;

    /// <summary>The visits that any graph is allowed besides.</summary>
    private const double FreeVisits = 3e8;

    private readonly int count;
    private readonly Node[] nodes;
    private readonly DegreeLists byDegree;
    private readonly int[] order;
    private readonly CancellationToken cancellation;

    // For each hash, the first of the latest element's members that have it.
    private readonly int[] hashHead;

    // The vertices that a variable stands for, as a linked list.
    private readonly int[] nextMerged;
    private readonly int[] lastMerged;

    // Every node's list, and how much of that space is taken.
    private int[] store;
    private int stored;

    // Marks below the clock are stale, so advancing it clears them all.
    private long clock = 1;
    private int eliminated;
    private long visits;

    private MinimumDegree(LocalGraph graph, CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        count = graph.CoreCount;
        nodes = LargeArray.Zeroed<Node>(count);
        byDegree = new DegreeLists(count);
        hashHead = Indices.Filled(count, -1);
        nextMerged = Indices.Filled(count, -1);
        lastMerged = Indices.Identity(count);
        order = Indices.Identity(graph.VertexCount);
        store = LargeArray.Uninitialized<int>(StoreLength(graph));
        for (int vertex = 0; vertex < count; vertex++)
        {
            cancellation.ThrowIfCancellationRequested();
            int first = stored;
            foreach (int other in graph.Around(vertex))
            {
                if (other < count)
                    store[stored++] = other;
            }

            int degree = stored - first;
            nodes[vertex] = new Node { First = first, Length = degree, Degree = degree, Weight = 1 };
            byDegree.Insert(vertex, degree);
        }
    }

    /// <summary>
    /// The vertices in the order of elimination; null if the fill is so heavy that ordering would take too long.
    /// </summary>
    public static int[]? Of(LocalGraph graph, Work work)
    {
        var state = new MinimumDegree(graph, work.Cancellation);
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

    /// <summary>
    /// The memory that finding the order takes: a node and seven indices for each vertex, and the store twice over.
    /// </summary>
    public static double Bytes(LocalGraph graph) =>
        ((Unsafe.SizeOf<Node>() + 28.0) * graph.VertexCount) + (2.0 * sizeof(int) * StoreLength(graph));

    private static int StoreLength(LocalGraph graph)
    {
        long edges = graph.Start[graph.CoreCount];
        return (int)Math.Min(Array.MaxLength, (edges * 3 / 2) + (2L * graph.CoreCount));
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

        FinishElement(pivot, members);
    }

    /// <summary>Drops the members that were merged or eliminated, and files the others under their new degrees.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FinishElement(int pivot, Span<int> members)
    {
        int kept = 0;
        int totalWeight = 0;
        foreach (int member in members)
        {
            ref Node node = ref nodes[member];
            if (node.Weight == 0)
                continue;
            node.Weight = -node.Weight;
            totalWeight += node.Weight;
            members[kept++] = member;
        }

        foreach (int member in members[..kept])
        {
            ref Node node = ref nodes[member];
            node.Degree = Math.Min(node.Degree + totalWeight, count - eliminated) - node.Weight;
            byDegree.Insert(member, node.Degree);
        }

        ref Node element = ref nodes[pivot];
        element.Length = kept;
        element.Degree = totalWeight;
        element.Mark = 0;
    }

    /// <summary>Appends a variable, with all that were merged into it, to the order.</summary>
    private void Emit(int variable)
    {
        nodes[variable].Weight = 0;
        for (int vertex = variable; vertex >= 0; vertex = nextMerged[vertex])
            order[eliminated++] = vertex;
    }

    /// <summary>Unites the members of the pivot's elements, which it absorbs, and its own variables.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> FormElement(int pivot)
    {
        if (store.Length - stored < count - eliminated)
            Compact();
        ref Node node = ref nodes[pivot];
        int first = stored;
        foreach (int index in List(node)[..node.Elements])
        {
            ref Node absorbed = ref nodes[index];
            AddMembers(List(absorbed));
            absorbed.Length = 0;
        }

        AddMembers(List(node)[node.Elements..]);
        node.First = first;
        node.Length = stored - first;
        return List(node);
    }

    /// <summary>Appends the live variables that the new element lacks. Its members are flagged by a negative weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddMembers(ReadOnlySpan<int> variables)
    {
        foreach (int variable in variables)
        {
            ref Node member = ref nodes[variable];
            if (member.Weight <= 0)
                continue;
            member.Weight = -member.Weight;
            store[stored++] = variable;
            byDegree.Remove(variable, member.Degree);
        }
    }

    /// <summary>Marks each neighbouring element with the clock plus the weight of its members outside the new element.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureOverlaps(ReadOnlySpan<int> members)
    {
        foreach (int member in members)
        {
            ref Node node = ref nodes[member];
            foreach (int index in store.AsSpan(node.First, node.Elements))
            {
                ref Node element = ref nodes[index];
                long soFar = element.Mark >= clock ? element.Mark : clock + element.Degree;
                element.Mark = soFar + node.Weight;
            }
        }
    }

    /// <summary>Drops from a member's list what the new element covers, and bounds its degree outside that element.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Prune(int member, int pivot)
    {
        cancellation.ThrowIfCancellationRequested();
        ref Node node = ref nodes[member];
        Span<int> list = List(node);
        visits += list.Length;
        int kept = 0;
        long outside = 0;
        uint hash = 0;
        foreach (int index in list[..node.Elements])
        {
            ref Node element = ref nodes[index];
            bool isCovered = element.Mark == clock;
            if (element.Length == 0 || isCovered)
            {
                element.Length = 0;
                continue;
            }

            outside += element.Mark - clock;
            hash += (uint)index;
            list[kept++] = index;
        }

        int elements = kept;
        foreach (int variable in list[node.Elements..])
        {
            if (nodes[variable].Weight <= 0)
                continue;
            outside += nodes[variable].Weight;
            hash += (uint)variable;
            list[kept++] = variable;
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
        node.Elements = elements + 1;
        node.Length = kept + 1;
        node.Degree = (int)Math.Min(node.Degree, outside);
        node.Hash = (int)(hash % (uint)count);
        node.NextInHash = hashHead[node.Hash];
        hashHead[node.Hash] = member;
    }

    /// <summary>Merges the variables with this hash whose lists are equal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MergeTwins(int hash)
    {
        int keeper = hashHead[hash];
        hashHead[hash] = -1;
        while (keeper >= 0 && nodes[keeper].NextInHash >= 0)
        {
            if (nodes[keeper].Weight != 0)
                MergeLaterTwinsInto(keeper);
            keeper = nodes[keeper].NextInHash;
            clock++;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MergeLaterTwinsInto(int keeper)
    {
        cancellation.ThrowIfCancellationRequested();
        ref Node node = ref nodes[keeper];
        foreach (int index in List(node))
            nodes[index].Mark = clock;
        for (int other = node.NextInHash; other >= 0; other = nodes[other].NextInHash)
        {
            ref Node twin = ref nodes[other];
            if (twin.Length != node.Length || twin.Elements != node.Elements || !AllMarked(List(twin)))
                continue;
            node.Weight += twin.Weight;
            twin.Weight = 0;
            twin.Length = 0;
            nextMerged[lastMerged[keeper]] = other;
            lastMerged[keeper] = lastMerged[other];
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
            cancellation.ThrowIfCancellationRequested();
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

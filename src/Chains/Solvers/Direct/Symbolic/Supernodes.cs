using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Groups the columns of an elimination tree into fronts. Columns with the same rows always share one; a child joins its
/// parent, at the price of some stored zeros, where the cost model says that pays. The last state is in no front, as it
/// is never eliminated.
/// </summary>
internal sealed class Supernodes
{
    // The greedy merge overshoots along a band, so beyond a few pivots it is held to a share of zeros.
    private const int FreePivots = 16;
    private const double MaxZeroShare = 0.15;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Supernodes(EliminationTree tree, CancellationToken cancellation)
    {
        int last = tree.Order.Length - 1;
        int[] groupOf = LargeArray.Uninitialized<int>(last + 1);
        Span<Group> groups = Fundamental(tree, groupOf, cancellation);
        int frontCount = Amalgamate(groups, cancellation);

        First = new int[frontCount + 1];
        Parent = new int[frontCount];
        BoundarySize = new int[frontCount];
        NumberFronts(groups);

        int[] next = First[..^1];
        Order = LargeArray.Uninitialized<int>(last + 1);
        for (int column = 0; column < last; column++)
        {
            cancellation.ThrowIfCancellationRequested();
            int front = groups[groupOf[column]].Front;
            Order[next[front]++] = tree.Order[column];
        }

        Order[last] = tree.Order[last];
    }

    /// <summary>The vertices, front by front.</summary>
    public int[] Order { get; }

    /// <summary>The position of each front's first pivot, and at the end that of the last state.</summary>
    public int[] First { get; }

    /// <summary>−1 for a front whose boundary is the last state alone.</summary>
    public int[] Parent { get; }

    public int[] BoundarySize { get; }

    /// <summary>
    /// The most memory that grouping takes, which is when every column is a front: a group and six indices each.
    /// </summary>
    public static double Bytes(LocalGraph graph) => (Unsafe.SizeOf<Group>() + 24.0) * graph.VertexCount;

    /// <summary>The runs of columns that have the same rows, and so share a front at no cost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Span<Group> Fundamental(EliminationTree tree, int[] groupOf, CancellationToken cancellation)
    {
        int last = tree.Order.Length - 1;
        int count = 0;
        for (int column = 0; column < last; column++)
        {
            bool continues = column > 0
                && tree.Parent[column - 1] == column
                && tree.Below[column - 1] == tree.Below[column] + 1;
            count += continues ? 0 : 1;
            groupOf[column] = count - 1;
        }

        groupOf[last] = -1;
        Group[] groups = LargeArray.Zeroed<Group>(count);
        for (int column = 0; column < last; column++)
        {
            cancellation.ThrowIfCancellationRequested();
            ref Group group = ref groups[groupOf[column]];
            group.Pivots++;
            group.Entries += tree.Below[column];
            group.Boundary = tree.Below[column];
            group.Parent = groupOf[tree.Parent[column]];
        }

        return groups;
    }

    /// <summary>Children come first, so each is complete when it is offered to its parent. Returns the count of fronts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Amalgamate(Span<Group> groups, CancellationToken cancellation)
    {
        int fronts = groups.Length;
        foreach (ref Group child in groups)
        {
            cancellation.ThrowIfCancellationRequested();
            if (child.Parent < 0 || !IsWorthMerging(child, groups[child.Parent]))
                continue;
            ref Group parent = ref groups[child.Parent];
            parent.Pivots += child.Pivots;
            parent.Entries += child.Entries;
            child.IsMerged = true;
            fronts--;
        }

        return fronts;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsWorthMerging(in Group child, in Group parent)
    {
        int pivots = child.Pivots + parent.Pivots;
        double stored = pivots * (parent.Boundary + ((pivots - 1) / 2.0));
        if (pivots > FreePivots && child.Entries + parent.Entries < (1 - MaxZeroShare) * stored)
            return false;
        double apart = CostModel.Front(child.Pivots, child.Boundary) + CostModel.Front(parent.Pivots, parent.Boundary);
        return CostModel.Front(pivots, parent.Boundary) <= apart;
    }

    /// <summary>From the root down, so that a merged group can take its parent's number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void NumberFronts(Span<Group> groups)
    {
        int front = Parent.Length;
        for (int index = groups.Length - 1; index >= 0; index--)
        {
            ref Group group = ref groups[index];
            int parent = group.Parent < 0 ? -1 : groups[group.Parent].Front;
            if (group.IsMerged)
            {
                group.Front = parent;
                continue;
            }

            front--;
            group.Front = front;
            First[front + 1] = group.Pivots;
            Parent[front] = parent;
            BoundarySize[front] = group.Boundary;
        }

        Indices.Accumulate(First);
    }

    private struct Group
    {
        public long Entries;
        public int Pivots;
        public int Boundary;
        public int Parent;
        public int Front;
        public bool IsMerged;
    }
}

using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// Groups the columns of an elimination tree into fronts. Columns with the same rows always share one; a child joins its parent,
/// at the price of some stored zeros, where the cost model says that pays. The last state is in no front, as it is never eliminated.
/// </summary>
internal sealed class Supernodes
{
    // The greedy merge overshoots along a band, so beyond a few pivots it is held to a share of zeros.
    private const int FreePivots = 16;
    private const double MaxZeroShare = 0.15;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Supernodes(EliminationTree tree)
    {
        int last = tree.Order.Length - 1;
        int[] groupOf = LargeArray.Uninitialized<int>(last + 1);
        Span<Group> groups = Fundamental(tree, groupOf);
        int frontCount = Amalgamate(groups);

        First = new int[frontCount + 1];
        Parent = new int[frontCount];
        BoundarySize = new int[frontCount];
        for (int g = groups.Length - 1, front = frontCount; g >= 0; g--)
        {
            ref Group group = ref groups[g];
            int parent = group.Parent < 0 ? -1 : groups[group.Parent].Front;
            group.Front = group.IsMerged ? parent : --front;
            if (!group.IsMerged)
                (First[front + 1], Parent[front], BoundarySize[front]) = (group.Pivots, parent, group.Boundary);
        }

        Indices.Accumulate(First);
        int[] next = First[..^1];
        Order = LargeArray.Uninitialized<int>(last + 1);
        for (int column = 0; column < last; column++)
            Order[next[groups[groupOf[column]].Front]++] = tree.Order[column];
        Order[last] = tree.Order[last];
    }

    /// <summary>The vertices, front by front.</summary>
    public int[] Order { get; }

    /// <summary>The position of each front's first pivot, and at the end that of the last state.</summary>
    public int[] First { get; }

    /// <summary>−1 for a front whose boundary is the last state alone.</summary>
    public int[] Parent { get; }

    public int[] BoundarySize { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Span<Group> Fundamental(EliminationTree tree, int[] groupOf)
    {
        int last = tree.Order.Length - 1, count = 0;
        for (int column = 0; column < last; column++)
        {
            bool continues = column > 0 && tree.Parent[column - 1] == column && tree.Below[column - 1] == tree.Below[column] + 1;
            groupOf[column] = continues ? count - 1 : count++;
        }

        groupOf[last] = -1;
        Group[] groups = LargeArray.Zeroed<Group>(count);
        for (int column = 0; column < last; column++)
        {
            ref Group group = ref groups[groupOf[column]];
            group.Pivots++;
            group.Entries += tree.Below[column];
            (group.Boundary, group.Parent) = (tree.Below[column], groupOf[tree.Parent[column]]);
        }

        return groups;
    }

    /// <summary>Children come first, so each has its final size when it is offered to its parent. Returns the count of fronts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Amalgamate(Span<Group> groups)
    {
        int fronts = groups.Length;
        foreach (ref Group child in groups)
        {
            if (child.Parent < 0)
                continue;
            ref Group parent = ref groups[child.Parent];
            int pivots = child.Pivots + parent.Pivots;
            double stored = pivots * (parent.Boundary + ((pivots - 1) / 2.0));
            if (pivots > FreePivots && child.Entries + parent.Entries < (1 - MaxZeroShare) * stored)
                continue;
            if (CostModel.Front(pivots, parent.Boundary) > CostModel.Front(child.Pivots, child.Boundary) + CostModel.Front(parent.Pivots, parent.Boundary))
                continue;
            (parent.Pivots, child.IsMerged) = (pivots, true);
            parent.Entries += child.Entries;
            fronts--;
        }

        return fronts;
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

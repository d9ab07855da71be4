using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The index structure of a multifrontal elimination. A front is a dense matrix on its pivots, which are consecutive
/// positions, and its boundary, the later positions that they touch. Fronts are numbered in postorder.
/// </summary>
internal sealed class AssemblyTree
{
    private readonly int[] first;
    private readonly int[] boundaryStart;
    private readonly int[] boundary;
    private readonly int[] placeInParent;
    private int[] lowerStart = [];
    private LowerEntry[] lower = [];

    // By front: 1 if the anchor is on its boundary. Each boundary is followed by a spare slot that names the anchor.
    private readonly byte[] hasAnchor;

    // The last front of an anchored tree, whose pivots end with the last state.
    private readonly int extendedFront = -1;

    // The lower entries of the anchored front, with the transition to the anchor.
    private readonly LowerEntry[] anchoredLower = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private AssemblyTree(int[] states, int[] first, int[] parent, int[] boundarySize)
    {
        States = states;
        Position = Indices.Invert(states);
        this.first = first;
        Parent = parent;
        hasAnchor = new byte[FrontCount];
        boundaryStart = new int[FrontCount + 1];
        for (int front = 0; front < FrontCount; front++)
            boundaryStart[front + 1] = checked(boundaryStart[front] + boundarySize[front] + 1);
        boundary = LargeArray.Uninitialized<int>(boundaryStart[^1]);
        placeInParent = LargeArray.Uninitialized<int>(boundaryStart[^1]);
        for (int front = 0; front < FrontCount; front++)
        {
            int spare = boundaryStart[front + 1] - 1;
            boundary[spare] = states.Length;
            placeInParent[spare] = Size(parent[front] < 0 ? FrontCount - 1 : parent[front]);
        }

        (FirstChild, NextSibling) = Children(parent);
    }

    /// <summary>See <see cref="Anchored"/>. All that is large is shared.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private AssemblyTree(AssemblyTree plain, int state, int entry)
    {
        States = plain.States;
        Position = plain.Position;
        boundaryStart = plain.boundaryStart;
        boundary = plain.boundary;
        placeInParent = plain.placeInParent;
        lowerStart = plain.lowerStart;
        lower = plain.lower;
        int anchor = States.Length;
        first = [.. plain.first];
        first[^1] = anchor;

        // The last state becomes a pivot of the last front, so any other root becomes a child of that.
        extendedFront = plain.FrontCount - 1;
        Parent = [.. plain.Parent];
        Parent.AsSpan(0, extendedFront).Replace(-1, extendedFront);
        (FirstChild, NextSibling) = Children(Parent);

        int position = Position[state];
        AnchoredFront = Indices.LowerBound(first, position + 1) - 1;
        hasAnchor = new byte[FrontCount];
        for (int front = AnchoredFront; front >= 0; front = Parent[front])
        {
            hasAnchor[front] = 1;
            AnchoredPivots += Pivots(front);
        }

        ReadOnlySpan<LowerEntry> own = AnchoredFront == extendedFront ? [] : plain.LowerEntries(AnchoredFront);
        anchoredLower = [.. own, new(entry, position, anchor)];
    }

    /// <summary>The state at each position.</summary>
    public int[] States { get; }

    /// <summary>The position of each state.</summary>
    public int[] Position { get; }

    /// <summary>By front; −1 for a root.</summary>
    public int[] Parent { get; }

    /// <summary>By front; −1 for a leaf.</summary>
    public int[] FirstChild { get; }

    /// <summary>By front; −1 for a last child.</summary>
    public int[] NextSibling { get; }

    public int FrontCount => Parent.Length;

    /// <summary>The states, and the anchor if there is one. The last position is not eliminated.</summary>
    public int PositionCount => first[^1] + 1;

    /// <summary>The front of the state that leads to the anchor; −1 if there is none.</summary>
    public int AnchoredFront { get; } = -1;

    /// <summary>The pivots of the fronts that have the anchor on their boundary.</summary>
    public int AnchoredPivots { get; }

    /// <summary>One front, in the states' own order.</summary>
    public static AssemblyTree Dense(SparsePattern pattern)
    {
        int last = pattern.StateCount - 1;
        if (last == 0)
            return new([0], [0], [], []);
        var tree = new AssemblyTree(Indices.Identity(last + 1), [0, last], [-1], [1]);
        tree.boundary[0] = last;
        IEnumerable<int> lastRow = Enumerable.Range(pattern.RowStart[last], pattern.Row(last).Length);
        tree.lower = [.. lastRow.Select(entry => new LowerEntry(entry, last, pattern.Columns[entry]))];
        tree.lowerStart = [0, tree.lower.Length];
        return tree;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static AssemblyTree Of(SparsePattern pattern, LocalGraph graph, Supernodes fronts, Work work)
    {
        int[] states = Indices.Gather(graph.States, fronts.Order);
        var tree = new AssemblyTree(states, fronts.First, fronts.Parent, fronts.BoundarySize);
        work.Cancellation.ThrowIfCancellationRequested();

        // By position. The last state counts as a front after all others.
        int[] frontAt = LargeArray.Uninitialized<int>(pattern.StateCount);
        for (int front = 0; front < tree.FrontCount; front++)
            frontAt.AsSpan(tree.First(front), tree.Pivots(front)).Fill(front);
        frontAt[^1] = tree.FrontCount;

        Action[] halves =
        [
            () => tree.FindBoundaries(graph, fronts.Order, frontAt, work.Cancellation),
            () => tree.SortLowerEntries(pattern, frontAt, work.Cancellation),
        ];
        work.For(2, pattern.StateCount > 20_000 ? work.Threads : 1, half => halves[half]());
        return tree;
    }

    /// <summary>
    /// The tree of the chain with one more position, the anchor, which alone is not eliminated. It is a sink with one transition
    /// into it, from a state, so only the fronts from that state's upwards change.
    /// </summary>
    /// <param name="state">The state.</param>
    /// <param name="entry">The entry of the matrix whose rate that transition has.</param>
    public AssemblyTree Anchored(int state, int entry) => new(this, state, entry);

    /// <summary>Whether the anchor is on a front's boundary.</summary>
    public bool HasAnchor(int front) => hasAnchor[front] != 0;

    /// <summary>The position of a front's first pivot.</summary>
    public int First(int front) => first[front];

    public int Pivots(int front) => first[front + 1] - first[front];

    /// <summary>A front's order: its pivots and its boundary.</summary>
    public int Size(int front) => Pivots(front) + BoundaryEnd(front) - BoundaryStart(front);

    /// <summary>Ascending positions.</summary>
    public ReadOnlySpan<int> Boundary(int front) => boundary.AsSpan(BoundaryStart(front)..BoundaryEnd(front));

    /// <summary>Where each boundary position stands in the parent's front; ascending too.</summary>
    public ReadOnlySpan<int> PlaceInParent(int front) =>
        placeInParent.AsSpan(BoundaryStart(front)..BoundaryEnd(front));

    /// <summary>
    /// The transitions from the boundary into the pivots. Those out of the pivots are read from the matrix's rows.
    /// </summary>
    public ReadOnlySpan<LowerEntry> LowerEntries(int front)
    {
        if (front == AnchoredFront)
            return anchoredLower;
        return front == extendedFront ? [] : lower.AsSpan(lowerStart[front]..lowerStart[front + 1]);
    }

    /// <summary>Writes the row number within the front of each of its positions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MapPositions(int front, int[] local)
    {
        int row = 0;
        for (int position = first[front]; position < first[front + 1]; position++)
            local[position] = row++;
        foreach (int position in Boundary(front))
            local[position] = row++;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int[] FirstChild, int[] NextSibling) Children(int[] parent)
    {
        int[] firstChild = Indices.Filled(parent.Length, -1);
        int[] nextSibling = Indices.Filled(parent.Length, -1);
        for (int front = 0; front < parent.Length; front++)
        {
            if (parent[front] < 0)
                continue;
            nextSibling[front] = firstChild[parent[front]];
            firstChild[parent[front]] = front;
        }

        return (firstChild, nextSibling);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int BoundaryStart(int front) => boundaryStart[front] + (front == extendedFront ? 1 : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int BoundaryEnd(int front) => boundaryStart[front + 1] - 1 + hasAnchor[front];

    /// <summary>
    /// A position joins every boundary on the paths from its earlier neighbours up to its own front. Taking the positions
    /// in order keeps each boundary sorted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindBoundaries(LocalGraph graph, int[] vertices, int[] frontAt, CancellationToken cancellation)
    {
        int[] frontOfVertex = Indices.Scatter(frontAt, vertices, vertices.Length);
        int[] nextSlot = boundaryStart[..^1];
        int[] latestJoined = Indices.Filled(FrontCount, -1);
        for (int position = 0; position < vertices.Length; position++)
        {
            cancellation.ThrowIfCancellationRequested();
            int own = frontAt[position];
            foreach (int other in graph.Around(vertices[position]))
            {
                // As an unsigned number, the −1 above a root ends the path too.
                int front = frontOfVertex[other];
                while ((uint)front < (uint)own && latestJoined[front] != position)
                {
                    int slot = nextSlot[front]++;
                    boundary[slot] = position;
                    latestJoined[front] = position;

                    int parent = Parent[front];
                    if (parent < 0)
                    {
                        placeInParent[slot] = Pivots(FrontCount - 1);
                    }
                    else if (parent == own)
                    {
                        placeInParent[slot] = position - first[own];
                    }
                    else
                    {
                        // The position has just joined the parent's boundary by another path, or is about to.
                        int parentSlot = nextSlot[parent] - (latestJoined[parent] == position ? 1 : 0);
                        placeInParent[slot] = Pivots(parent) + parentSlot - boundaryStart[parent];
                    }

                    front = parent;
                }
            }
        }
    }

    /// <summary>A counting sort, by the front of their target, of the transitions that lead to an earlier front.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SortLowerEntries(SparsePattern pattern, int[] frontAt, CancellationToken cancellation)
    {
        int[] rowStart = pattern.RowStart;
        int[] columns = pattern.Columns;
        int[] frontOfState = Indices.Gather(frontAt, Position);
        int[] start = new int[FrontCount + 2];
        for (int state = 0; state < pattern.StateCount; state++)
        {
            cancellation.ThrowIfCancellationRequested();
            int own = frontOfState[state];
            for (int entry = rowStart[state]; entry < rowStart[state + 1]; entry++)
            {
                int target = frontOfState[columns[entry]];
                start[target] += target < own ? 1 : 0;
            }
        }

        // Each list fills from its end, which leaves start[front] at its beginning.
        Indices.Accumulate(start);
        lower = LargeArray.Uninitialized<LowerEntry>(start[^1]);
        for (int state = 0; state < pattern.StateCount; state++)
        {
            cancellation.ThrowIfCancellationRequested();
            int own = frontOfState[state];
            for (int entry = rowStart[state]; entry < rowStart[state + 1]; entry++)
            {
                int target = frontOfState[columns[entry]];
                if (target < own)
                    lower[--start[target]] = new(entry, Position[state], Position[columns[entry]]);
            }
        }

        lowerStart = start;
    }

    /// <summary>An entry of the matrix, with the positions of its row and column.</summary>
    public readonly record struct LowerEntry(int Entry, int Row, int Column);
}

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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private AssemblyTree(int[] states, int[] first, int[] parent, int[] boundarySize)
    {
        States = states;
        Position = Indices.Invert(states);
        this.first = first;
        Parent = parent;
        boundaryStart = [0, .. boundarySize];
        Indices.Accumulate(boundaryStart);
        boundary = LargeArray.Uninitialized<int>(boundaryStart[^1]);
        placeInParent = LargeArray.Uninitialized<int>(boundaryStart[^1]);
        FirstChild = Indices.Filled(FrontCount, -1);
        NextSibling = Indices.Filled(FrontCount, -1);
        for (int front = 0; front < FrontCount; front++)
        {
            if (parent[front] < 0)
                continue;
            NextSibling[front] = FirstChild[parent[front]];
            FirstChild[parent[front]] = front;
        }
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

    /// <summary>The position of a front's first pivot.</summary>
    public int First(int front) => first[front];

    public int Pivots(int front) => first[front + 1] - first[front];

    /// <summary>A front's order: its pivots and its boundary.</summary>
    public int Size(int front) => Pivots(front) + boundaryStart[front + 1] - boundaryStart[front];

    /// <summary>Ascending positions.</summary>
    public ReadOnlySpan<int> Boundary(int front) => boundary.AsSpan(boundaryStart[front]..boundaryStart[front + 1]);

    /// <summary>Where each boundary position stands in the parent's front; ascending too.</summary>
    public ReadOnlySpan<int> PlaceInParent(int front) =>
        placeInParent.AsSpan(boundaryStart[front]..boundaryStart[front + 1]);

    /// <summary>
    /// The transitions from the boundary into the pivots. Those out of the pivots are read from the matrix's rows.
    /// </summary>
    public ReadOnlySpan<LowerEntry> LowerEntries(int front) => lower.AsSpan(lowerStart[front]..lowerStart[front + 1]);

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
                        placeInParent[slot] = 0;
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

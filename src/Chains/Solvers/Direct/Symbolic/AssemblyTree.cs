using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The index structure of a multifrontal elimination. A front is a dense matrix on its pivots, which are consecutive positions,
/// and its boundary, the later positions that they touch. Fronts are numbered in postorder.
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
            if (parent[front] >= 0)
                (NextSibling[front], FirstChild[parent[front]]) = (FirstChild[parent[front]], front);
        }
    }

    /// <summary>The state at each position.</summary>
    public int[] States { get; }

    public int[] Position { get; }

    public int[] Parent { get; }

    public int[] FirstChild { get; }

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
        tree.lower = [.. Enumerable.Range(pattern.RowStart[last], pattern.Row(last).Length).Select(entry => new LowerEntry(entry, last, pattern.Columns[entry]))];
        tree.lowerStart = [0, tree.lower.Length];
        return tree;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static AssemblyTree Of(SparsePattern pattern, LocalGraph graph, Supernodes fronts, Work work)
    {
        var tree = new AssemblyTree(Indices.Gather(graph.States, fronts.Order), fronts.First, fronts.Parent, fronts.BoundarySize);
        int[] frontAt = LargeArray.Uninitialized<int>(pattern.StateCount);
        for (int front = 0; front < tree.FrontCount; front++)
            frontAt.AsSpan(tree.First(front), tree.Pivots(front)).Fill(front);
        frontAt[^1] = tree.FrontCount;
        Action[] halves = [() => tree.FindBoundaries(graph, fronts.Order, frontAt), () => tree.SortLowerEntries(pattern, frontAt)];
        work.For(2, pattern.StateCount > 20_000 ? work.Threads : 1, half => halves[half]());
        return tree;
    }

    public int First(int front) => first[front];

    public int Pivots(int front) => first[front + 1] - first[front];

    public int Size(int front) => Pivots(front) + boundaryStart[front + 1] - boundaryStart[front];

    /// <summary>Ascending positions.</summary>
    public ReadOnlySpan<int> Boundary(int front) => boundary.AsSpan(boundaryStart[front]..boundaryStart[front + 1]);

    /// <summary>Where each boundary position stands in the parent's front; ascending too.</summary>
    public ReadOnlySpan<int> PlaceInParent(int front) => placeInParent.AsSpan(boundaryStart[front]..boundaryStart[front + 1]);

    /// <summary>The transitions from the boundary into the pivots. Those out of the pivots are read from the matrix's rows.</summary>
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

    /// <summary>A position joins every boundary on the paths from its earlier neighbours up to its own front. Taking positions in order keeps each sorted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindBoundaries(LocalGraph graph, int[] vertices, int[] frontAt)
    {
        int[] frontOf = Indices.Scatter(frontAt, vertices, vertices.Length), next = boundaryStart[..^1], latest = Indices.Filled(FrontCount, -1);
        for (int position = 0; position < vertices.Length; position++)
        {
            int own = frontAt[position];
            foreach (int other in graph.Around(vertices[position]))
            {
                for (int front = frontOf[other]; (uint)front < (uint)own && latest[front] != position; front = Parent[front])
                {
                    int slot = next[front]++, parent = Parent[front];
                    boundary[slot] = latest[front] = position;
                    placeInParent[slot] = parent < 0 ? 0
                        : parent == own ? position - first[own]
                        : Pivots(parent) + next[parent] - boundaryStart[parent] - (latest[parent] == position ? 1 : 0);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SortLowerEntries(SparsePattern pattern, int[] frontAt)
    {
        (int[] rowStart, int[] columns) = (pattern.RowStart, pattern.Columns);
        int[] frontOf = Indices.Gather(frontAt, Position), start = new int[FrontCount + 2];
        for (int state = 0; state < pattern.StateCount; state++)
        {
            for (int entry = rowStart[state], own = frontOf[state]; entry < rowStart[state + 1]; entry++)
                start[frontOf[columns[entry]]] += frontOf[columns[entry]] < own ? 1 : 0;
        }

        Indices.Accumulate(start);
        lower = LargeArray.Uninitialized<LowerEntry>(start[^1]);
        for (int state = 0; state < pattern.StateCount; state++)
        {
            for (int entry = rowStart[state], own = frontOf[state]; entry < rowStart[state + 1]; entry++)
            {
                if (frontOf[columns[entry]] < own)
                    lower[--start[frontOf[columns[entry]]]] = new(entry, Position[state], Position[columns[entry]]);
            }
        }

        lowerStart = start;
    }

    /// <summary>An entry of the matrix, with the positions of its row and column.</summary>
    public readonly record struct LowerEntry(int Entry, int Row, int Column);
}

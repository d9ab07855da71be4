using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// The elimination tree of an order (Liu, 1990), renumbered in postorder, with the size of each column of the factor
/// (Gilbert, Ng and Peyton, 1994). Both take nearly linear time, so orders can be compared before any is used.
/// </summary>
internal sealed class EliminationTree
{
    /// <param name="graph">A connected graph.</param>
    /// <param name="order">Its vertices in the order of elimination.</param>
    /// <param name="cancellation">Stops the analysis.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public EliminationTree(LocalGraph graph, int[] order, CancellationToken cancellation)
    {
        int[] position = Indices.Invert(order);
        int[] parent = Parents(graph, order, position, cancellation);
        Order = LargeArray.Uninitialized<int>(order.Length);
        Parent = LargeArray.Uninitialized<int>(order.Length);
        int[] firstDescendant = Postorder(order, parent, position, cancellation);
        Below = ColumnCounts(graph, position, firstDescendant, cancellation);
        foreach (int count in Below)
        {
            Entries += count;
            Products += (double)count * count;
        }
    }

    /// <summary>The vertex at each position.</summary>
    public int[] Order { get; }

    /// <summary>By position; the root is the last and has the count of vertices as its parent.</summary>
    public int[] Parent { get; }

    /// <summary>By position, the entries of the lower factor below the diagonal.</summary>
    public int[] Below { get; }

    /// <summary>The entries of the lower factor below the diagonal.</summary>
    public long Entries { get; }

    /// <summary>The multiply-adds of the elimination.</summary>
    public double Products { get; }

    /// <summary>The memory that building a tree takes: eleven indices for each vertex.</summary>
    public static double Bytes(LocalGraph graph) => 44.0 * graph.VertexCount;

    /// <summary>The three of those that a finished tree keeps.</summary>
    public static double KeptBytes(LocalGraph graph) => 12.0 * graph.VertexCount;

    /// <summary>Each position adopts the roots of its earlier neighbours' subtrees. The paths to them are compressed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Parents(LocalGraph graph, int[] order, int[] position, CancellationToken cancellation)
    {
        int n = order.Length;
        int[] parent = Indices.Filled(n, n);
        int[] ancestor = Indices.Filled(n, n);
        for (int k = 0; k < n; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (int other in graph.Around(order[k]))
            {
                int node = position[other];
                while (node < k)
                {
                    int next = ancestor[node];
                    ancestor[node] = k;
                    if (next == n)
                        parent[node] = k;
                    node = next;
                }
            }
        }

        return parent;
    }

    /// <summary>The representative of a node's set, with path halving.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Find(int[] set, int node)
    {
        while (set[node] != node)
        {
            int grandparent = set[set[node]];
            set[node] = grandparent;
            node = grandparent;
        }

        return node;
    }

    /// <summary>
    /// Fills <see cref="Order"/> and <see cref="Parent"/>, updates <paramref name="position"/>, and returns each position's
    /// first descendant. Parents follow their children, so subtree sizes place every node with no traversal.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Postorder(int[] order, int[] parent, int[] position, CancellationToken cancellation)
    {
        int n = order.Length;
        int[] size = LargeArray.Zeroed<int>(n + 1);
        for (int node = 0; node < n; node++)
        {
            size[node]++;
            size[parent[node]] += size[node];
        }

        // Once a node is placed, its size gives way to the end of the room left for its children.
        int[] roomEnd = size;
        int[] place = LargeArray.Uninitialized<int>(n + 1);
        int[] firstDescendant = LargeArray.Uninitialized<int>(n);
        place[n] = n;
        roomEnd[n] = n;
        for (int node = n - 1; node >= 0; node--)
        {
            cancellation.ThrowIfCancellationRequested();
            int above = parent[node];
            int at = roomEnd[above] - 1;
            roomEnd[above] -= size[node];
            roomEnd[node] = at;
            place[node] = at;
            firstDescendant[at] = roomEnd[above];
            Parent[at] = place[above];
            Order[at] = order[node];
            position[order[node]] = at;
        }

        return firstDescendant;
    }

    /// <summary>
    /// Row i of the factor is a subtree. Weights of +1 at its leaves, and −1 at i and where consecutive leaves meet, sum
    /// to 1 over the subtrees of exactly the columns that it touches.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] ColumnCounts(LocalGraph graph, int[] position, int[] firstDescendant, CancellationToken cancellation)
    {
        int n = Order.Length;
        int[] weight = LargeArray.Zeroed<int>(n);
        int[] previousLeaf = Indices.Filled(n, -1);
        int[] set = Indices.Identity(n);
        for (int column = 0; column < n - 1; column++)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (int other in graph.Around(Order[column]))
            {
                int row = position[other];
                int previous = previousLeaf[row];
                if (row < column || previous >= firstDescendant[column])
                    continue;
                previousLeaf[row] = column;
                weight[column]++;
                int meeting = previous < 0 ? row : Find(set, previous);
                weight[meeting]--;
            }

            int parent = Parent[column];
            set[column] = parent;
            weight[parent] += weight[column];
        }

        return weight;
    }
}

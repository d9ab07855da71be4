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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public EliminationTree(LocalGraph graph, int[] order)
    {
        int[] position = Indices.Invert(order);
        (Order, Parent, int[] firstDescendant) = Postorder(order, Parents(graph, order, position), position);
        Below = ColumnCounts(graph, position, firstDescendant);
        foreach (int count in Below)
        {
            Entries += count;
            Products += (double)count * count;
        }
    }

    public int[] Order { get; }

    /// <summary>By position; the root is the last and has the count of vertices as its parent.</summary>
    public int[] Parent { get; }

    /// <summary>By position, the entries of the lower factor below the diagonal.</summary>
    public int[] Below { get; }

    public long Entries { get; }

    /// <summary>The multiply-adds of the elimination.</summary>
    public double Products { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Parents(LocalGraph graph, int[] order, int[] position)
    {
        int n = order.Length;
        int[] parent = Indices.Filled(n, n), ancestor = Indices.Filled(n, n);
        for (int k = 0; k < n; k++)
        {
            foreach (int other in graph.Around(order[k]))
            {
                for (int node = position[other], next; node < k; node = next)
                {
                    (next, ancestor[node]) = (ancestor[node], k);
                    if (next == n)
                        parent[node] = k;
                }
            }
        }

        return parent;
    }

    /// <summary>Parents follow their children, so subtree sizes place every node with no traversal. Updates <paramref name="position"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int[] Order, int[] Parent, int[] FirstDescendant) Postorder(int[] order, int[] parent, int[] position)
    {
        int n = order.Length;
        int[] size = LargeArray.Zeroed<int>(n + 1), place = LargeArray.Uninitialized<int>(n + 1);
        int[] newOrder = LargeArray.Uninitialized<int>(n), newParent = LargeArray.Uninitialized<int>(n), first = LargeArray.Uninitialized<int>(n);
        for (int node = 0; node < n; node++)
            size[parent[node]] += ++size[node];

        // Once a node is placed, its size gives way to the end of the room left for its children.
        place[n] = size[n] = n;
        for (int node = n - 1; node >= 0; node--)
        {
            int at = place[node] = size[parent[node]] - 1;
            first[at] = size[parent[node]] -= size[node];
            size[node] = at;
            newParent[at] = place[parent[node]];
            position[newOrder[at] = order[node]] = at;
        }

        return (newOrder, newParent, first);
    }

    /// <summary>
    /// Row i of the factor is a subtree. Weights of +1 at its leaves and −1 where consecutive leaves meet sum to 1 over exactly
    /// the columns that it touches.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] ColumnCounts(LocalGraph graph, int[] position, int[] first)
    {
        (int n, int[] parent) = (Order.Length, Parent);
        int[] weight = LargeArray.Zeroed<int>(n), previousLeaf = Indices.Filled(n, -1), set = Indices.Identity(n);
        for (int column = 0; column < n - 1; column++)
        {
            foreach (int other in graph.Around(Order[column]))
            {
                int row = position[other], previous = previousLeaf[row];
                if (row < column || previous >= first[column])
                    continue;
                previousLeaf[row] = column;
                weight[column]++;
                if (previous < 0)
                {
                    weight[row]--;
                    continue;
                }

                while (set[previous] != previous)
                    previous = set[previous] = set[set[previous]];
                weight[previous]--;
            }

            weight[set[column] = parent[column]] += weight[column];
        }

        return weight;
    }
}

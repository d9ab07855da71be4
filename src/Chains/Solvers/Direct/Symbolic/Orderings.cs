using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>
/// The orders in which one chain could be eliminated, each found when it is first asked for. Every step counts its memory,
/// with what the earlier steps still hold, before it takes any.
/// </summary>
/// <param name="pattern">The transitions.</param>
/// <param name="keepsLast">Whether the last state must be the one that is not eliminated.</param>
/// <param name="work">For the memory limit and cancellation.</param>
internal sealed class Orderings(SparsePattern pattern, bool keepsLast, Work work)
{
    private double heldBytes;

    /// <summary>Whether the graph and the band order fit in memory.</summary>
    public bool CanStart => Fits(GraphBytes);

    public LocalGraph Graph => field ??= FindGraph();

    public BandOrdering Band => field ??= FindBand();

    public EliminationTree Dissected => field ??= Dissect();

    /// <summary>Each transition in both directions, before and after renumbering, and five indices for each state.</summary>
    private double GraphBytes => (16.0 * pattern.EntryCount) + (20.0 * pattern.StateCount);

    public EliminationTree Banded() => TreeOf(Band.Order);

    /// <summary>Null if finding this order would take too long, or too much memory: another will do.</summary>
    public EliminationTree? ByMinimumDegree()
    {
        if (!Fits(MinimumDegree.Bytes(Graph)))
            return null;
        return MinimumDegree.Of(Graph, work) is { } order ? TreeOf(order) : null;
    }

    /// <summary>The fronts of the order that was chosen.</summary>
    public Supernodes FrontsOf(EliminationTree tree)
    {
        Admit(Supernodes.Bytes(Graph));
        return new(tree, work.Cancellation);
    }

    private LocalGraph FindGraph()
    {
        Admit(GraphBytes);
        LocalGraph graph = LocalGraph.Of(pattern, keepsLast, work);
        heldBytes += sizeof(int) * ((double)graph.Neighbours.Length + graph.Start.Length + graph.States.Length);
        return graph;
    }

    private BandOrdering FindBand()
    {
        Admit(BandOrdering.Bytes(Graph));
        heldBytes += sizeof(int) * (double)Graph.VertexCount;
        return BandOrdering.Of(Graph, work);
    }

    private EliminationTree Dissect()
    {
        Admit(NestedDissection.Bytes(Graph));
        return TreeOf(NestedDissection.Of(Graph, work));
    }

    private EliminationTree TreeOf(int[] order)
    {
        Admit(EliminationTree.Bytes(Graph));
        heldBytes += EliminationTree.KeptBytes(Graph);
        return new(Graph, order, work.Cancellation);
    }

    private bool Fits(double bytes) => heldBytes + bytes <= work.MemoryLimit;

    private void Admit(double bytes)
    {
        if (!Fits(bytes))
            work.CheckMemory(heldBytes + bytes, Invariant($"Ordering {pattern.StateCount:N0} states for state reduction"));
    }
}

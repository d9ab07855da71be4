namespace MarkovSolver.Chains;

/// <summary>
/// The factors that state reduction leaves: for each eliminated state its exit rate (the pivot), the rates into it
/// (lower) and its jump probabilities (upper), all in the chain censored to the later states. No entry is negative.
/// </summary>
internal sealed class Factorization<T>(EliminationPlan plan, AssemblyTree tree, bool keepsUpper) : IDisposable
    where T : struct, IField<T>
{
    private const int PassThreads = 8;

    /// <summary>What substitution through a front takes, as a multiple of its elimination.</summary>
    private const double PassSlowdown = 0.1;

    // By front: the most roundings that short blocks add on a way up to it and through it. Null if there are to be none.
    private readonly double[]? shortening = keepsUpper && plan.SpareRoundings > 0 ? new double[tree.FrontCount] : null;

    public AssemblyTree Tree => tree;

    /// <summary>The subtrees of substitution. They decide the order of some sums, so they do not depend on the threads.</summary>
    public TreeSchedule Passes => field ??= new(tree, PassThreads, PassSlowdown);

    public int LargestFront => plan.LargestFront;

    /// <summary>Holds the blocks that the double kernels make.</summary>
    public Arena Arena { get; } = new((long)(1.1 * plan.Slots(keepsUpper)) + 100_000);

    /// <summary>By position.</summary>
    public T[] Pivots { get; } = LargeArray.Uninitialized<T>(tree.PositionCount - 1);

    /// <summary>For each front, its rows by its pivots; only the part below the diagonal counts.</summary>
    public Block<T>[] Lower { get; } = new Block<T>[tree.FrontCount];

    /// <summary>
    /// For each front, its pivots by its columns; only the part above the diagonal counts. A null vector needs none.
    /// </summary>
    public Block<T>[]? Upper { get; } = keepsUpper ? new Block<T>[tree.FrontCount] : null;

    /// <summary>The state that was not eliminated, if there is no anchor.</summary>
    public int LastState => tree.States[^1];

    /// <summary>What the blocks in 32 bits add to a solve. Only an anchored tree has any, and that has one root.</summary>
    public double ShortRoundings => shortening?[^1] ?? 0;

    /// <summary>Starts a front's count from that of its children, which must be finished.</summary>
    public void InheritShortening(int front)
    {
        if (shortening is null)
            return;
        for (int child = tree.FirstChild[front]; child >= 0; child = tree.NextSibling[child])
            shortening[front] = Math.Max(shortening[front], shortening[child]);
    }

    /// <summary>The answer itself passes through the fronts that lead to the anchor, so those keep all their digits.</summary>
    public bool MayShorten(int front) => shortening is not null && !tree.HasAnchor(front);

    /// <summary>Counts a front's short block; false if the plan cannot spare its roundings.</summary>
    public bool TryShorten(int front, double roundings)
    {
        if (shortening![front] + roundings > plan.SpareRoundings)
            return false;
        shortening[front] += roundings;
        return true;
    }

    public void Dispose() => Arena.Dispose();
}

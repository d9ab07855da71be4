namespace MarkovSolver.Chains;

/// <summary>
/// The plan for eliminating a chain's states, with its predicted work and memory. It depends only on which transitions
/// exist, so one plan serves every chain that differs in its rates alone. Safe for several threads.
/// </summary>
internal sealed class EliminationPlan : IEliminationPlan
{
    /// <summary>A solve with fewer roundings than this can spare those of few blocks in 32 bits.</summary>
    private const double WorthShortening = 1 << 28;

    /// <summary>About the share of its memory that the upper factor then keeps.</summary>
    private const double ShortShare = 0.6;

    private readonly FrontShapes shapes;

    // The index structure can be large itself, so it waits until the memory check has passed.
    private Func<Work, AssemblyTree>? buildTree;
    private AssemblyTree? tree;

    public EliminationPlan(
        SparsePattern pattern,
        OrderingKind ordering,
        string reason,
        long entries,
        double products,
        FrontShapes shapes,
        Func<Work, AssemblyTree> buildTree)
    {
        Pattern = pattern;
        Ordering = ordering;
        Reason = reason;
        FactorEntries = entries;
        Flops = 2 * products;
        this.shapes = shapes;
        this.buildTree = buildTree;
    }

    /// <summary>The kind of state reduction planned: banded, dense or sparse.</summary>
    public SolverMethod Method => Ordering switch
    {
        OrderingKind.Natural => SolverMethod.Dense,
        OrderingKind.Band => SolverMethod.Banded,
        _ => SolverMethod.Sparse,
    };

    /// <summary>Why this plan was chosen, in a sentence.</summary>
    public string Reason { get; }

    /// <summary>The entries below the diagonal of the lower factor.</summary>
    public long FactorEntries { get; }

    /// <summary>The floating-point operations of the elimination.</summary>
    public double Flops { get; }

    /// <summary>The memory that the stationary distribution will take in doubles, beyond the chain itself.</summary>
    public long MemoryBytes =>
        (long)Math.Min(ForeseesCertificate ? CertifiedBytes : Bytes(sizeof(double), keepsUpper: false), long.MaxValue);

    /// <summary>Whether the plan was made under options that ask for the certificate.</summary>
    public bool ForeseesCertificate { get; init; }

    /// <summary>
    /// The memory of a solve in doubles with its certificate: both factors, the low parts, and for each state a sum, two entries
    /// and a share.
    /// </summary>
    public double CertifiedBytes =>
        WholeCertifiedBytes - (CanShorten ? sizeof(double) * (1 - ShortShare) * shapes.UpperSlots : 0);

    /// <summary>The same with all of the upper factor in doubles.</summary>
    public double WholeCertifiedBytes =>
        Bytes(sizeof(double), keepsUpper: true) + (4.0 * Pattern.EntryCount) + (52.0 * Pattern.StateCount);

    /// <summary>Whether a certificate would keep its upper factor in 32 bits. A band has too many fronts in a row.</summary>
    public bool CanShorten => Method == SolverMethod.Sparse && SolveRoundings > WorthShortening;

    /// <summary>The roundings that blocks of the upper factor in 32 bits may add to a solve.</summary>
    public double SpareRoundings { get; private init; }

    public SparsePattern Pattern { get; }

    public OrderingKind Ordering { get; }

    /// <summary>The order of the largest front.</summary>
    public int LargestFront => shapes.Largest;

    /// <summary>The cost model's time for the elimination in doubles.</summary>
    public double Seconds => shapes.Seconds;

    /// <summary>The memory of the assembly tree and of the vectors.</summary>
    public double IndexBytes
    {
        get
        {
            double lowerEntries = Ordering == OrderingKind.Natural ? 0 : 6.0 * Pattern.EntryCount;
            return (8 * shapes.BoundaryTotal) + (48.0 * Pattern.StateCount) + lowerEntries;
        }
    }

    /// <summary>
    /// What the rounding in the elimination can do to a result. Each entry of the lower factor stands for one update of
    /// a row, and the tree theorem doubles the total. See docs/accuracy.md.
    /// </summary>
    public double EliminationRoundings
    {
        get
        {
            // Two for a jump probability, two for a term and its addition, and one each for adding a block's sum to
            // the front, for adding the front to its parent, and for what underflowed.
            const int BesidesPivot = 7;
            return 2.0 * (PivotRoundings + BesidesPivot) * FactorEntries;
        }
    }

    /// <summary>
    /// One pass of substitution through either factor: an addition for each entry, and a quotient for each state.
    /// </summary>
    public double SubstitutionRoundings => FactorEntries + ((PivotRoundings + 5.0) * Pattern.StateCount);

    /// <summary>
    /// A solve with a right-hand side. The forward pass acts as one more row or column of the elimination, so it counts twice,
    /// and the back pass once.
    /// </summary>
    public double SolveRoundings => (3 * SubstitutionRoundings) + EliminationRoundings;

    private int PivotRoundings => Summation<WideDouble>.Roundings(LargestFront);

    /// <summary>
    /// The index structure, built on first use. A build that is cancelled leaves the plan fit for another call.
    /// </summary>
    public AssemblyTree Tree(Work work)
    {
        if (Volatile.Read(ref buildTree) is { } build)
        {
            Interlocked.CompareExchange(ref tree, build(work), null);

            // The builder holds the graph, which is no longer needed.
            Volatile.Write(ref buildTree, null);
        }

        return tree!;
    }

    /// <summary>The plan for the chain with an anchor: see <see cref="AssemblyTree.Anchored"/>.</summary>
    public EliminationPlan Anchored(int state, int entry, double spareRoundings, Work work)
    {
        AssemblyTree anchored = Tree(work).Anchored(state, entry);

        // The anchor has an entry under each pivot of the fronts that it joins.
        long entries = FactorEntries + anchored.AnchoredPivots;
        FrontShapes larger = shapes with
        {
            Largest = shapes.Largest + 1,
            UpperSlots = (spareRoundings > 0 ? ShortShare : 1) * shapes.UpperSlots,
        };
        return new(Pattern, Ordering, Reason, entries, Flops / 2, larger, _ => anchored) { SpareRoundings = spareRoundings };
    }

    /// <summary>The numbers held at once, in the factors and the fronts.</summary>
    public double Slots(bool keepsUpper) => shapes.LowerSlots + (keepsUpper ? shapes.UpperSlots : 0) + shapes.PeakSlots;

    public double Bytes(double bytesPerEntry, bool keepsUpper) => (bytesPerEntry * Slots(keepsUpper)) + IndexBytes;
}

namespace MarkovSolver.Chains;

/// <summary>
/// The plan for eliminating a chain's states, with its predicted work and memory. It depends only on which transitions exist,
/// so one analysis serves every chain that differs in its rates alone. Immutable.
/// </summary>
internal sealed class EliminationPlan : IEliminationPlan
{
    private readonly Lazy<AssemblyTree> tree;
    private readonly double lowerSlots;
    private readonly double activeSlots;
    private readonly double indexBytes;

    public EliminationPlan(SparsePattern pattern, OrderingKind ordering, string reason, long entries, double products, FrontShapes shapes, Func<AssemblyTree> buildTree)
    {
        Pattern = pattern;
        Ordering = ordering;
        Reason = reason;
        FactorEntries = entries;
        Flops = 2 * products;

        // The index structure can be large itself, so it waits until the memory check has passed.
        tree = new(buildTree, LazyThreadSafetyMode.PublicationOnly);
        (LargestFront, Seconds, lowerSlots, activeSlots) = (shapes.Largest, shapes.Seconds, shapes.LowerSlots, shapes.PeakSlots);
        indexBytes = (8 * shapes.BoundaryTotal) + (48.0 * pattern.StateCount) + (ordering == OrderingKind.Natural ? 0 : 6.0 * pattern.EntryCount);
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
    public long MemoryBytes => (long)Math.Min(Bytes(sizeof(double), keepsUpper: false), long.MaxValue);

    public SparsePattern Pattern { get; }

    public OrderingKind Ordering { get; }

    public int LargestFront { get; }

    public double Seconds { get; }

    public AssemblyTree Tree => tree.Value;

    /// <summary>
    /// What the rounding in the elimination can do to a result. Each entry of the lower factor stands for one update of a row, which
    /// perturbs that row by the pivot's sum and seven more roundings; the tree theorem doubles the total. See docs/accuracy.md.
    /// </summary>
    public double EliminationRoundings => 2.0 * (PivotRoundings + 7) * FactorEntries;

    /// <summary>The roundings of one pass of substitution through either factor.</summary>
    public double SubstitutionRoundings => FactorEntries + ((PivotRoundings + 5.0) * Pattern.StateCount);

    private int PivotRoundings => Summation<WideDouble>.Roundings(LargestFront);

    /// <summary>The numbers held at once, in the factors and the fronts.</summary>
    public double Slots(bool keepsUpper) => (lowerSlots * (keepsUpper ? 2 : 1)) + activeSlots;

    public double Bytes(double bytesPerEntry, bool keepsUpper) => (bytesPerEntry * Slots(keepsUpper)) + indexBytes;
}

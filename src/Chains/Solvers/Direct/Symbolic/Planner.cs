using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>
/// Chooses among dense, banded and sparse reduction by predicted cost. The cheaper orderings are tried first,
/// and the next only while the best plan so far would take longer than finding another.
/// </summary>
/// <param name="pattern">The transitions, which must connect all states if their direction is ignored.</param>
/// <param name="keepsLast">Whether the last state must be the one that is not eliminated.</param>
/// <param name="work">The options, which may force a method or offer an analysis.</param>
internal sealed class Planner(SparsePattern pattern, bool keepsLast, Work work)
{
    /// <summary>Minimum degree rarely saves more than this share of a dissection's time.</summary>
    private const double LikelySaving = 0.4;

    /// <summary>Smaller chains are ordered in full before anything is said about their cost.</summary>
    private const int WorthGuessing = 40_000;

    private readonly SolverMethod method = work.Options.Method;
    private EliminationPlan? plan;
    private (int[] Order, double Entries, double Products)? band;

    public EliminationPlan Plan => plan ??= Known ?? (work.Options.Cache?.Add(keepsLast, method, Choose()) ?? Choose());

    /// <summary>
    /// Ever better and ever dearer guesses at the time that the plan will take, ending with its own. The first is that a separator is about
    /// as large as a breadth-first level, and that eliminating it alone costs its cube.
    /// </summary>
    public IEnumerable<double> GuessedSeconds
    {
        get
        {
            if (IsWorthPreparing)
            {
                double banded = CostModel.Elimination(Band.Entries, Band.Products);
                yield return Math.Min(banded, CostModel.Elimination(0, 2 * Math.Pow(Band.Products / pattern.StateCount, 1.5)));
                if (IsBandCostly)
                    yield return Math.Min(banded, Cost(Dissected));
            }

            yield return Plan.Seconds;
        }
    }

    public bool KeepsLast => keepsLast;

    public bool IsWorthPreparing => pattern.StateCount >= WorthGuessing && method is SolverMethod.Auto or SolverMethod.Banded or SolverMethod.Sparse && Known is null && !IsPlainlyDense;

    private bool IsFree => method is not (SolverMethod.Dense or SolverMethod.Banded or SolverMethod.Sparse);

    private bool IsPlainlyDense => method == SolverMethod.Dense || pattern.StateCount == 1
        || (IsFree && (CostModel.Front(pattern.StateCount - 1, 1) < CostModel.Analysis(pattern) || pattern.EntryCount > 0.5 * pattern.StateCount * pattern.StateCount));

    private EliminationPlan? Known => plan ??= work.Options.Analysis?.Plan is EliminationPlan given && !keepsLast && (IsFree || method == given.Method) && given.Pattern.SameAs(pattern)
        ? given
        : work.Options.Cache?.Find(keepsLast, method).Cast<EliminationPlan>().FirstOrDefault(recent => recent.Pattern.SameAs(pattern));

    private LocalGraph Graph => field ??= LocalGraph.Of(pattern, keepsLast, work);

    private (int[] Order, double Entries, double Products) Band => band ??= BandOrdering.Of(Graph);

    private bool IsBandCostly => CostModel.Elimination(Band.Entries, Band.Products) > 2 * CostModel.NestedDissection(Graph);

    private EliminationTree Dissected => field ??= new(Graph, NestedDissection.Of(Graph, work));

    /// <summary>Does the first steps, which are sound on any pattern.</summary>
    public void Prepare() => _ = method == SolverMethod.Sparse ? Graph.States : Band.Order;

    private static double Cost(EliminationTree tree) => CostModel.Elimination(tree.Entries, tree.Products);

    private EliminationPlan Choose()
    {
        if (IsPlainlyDense)
            return Dense();
        (OrderingKind ordering, EliminationTree tree) = method switch
        {
            SolverMethod.Banded => (OrderingKind.Band, new EliminationTree(Graph, Band.Order)),
            SolverMethod.Sparse => BestSparse(),
            _ => BandOrSparse(),
        };
        if (IsFree && tree.Products > 0.8 * CostModel.Products(pattern.StateCount - 1, 1))
            return Dense();

        work.Report("Planning the fronts");
        (var fronts, LocalGraph graph, SparsePattern transitions, var later) = (new Supernodes(tree), Graph, pattern, new Work(new() { Threads = work.Threads }));
        string order = ordering switch
        {
            OrderingKind.Band => Invariant($"Reordered, the chain is a band about {Math.Ceiling((double)tree.Entries / pattern.StateCount):N0} wide"),
            OrderingKind.NestedDissection => Invariant($"Nested dissection leaves {tree.Entries:N0} factor entries"),
            _ => Invariant($"Minimum degree leaves {tree.Entries:N0} factor entries"),
        };
        return new(pattern, ordering, Explain(order, tree.Products), tree.Entries, tree.Products,
            FrontShapes.Of(fronts.First, fronts.Parent, fronts.BoundarySize), () => AssemblyTree.Of(transitions, graph, fronts, later));
    }

    private (OrderingKind, EliminationTree) BandOrSparse() =>
        IsBandCostly && BestSparse() is var sparse && Cost(sparse.Tree) < CostModel.Elimination(Band.Entries, Band.Products) ? sparse : (OrderingKind.Band, new EliminationTree(Graph, Band.Order));

    private (OrderingKind Ordering, EliminationTree Tree) BestSparse()
    {
        OrderingKind? forced = work.Options.Ordering;
        EliminationTree? dissected = forced == OrderingKind.MinimumDegree ? null : Dissected;
        if (dissected is not null && (forced is not null || LikelySaving * Cost(dissected) < CostModel.MinimumDegree(Graph)))
            return (OrderingKind.NestedDissection, dissected);
        if (MinimumDegree.Of(Graph, work) is not { } order)
            return (OrderingKind.NestedDissection, Dissected);
        var greedy = new EliminationTree(Graph, order);
        return dissected is not null && Cost(dissected) <= Cost(greedy) ? (OrderingKind.NestedDissection, dissected) : (OrderingKind.MinimumDegree, greedy);
    }

    private EliminationPlan Dense()
    {
        (int last, SparsePattern transitions) = (pattern.StateCount - 1, pattern);
        double products = CostModel.Products(last, 1);
        return new(pattern, OrderingKind.Natural, Explain("The whole matrix is eliminated as one block", products), (long)last * (last + 1) / 2, products,
            FrontShapes.Of([0, last], [-1], [1]), () => AssemblyTree.Dense(transitions));
    }

    private string Explain(string choice, double products) => Invariant($"{choice}, for {Limits.Roughly(2 * products)} flops: {(IsFree ? "the lowest predicted cost" : "the method asked for")}.");
}

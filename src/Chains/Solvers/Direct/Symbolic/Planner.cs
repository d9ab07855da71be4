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

    /// <summary>From this many states on it saves less still.</summary>
    private const int Huge = 2_000_000;

    /// <summary>An order that leaves more than this share of the dense work is not worth its bookkeeping.</summary>
    private const double NearlyDense = 0.8;

    /// <summary>Smaller chains are ordered in full before anything is said about their cost.</summary>
    private const int WorthGuessing = 40_000;

    /// <summary>A flat grid of ten million states has a surveyed guess of less than half so many sweeps.</summary>
    private const int WideSweeps = 40;

    /// <summary>
    /// That guess counts one separator only. The plans of chains that look barely wide cost about so much more.
    /// </summary>
    private const int UnseenFill = 30;

    private readonly SolverMethod method = work.Options.Method;
    private Orderings orderings = new(pattern, keepsLast, work);
    private EliminationPlan? plan;

    /// <exception cref="LimitExceededException">Ordering the states would pass the memory limit.</exception>
    public EliminationPlan Plan
    {
        get
        {
            if (Known() is { } known)
                return known;
            plan = Remember(Choose());

            // The orders that were tried are large, and the planner may live as long as the factors.
            orderings = new(pattern, keepsLast, work);
            return plan;
        }
    }

    /// <summary>Ever better and ever dearer guesses at the time that the plan will take, ending with its own.</summary>
    public IEnumerable<double> GuessedSeconds
    {
        get
        {
            if (IsWorthPreparing && LooksWide)
                yield return Math.Max(SurveyedSeconds, Math.Min(SurveyedSeconds, 5) * UnseenFill);
            if (IsWorthPreparing)
            {
                // A separator is about as large as a breadth-first level, and eliminating it alone costs its cube.
                double levelCubed = Math.Pow(orderings.Band.Products / pattern.StateCount, 1.5);
                yield return Math.Min(BandSeconds, CostModel.Elimination(0, 2 * levelCubed));
                if (IsBandCostly)
                    yield return Math.Min(BandSeconds, Seconds(orderings.Dissected));
            }

            yield return Plan.Seconds;
        }
    }

    public bool KeepsLast => keepsLast;

    /// <summary>Whether <see cref="Prepare"/> has long work to do, and the memory for it.</summary>
    public bool IsWorthPreparing =>
        pattern.StateCount >= WorthGuessing
        && method is SolverMethod.Auto or SolverMethod.Banded or SolverMethod.Sparse
        && Known() is null
        && !IsPlainlyDense
        && orderings.CanStart;

    /// <summary>Whether the options leave the kind of reduction open.</summary>
    private bool IsFree => method is not (SolverMethod.Dense or SolverMethod.Banded or SolverMethod.Sparse);

    private bool IsPlainlyDense
    {
        get
        {
            int n = pattern.StateCount;
            if (method == SolverMethod.Dense || n == 1)
                return true;
            bool isQuickerThanOrdering = CostModel.Front(n - 1, 1) < CostModel.Analysis(pattern);
            bool isHalfFull = pattern.EntryCount > 0.5 * n * n;
            return IsFree && (isQuickerThanOrdering || isHalfFull);
        }
    }

    /// <summary>A guess that needs no graph, which would take several times the memory of the chain.</summary>
    private double SurveyedSeconds
    {
        get
        {
            bool hasHub = pattern.LongestRow > Math.Sqrt(pattern.StateCount);
            bool isSurveyed = method == SolverMethod.Auto && pattern.EntryCount >= Survey.WorthEntries && !hasHub;
            return isSurveyed ? CostModel.Elimination(0, 2 * Math.Pow(Survey.Of(pattern, work).LevelWidth, 3)) : 0;
        }
    }

    /// <summary>Whether that guess is so high beside a sweep that no graph is built before iteration has had a try.</summary>
    public bool LooksWide => SurveyedSeconds > WideSweeps * CostModel.Sweep(pattern);

    private double BandSeconds => CostModel.Elimination(orderings.Band.Entries, orderings.Band.Products);

    private bool IsBandCostly => BandSeconds > 2 * CostModel.NestedDissection(orderings.Graph);

    /// <summary>Does the first steps, which are sound on any pattern.</summary>
    public void Prepare()
    {
        if (!LooksWide)
            _ = method == SolverMethod.Sparse ? orderings.Graph.States : orderings.Band.Order;
    }

    private static double Seconds(EliminationTree tree) => CostModel.Elimination(tree.Entries, tree.Products);

    /// <summary>A plan that needs no ordering: this planner's own, the one in the options, or a recent one.</summary>
    private EliminationPlan? Known()
    {
        plan ??= Offered() ?? Cached();
        return plan;
    }

    private EliminationPlan? Offered()
    {
        if (keepsLast || work.Options.Analysis?.Plan is not EliminationPlan given)
            return null;
        bool suitsMethod = IsFree || method == given.Method;
        return suitsMethod && given.Pattern.SameAs(pattern) ? given : null;
    }

    private EliminationPlan? Cached() => work.Options.Cache?
        .Find(keepsLast, method)
        .Cast<EliminationPlan>()
        .FirstOrDefault(recent => recent.Pattern.SameAs(pattern));

    private EliminationPlan Remember(EliminationPlan chosen) =>
        work.Options.Cache?.Add(keepsLast, method, chosen) ?? chosen;

    private EliminationPlan Choose()
    {
        if (IsPlainlyDense)
            return DensePlan();
        Candidate best = method switch
        {
            SolverMethod.Banded => Banded(),
            SolverMethod.Sparse => BestSparse(),
            _ => BandOrSparse(),
        };
        double denseProducts = CostModel.Products(pattern.StateCount - 1, 1);
        return IsFree && best.Tree.Products > NearlyDense * denseProducts ? DensePlan() : PlanOf(best);
    }

    private Candidate Banded() => new(OrderingKind.Band, orderings.Banded());

    private Candidate Dissected() => new(OrderingKind.NestedDissection, orderings.Dissected);

    private Candidate BandOrSparse()
    {
        if (!IsBandCostly)
            return Banded();
        Candidate sparse = BestSparse();
        return Seconds(sparse.Tree) < BandSeconds ? sparse : Banded();
    }

    private Candidate BestSparse()
    {
        if (work.Options.Ordering is { } forced)
            return forced == OrderingKind.MinimumDegree ? Greedy() ?? Dissected() : Dissected();

        Candidate dissected = Dissected();
        double seconds = Seconds(dissected.Tree);
        if ((pattern.StateCount < Huge ? LikelySaving : LikelySaving / 2) * seconds < CostModel.MinimumDegree(orderings.Graph))
            return dissected;
        return Greedy() is { } greedy && Seconds(greedy.Tree) < seconds ? greedy : dissected;
    }

    private Candidate? Greedy() =>
        orderings.ByMinimumDegree() is { } tree ? new(OrderingKind.MinimumDegree, tree) : null;

    private EliminationPlan PlanOf(Candidate chosen)
    {
        work.Report("Planning the fronts");
        EliminationTree tree = chosen.Tree;
        Supernodes fronts = orderings.FrontsOf(tree);
        double width = Math.Ceiling((double)tree.Entries / pattern.StateCount);
        string choice = chosen.Ordering switch
        {
            OrderingKind.Band => Invariant($"Reordered, the chain is a band about {width:N0} wide"),
            OrderingKind.NestedDissection => Invariant($"Nested dissection leaves {tree.Entries:N0} factor entries"),
            _ => Invariant($"Minimum degree leaves {tree.Entries:N0} factor entries"),
        };

        // Locals, so that the plan does not hold on to the planner.
        SparsePattern transitions = pattern;
        LocalGraph graph = orderings.Graph;
        return new(
            pattern,
            chosen.Ordering,
            Explain(choice, tree.Products),
            tree.Entries,
            tree.Products,
            FrontShapes.Of(fronts.First, fronts.Parent, fronts.BoundarySize),
            later => AssemblyTree.Of(transitions, graph, fronts, later))
        {
            ForeseesCertificate = work.Options.Certify,
        };
    }

    private EliminationPlan DensePlan()
    {
        SparsePattern transitions = pattern;
        int last = pattern.StateCount - 1;
        double products = CostModel.Products(last, 1);
        return new(
            pattern,
            OrderingKind.Natural,
            Explain("The whole matrix is eliminated as one block", products),
            entries: (long)last * (last + 1) / 2,
            products,
            FrontShapes.Of([0, last], [-1], [1]),
            _ => AssemblyTree.Dense(transitions))
        {
            ForeseesCertificate = work.Options.Certify,
        };
    }

    private string Explain(string choice, double products)
    {
        string why = IsFree ? "the lowest predicted cost" : "the method asked for";
        return $"{choice}, for {Limits.Roughly(2 * products)} flops: {why}.";
    }

    private sealed record Candidate(OrderingKind Ordering, EliminationTree Tree);
}

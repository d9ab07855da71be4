namespace MarkovSolver.Tests;

/// <summary>Cancellation and the memory limit in state reduction and iteration. Steps are counted, never timed.</summary>
public class SolverLimitTests
{
    private static readonly SparseMatrix<WideDouble> Grid = Circulation.Grid(60, 1).Matrix();

    [Fact]
    public void Every_step_heeds_cancellation_by_itself()
    {
        var work = new Work();
        var token = new CancellationToken(canceled: true);
        var cancelled = new Work(new() { Threads = 1 }, token);
        LocalGraph graph = LocalGraph.Of(Grid.Pattern, keepsLast: false, work);
        var tree = new EliminationTree(graph, NestedDissection.Of(graph, work), default);
        EliminationPlan plan = new Planner(Grid.Pattern, keepsLast: true, work).Plan;
        using Factorization<WideDouble> factors = Factorization.Of(Grid, plan, keepsUpper: true, work);
        WideDouble[] given = [.. Enumerable.Repeat(WideDouble.One, Grid.StateCount)];
        Func<object>[] steps =
        [
            () => BandOrdering.Of(graph, cancelled),
            () => NestedDissection.Of(graph, cancelled),
            () => MinimumDegree.Of(graph, cancelled),
            () => new EliminationTree(graph, tree.Order, token),
            () => new Supernodes(tree, token),
            () => AssemblyTree.Of(Grid.Pattern, graph, new(tree, default), cancelled),
            () => Factorization.Of(Grid, plan, keepsUpper: false, cancelled),
            () => factors.NullVector(cancelled),
            () => factors.SolveLeft(given, cancelled),
            () => factors.SolveRight(given, cancelled),
            () => new SweepMatrix(Grid, Grid.StateCount, fromLeft: false, new Work(null, token)),
        ];
        Assert.All(steps, step => Assert.ThrowsAny<OperationCanceledException>(step));
    }

    [Fact]
    public void A_sweep_heeds_cancellation()
    {
        using var source = new CancellationTokenSource();
        var matrix = new SweepMatrix(Grid, Grid.StateCount, fromLeft: true, new Work(null, source.Token));
        source.Cancel();
        Assert.ThrowsAny<OperationCanceledException>(() => matrix.Sweep(new double[Grid.StateCount], null, SweepOrder.Forward));
    }

    [Fact]
    public void A_plan_outlives_a_call_that_was_cancelled()
    {
        EliminationPlan plan = new Planner(Grid.Pattern, keepsLast: false, new Work()).Plan;
        Assert.ThrowsAny<OperationCanceledException>(() => plan.Tree(new Work(null, new(canceled: true))));
        Assert.Equal(Grid.StateCount, plan.Tree(new Work()).States.Length);
        Assert.Same(plan.Tree(new Work()), plan.Tree(new Work()));
    }

    [Fact]
    public void One_front_in_a_costly_scalar_stops_within_a_product()
    {
        const int Count = 40;
        SparsePattern pattern = Circulation.Dense(Count, 1).Matrix().Pattern;
        EliminationPlan plan = new Planner(pattern, keepsLast: true, new Work(new() { Method = SolverMethod.Dense })).Plan;
        int Products(int cancelAt)
        {
            using var source = new CancellationTokenSource();
            var work = new Work(new() { Threads = 1 }, source.Token);
            int products = 0;
            var one = new Counted(() =>
            {
                products++;
                if (products == cancelAt)
                    source.Cancel();
            });
            Counted[] ones = [.. Enumerable.Repeat(one, pattern.EntryCount)];
            Exception fault = Record.Exception(() =>
            {
                using var factors =
                    Multifrontal<Counted>.Run(plan, ones, keepsUpper: true, work, job => new PlainFronts<Counted>(job));
                factors.SolveLeft(ones, work);
                factors.SolveRight(ones, work);
            });
            Assert.Equal(cancelAt > 0, fault is OperationCanceledException);
            return products;
        }

        int total = Products(cancelAt: 0);
        for (int cancelAt = 1; cancelAt < total; cancelAt += 499)
            Assert.Equal(cancelAt, Products(cancelAt));
    }

    [Fact]
    public void Each_step_of_the_analysis_takes_about_the_memory_that_it_declares()
    {
        var work = new Work(new() { Threads = 1 });
        LocalGraph graph = LocalGraph.Of(Grid.Pattern, keepsLast: false, work);
        int[] order = NestedDissection.Of(graph, work);
        var tree = new EliminationTree(graph, order, default);
        (double Declared, Func<object> Step)[] steps =
        [
            (BandOrdering.Bytes(graph), () => BandOrdering.Of(graph, work)),
            (NestedDissection.Bytes(graph), () => NestedDissection.Of(graph, work)),
            (MinimumDegree.Bytes(graph), () => MinimumDegree.Of(graph, work)),
            (EliminationTree.Bytes(graph), () => new EliminationTree(graph, order, default)),
            (Supernodes.Bytes(graph), () => new Supernodes(tree, default)),
        ];
        Assert.All(steps, step => Assert.InRange(Allocated(step.Step), 0.4 * step.Declared, 1.25 * step.Declared));
    }

    [Theory]
    [InlineData(SolverMethod.Banded)]
    [InlineData(SolverMethod.Sparse)]
    public void Ordering_is_refused_before_it_takes_the_memory(SolverMethod method)
    {
        const long Limit = 100_000;
        var planner =
            new Planner(Grid.Pattern, keepsLast: false, new Work(new() { Method = method, MaxMemory = Limit, Threads = 1 }));
        LimitExceededException Refusal() => Assert.Throws<LimitExceededException>(() => planner.Plan);
        Assert.Matches("Ordering 3,600 states.*memory limit.*SolverOptions.MaxMemory", Refusal().Message);
        Assert.InRange(Allocated(Refusal), 0, Limit);
    }

    [Fact]
    public void Minimum_degree_gives_way_to_dissection_where_only_that_fits()
    {
        OrderingKind Chosen(long limit)
        {
            var options =
                new SolverOptions { Method = SolverMethod.Sparse, Ordering = OrderingKind.MinimumDegree, MaxMemory = limit };
            return new Planner(Grid.Pattern, keepsLast: false, new Work(options)).Plan.Ordering;
        }

        Assert.Equal(OrderingKind.MinimumDegree, Chosen(1_000_000));
        Assert.Equal(OrderingKind.NestedDissection, Chosen(450_000));
    }

    [Fact]
    public void Factors_that_do_not_fit_are_refused_with_both_cures()
    {
        var work = new Work(new() { Method = SolverMethod.Dense, MaxMemory = 10_000_000 });
        EliminationPlan plan = new Planner(Grid.Pattern, keepsLast: false, work).Plan;
        string message =
            Assert.Throws<LimitExceededException>(() => Factorization.Of(Grid, plan, keepsUpper: false, work)).Message;
        Assert.Matches("memory limit.*SolverOptions.MaxMemory.*SolverOptions.Method = Iterative", message);
    }

    [Fact]
    [Trait("Size", "Large")]
    public void Fronts_that_are_redone_in_wide_range_count_together_against_the_limit()
    {
        // Each front is small, but their factors take twice what the plan has counted.
        SparseMatrix<WideDouble> matrix = Circulation.Grid(100, 2000).Matrix();
        EliminationPlan plan =
            new Planner(matrix.Pattern, keepsLast: false, new Work(new() { Method = SolverMethod.Banded })).Plan;
        void Factor(double share)
        {
            var work = new Work(new() { MaxMemory = (long)(share * plan.Bytes(sizeof(double), keepsUpper: false)), Threads = 1 });
            Factorization.Of(matrix, plan, keepsUpper: false, work).Dispose();
        }

        Assert.Contains("wide range", Assert.Throws<LimitExceededException>(() => Factor(1.2)).Message, StringComparison.Ordinal);
        Factor(2.5);
    }

    private static double Allocated(Func<object> step)
    {
        step();
        long before = GC.GetAllocatedBytesForCurrentThread();
        step();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    /// <summary>
    /// A scalar with no value but zero or not, which tells of each product. Holding a reference marks it as costly.
    /// </summary>
    private readonly record struct Counted(Action OnProduct) : IField<Counted>
    {
        public static Counted Zero => default;

        public static Counted One => new(() => { });

        public bool IsZero => OnProduct is null;

        public static Counted operator +(Counted left, Counted right) => left.IsZero ? right : left;

        public static Counted operator -(Counted left, Counted right) => left + right;

        public static Counted operator /(Counted left, Counted right) => left.IsZero ? left : right;

        public static Counted operator *(Counted left, Counted right)
        {
            (left + right).OnProduct?.Invoke();
            return right.IsZero ? right : left;
        }
    }
}

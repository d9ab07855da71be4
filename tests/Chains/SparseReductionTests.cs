namespace MarkovSolver.Tests;

public class SparseReductionTests
{
    [Theory]
    [InlineData(250, "1 1.25 1.5")]
    [InlineData(28, "1 1.25 1.5 2")]
    [InlineData(200, "1 1e10 1e25")]
    [InlineData(150, "1e-300 1e-40 1")]
    public void The_cyclic_network_has_its_product_form_on_any_number_of_threads(int customers, string stations)
    {
        (Rates rates, Func<int, WideDouble> weight, _) = TestChains.Cyclic(customers, [.. stations.Split(' ').Select(Q)]);
        var chain = rates.Ctmc<WideDouble>();
        var steady = chain.Stationary(new() { Threads = 1 });
        TestChains.HasWeights(steady, weight, 1e-12);
        Assert.Equal(SolverMethod.Sparse, steady.Method);
        Assert.All(
            [2, 5], threads => Assert.Equal(steady.Probabilities, chain.Stationary(new() { Threads = threads }).Probabilities));
        var greedy = new SolverOptions { Method = SolverMethod.Sparse, Ordering = OrderingKind.MinimumDegree };
        TestChains.HasWeights(chain.Stationary(greedy), weight, 1e-12);
    }

    [Theory]
    [InlineData(SolverMethod.Sparse, 10)]
    [InlineData(SolverMethod.Banded, 10)]
    [InlineData(SolverMethod.Sparse, 40)]
    public void Two_wells_keep_their_balance_across_a_barrier(SolverMethod method, int decadesPerStep)
    {
        // Metropolis rates on an 81 × 40 grid: the ridge in the middle has 1e-400 or less of the weight of either edge.
        int Height(int state) => 40 - Math.Abs((state / 40) - 40);
        WideDouble Weight(int state) => Rational.Pow(10, -decadesPerStep * Height(state)).ToWideDouble() * (1 + (state % 7));
        var chain = Ctmc.FromTransitions(81 * 40,
            from state in Enumerable.Range(0, 81 * 40)
            from next in new[] { state - 40, state + 40, state % 40 > 0 ? state - 1 : -1, state % 40 < 39 ? state + 1 : -1 }
            where next is >= 0 and < 81 * 40
            select new Transition<WideDouble>(state, next, WideDouble.Min(1, Weight(next) / Weight(state))));
        TestChains.HasWeights(chain.Stationary(new() { Method = method }), Weight, 1e-12);
    }

    [Fact]
    public void Only_fronts_that_lose_an_entry_leave_the_fast_path()
    {
        static int WideFronts(params Rational[] stations)
        {
            var chain = TestChains.Cyclic(120, stations).Rates.Ctmc<WideDouble>();
            var work = new Work(new() { Method = SolverMethod.Sparse });
            SparseMatrix<WideDouble> matrix = chain.Sparse(work);
            EliminationPlan plan = new Planner(matrix.Pattern, keepsLast: false, work).Plan;
            using Factorization<WideDouble> factors = Factorization.Of(matrix, plan, keepsUpper: false, work);
            return factors.Lower.Count(block => block is WideBlock);
        }

        // The first has probabilities down to 1e-324, and products far below that.
        Assert.Equal(0, WideFronts(1, 20, 500));
        Assert.InRange(WideFronts(1, 1e4, 1e8), 1, 100);
    }

    [Theory]
    [InlineData(700, 1)]
    [InlineData(333, 9)]
    public void A_dense_chain_is_right_in_every_entry(int count, int decadesPerThreeStates)
    {
        // Symmetric flows plus a circulation, over the weights.
        WideDouble Weight(int state) => Rational.Pow(10, -decadesPerThreeStates * (state * 37 % count) / 3).ToWideDouble();
        WideDouble[] weights = [.. Enumerable.Range(0, count).Select(Weight)];
        int Flow(int i, int j) => 1 + ((i + j) % 5) + (j == (i + 1) % count ? 9 : 0);
        var chain = Ctmc.FromTransitions(count, from i in Enumerable.Range(0, count)
                                                from j in Enumerable.Range(0, count)
                                                where i != j
                                                select new Transition<WideDouble>(i, j, Flow(i, j) / weights[i]));
        var steady = chain.Stationary();
        Assert.Equal(SolverMethod.Dense, steady.Method);
        TestChains.HasWeights(steady, state => weights[state], 1e-13);
    }

    [Fact]
    public void A_hub_and_a_tree_cause_no_fill()
    {
        var star = Ctmc.FromTriplets(20_000, Enumerable.Range(1, 19_999)
            .SelectMany(leaf => new[] { (0, leaf, 1.0), (leaf, 0, (double)leaf) }));
        Assert.Equal(19_999, star.Analyze().FactorEntries);
        TestChains.HasWeights(star.Stationary(), state => 1.0 / Math.Max(state, 1), 1e-13);
        var tree = Ctmc.FromTriplets(20_000, Enumerable.Range(1, 19_999)
            .SelectMany(child => new[] { ((child - 1) / 2, child, 1.0), (child, (child - 1) / 2, 4.0) }));
        Assert.InRange(tree.Analyze().FactorEntries, 19_999, 100_000);
        TestChains.HasWeights(tree.Stationary(), state => Math.Pow(4, -Math.ILogB(state + 1.0)), 1e-13);
    }

    [Fact]
    public void Column_counts_match_an_elimination_of_the_graph() => TestChains.Random(Shape.Sparse, 60).ForAll(30, rates =>
    {
        var work = new Work();
        LocalGraph graph = LocalGraph.Of(rates.Ctmc<WideDouble>().Sparse(work).Pattern, keepsLast: false, work);
        int[][] orders = [BandOrdering.Of(graph, work).Order, NestedDissection.Of(graph, work), MinimumDegree.Of(graph, work)];
        foreach (int[] order in orders)
        {
            var tree = new EliminationTree(graph, order, default);
            HashSet<int>[] around =
                [.. Enumerable.Range(0, rates.Count).Select(vertex => graph.Around(vertex).ToArray().ToHashSet())];
            Assert.Equal(Indices.Identity(rates.Count), tree.Order.Order());
            foreach ((int position, int vertex) in tree.Order.Index())
            {
                Assert.Equal(around[vertex].Count, tree.Below[position]);
                foreach (int other in around[vertex])
                    around[other] = [.. around[other].Union(around[vertex]).Except([other, vertex])];
            }
        }
    });

    [Fact]
    public void An_analysis_serves_other_rates_and_refuses_what_cannot_fit()
    {
        SymbolicAnalysis analysis =
            TestChains.Cyclic(60, 1, 2, 3).Rates.Ctmc<WideDouble>().Analyze(new() { Method = SolverMethod.Sparse });
        (Rates rates, Func<int, WideDouble> weight, _) = TestChains.Cyclic(60, 5, 1, 0.5);
        var steady = rates.Ctmc<WideDouble>().Stationary(new() { Analysis = analysis });
        Assert.Same(analysis.Reason, steady.Reason);
        TestChains.HasWeights(steady, weight, 1e-13);
        var larger = TestChains.Cyclic(61, 1, 2, 3).Rates.Ctmc<WideDouble>();
        Assert.NotSame(analysis.Reason, larger.Stationary(new() { Analysis = analysis }).Reason);
        var tight = new SolverOptions { Analysis = analysis, MaxMemory = analysis.MemoryBytes - 1 };
        LimitExceededException refusal = Assert.Throws<LimitExceededException>(() => rates.Ctmc<WideDouble>().Stationary(tight));
        Assert.Contains("factor entries", refusal.Message, StringComparison.Ordinal);
    }
}

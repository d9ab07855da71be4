namespace MarkovSolver.Tests;

public class PassageTests
{
    [Fact]
    public void Tiny_exits_from_a_loop_keep_their_odds()
    {
        using var passage = Dtmc.FromTriplets(4, [(0, 1, 1), (0, 2, 1e-17), (1, 0, 1), (1, 3, 3e-17), (2, 2, 1), (3, 3, 1)])
            .Passage(state => state == 2);
        Near(Q("1/4"), passage.Probability()[0], 1e-15);
        Assert.Equal(WideDouble.PositiveInfinity, passage.MeanTime()[0]);
        Near(Q("5e16"), passage.MeanTimeToEnd()[0], 1e-15);
    }

    [Theory]
    [InlineData(20)]
    [InlineData(300)]
    public void The_chain_of_Haddad_and_Monmege_is_solved(int n)
    {
        var chain = Dtmc.Explore(n, (x, to) =>
        {
            to.Add(x - 1, x == n ? 0.7 : x > 0 && x < n ? 0.5 : 0);
            to.Add(x + 1, x == n ? 0.3 : x > n && x < 2 * n ? 0.5 : 0);
            to.Add(x % (2 * n) == 0 ? x : n, x == n ? 0 : x % (2 * n) == 0 ? 1 : 0.5);
        });
        Near(0.7, chain.Passage(x => x == 0).Probability()[n], 1e-14);
        Near((3 * Rational.Pow(2, n - 1)) - 2, chain.Passage(x => x % (2 * n) == 0).MeanTime()[n], 1e-14);
    }

    [Fact]
    public void The_fair_gambler_has_his_closed_forms()
    {
        var chain = new Rates(11, [.. Enumerable.Range(1, 9).SelectMany(i => new Transition<Rational>[] { new(i, i - 1, 1), new(i, i + 1, 1) })]).Dtmc<Rational>();
        using Passage<int, Rational> either =
            chain.Passage(i => i is 0 or 10), wins = chain.Passage(i => i == 10, avoid: i => i == 0);
        Assert.Equal(
            (Q("3/10"), 21, 21 * (9 + 49 - 2) / Q("3"), (100 - 9) / Q("3")),
            (wins.Probability()[3], either.MeanTime()[3], either.Variance()[3], wins.MeanTimeIfReached()[3]));
        Assert.Equal((Q("3"), Q("7/10")), (wins.Visits(3)[5], wins.Visits(3)[0]));
        Assert.Equal(3 - (2 * Q("21/5")), either.Reward(i => i == 5 ? 1 : i == 3 ? -2 : 0)[3]);
    }

    [Fact]
    public void What_is_infinite_is_called_so()
    {
        using var passage = Ctmc.FromTriplets(4, [(0, 1, 1), (0, 2, 1), (2, 3, 1), (3, 2, 1)]).Passage(state => state == 1);
        Assert.Equal(0.5, passage.Reward(state => state == 0 ? 1 : 0)[0]);
        Assert.Equal(-WideDouble.PositiveInfinity, passage.Reward(state => state == 3 ? -1 : 0)[0]);
        Assert.Equal([1, 0.5, WideDouble.PositiveInfinity, WideDouble.PositiveInfinity], passage.Visits(0).Values);
        Assert.Throws<InvalidChainException>(() => passage.Reward(state => state - 2.5));
        Assert.Equal(WideDouble.PositiveInfinity, passage.TimeDistribution(0).Quantile(0.6).Value);
    }

    [Fact]
    public void A_nearly_certain_time_keeps_its_variance()
    {
        Rates line =
            new(41, [.. Enumerable.Range(0, 40).Select(i => new Transition<Rational>(i, i + 1, 1)), new(20, 20, Q("1e-12"))]);
        StateValues<int, WideDouble> variance = line.Dtmc<WideDouble>().Passage(i => i == 40).Variance();
        Near(Q("1e-12") * (1 + Q("1e-12")), variance[0], 1e-9);
        Assert.Equal((0, 0), (variance[30], variance.AbsoluteErrorBound(30)));
    }

    [Theory]
    [InlineData(Shape.Reducible, false, false)]
    [InlineData(Shape.Reducible, true, false)]
    [InlineData(Shape.Sparse, true, true)]
    [InlineData(Shape.NearlyDecomposable, false, true)]
    public void Every_answer_is_within_its_bound(Shape shape, bool isDiscrete, bool usesKernels) =>
        TestChains.Random(shape, 14).ForAll(25, rates =>
    {
        StateValues<int, T>[] Answers<T>() where T : struct, IScalar<T>
        {
            using Passage<int, T> passage = (isDiscrete ? rates.PrintedDtmc<T>() : rates.Ctmc<T>())
                .Passage(i => i == 0, i => i == 7, new() { UseDoubleKernels = usesKernels });
            return [passage.Probability(), passage.MeanTime(), passage.MeanTimeIfReached(), passage.TimeSpent(1), passage.Visits(1), passage.Variance(), passage.Reward(i => shape == Shape.Reducible ? i : i - 3)];
        }

        foreach ((int kind, (StateValues<int, Rational> exact, StateValues<int, WideDouble> rounded)) in Answers<Rational>().Zip(Answers<WideDouble>()).Index())
        {
            Assert.All(Enumerable.Range(0, rates.Count), i => Assert.True(exact[i].IsFinite ? Rational.Abs(exact[i] - rounded[i].ToRational()).ToWideDouble() <= rounded.AbsoluteErrorBound(i) : !rounded[i].IsFinite));
            if (kind < 5)
                AllNear(exact.Values, rounded.Values, 1e-13);
        }
    });

    [Theory]
    [InlineData("1 1.25 1.5", SolverMethod.Sparse)]
    [InlineData("1 1e5 1e12", SolverMethod.Sparse)]
    [InlineData("1 1.25 1.5", SolverMethod.Iterative)]
    public void Return_times_satisfy_Kac(string stations, SolverMethod method)
    {
        (Rates rates, Func<int, WideDouble> weight, int[][] states) = TestChains.Cyclic(60, [.. stations.Split(' ').Select(Q)]);
        int home = Array.FindIndex(states, state => state[0] == 60), next = rates.Entries.Single(entry => entry.From == home).To;
        using var passage = rates.Ctmc<WideDouble>().Passage(state => state == home, options: new() { Method = method });
        Close(
            Summation<WideDouble>.Of([.. Enumerable.Range(0, rates.Count).Select(weight)]) / weight(home),
            1 + passage.MeanTime()[next],
            1e-10);
        Assert.All(
            passage.TimeSpent(next).Values.Index().Where(spent => spent.Index != home),
            spent => Close(weight(spent.Index) / weight(home), spent.Item, 1e-9));
    }

    [Fact]
    public void Sensitivities_are_the_exact_difference_quotients() => TestChains.Random(Shape.Sparse, 10, 6).ForAll(15, rates =>
    {
        static Rational Mean(Rates chain) => chain.Ctmc<Rational>().Stationary().Expect(state => state - 2);
        var found = rates.Ctmc<WideDouble>().Sensitivity(state => state - 2);
        foreach (Transition<Rational> move in rates.Entries.Where(entry => entry.From != entry.To).Take(4))
        {
            Rational step = Rational.Pow(
                10,
                -80), quotient = (Mean(new(rates.Count, [.. rates.Entries, move with { Value = step }])) - Mean(rates)) / step;
            Assert.True(Rational.Abs(found.Derivative(move.From, move.To).ToRational() - quotient).ToWideDouble() <= found.AbsoluteErrorBound(move.From, move.To));
            Near(quotient, found.Derivative(move.From, move.To), 1e-6);
        }
    });

    [Fact]
    public void A_tiny_blocking_probability_has_an_accurate_derivative()
    {
        // Only the last link's rate changes: π(K) is proportional to it.
        var found = BirthDeath.Finite(500, _ => 1, _ => 10).Sensitivity(n => n == 500 ? 1 : 0);
        Near(Q("9e-501"), found.Derivative(499, 500), 1e-12);
    }
}

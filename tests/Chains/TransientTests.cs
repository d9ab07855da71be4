namespace MarkovSolver.Tests;

public class TransientTests
{
    [Theory]
    [InlineData(SolverMethod.Uniformization)]
    [InlineData(SolverMethod.Squaring)]
    public void One_exponential_stay_has_its_closed_forms(SolverMethod method)
    {
        var snapshot = Ctmc.FromTriplets(2, [(0, 1, 6)]).Transient(0, 0.1, new() { Method = method });
        Near((1 - Real.Exp(Q("-0.6"))) / 6, snapshot.AccumulatedReward(state => state == 0 ? 1 : 0), 1e-14);
        Near(Real.Exp(Q("-0.6")), snapshot.Distribution[0], 1e-14);
        Assert.Equal(method, snapshot.Distribution.Method);
    }

    [Fact]
    public void Small_probabilities_are_right_too()
    {
        // A Poisson process, far into its tail; and a survival of e^−3000.
        var counts = BirthDeath.Finite(400, _ => 1, _ => 0).Transient(0, 2).Distribution;
        Near(
            Real.Exp(-2) * Enumerable.Range(1, 399).Aggregate(Rational.One, (term, k) => term * 2 / k),
            counts[399],
            1e-12);
        Assert.True(counts.RelativeErrorBound < 1e-10);
        Near(Real.Exp(-3000), Ctmc.FromTriplets(2, [(0, 1, 1)]).Transient(0, 3000).Distribution[0], 1e-10);
    }

    [Theory]
    [InlineData("1e9", "1e-9", "1e9")]
    [InlineData("1e6", "1e-6", "3e5")]
    [InlineData("1e15", "1e-15", "2e15")]
    [InlineData("1", "1e-3", "1e300")]
    public void A_small_stiff_chain_is_right_at_a_huge_horizon(string fast, string slow, string time)
    {
        // Two independent on/off switches.
        Transition<Rational>[] Flips(int s) => [new(s, s ^ 1, Q(fast) * (1 + (s & 1))), new(s, s ^ 2, Q(slow))];
        Rates rates = new(4, [.. Enumerable.Range(0, 4).SelectMany(Flips)]);
        var at = rates.Ctmc<WideDouble>().Transient(0, Q(time)).Distribution;
        Near(
            (Real)Q("2/3") * (1 + Real.Exp(-Scalar.Min(2 * Q(slow) * Q(time), 1000))) / 2,
            at[0],
            at.AbsoluteErrorBound);
        Assert.True(at.AbsoluteErrorBound < 1e-9);
    }

    [Fact]
    public void Steps_are_exact_and_periods_are_kept()
    {
        Rates flip = new(2, [new(0, 0, 1), new(0, 1, 1), new(1, 0, 1)]);
        var snapshot = flip.Dtmc<Rational>().Transient(0, 3);
        Assert.Equal((Q("5/8"), Q("9/4")), (snapshot.Distribution[0], snapshot.TimeSpent[0]));
        Assert.Equal(
            [0, 0, 1],
            new Rates(3, [new(0, 1, 1), new(1, 2, 1), new(2, 0, 1)]).Dtmc<WideDouble>()
                .Transient(0, 1_000_000_000_000_001).Distribution.Probabilities);
        Assert.Throws<InvalidChainException>(() => flip.Dtmc<WideDouble>().Transient(0, 0.5));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Every_path_is_within_its_bound(bool isDiscrete) =>
        TestChains.Random(Shape.Reducible, 9, 2).ForAll(8, rates =>
    {
        Snapshot<int, T>[] Course<T>(SolverOptions options) where T : struct, IScalar<T>
        {
            MarkovChain<int, T> chain = isDiscrete ? rates.Dtmc<T>() : rates.Ctmc<T>();
            var start = new Dictionary<int, T> { [0] = T.One / 4, [1] = T.One * 3 / 4 };
            return [.. chain.Transient(start, isDiscrete ? [0, 1, 37] : [0, 0.001, 0.05], options)];
        }

        Snapshot<int, Quad>[] precise = Course<Quad>(new() { Method = SolverMethod.Uniformization });
        SolverOptions[] paths = [new(), new() { UseDoubleKernels = true }, new() { Method = SolverMethod.Squaring }];
        foreach (SolverOptions options in paths)
        {
            foreach (var (truth, found) in precise.Zip(Course<WideDouble>(options)))
            {
                AllNear(
                    truth.Distribution.Probabilities.Select(value => value.ToRational()),
                    found.Distribution.Probabilities,
                    WideDouble.Min(found.Distribution.RelativeErrorBound, 1e-12));
                AllNear(truth.TimeSpent.Values.Select(value => value.ToRational()), found.TimeSpent.Values, 1e-12);
            }
        }
    });

    [Fact]
    public void The_threaded_product_gives_the_Poisson_law_of_infinite_servers()
    {
        // A hub that every state may fall into gives the product its long rows too.
        const int Top = 60_000;
        (int, int, double)[] Row(int n) =>
            [(n, Math.Min(n + 1, Top), 5.0), (n, Math.Max(n - 1, 0), Math.Min(n, 100)), (n, Top + 1, 0.5)];
        var chain = Ctmc.FromTriplets(Top + 2, Enumerable.Range(0, Top + 1).SelectMany(Row));
        var at = chain.Transient(0, 2, new() { Threads = 2 }).Distribution;
        Real mean = 5 * (1 - Real.Exp(-2));
        Near(Real.Exp(-1 - mean) * mean * mean / 2, at[2], 1e-12);
        Near(1 - Real.Exp(-1), at[Top + 1], 1e-12);
        Assert.Equal(at.Probabilities, chain.Transient(0, 2, new() { Threads = 1 }).Distribution.Probabilities);
    }

    [Fact]
    public void A_large_chain_settles_and_a_hopeless_tolerance_is_refused()
    {
        var chain = BirthDeath.Finite(2000, _ => 1, _ => 2);
        Near(Q("1/2"), chain.Transient(0, 1e12).Distribution[0], 1e-12);
        Assert.Throws<AccuracyException>(() => chain.Transient(0, 1, new() { Tolerance = 1e-20 }));
        var level = BirthDeath.Finite(2000, _ => 1, _ => 1);
        var byJumps = new SolverOptions { Tolerance = 1e-11, Method = SolverMethod.Uniformization };
        Assert.Throws<AccuracyException>(() => level.Transient(0, 1e12, byJumps));
        Near(Q("1/2001"), level.Transient(0, 1e12).Distribution[0], 1e-11);
    }

    [Fact]
    public void Quantiles_are_right_in_both_tails()
    {
        TimeDistribution<WideDouble> law =
            Ctmc.FromTriplets(2, [(0, 1, 4)]).Passage(state => state == 1).TimeDistribution(0);
        foreach (Rational p in new[] { Q("1e-30"), Q("0.3"), Q("0.95"), 1 - Q("1e-40") })
        {
            Estimate<WideDouble> quantile = law.Quantile(p);
            Near(Real.Log(1 - p) / -4, quantile.Value, WideDouble.Min(quantile.RelativeErrorBound + 2e-16, 1e-12));
        }

        var steps = new Rates(2, [new(0, 0, 1), new(0, 1, 1)]).Dtmc<WideDouble>().Passage(state => state == 1)
            .TimeDistribution(0);
        Assert.Equal([1, 2, 2, 10], new[] { 0.5, 0.51, 0.75, 0.999 }.Select(p => steps.Quantile(p).Value));
    }
}

using CsCheck;

namespace MarkovSolver.Tests;

public class StationaryTests
{
    /// <summary>Every path through state reduction.</summary>
    private static readonly SolverOptions[] General =
    [
        .. from kernels in new[] { false, true }
           from options in new SolverOptions[]
           {
               new(), new() { Method = SolverMethod.Dense }, new() { Method = SolverMethod.Banded },
               new() { Method = SolverMethod.Sparse, Ordering = OrderingKind.NestedDissection },
               new() { Method = SolverMethod.Sparse, Ordering = OrderingKind.MinimumDegree },
           }
           select options with { UseDoubleKernels = kernels },
    ];

    [Theory]
    [InlineData(Shape.Line, 30)]
    [InlineData(Shape.SkipFree, 30)]
    [InlineData(Shape.Band, 30)]
    [InlineData(Shape.Sparse, 30)]
    [InlineData(Shape.Dense, 30)]
    [InlineData(Shape.NearlyDecomposable, 25)]
    [InlineData(Shape.Band, 400)]
    [InlineData(Shape.Sparse, 700)]
    public void Every_method_agrees_with_exact_arithmetic_within_its_bound(Shape shape, int orders) =>
        TestChains.Random(shape, orders > 100 ? 14 : 24, orders).ForAll(20, rates =>
    {
        IReadOnlyList<Rational> exact = rates.Ctmc<Rational>().Stationary().Probabilities;
        Rational Flow(Func<Chains.Transition<Rational>, bool> counts) =>
            Summation<Rational>.Of([.. rates.Entries.Where(counts).Select(entry => exact[entry.From] * entry.Value)]);
        Assert.All(Enumerable.Range(0, rates.Count), state => Assert.Equal(
            Flow(entry => entry.To == state), Flow(entry => entry.From == state)));
        SolverOptions[] special = shape switch
        {
            Shape.Line => [new() { Method = SolverMethod.BirthDeath }],
            Shape.SkipFree => [new() { Method = SolverMethod.SkipFree }],
            _ => [],
        };
        foreach (SolverOptions options in General.Concat(special))
        {
            var steady = rates.Ctmc<WideDouble>().Stationary(options);
            Assert.True(options.Method == SolverMethod.Auto || steady.Method == options.Method);
            AllNear(exact, steady.Probabilities, WideDouble.Min(steady.RelativeErrorBound, 1e-13));
        }

        var precise = rates.Ctmc<BigFloat<Bits256>>().Stationary();
        AllNear(exact, precise.Probabilities, WideDouble.Min(precise.RelativeErrorBound, 1e-70));
    });

    [Theory]
    [InlineData(Shape.Sparse, 30)]
    [InlineData(Shape.Dense, 4)]
    [InlineData(Shape.NearlyDecomposable, 5)]
    public void Lu_and_iteration_stay_within_their_bounds_or_refuse(Shape shape, int orders)
    {
        int answered = 0;
        TestChains.Random(shape, 24, orders).ForAll(25, rates =>
        {
            IReadOnlyList<Rational> exact = rates.Ctmc<Rational>().Stationary().Probabilities;
            foreach (SolverMethod method in new[] { SolverMethod.Lu, SolverMethod.Iterative })
            {
                try
                {
                    var steady = rates.Ctmc<WideDouble>().Stationary(new() { Method = method });
                    Rational[] errors =
                        [.. exact.Zip(steady.Probabilities, (x, y) => Rational.Abs(x - y.ToRational()))];
                    Assert.True(Summation<Rational>.Of(errors).ToWideDouble() <= steady.AbsoluteErrorBound);
                    AllNear(exact, steady.Probabilities, steady.RelativeErrorBound);
                    answered += method == SolverMethod.Iterative ? 1 : 0;
                }
                catch (AccuracyException)
                {
                    // Too stiff to prove, and said so.
                }
            }
        });
        Assert.InRange(answered, 12, 25);
    }

    [Fact]
    public void A_shuffled_line_is_found() => TestChains.Random(Shape.Line, 300).ForAll(5, rates =>
        Assert.Equal(SolverMethod.BirthDeath, rates.Ctmc<WideDouble>().Stationary().Method));

    [Fact]
    public void A_shuffled_band_is_found() =>
        Gen.Int[2000, 5000].SelectMany(n => Gen.Shuffle(Indices.Identity(n))).ForAll(2, order =>
    {
        int[] steps = [-3, -1, 2];
        var band = Ctmc.FromTriplets(
            order.Length,
            from i in Enumerable.Range(0, order.Length)
            from step in steps
            where i + step >= 0 && i + step < order.Length
            select (order[i], order[i + step], 1.0));
        Assert.Equal(SolverMethod.Banded, band.Analyze().Method);
        Assert.InRange(band.Analyze().FactorEntries, 0, 4 * order.Length);
    });

    [Fact]
    public void A_method_that_does_not_apply_is_refused()
    {
        var chain = TestChains.Cyclic(5, 1, 2, 3).Rates.Ctmc<WideDouble>();
        Assert.All(
            [SolverMethod.BirthDeath, SolverMethod.SkipFree, SolverMethod.PAdic, SolverMethod.Squaring],
            method => Assert.Throws<InvalidChainException>(() => chain.Stationary(new() { Method = method })));
    }

    [Theory]
    [InlineData("0.3")]
    [InlineData("1")]
    [InlineData("1.7")]
    [InlineData("0.01")]
    [InlineData("200")]
    public void Implicit_rows_agree_with_written_ones(string rho)
    {
        CountDistribution law = CountDistribution.Poisson(1 / Q(rho));
        var fast = SkipFree.Upward<WideDouble>(600, law).Stationary();
        WideDouble[] precise =
            [.. SkipFree.Upward<Quad>(600, law).Stationary().Probabilities.Select(value => value.ToWideDouble())];
        Assert.All(
            precise.Zip(fast.Probabilities),
            pair => Close(pair.First, pair.Second, WideDouble.Min(fast.RelativeErrorBound, 1e-13)));

        // Written out, each row repeats the rounding of the same Poisson terms, which the 600 states compound.
        var written = SkipFree.Upward<WideDouble>(600, law).Stationary(new() { Method = SolverMethod.Dense });
        Assert.All(
            precise.Zip(written.Probabilities),
            pair => Close(pair.First, pair.Second, WideDouble.Min(written.RelativeErrorBound, 1e-10)));
    }

    [Fact]
    public void A_finite_law_gives_fractions()
    {
        // Down 1, stay or up 1 with probabilities 1/2, 1/4 and 1/4; from 0, up with 1/2.
        var steady = SkipFree.Downward<Rational>(
            2, CountDistribution.Finite(0.5, 0.25, 0.25), CountDistribution.Finite(0.5, 0.5)).Stationary();
        Assert.Equal([Q("2/5"), Q("2/5"), Q("1/5")], steady.Probabilities);
    }

    [Fact]
    public void Ten_million_ratios_lose_nothing()
    {
        ModelSolution<WideDouble> solution = new MM1K(0.99, 1, 10_000_000).Solve();
        Near(LatenessFormulas.Probability(0.99, 1, 10_000_000, 10_000_000), solution["blockingProbability"], 1e-14);
        Assert.True(solution.RelativeErrorBound < 1e-13);
    }

    [Fact]
    public void Iteration_is_not_fooled_by_slow_or_periodic_chains()
    {
        var iterative = new SolverOptions { Method = SolverMethod.Iterative };
        AllNear(
            [Q("2/3"), Q("1/3")],
            Dtmc.FromTriplets(2, [(0, 1, 1e-7), (0, 0, 1 - 1e-7), (1, 0, 2e-7), (1, 1, 1 - 2e-7)])
                .Stationary(iterative).Probabilities,
            1e-14);
        foreach (int step in new[] { 1, 6 })
            AllNear(
                Enumerable.Repeat(Q("1/7"), 7),
                Dtmc.FromTriplets(7, Enumerable.Range(0, 7).Select(i => (i, (i + step) % 7, 1.0)))
                    .Stationary(iterative).Probabilities,
                1e-12);
        (Rates rates, Func<int, WideDouble> weight, _) = TestChains.Cyclic(14, 1, 2, 3, 5, 40);
        TestChains.HasWeights(rates.Ctmc<WideDouble>().Stationary(iterative), weight, 1e-9);
        AccuracyException refusal = Assert.Throws<AccuracyException>(
            () => rates.Ctmc<WideDouble>().Stationary(iterative with { Tolerance = 1e-18 }));
        Assert.InRange((double)refusal.ReachedBound.Value, 1e-18, 1e-9);
    }

    [Fact]
    public void Iteration_is_chosen_where_factors_would_be_huge()
    {
        (Rates rates, Func<int, WideDouble> weight, _) = TestChains.Cyclic(13, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5);
        var steady = rates.Ctmc<WideDouble>().Stationary();
        Assert.Equal(SolverMethod.Iterative, steady.Method);
        TestChains.HasWeights(steady, weight, 1e-9);
    }
}

using CsCheck;

namespace MarkovSolver.Tests;

/// <summary>The models' doubles are proved to their last bit, at any size, load and lead time.</summary>
public class LastBitTests
{
    private static readonly Gen<WidePair> Pair = Gen.Select(
        Gen.Long[-(1L << 53), 1L << 53], Gen.Long[-(1L << 53), 1L << 53], Gen.OneOf(Gen.Int[-3, 3], Gen.Int[-900, 900]),
        (high, low, exponent) => WidePair.FromBinary(((System.Numerics.BigInteger)high << 54) + low, exponent));

    [Fact]
    public void Each_operation_on_pairs_is_within_a_rounding() => Gen.Select(Pair, Pair).ForAll(2000, drawn =>
    {
        (WidePair left, WidePair right) = drawn;
        Rational first = left.ToRational();
        Rational second = right.ToRational();
        Within(first + second, left + right, 1);
        Within(first * second, left * right, 1);
        Within(first * second / 3, WidePair.FromRational(first * second / 3), 1);
        Assert.Equal(first.CompareTo(second), left.CompareTo(right));
        Assert.Equal(first.ToWideDouble(), left.ToWideDouble());
        if (!right.IsZero)
            Within(first / second, left / right, 1);

        WidePair close = WidePair.FromRational(first * (1 + Q("1e-19")));
        Within(close.ToRational() - first, close - left, 1);
    });

    [Fact]
    public void A_convolution_of_pairs_is_within_a_rounding_a_term() =>
        Gen.Select(Pair, Pair).Array[1, 40].ForAll(50, terms =>
    {
        WidePair[] left = [.. terms.Select(term => Scalar.Abs(term.Item1))];
        WidePair[] right = [.. terms.Select(term => Scalar.Abs(term.Item2))];
        Rational[] products =
            [.. left.Select((factor, index) => factor.ToRational() * right[^(index + 1)].ToRational())];
        Within(Summation<Rational>.Of(products), WidePair.Convolve(left, right), terms.Length + 1);
    });

    [Fact]
    public void Every_model_proves_its_last_bit() => RandomModels.Any.ForAll(80, model =>
    {
        ModelSolution<WideDouble> solution = model.Model.Create(model.Arguments).Solve();
        Assert.True(solution.RelativeErrorBound < 2e-16, $"The bound is {solution.RelativeErrorBound}.");
        foreach ((string name, Rational truth) in model.Truth())
            Assert.True(
                Rational.Abs(solution[name].ToRational() - truth) <= truth * solution.RelativeErrorBound.ToRational());
    });

    [Fact]
    public void Without_the_certificate_the_work_is_done_in_doubles() =>
        Assert.True(new DM1(0.9, 1000).Solve(new() { Certify = false }).RelativeErrorBound > 1e-13);

    [Theory]
    [InlineData("0.02")]
    [InlineData("0.9")]
    [InlineData("1")]
    [InlineData("3")]
    [InlineData("1e4")]
    public void A_settled_recursion_stays_within_its_count(string rho)
    {
        const int Count = 700;
        CountDistribution law = CountDistribution.Poisson(1 / Q(rho));
        (WidePair[] weights, double roundings) = SkipFreeSolver.Weights<WidePair>(Count, law, law, new Work()).Value;

        // A prefix that is summed in full, in more bits, since a law with no bound on its tails never settles.
        CountDistribution opaque = new Opaque(law);
        Quad[] truth = SkipFreeSolver.Weights<Quad>(Count, opaque, opaque, new Work()).Value.Weights;
        Within(truth[^1].ToRational(), weights[^1], roundings);
        Near(truth[^1].ToRational(), weights[^1].ToRational(), 1e-25);
    }

    [Fact]
    public void A_million_periods_at_load_1_lose_what_the_asymptote_says()
    {
        // The sum of the weights up to m tends to 2m + 2/3.
        ModelSolution<WideDouble> solution = new DM1(1, 1_000_000).Solve();
        Near(1 / (2_000_000 + Q("2/3")), solution["rejectionProbability"], 2e-16);
        Assert.True(solution.RelativeErrorBound < 2e-16);
    }

    [Fact]
    public void A_loss_that_no_scalar_holds_is_left_out()
    {
        ModelSolution<WideDouble> solution = new DM1(Q("1e-5"), 10_000_000).Solve();
        Near(Real.Exp(-100_000), solution["meanAtPeriodEnd"], 2e-16);
        Assert.Equal("Left out (below 1e-150000000000): rejectionProbability.", solution.Notes.Single());
        Assert.InRange(
            WideDouble.Log10(solution.BoundedProbabilityAt(10_000_000).AbsoluteErrorBound), -1.5e11 - 2, -1.5e11);
    }

    [Fact]
    public void One_server_has_its_lateness_at_a_load_within_1e_12_of_1()
    {
        ModelSolution<WideDouble> solution =
            new MM1K(1 - Q("1e-12"), 1) { LeadTime = Q("1e12"), Quantile = 0.5 }.Solve();
        Near(Real.Exp(-1), solution["lateProbability"], 2e-16);
        Near(Real.Log(2) * Q("1e12"), solution["sojournQuantile"], 2e-16);
    }

    [Theory]
    [InlineData("1.999999999998", "1e12")]
    [InlineData("1.999999999998", "1e-9")]
    [InlineData("0.5", "3")]
    [InlineData("1.5", "1e9")]
    public void Two_servers_have_the_lateness_of_the_textbook(string arrivals, string lead)
    {
        Rational lambda = Q(arrivals);
        Rational time = Q(lead);
        Rational delayed = lambda * lambda / (2 + lambda);
        Rational slack = 2 - lambda;
        Rational ofWait = delayed / (1 - slack);
        Real late = (ofWait * Real.Exp(-slack * time)) + (time > 1e6 ? 0 : (1 - ofWait) * Real.Exp(-time));
        ModelSolution<WideDouble> solution = new MMC(lambda, 1, 2) { LeadTime = time }.Solve();
        if (time < 1e9 || slack < 0.1)
        {
            Near(late, solution["lateProbability"], 3e-16);
            Near(1 - late, solution["onTimeProbability"], 3e-16);
        }

        if (time > 1e6)
            Near(1 / slack, solution["meanLatenessIfLate"], 3e-16);
    }

    [Theory]
    [InlineData("0.1")]
    [InlineData("300")]
    public void A_limited_stay_is_the_sum_over_its_stages(string lead)
    {
        var queue = new MMC(Q("2.9"), 1, servers: 3, capacity: 12) { LeadTime = Q(lead) };
        Levels<Quad> jobs = Levels<Quad>.Of(queue.Build<Quad>(12, new Work()), new Work());
        IStageCursor<Quad> Stages() => new WaitThenService<Quad>(new QueueStages<Quad>(jobs, 2, jobs.Mass(0, 12)), 3);
        TimePoint<Quad> summed = new ErlangMixture<Quad>(3, Stages, new Work()).At(Q(lead));
        ModelSolution<WideDouble> solution = queue.Solve();
        Near(summed.Survival.Value.ToRational(), solution["lateProbability"], 3e-16);
        Near(summed.MeanExcess().Value.ToRational(), solution["meanLateness"], 3e-16);
        Near(summed.Density.Value.ToRational(), solution["sojournDensity"], 3e-16);
    }

    [Fact]
    public void Lateness_that_no_scalar_holds_leaves_the_other_measures()
    {
        // With room for two, the late have one service or two to go, in the ratio 1 + ρt to ρ.
        Rational time = Q("1e12");
        ModelSolution<WideDouble> single = new MM1K(0.5, 1, capacity: 2) { LeadTime = time }.Solve();
        Near(1 + (1 / (3 + time)), single["meanLatenessIfLate"], 2e-16);
        QueueModel[] others =
        [
            new MM1K(0.5, 1) { LeadTime = time },
            new MMC(1, 1, 3) { LeadTime = time },
            new MMC(1, 1, 3, capacity: 9) { LeadTime = time },
        ];
        foreach (ModelSolution<WideDouble> solution in others.Select(queue => queue.Solve()).Append(single))
        {
            Assert.Equal(1, solution["onTimeProbability"].ToDouble());
            Assert.Contains("lateProbability", solution.Notes.Single(), StringComparison.Ordinal);
        }
    }

    [Theory]
    [InlineData("1e6")]
    [InlineData("1e13")]
    public void Jobs_that_give_up_have_a_service_level_at_any_time(string lead)
    {
        ModelSolution<WideDouble> solution = new MMC(3, 1, 3, abandonRate: 0.5) { LeadTime = Q(lead) }.Solve();
        Near(1 - solution["abandonProbability"].ToRational(), solution["serviceLevel"], 3e-16);
        if (Q(lead) > 1e12)
            return;
        ModelSolution<WideDouble> roomy =
            new MMC(3, 1, 3, capacity: 300, abandonRate: 0.5) { LeadTime = Q(lead) }.Solve();
        Assert.InRange(
            (solution["longWaitProbability"] / roomy["longWaitProbability"]).ToDouble(), 1 - 3e-16, 1 + 3e-16);
    }

    [Theory]
    [InlineData("0.5", "1e5")]
    [InlineData("0.5", "1e11")]
    [InlineData("0.999999999999", "1e12")]
    [InlineData("0.999999999999", "1e20")]
    public void Two_equal_speeds_have_the_lateness_of_one_at_any_time(string load, string lead)
    {
        Rational slack = 1 - Q(load);
        ModelSolution<WideDouble> solution = new Hysteresis(Q(load), 1, 1, 1, 2) { LeadTime = Q(lead) }.Solve();
        Near(Real.Exp(-slack * Q(lead)), solution["lateProbability"], 3e-16);
        Near(Real.Exp(-slack * Q(lead)) * slack, solution["sojournDensity"], 5e-16);
        Near(1 / slack, solution["meanLatenessIfLate"], 3e-16);
        Assert.True(solution.RelativeErrorBound < 1e-15, $"The bound is {solution.RelativeErrorBound}.");
    }

    [Theory]
    [InlineData("1e4")]
    [InlineData("1e13")]
    public void So_they_have_with_a_capacity(string lead)
    {
        ModelSolution<WideDouble> single = new MM1K(0.9, 1, capacity: 9) { LeadTime = Q(lead) }.Solve();
        ModelSolution<WideDouble> solution =
            new TwoSpeed(0.9, 1, 1, threshold: 2, capacity: 9) { LeadTime = Q(lead) }.Solve();
        Assert.Equal(single.Notes, solution.Notes);
        foreach (string name in solution.Measures.Keys.Intersect(single.Measures.Keys))
            Close(single[name], solution[name], 3e-16);
    }

    private static void Within(Rational truth, WidePair value, double roundings) => Assert.True(
        Rational.Abs(
            value.ToRational() - truth) <= Rational.Abs(truth) * Roundoff.ToBound<WidePair>(roundings).ToRational(),
        $"{value} is not {truth.ToString(35)}.");

    private sealed class Opaque(CountDistribution law) : CountDistribution
    {
        public override Rational Mean => law.Mean;

        internal override Rational SecondFactorialMoment => law.SecondFactorialMoment;

        internal override CountTable<T> Table<T>(int count, Work work) => law.Table<T>(count, work);
    }
}

namespace MarkovSolver.Tests;

public class QueueTests
{
    public static TheoryData<string> Models => [.. BuiltInModels.All.Select(model => model.Name)];

    [Fact]
    public void Rational_models_give_fractions()
    {
        Assert.Equal(Q("2/35"), new TwoSpeed(0.9, 0.9, 1.1, 12).Solve<Rational>()["emptyProbability"]);
        Assert.Equal(Q("9/875"), new Hysteresis(0.9, 0.9, 1.1, 10, 14).Solve<Rational>()["switchUpRate"]);
        Assert.Equal(
            Q("3/8"), new NPolicy(1, ServiceTime.Exponential(0.5), 2).Solve<Rational>().ProbabilityAt(1).Value);
        Assert.Throws<IrrationalResultException>(() => new DM1(0.9, 3).Solve<Rational>());
        ModelSolution<Rational> partly = new MM1K(1, 2, 2) { LeadTime = 1 }.Solve<Rational>();
        Assert.Equal(Q("4/7"), partly["meanInSystem"]);
        Assert.Contains("lateProbability", Assert.Single(partly.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void The_infinite_queue_has_an_exponential_sojourn()
    {
        ModelSolution<WideDouble> solution = new MM1K(0.9, 1) { LeadTime = 8000, Quantile = 0.95, Penalty = 3 }.Solve();
        Near(Real.Exp(-800), solution["lateProbability"], 1e-11);
        Near(Q("27") * Real.Exp(-800), solution["penaltyRate"], 1e-11);
        Near(10 * Real.Log(20), solution["sojournQuantile"], 1e-13);
        Near(1 - Real.Exp(Q("-1e-21")), solution.Sojourn.Cdf(Q("1e-20")).Value, 1e-14);
        Near(
            Q((10 * Real.Log(20)).ToString(70)),
            new MM1K(0.9, 1).Solve<BigFloat<Bits256>>().Sojourn.Quantile(0.95).Value,
            1e-68);
    }

    [Fact]
    public void Being_on_time_in_an_overloaded_queue_is_no_silent_zero()
    {
        WideDouble onTime = new MM1K(3, 1, 900) { LeadTime = 2 }.Solve()["onTimeProbability"];
        Near(LatenessFormulas.SojournCdf(3, 1, 900, 2), onTime, 1e-12);
        Assert.True(onTime < WideDouble.Parse("1e-400"));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(3)]
    [InlineData(30)]
    public void Equal_speeds_are_the_plain_queue(int? capacity)
    {
        ModelSolution<WideDouble> plain = new MM1K(0.8, 1, capacity) { LeadTime = 7, Quantile = 0.9 }.Solve();
        foreach (QueueModel same in new QueueModel[]
        {
            new TwoSpeed(0.8, 1, 1, 5, capacity) { LeadTime = 7, Quantile = 0.9 },
            new Hysteresis(0.8, 1, 1, 2, 6, capacity) { LeadTime = 7, Quantile = 0.9 }, new MMC(
                0.8, 1, 1, capacity) { LeadTime = 7, Quantile = 0.9 },
        })
        {
            ModelSolution<WideDouble> solution = same.Solve();
            string[] shared =
            [
                "emptyProbability", "meanInSystem", "meanSojourn", "lateProbability", "onTimeProbability",
                "meanLatenessIfLate", "sojournDensity", "sojournQuantile",
            ];
            Assert.All(shared, name => Close(plain[name], solution[name], 1e-12));
        }
    }

    [Theory]
    [InlineData("0", 0, 4, null)]
    [InlineData("0.5", 0, 0, null)]
    [InlineData("0.5", 3, 9, 10)]
    [InlineData("0.5", 3, 9, 9)]
    [InlineData("2", 3, 9, 5)]
    public void A_tagged_job_satisfies_Little_exactly(string slow, int down, int up, int? capacity)
    {
        ModelSolution<Rational> solution = new Hysteresis(1, Q(slow), 1.5, down, up, capacity).Solve<Rational>();
        Assert.Equal(solution["meanInSystem"] / solution["throughput"], solution.Sojourn.Mean.Value);
    }

    [Fact]
    public void A_very_late_job_is_still_counted()
    {
        ModelSolution<WideDouble> solution = new TwoSpeed(0.5, 1, 1, 3) { LeadTime = 3000 }.Solve();
        Near(Real.Exp(-1500), solution["lateProbability"], 1e-10);
    }

    [Theory]
    [InlineData("0", null)]
    [InlineData("0", 9)]
    [InlineData("0.4", 9)]
    [InlineData("0.4", null)]
    public void Waits_at_several_servers_match_a_tagged_chain(string abandonment, int? capacity)
    {
        const int Served = -1, Gone = -2, Done = -3;
        (double theta, int top) = (Q(abandonment).ToDouble(), capacity ?? 400);
        ModelSolution<WideDouble> solution = new MMC(2.5, 1, 3, capacity, Q(abandonment)) { LeadTime = 1.5 }.Solve();
        var tagged = Ctmc.Explore(top, (ahead, to) =>
        {
            to.Add(ahead - 1, ahead >= 0 ? 3 + (ahead * theta) : 0);
            to.Add(Gone, ahead >= 0 ? theta : 0);
            to.Add(Done, ahead == Served ? 1 : 0);
        });
        Dictionary<int, WideDouble> start = Enumerable.Range(0, top).GroupBy(n => Math.Max(n - 3, Served))
            .ToDictionary(group => group.Key, group => group.Aggregate(WideDouble.Zero,
                (sum, n) => sum + solution.ProbabilityAt(n).Value) / (1 - solution["blockingProbability"]));
        var then = tagged.Transient(start, [1.5]).Single().Distribution;
        Close(then.Probability(state => state is Served or Done), solution["serviceLevel"], 1e-12);
        Close(then.Probability(state => state >= 0), solution["longWaitProbability"], 1e-12);
        Close(tagged.LongRun(start).Probability(state => state == Gone), solution["abandonProbability"], 1e-12);
        if (theta == 0)
            Close(then.Probability(state => state != Done), solution["lateProbability"], 1e-12);
    }

    [Fact]
    public void A_hundred_thousand_servers_match_Erlang()
    {
        Near(ErlangFormulas.Delay(99_500, 100_000), new MMC(99_500, 1, 100_000).Solve()["allBusyProbability"], 1e-13);
        Near(Real.Exp(-100_500), new MMC(100_500, 1, 100_000, abandonRate: 1).Solve()["emptyProbability"], 1e-13);
    }

    [Fact]
    public void A_long_wait_with_abandonment_is_not_cut_off()
    {
        WideDouble Late(int? capacity) =>
            new MMC(5, 1, 10, capacity, 0.01) { LeadTime = 60 }.Solve()["longWaitProbability"];
        Close(Late(5000), Late(null), 1e-11);
    }

    [Theory]
    [InlineData("0.001", 5, "2")]
    [InlineData("1", 200, "3")]
    [InlineData("40", 7, "100")]
    [InlineData("0.999999999", 3, "50")]
    public void Erlang_arrivals_match_Finch_at_extremes(string rho, int stages, string wait)
    {
        ModelSolution<WideDouble> solution = new EkM1(Q(rho), stages, Q(wait)).Solve();
        Close(FinchFormulas.Rejection(Q(rho), stages, Q(wait)), solution["rejectionProbability"], 1e-11);
        Close(FinchFormulas.MeanWait(Q(rho), stages, Q(wait)), solution["meanWait"], 1e-11);
    }

    [Fact]
    public void A_million_periods_follow_the_heavy_traffic_law() =>
        Near(Q("3/6000002"), new DM1(1, 1_000_000).Solve()["rejectionProbability"], 1e-10);

    [Theory]
    [MemberData(nameof(Models))]
    public void A_model_reports_only_what_it_declares(string name)
    {
        ModelDeclaration model = BuiltInModels.All.Single(declared => declared.Name == name);
        Assert.Equal(model.MeasuresWith(model.ExampleArguments.Names).Select(measure => measure.Name),
            Tool.Json($"solve {name} {model.Example}")
                .At("measures")
                .EnumerateObject()
                .Select(measure => measure.Name));
    }

    [Fact]
    public void Parameters_are_validated()
    {
        Assert.All(new Func<object>[]
        {
            () => new MM1K(1, 1), () => new MM1K(-1, 1, 5), () => new MM1K(1, 1, 0), () => new MM1K(
                1, 2) { LeadTime = -1 }, () => new MM1K(1, 2) { Penalty = 1 }.Solve(), () => new DM1(0, 1),
            () => new Hysteresis(1, 1, 2, 5, 4), () => new TwoSpeed(1, 0, 2, 5, 5), () => new MMC(
                1, 1, 3, 2), () => new NPolicy(2, ServiceTime.Exponential(0.5), 1), () => new MM1K(1, 2).Chain(),
        }, make => Assert.Throws<ModelParameterException>(make));
    }
}

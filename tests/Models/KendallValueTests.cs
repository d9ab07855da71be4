using static MarkovSolver.Tests.Kendall;

namespace MarkovSolver.Tests;

/// <summary>Queues in Kendall's notation against published figures, other programs and closed forms.</summary>
public class KendallValueTests
{
    [Theory]
    [InlineData("M/M/2 --rho 0.8 --lead-time 100", "longWaitProbability", "3.021051915e-18")]
    [InlineData("M/E2/1 --rho 0.5 --lead-time 300", "longWaitProbability", "1.087443909e-94")]
    [InlineData("M/E2/4 --rho 0.7 --lead-time 2", "longWaitProbability", "0.01692298003")]
    [InlineData("M/H2/10 --rho 0.5 --service-scv 4 --lead-time 1", "longWaitProbability", "0.001881435295")]
    [InlineData("H2/M/4 --rho 0.9 --arrival-scv 2.25", "meanWait", "3.314228676")]
    [InlineData("E2/E2/4 --rho 0.5 --lead-time 40", "longWaitProbability", "4.364814434e-71")]
    [InlineData("E2/E3/10 --rho 0.9", "meanWait", "0.2564006637")]
    [InlineData("M/E2/20 --rho 0.1", "meanWait", "3.404877388e-15")]
    [InlineData("E2/H2/3/9 --rho 0.7 --service-scv 2 --lead-time 3", "longWaitProbability", "0.01701224594")]
    [InlineData("H2/E3/5/40 --rho 1.2 --arrival-scv 3", "blockingProbability", "0.1694004818")]
    [InlineData("E4/E2/2/60 --rho 0.4", "blockingProbability", "8.261344914e-67")]
    [InlineData("M/D/2 --rho 0.8", "meanWait", "0.9032838794")]
    [InlineData("M/D/10 --rho 0.8", "meanWait", "0.1098277897")]
    [InlineData("M/D/20 --rho 0.9", "meanWait", "0.144286075")]
    [InlineData("M/D/100 --rho 0.5", "meanWait", "6.05733798e-12")]
    [InlineData("M/D/100 --rho 0.9", "meanWait", "0.01233347371")]
    [InlineData("M/D/1/10 --rho 0.9", "blockingProbability", "0.01663174783")]
    [InlineData("M/D/1/50 --rho 0.5", "blockingProbability", "6.050268817e-28")]
    [InlineData("M/D/1/11 --rho 1", "blockingProbability", "0.04615384615")]
    [InlineData("D/M/1 --rho 0.5", "meanWait", "0.2550009749")]
    [InlineData("D/M/4 --rho 0.9", "meanWait", "0.8611782676")]
    [InlineData("D/M/20 --rho 0.9", "meanWait", "0.1008387651")]
    [InlineData("M/M/10 --rho 0.9 --patience det:0.5", "abandonProbability", "0.06387957055")]
    [InlineData("M/M/200 --rho 1.05 --patience det:0.25", "abandonProbability", "0.04942301027")]
    public void Ten_digits_from_another_program_are_met(string queue, string measure, string value)
    {
        ModelSolution<WideDouble> solution = Solved(queue);
        Near(Q(value), solution[measure], 6e-10);
        Assert.InRange(solution.RelativeErrorBound.ToDouble(), 1e-17, 1e-13);
    }

    [Fact]
    public void The_example_in_the_manual_of_BuTools_is_met()
    {
        var solution = Solved("PH/PH/1 --arrivals ph:.5,.1,.4;-8,1,2;0,-6,4;3,0,-3 --service ph:.2,.7,.1;-10,4,0;5,-7,2;1,2,-8");
        WideDouble mean = solution["meanInSystem"];
        Close(2.0439201904271491, mean, 1e-13);
        Close(10.553791196138791, solution["varianceInSystem"] + (mean * mean), 1e-13);
    }

    [Fact]
    public void The_example_of_PhPh_is_met()
    {
        var solution = Solved("E2/G/5 --lambda 6 --service hyperexp:1/3,1/2,1/2,1,1/6,1/6");
        Close(0.455024, solution["meanWait"], 2e-6);
        Close(6.896811, solution["meanInSystem"], 1e-7);
        Close(0.562802, solution["waitProbability"], 1e-6);
    }

    [Fact]
    public void Engsets_loss_is_the_same_for_any_service()
    {
        // Of 4 other sources at a load of 1/2 each, 2 are busy: 6/4 against 1 + 4/2 + 6/4.
        foreach (string law in new[] { "exp:1", "det:1", "lognormal:1,3" })
            Assert.Equal(Q("1/3"), Queue($"M/G/2/2/5 --lambda 0.5 --service {law}").Solve<Rational>()["blockingProbability"]);
    }

    [Fact]
    public void Machine_repair_has_its_fractions()
    {
        // The weights of 0 to 3 broken machines are 1, 3/2, 3/2 and 3/4.
        ModelSolution<Rational> solution = Queue("M/M/1 --lambda 0.5 --population 3").Solve<Rational>();
        Assert.Equal(Q("4/19"), solution["emptyProbability"]);
        Assert.Equal(Q("3/5"), solution["waitProbability"]);
        Assert.Equal(Q("4/5"), solution["meanWait"]);
        Assert.Equal(0, solution["blockingProbability"]);
    }

    [Fact]
    public void Unlimited_servers_hold_a_Poisson_number()
    {
        var solution = Solved("M/G/inf --lambda 30 --service uniform:1,3 --lead-time 2.5 --quantile 0.1");
        Near(60, solution["varianceInSystem"], 1e-15);
        Near(
            Real.Exp(-60) * Rational.Pow(60, 400) / Enumerable.Range(1, 400).Aggregate(Rational.One, (product, k) => product * k),
            solution.ProbabilityAt(400).Value, 1e-15);
        Near(Q("0.25"), solution["lateProbability"], 1e-15);
        Near(Q("1.2"), solution["sojournQuantile"], 1e-15);
    }

    /// <summary>The figures are mpmath's.</summary>
    [Theory]
    [InlineData("gamma:2.5,1", "0.3", "0.91306981454439546067")]
    [InlineData("gamma:2.5,1", "20", "5.2851483609432400564e-20")]
    [InlineData("gamma:2.5,1", "120", "2.0224172842813904026e-127")]
    [InlineData("gamma:0.1,1", "400", "1.5797414197837041919e-20")]
    [InlineData("lognormal:1,3", "0.01", "0.98858120493426349688")]
    [InlineData("lognormal:1,3", "1e20", "9.6072856970608806226e-213")]
    public void A_stay_without_a_wait_has_the_tail_of_the_service(string law, string time, string tail) =>
        Near(Q(tail), Solved($"M/G/3/3 --lambda 1 --service {law} --lead-time {time}")["lateProbability"], 1e-15);

    [Theory]
    [InlineData("M/E3/1", "2/3")]
    [InlineData("M/D/1", "1/2")]
    [InlineData("MAP/E3/1 --arrivals mmpp:1,1;-1,1;2,-2", "2/3")]
    [InlineData("MAP/D/1 --arrivals mmpp:1,1;-1,1;2,-2", "1/2")]
    public void A_load_a_billionth_short_of_one_costs_no_digits(string queue, string residual)
    {
        Rational rho = Q("0.999999999");
        var solution = Solved(queue + " --rho 0.999999999");
        Near(rho * Q(residual) / (1 - rho), solution["meanWait"], solution.RelativeErrorBound);
        Near(1 - rho, solution["emptyProbability"], solution.RelativeErrorBound);
        Assert.InRange(solution.RelativeErrorBound.ToDouble(), 1e-17, 1e-13);
    }

    [Theory]
    [InlineData("0.5", "500")]
    [InlineData("0.999999999", "250000000000")]
    public void A_tail_below_a_googolth_keeps_its_digits(string load, string time)
    {
        // Two phases of one rate make a Poisson process, which the solver does not know.
        Rational rho = Q(load);
        var solution = Solved($"MAP/M/1 --arrivals mmpp:1,1;-1,1;2,-2 --rho {load} --lead-time {time}");
        Near(rho * Real.Exp((rho - 1) * Q(time)), solution["longWaitProbability"], 1e-13);
        Near(Real.Exp((rho - 1) * Q(time)), solution["lateProbability"], 1e-13);
    }

    [Fact]
    public void Digits_and_fractions_work()
    {
        Assert.Equal(Q("3/4"), Queue("M/E2/1 --rho 0.5").Solve<Rational>()["meanWait"]);
        Near(Q("3/4"), Queue("MAP/E2/1 --arrivals mmpp:1,1;-1,1;2,-2 --rho 0.5").Solve<BigFloat<Bits256>>()["meanWait"], 1e-65);
        Near(Q("1/2"), Queue("MAP/D/1 --arrivals mmpp:1,1;-1,1;2,-2 --rho 0.5").Solve<BigFloat<Bits256>>()["meanWait"], 1e-65);
        Assert.Throws<IrrationalResultException>(() => Queue("E2/E2/2 --rho 0.5").Solve<Rational>());
    }

    [Fact]
    public void A_time_beyond_the_range_leaves_out_only_its_own_measures()
    {
        var solution = Solved("M/E2/3 --rho 0.5 --lead-time 1e15");
        Assert.Equal(1, solution["serviceLevel"]);
        Assert.Contains("longWaitProbability", string.Concat(solution.Notes));
    }

    [Theory]
    [InlineData("0")]
    [InlineData("0.013")]
    [InlineData("0.25")]
    [InlineData("0.3")]
    [InlineData("0.9")]
    [InlineData("1")]
    [InlineData("7.5")]
    public void A_fit_has_the_moments_asked_for_and_says_that_it_is_one(string scv)
    {
        var law = ServiceTime.Fitted(3, Q(scv));
        Assert.Equal((3, Q(scv)), (law.Mean, law.SquaredCoefficientOfVariation));
        Assert.Contains("is a fit", new KendallQueue(ArrivalProcess.Poisson(0.1), law).Solve().Notes[0]);
    }

    [Theory]
    [InlineData("M/G/4 --rho 0.5 --service lognormal:1,2", "M/H2/4 service-scv 4")]
    [InlineData("M/D/4/10 --rho 0.5", "M/D/4.")]
    [InlineData("D/E2/3 --rho 0.5", "E10/E2/3")]
    [InlineData("M/E2/2 --rho 0.5 --patience exp:1", "M/M/c")]
    [InlineData("M/M/2 --rho 0.5 --batch det:2", "M/G/1")]
    [InlineData("MAP/D/2 --arrivals map:-2,0;0,-1;0,2;1,0", "cycle")]
    [InlineData("E2/E2/2 --rho 1", "unstable")]
    [InlineData("M/M/1 --lambda 0.6 --batch det:2", "unstable")]
    [InlineData("M/M/2", "load is missing")]
    [InlineData("M/M/2 --rho 0.5 --lambda 1", "not both")]
    [InlineData("M/M/2 --rho 0.5 --servers 3", "contradicts")]
    [InlineData("M/E2/2 --rho 0.5 --service det:1", "contradicts")]
    [InlineData("M/H2/2 --rho 0.5 --service-scv 0.5", "at least 1")]
    [InlineData("M/M/3/2 --rho 0.5", "capacity is 2")]
    [InlineData("M/E0/1 --rho 0.5", "positive")]
    [InlineData("MAP/M/1 --arrivals map:-1,1;1,-3;1,0;0,1", "phase 1 sum to 1")]
    [InlineData("MAP/M/1 --arrivals mmpp:1,2;0,0;0,0", "never reach")]
    [InlineData("MAP/M/1 --arrivals mmpp:1,-2;-1,1;1,-1", "not valid")]
    [InlineData("G/M/1 --arrivals erlang:2", "arrivals: ")]
    [InlineData("M/M/1 --rho 0.5 --batch list:0.5,0.4", "sum to exactly 1")]
    public void A_queue_that_cannot_be_solved_is_refused_with_the_cure(string queue, string part) =>
        Assert.Contains(part, Assert.Throws<ModelParameterException>(() => Queue(queue)).Message);

    [Theory]
    [InlineData("E10/E10/20 --rho 0.5", "1e8 phases")]
    [InlineData("E10/E10/20/30 --rho 0.5", "1e8 phases")]
    [InlineData("M/E999999999/99999999 --rho 0.5", "phases")]
    public void Too_many_phases_are_refused_with_their_count(string queue, string part) =>
        Assert.Contains(part, Assert.Throws<LimitExceededException>(() => Solved(queue)).Message);
}

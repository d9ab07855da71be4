using CsCheck;

namespace MarkovSolver.Tests;

/// <summary>Every number that a model gives, in whatever form, against far more digits.</summary>
public class MeasureBoundTests
{
    /// <summary>What the reference itself may be off by, relatively.</summary>
    private static readonly Rational Margin = Q("1e-140");

    [Fact]
    public void A_sweep_prints_each_measure_within_the_bound_of_its_row() =>
        Gen.Select(RandomModels.Any, Gen.OneOfConst("", "", "--digits 3", "--digits 25")).ForAll(70, drawn =>
        {
            (ModelCase model, string precision) = drawn;
            var row = Tool.Json($"sweep {model} {precision}").At("points", 0);
            Rational bound = row.Number("relativeErrorBound");
            Assert.True(bound < (precision == "--digits 3" ? Q("6e-3") : Q("1e-9")));
            foreach ((string name, Rational truth) in model.Truth())
                Assert.True(
                    Rational.Abs(row.Number(name) - truth) <= bound * truth,
                    $"{name} is {row.At(name)}, not {truth.ToString(30)}");
        });

    [Fact]
    public void The_forms_that_an_optimisation_compares_hold_the_truth() => RandomModels.Any.ForAll(120, model =>
    {
        Dictionary<string, Rational> truths = model.Truth();
        var readings = new Readings<WideDouble>(truths.Keys.ToHashSet(), _ => false);
        model.Model.Read(model.Arguments, readings, new Work());
        foreach ((string name, Rational truth) in truths)
        {
            Reading<WideDouble> reading = readings[name].Value;
            Rational error = Rational.Abs(reading.Exact + reading.Rest.Value.ToRational() - truth);
            Assert.True(
                error <= reading.Rest.AbsoluteErrorBound.ToRational() + (Margin * truth), $"{name} is not {reading}");
            Assert.False(reading.Floor >= truth * (1 + Margin), $"{name} is not above {reading.Floor}");
            Assert.False(reading.Ceiling <= truth * (1 - Margin), $"{name} is not below {reading.Ceiling}");
        }
    });

    [Theory]
    [InlineData(SolverMethod.Lu)]
    [InlineData(SolverMethod.Iterative)]
    public void A_method_that_is_not_direct_bounds_every_measure_and_state(SolverMethod method) =>
        Gen.Select(Gen.Int[1, 99], Gen.Int[2, 70], Gen.Bool).ForAll(25, drawn =>
        {
            (int percent, int room, bool hasTail) = drawn;
            var queue =
                new TwoSpeed(new Rational(percent, 100), Q("1.7"), 1, threshold: room / 2, hasTail ? null : room);
            ModelSolution<Rational> exact = queue.Solve<Rational>();
            ModelSolution<WideDouble> solution = queue.Solve(new() { Method = method });
            Assert.Equal(exact.Measures.Keys, solution.BoundedMeasures.Keys);
            foreach ((string name, Bounded<WideDouble> measure) in solution.BoundedMeasures)
                Holds(measure, exact[name]);
            for (int state = 0; state <= room; state++)
                Holds(solution.BoundedProbabilityAt(state), exact.ProbabilityAt(state).Value);
        });

    [Fact]
    public void A_number_with_no_relative_bound_gets_an_absolute_one_in_its_row()
    {
        var row = Tool.Json("sweep dm1 --rho 0.3 --m 60 --method lu --measure rejectionProbability").At("points", 0);
        Assert.Equal(System.Text.Json.JsonValueKind.Null, row.At("relativeErrorBound").ValueKind);
        Rational stated = Q(row.At("error").GetString().Split('±')[1].TrimEnd('.'));
        Rational truth = new DM1(0.3, 60).Solve()["rejectionProbability"].ToRational();
        Assert.InRange(
            Rational.Abs(row.Number("rejectionProbability") - truth), stated / 2, stated, Comparer<Rational>.Default);
    }

    [Fact]
    public void An_endless_queue_near_its_limit_has_its_lateness_at_any_time()
    {
        ModelSolution<WideDouble> single =
            new MM1K(Q("0.999999999"), 1) { LeadTime = Q("1e9"), Quantile = 0.5 }.Solve();
        Near(Real.Exp(-1), single["lateProbability"], 1e-14);
        Near(Real.Log(2) * Q("1e9"), single["sojournQuantile"], 1e-12);
        Rational load = Q("2.999999999");
        ModelResult<WideDouble> several = BuiltInModels.Get("mmc").Solve(
            new()
            {
                ["lambda"] = load,
                ["mu"] = 1,
                ["servers"] = 3,
                ["lead-time"] = Q(
                "1e10")
            }, ["longWaitProbability"]);
        Near(ErlangFormulas.LongWait(load, 3, Q("1e10")), several["longWaitProbability"].Value, 1e-13);
    }

    [Fact]
    public void A_wide_uniform_law_keeps_the_mass_beyond_a_short_table()
    {
        // With 500 arrivals across its width, P(A = k) is 1/500 for a small k, to within e^-480.
        CountTable<WideDouble> table = ServiceTime.Uniform(0, 500).Arrivals(1).Table<WideDouble>(5, new Work());
        Near(Q("496/500"), table.Tails[4], Roundoff.ToBound<WideDouble>(table.Roundings(4)));
    }

    [Fact]
    public void A_chain_of_a_model_can_be_built_again_in_more_digits()
    {
        // 2 P(0) − 1 cancels to 1e-30 / (2 + 1e-30).
        var queue = new MM1K(1, 1 + Q("1e-30"), capacity: 1);
        Bounded<WideDouble> gap =
            queue.Chain<WideDouble>(null, default).Stationary().Mean(state => state == "0" ? 1 : -1);
        Near(Q("1e-30") / (2 + Q("1e-30")), gap.Value, 1e-12);
    }

    private static void Holds(Bounded<WideDouble> number, Rational truth)
    {
        Assert.True(number.AbsoluteErrorBound < 1e-4, $"The bound is {number.AbsoluteErrorBound}.");
        Assert.True(Rational.Abs(number.Value.ToRational() - truth) <= number.AbsoluteErrorBound.ToRational());
    }
}

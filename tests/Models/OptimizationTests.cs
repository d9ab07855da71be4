using System.Text.Json;
using CsCheck;

namespace MarkovSolver.Tests;

public class OptimizationTests
{
    private const int MostRoom = 70;

    private static readonly Gen<string> Measure =
        Gen.OneOfConst("emptyProbability", "blockingProbability", "throughput", "meanInSystem", "meanSojourn");

    private static readonly Gen<Rational> Load = Gen.Int[1, 25].Select(tenths => new Rational(tenths, 10));

    [Theory]
    [InlineData("0:1000")]
    [InlineData("0:1e6")]
    public void A_target_near_one_is_met_where_its_complement_says(string range)
    {
        JsonElement answer =
            Tool.Json($"optimize mm1k --lambda 0.9 --mu 1 --lead-time {range} --target 'onTimeProbability>=0.999999999'");
        Rational truth = Q((90 * Real.Log(10)).ToString(30));
        Assert.Equal(Q("207.2326584"), answer.Number("parameters", "lead-time"));
        Assert.InRange(
            answer.Number("absoluteErrorBounds", "parameters", "lead-time"),
            Q("207.2326584") - truth,
            Q("2e-7"),
            Comparer<Rational>.Default);
    }

    [Theory]
    [InlineData("mm1k --lambda 0.9 --mu 1 --lead-time 0:1e6", "onTimeProbability>=1")]
    [InlineData("mm1k --lambda 0.9 --mu 1 --capacity 9 --lead-time 0:1e6", "lateProbability<=0")]
    [InlineData("mm1k --lambda 0.5 --mu 1 --capacity 1:200", "throughput>=0.5")]
    [InlineData("mm1k --lambda 0.5 --mu 1 --capacity 1:100000", "throughput - lambda >= 0")]
    [InlineData("mm1k --lambda 2 --mu 1 --capacity 1:100000", "utilization>=100%")]
    [InlineData("mm1k --lambda 2 --mu 1 --capacity 1:100000", "blockingProbability<=0.5")]
    [InlineData("mm1k --lambda 0.5 --mu 1 --capacity 1:100000", "meanInSystem>=1")]
    [InlineData("mmc --lambda 5 --mu 1 --servers 1:3000 --lead-time 2", "serviceLevel>=1")]
    [InlineData("mmc --lambda 5 --mu 1 --servers 1:900 --abandon-rate 1", "throughput>=5")]
    [InlineData("mmc --lambda 5 --mu 1 --servers 1:900", "meanSojourn<=1")]
    [InlineData("two-speed --lambda 0.9 --mu-low 0.8 --mu-high 1.4 --threshold 3 --lead-time 0:1e6", "onTimeProbability>=1")]
    [InlineData("two-speed --lambda 0.9 --mu-low 0.8 --mu-high 1.4 --threshold 3 --capacity 1:9000", "throughput>=0.9")]
    [InlineData("dm1 --rho 2 --m 1:5000", "rejectionProbability<=0.5")]
    [InlineData("ekm1 --rho 0.5 --stages 2 --max-wait 0:500", "utilization>=0.5")]
    public void A_limit_that_is_only_approached_is_proved_infeasible(string model, string target)
    {
        Outcome outcome = Tool.Run($"optimize {model} --target '{target}' --format json");
        JsonElement answer = JsonDocument.Parse(outcome.Out).RootElement;
        Assert.Equal(
            (1, false, 0), (outcome.Exit, answer.At("feasible").GetBoolean(), answer.At("undecided").GetInt32()));
    }

    [Fact]
    public void A_target_at_or_beside_a_tie_is_decided_as_in_fractions() =>
        Gen.Select(Load, Measure, Gen.Int[1, MostRoom], Gen.Int[-1, 1], Gen.OneOfConst("<", "<=", ">", ">="))
            .ForAll(60, drawn =>
        {
            (Rational rho, string measure, int room, int side, string relation) = drawn;
            Rational[] values = ClosedForms(rho, measure);
            Rational limit = values[room - 1] * (1 + (side * Q("1e-45")));
            bool Meets(Rational value) =>
                value == limit ? relation.EndsWith('=') : (value < limit) == (relation[0] == '<');
            Optimum found = new Optimization(BuiltInModels.Get("mm1k"), SearchRange.Between("capacity", 1, MostRoom))
            {
                Given = new() { ["lambda"] = rho, ["mu"] = 1 },
                Targets = [$"{measure} {relation} {limit}"],
            }.Run();
            Assert.Equal(Array.FindIndex(values, Meets) + 1, found.IsFeasible ? found["capacity"] : 0);
            Assert.Empty(found.Undecided);
        });

    [Fact]
    public void An_objective_of_mixed_sign_has_the_optimum_and_the_value_of_fractions() =>
        Gen.Select(Load, Measure, Measure, Gen.Int[1, MostRoom]).ForAll(30, drawn =>
        {
            // The weight makes the sum cancel to thirty digits at one capacity.
            (Rational rho, string gain, string loss, int room) = drawn;
            Rational[] gains = ClosedForms(rho, gain);
            Rational[] losses = ClosedForms(rho, loss);
            Rational weight = Q((gains[room - 1] / losses[room - 1]).ToString(30));
            Rational[] sums = [.. gains.Zip(losses, (first, second) => first - (weight * second)).Take(room)];
            Optimum found =
                new Optimization(BuiltInModels.Get("mm1k"), SearchRange.Among(ParameterRange.Parse("capacity", $"0:{room}")))
                {
                    Given = new() { ["lambda"] = rho, ["mu"] = 1 },
                    Maximize = $"{gain} - {weight}*{loss}",
                }.Run();
            Assert.Equal(Array.IndexOf(sums, sums.Max()) + 1, found["capacity"]);
            Assert.Equal(sums.Count(sum => sum == sums.Max()) - 1, found.Ties.Count);
            Bounded<WideDouble> objective = found.Objective.Value;
            Assert.True(
                Rational.Abs(objective.Value.ToRational() - sums.Max()) <= objective.AbsoluteErrorBound.ToRational());
            Assert.True(objective.RelativeErrorBound < 1e-9);
        });

    [Fact]
    public void A_smooth_minimum_is_within_its_resolution() => Gen.Int[1, 500].ForAll(12, price =>
    {
        // 1/(μ − 1) + cμ is least at 1 + 1/√c.
        JsonElement answer = Tool.Json($"optimize mm1k --lambda 1 --mu 1:10 --minimize 'meanInSystem + {price}*mu'");
        Rational mu = answer.Number("parameters", "mu");
        Rational truth = Q((1 + Real.Pow(price, new(-1, 2))).ToString(30));
        Assert.InRange(
            answer.Number("absoluteErrorBounds", "parameters", "mu"),
            Rational.Abs(mu - truth),
            Q("2e-7"),
            Comparer<Rational>.Default);
        Near(
            (1 / (mu - 1)) + (price * mu),
            answer.Number("objective"),
            answer.Number("relativeErrorBound").ToWideDouble());
    });

    [Fact]
    public void Along_a_boundary_only_the_digits_that_are_resolved_are_shown()
    {
        // On the boundary 1/(μ − λ) = 1/l the cost is 3l + 1/l + λ, which is least at l = 1/√3; there μ = λ + √3.
        Optimum found = new Optimization(
            BuiltInModels.Get("mm1k"), SearchRange.Between("lead-time", 0.1, 2), SearchRange.Between("mu", 1, 20))
        {
            Given = new() { ["lambda"] = 1 },
            Minimize = "3*lead-time + mu",
            Targets = ["meanSojourn - lead-time <= 0"],
        }.Run();
        Rational root = Q(Real.Pow(3, new(1, 2)).ToString(30));
        Assert.InRange(
            found.Values[0].Resolution,
            Rational.Abs(found["lead-time"] - (1 / root)),
            Q("1e-3"),
            Comparer<Rational>.Default);
        Assert.InRange(
            found.Values[1].Resolution, Rational.Abs(found["mu"] - 1 - root), Q("1e-2"), Comparer<Rational>.Default);
        Assert.True((found["lead-time"] * Q("1e6")).IsInteger, found.Values[0].ToString());
    }

    [Fact]
    public void An_objective_that_creeps_up_to_a_limit_is_best_at_the_end()
    {
        JsonElement answer = Tool.Json("optimize mm1k --lambda 0.5 --mu 1 --capacity 1:100000 --maximize throughput");
        Assert.Equal((100_000, true), (answer.Number("parameters", "capacity"), answer.At("onEdge").GetBoolean()));
    }

    [Fact]
    public void What_no_precision_decides_gets_a_note_and_is_not_guessed()
    {
        // The two probabilities sum to 1 exactly, but are irrational.
        Outcome outcome = Tool.Run(
            "optimize mm1k --lambda 0.5 --mu 1 --lead-time 0.1,0.2 "
            + "--target '1/3*onTimeProbability + 1/3*lateProbability >= 1/3'");
        Assert.Equal(1, outcome.Exit);
        Assert.Contains("Undecided in the digits within reach, and so passed over: lead-time = 0.1; lead-time = 0.2.",
            outcome.Error, StringComparison.Ordinal);
        Assert.Contains("Nothing is proved feasible", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void The_outcome_does_not_depend_on_the_threads()
    {
        const string Search = "optimize mm1k --lambda 0.1:5 --mu 3 --capacity 1:400 --maximize '9*throughput - meanInSystem'";
        Assert.Equal(Tool.Run(Search + " --threads 1").Out, Tool.Run(Search + " --threads 4").Out);
    }

    [Theory]
    [InlineData("--capacity 5 --minimize throughput", "one or two parameters")]
    [InlineData("--capacity 1:5", "either --minimize or --maximize")]
    [InlineData("--capacity 1:5 --minimize lateProbability", "--minimize: 'lateProbability' is not a sum")]
    [InlineData("--capacity 1:5 --target throughput", "--target: 'throughput' is not a bound")]
    [InlineData("--capacity 1:5 --lead-time -1 --minimize throughput", "--lead-time is -1")]
    public void A_faulty_problem_is_refused_by_its_flag(string options, string message)
    {
        Outcome outcome = Tool.Run("optimize mm1k --lambda 1 --mu 2 " + options);
        Assert.Equal(2, outcome.Exit);
        Assert.Contains(message, outcome.Error, StringComparison.Ordinal);
    }

    /// <summary>A measure of M/M/1/K with μ = 1, for each capacity from 1, by sums of fractions.</summary>
    private static Rational[] ClosedForms(Rational rho, string measure)
    {
        var values = new Rational[MostRoom];
        Rational weight = 1;
        Rational total = 1;
        Rational moment = 0;
        for (int room = 1; room <= MostRoom; room++)
        {
            weight *= rho;
            total += weight;
            moment += room * weight;
            values[room - 1] = measure switch
            {
                "emptyProbability" => 1 / total,
                "blockingProbability" => weight / total,
                "throughput" => 1 - (1 / total),
                "meanInSystem" => moment / total,
                _ => moment / (total - 1),
            };
        }

        return values;
    }
}

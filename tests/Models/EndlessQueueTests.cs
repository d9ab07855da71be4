using System.Text.Json;
using CsCheck;

namespace MarkovSolver.Tests;

/// <summary>Time and passage on queues with no capacity.</summary>
public class EndlessQueueTests
{
    private static readonly EndlessReward Jobs = new([0, 1], degree: 1);

    /// <summary>At these loads, room for so many jobs changes nothing in the first 30 digits.</summary>
    public static TheoryData<string> Queues =>
    [
        "mm1k --lambda 0.3 --mu 1",
        "mmc --lambda 1 --mu 1 --servers 3",
        "mmc --lambda 4 --mu 1 --servers 2 --abandon-rate 0.7",
        "two-speed --lambda 0.3 --mu-low 0.2 --mu-high 1 --threshold 4",
        "hysteresis --lambda 0.3 --mu-low 0.2 --mu-high 1 --switch-down 2 --switch-up 5",
    ];

    [Theory]
    [MemberData(nameof(Queues))]
    public void The_course_is_that_of_a_queue_with_ample_room(string queue)
    {
        string line = $"transient {queue} --initial 3 --time 0,2,inf --reward 'max(n-2,0)*n' --discount 0.1 --states 0,9";
        JsonElement endless = Tool.Json(line);
        JsonElement finite = Tool.Json(line + " --capacity 90");
        Assert.Equal(JsonValueKind.Null, endless.At("stateCount").ValueKind);
        Assert.True(endless.Number("cutAt") > 9);
        Same(finite, endless, "times", 0, "expectedReward");
        foreach (int time in new[] { 1, 2 })
        {
            Same(finite, endless, "times", time, "expectedReward");
            Same(finite, endless, "times", time, "accumulatedReward");
            Same(finite, endless, "times", time, "distribution", 1, "probability");
        }
    }

    [Theory]
    [MemberData(nameof(Queues))]
    public void A_passage_is_that_of_a_queue_with_ample_room(string queue)
    {
        string line = $"passage {queue} --target n=1 --initial 4 --reward n*n --time 3 --quantile 0.7 --states 0,12";
        JsonElement endless = Tool.Json(line);
        JsonElement finite = Tool.Json(line + " --capacity 90");
        foreach (string column in new[] { "meanTime", "variance", "reward", "visits" })
            Same(finite, endless, "states", 1, column);
        Same(finite, endless, "timeDistribution", 0, "notReached");
        Same(finite, endless, "quantiles", 0, "time");
    }

    [Fact]
    public void A_busy_period_has_its_exact_moments_at_any_load()
    {
        Rational idle = Q("1e-12");
        EndlessModel queue = new MM1K(1 - idle, 1).Endless;
        using EndlessPassage<Rational> emptying = queue.Passage<Rational>([true, false]);
        Assert.Equal(1 / idle, emptying.MeanTime()[1]);
        Assert.Equal((2 - idle) / Rational.Pow(idle, 3), emptying.Variance()[1]);
        Assert.Equal(1 / (idle * idle), emptying.Reward(Jobs)[1]);
        Assert.Null(emptying.CutAt);
    }

    [Fact]
    public void A_discounted_busy_period_follows_from_its_transform()
    {
        // With λ = 1, μ = 3 and r = 1/2, the transform solves b² − 4.5 b + 3 = 0.
        using EndlessPassage<WideDouble> emptying = new MM1K(1, 3).Endless.Passage<WideDouble>([true, false]);
        Bounded<WideDouble> length = emptying.Reward(new([1], degree: 0), Q("1/2")).At(1);
        Real transform = (Q("4.5") - Real.Pow(Q("8.25"), Q("1/2"))) / 2;
        Near(2 * (1 - transform), length.Value, WideDouble.Min(length.RelativeErrorBound, 1e-13));
        Assert.NotNull(emptying.CutAt);
    }

    [Fact]
    public void A_queue_whose_jobs_all_leave_at_one_rate_is_Poisson()
    {
        // Giving up as fast as being served makes it M/M/∞.
        EndlessModel queue = new MMC(20, 1, servers: 3, abandonRate: 1).Endless;
        EndlessSnapshot<WideDouble> later = queue.Transient<WideDouble>([1], [2], stateCount: 1, [Jobs]).Single();
        Real mean = 20 * (1 - Real.Exp(-2));
        Near(mean, later.ExpectedRewards[0].Value, WideDouble.Min(later.ExpectedRewards[0].RelativeErrorBound, 1e-12));
        Near(40 - mean, later.AccumulatedRewards[0].Value, 1e-12);
        Near(Real.Exp(0 - mean), later.Distribution[0], 1e-12);
    }

    [Fact]
    public void A_load_near_1_costs_a_finite_time_no_digits()
    {
        JsonElement endless = Tool.Json("transient mm1k --lambda 0.999999999999 --mu 1 --time 50 --reward n*n");
        JsonElement finite = Tool.Json("transient mm1k --lambda 0.999999999999 --mu 1 --time 50 --reward n*n --capacity 200");
        Same(finite, endless, "expectedReward");
        Assert.True(endless.Number("relativeErrorBound") < Q("1e-11"));
    }

    [Fact]
    public void The_chance_of_passing_a_cut_is_within_its_bound() =>
        Gen.Select(Gen.Int[1, 99], Gen.Int[1, 25], Gen.Int[-2, 3]).ForAll(40, drawn =>
        {
            (int percent, int steps, int decade) = drawn;
            Rational time = Rational.Pow(10, decade);
            var queue = new MM1K(new(percent, 100), 1, capacity: steps);
            using Passage<int, WideDouble> filling = queue.Chain().Indexed().Passage(jobs => jobs == steps);
            WideDouble chance = filling.TimeDistribution(0).Cdf(time).Value;
            var overflow = new Overflow(queue.Lambda, 1);
            Assert.True(Overflow.Log(chance) <= overflow.LogProbability(steps, time));
            Assert.True(overflow.StepsFor(time, Overflow.Log(chance) - 1e-6) >= steps);
        });

    [Fact]
    public void A_result_counts_the_cut_and_moves_it_out_if_that_costs_digits()
    {
        var cut = new QueueCut<WideDouble>(new MM1K(0.5, 1).Endless, firstCount: 2);
        cut.Cover(100);
        WideDouble chance = cut.Chance(100);
        Assert.True(cut.Count(new(1e-40, 1e-55), chance).AbsoluteErrorBound >= chance);
        Assert.True(cut.Tighten(100));
        Assert.True(cut.Chance(100) < 1e-56);
        Assert.False(cut.Tighten(100));
    }

    [Fact]
    public void A_target_that_cannot_be_passed_needs_no_cut()
    {
        JsonElement endless = Tool.Json("passage mm1k --lambda 0.5 --mu 1 --target 8 --time 100");
        Assert.False(endless.TryGetProperty("cutAt", out _));
        JsonElement finite = Tool.Json("passage mm1k --lambda 0.5 --mu 1 --target 8 --time 100 --capacity 8");
        Same(finite, endless, "timeDistribution", 0, "reached");
    }

    [Theory]
    [InlineData("n >= 1000", 1001, 0)]
    [InlineData("cost: n*n > 900 ? 2*n : n^3", 31, 1)]
    [InlineData("min(n, 7) + (fast ? n/2 : 0)", 8, 1)]
    [InlineData("(n+1)*(n-1) - n*n", 1, 0)]
    [InlineData("5..9,1e3", 1001, 0)]
    [InlineData("12:fast=1000000,3=2", 13, 0)]
    public void A_text_is_followed_until_it_settles(string text, long from, int degree) =>
        Assert.Equal(new StateTail(from, degree), StateTail.Of(text, "text", new Hysteresis(1, 1, 2, 1, 2).Variables));

    [Theory]
    [InlineData("passage mm1k --lambda 0.5 --mu 1 --target 'mod(n,2)=1'", "give a capacity")]
    [InlineData("transient mm1k --lambda 0.5 --mu 1 --time 1 --reward 2^n", "give a capacity")]
    [InlineData("transient mm1k --lambda 0.5 --mu 1 --time 1 --initial n>3", "Give a finite set")]
    [InlineData("transient mm1k --lambda 0.999999999999 --mu 1 --time 1e20", "Use a shorter time")]
    [InlineData("passage mm1k --lambda 0.5 --mu 1 --target n>1e15", "Choose earlier states")]
    public void What_cannot_be_established_is_refused_with_a_cure(string line, string cure)
    {
        Outcome outcome = Tool.Run(line);
        Assert.NotEqual(0, outcome.Exit);
        Assert.Contains(cure, outcome.Error, StringComparison.Ordinal);
    }

    private static void Same(JsonElement expected, JsonElement actual, params object[] path) =>
        Near(expected.Number(path), actual.Number(path), 1e-11);
}

using System.Text.Json;

namespace MarkovSolver.Tests;

/// <summary>Ordinary questions at horizons of up to 1e12 jumps. The expected values are good to about 16 digits.</summary>
public class HorizonCommandTests
{
    [Theory]
    [InlineData("line.sm --const A=12,B=9 --target full --initial 0", "45871.159591675865")]
    [InlineData("line.sm --const A=30,B=30 --target full --initial 0", "668010381337.67223")]
    [InlineData("stiff.csv --initial Boot --target Dead", "693147180.5609453")]
    public void A_median_is_found_at_any_horizon(string arguments, string expected) =>
        Tool.Json($"passage {File(arguments)} --quantile 0.5 --states none").Holds(Q(expected), 1e-12, "quantiles", 0, "time");

    [Fact]
    public void A_queue_that_has_not_settled_is_followed() => Tool
        .Json("transient mm1k --lambda 1 --mu 1 --capacity 2000 --initial 0 --time 1e6 --reward n --states none")
        .Holds(Q("931.05552494335236"), 1e-12, "expectedReward");

    [Theory]
    [InlineData("line.sm --const A=30,B=30 --property 'P=? [ F<=1e6 \"full\" ]'", "1.0376101385423518e-6")]
    [InlineData("decay.csv --initial Up --property 'P=? [ F<=1e12 \"Down\" ]'", "1")]
    public void An_event_by_a_time_has_a_relative_bound(string arguments, string expected)
    {
        JsonElement result = Tool.Json($"check {File(arguments)}").At("results", 0);
        result.Holds(Q(expected), 1e-12, "value");
        Assert.True(result.Number("relativeErrorBound") < Q("1e-9"));
    }

    [Theory]
    [InlineData("P=? [ F<=1e6 n=600 ]")]
    [InlineData("filter(min, P=? [ F<=1e6 n=600 ])")]
    public void So_has_one_of_1e_minus_176(string property)
    {
        // The target's probability grows as (t − delay) / mean, where the mean is 2^602 − 1204.
        // The delay, (mean² − variance) / (2 mean), is 1192 by the recursion for a line's moments in fractions.
        Rational truth = (1_000_000 - Q("1192")) / Rational.Pow(2, 602);
        JsonElement result =
            Tool.Json($"check mm1k --lambda 0.5 --mu 1 --capacity 600 --initial 0 --property '{property}'").At("results", 0);
        result.Holds(truth, 1e-11, "value");
        Assert.True(result.Number("relativeErrorBound") < Q("1e-8"));
    }

    private static string File(string name) => Path.Join(Tool.Root, "tests", "Data", "numbers", name);
}

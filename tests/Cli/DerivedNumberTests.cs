using System.Text.Json;

namespace MarkovSolver.Tests;

/// <summary>Numbers that cancel or tie, and how their bounds are told in each format.</summary>
public class DerivedNumberTests
{
    private const string TwoStates = "from,to,rate\nA,B,0.3\nB,A,0.7\n";

    /// <summary>
    /// A and B are alike, so opposite rewards cancel exactly. No precision proves that, as the answer is no fraction.
    /// </summary>
    private const string Symmetric = "transient - --initial Start --time 1 --reward A=1,B=-1 --states none";

    private const string Fork = "from,to,rate\nStart,A,0.1\nStart,B,0.1\n";

    [Fact]
    public void A_reward_that_breaks_even_keeps_its_digits() =>
        Tool.Json($"solve {File("breakeven.sm")}").Holds(Q("0.0000003") / Q("1.0000001"), 1e-15, "measures", "net");

    [Fact]
    public void A_reward_expression_is_evaluated_in_fractions() => Tool
        .Json($"sensitivity {File("onoff.sm")} --reward '(\"on\" ? 100.0001 : 100) - 100'")
        .Holds(Q("2.5e-5"), 1e-15, "derivatives", 0, "derivative");

    [Fact]
    public void A_reward_that_dies_away_keeps_its_digits() => Tool
        .Json("transient - --initial A --time 30 --reward A=3,B=-7", TwoStates)
        .Holds(Q((3 * Real.Exp(-30)).ToString(40)), 1e-15, "expectedReward");

    [Fact]
    public void A_mean_over_the_start_keeps_its_digits() => Tool
        .Json($"passage {File("signed.csv")} --target End --initial A=0.5,B=0.5 --reward A=3,B=-6.9999999")
        .Holds(Q("5e-7") / 7, 1e-15, "initial", "reward");

    [Theory]
    [InlineData("mass.csv --target Won --quantile 0.8", "2")]
    [InlineData("mass.csv --target Won --quantile 0.80000000000000000001", "Infinity")]
    [InlineData("mass.csv --target Won --quantile 0.1", "1")]
    [InlineData("tie.csv --target Won --quantile 0.5", "3")]
    [InlineData("flat.csv --target End --quantile 0.75", "3.4395621822903797")]
    public void A_quantile_is_settled_where_doubles_cannot_tell(string arguments, string expected)
    {
        JsonElement json = Tool.Json($"passage {File(arguments)} --initial A");
        if (expected == "Infinity")
            Assert.Equal(expected, json.At("quantiles", 0, "time").GetString());
        else
            Near(Q(expected), json.Number("quantiles", 0, "time"), 2e-16);
    }

    [Theory]
    [InlineData("probability\nA,A,0.5\nA,Won,0.15\nA,Lost,0.35", "A", "Infinity")]
    [InlineData("rate\nA,Won,3\nA,Lost,7", "A", "Infinity")]
    [InlineData("rate\nA,Won,3\nA,Lost,7", "Won=0.3,Lost=0.7", "0")]
    [InlineData("rate\nA,Won,3\nA,Lost,7", "Won=0.3,A=0.7", "0")]
    public void All_the_mass_is_gathered_only_if_the_time_has_an_end(string table, string start, string expected) => Assert.Equal(
        expected, Tool.Json($"passage - --target Won --initial {start} --quantile 0.3", "from,to," + table)
            .At("quantiles", 0, "time").ToString());

    [Fact]
    public void What_cannot_be_told_from_zero_has_its_own_bound_in_every_format()
    {
        JsonElement json = Tool.Json(Symmetric, Fork);
        json.Holds(0, 0, "expectedReward");
        Assert.True(json.AbsoluteBound("expectedReward").Value < Q("1e-100"));
        Assert.True(json.AbsoluteBound("accumulatedReward").Value.Sign > 0);
        Assert.Matches(
            @"absolute bound: expectedReward ±[\d.]+e-\d+, accumulatedReward ±",
            Tool.Run(Symmetric + " --format csv", Fork).Error);
        Assert.Matches(@"\n +1 +±[\d.]+e-\d+ +±", Tool.Run(Symmetric, Fork).Out);
    }

    [Fact]
    public void The_mirror_of_a_list_keeps_its_indices()
    {
        JsonElement json = Tool.Json(Symmetric.Replace("--time 1", "--time 0,1", StringComparison.Ordinal), Fork);
        Assert.Null(json.AbsoluteBound("times", 0, "expectedReward"));
        Assert.NotNull(json.AbsoluteBound("times", 1, "expectedReward"));
    }

    [Fact]
    public void The_bound_covers_the_rounding_to_the_digits_asked_for() =>
        Tool.Json("solve - --digits 3", "from,to,rate\nA,B,1\nB,A,2\n").Holds(Q("2/3"), 1e-3, "distribution", 0, "probability");

    [Theory]
    [InlineData("0.1", true)]
    [InlineData("0.100000000000000000001", false)]
    public void Detailed_balance_is_decided_in_fractions(string rate, bool expected) => Assert.Equal(
        expected, Tool.Json("classify -", $"from,to,rate\nA,B,{rate}\nB,A,0.3\nB,C,0.3\nC,B,0.7\nC,A,0.7\nA,C,0.1\n")
            .At("reversible").GetBoolean());

    [Fact]
    public void Several_rewards_keep_their_names()
    {
        JsonElement json =
            Tool.Json("transient - --initial A --time inf --reward cost:B=10 --reward use:A=1 --discount 1", TwoStates);
        json.Holds(3, 1e-14, "cost.expectedReward");
        json.Holds(Q("1.5"), 1e-14, "cost.accumulatedReward");
        json.Holds(Q("0.85"), 1e-14, "use.accumulatedReward");
    }

    [Fact]
    public void A_discount_over_a_finite_time_follows_the_closed_form()
    {
        // P(B at t) = 0.3 (1 − e^−t), and the discount is e^(−2t).
        Real truth = Q("0.3") * (((1 - Real.Exp(-10)) / 2) - ((1 - Real.Exp(-15)) / 3));
        Tool.Json("transient - --initial A --time 1,5 --reward B=1 --discount 2", TwoStates)
            .Holds(Q(truth.ToString(40)), 1e-13, "accumulatedReward");
    }

    [Theory]
    [InlineData("--discount 0.1", "no reward to discount")]
    [InlineData("--reward A=1 --discount -1", "must not be negative")]
    [InlineData("--reward A=1 --discount-factor 0.9", "a CTMC has none")]
    [InlineData("--reward x:A=1 --reward x:B=1", "two rewards are called 'x'")]
    public void Rewards_that_make_no_sense_are_refused(string options, string cause)
    {
        Outcome outcome = Tool.Run($"transient - --time 1 {options}", TwoStates);
        Assert.Equal(2, outcome.Exit);
        Assert.Contains(cause, outcome.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Raise SolverOptions.MaxMemory.", "Raise --max-memory.")]
    [InlineData("Try SolverOptions.Method = BirthDeath or ReadOptions.Kind = Ctmc.", "Try --method birth-death or --kind ctmc.")]
    [InlineData("Set ReadOptions.Sheet = 'My Data', or ReadOptions.Constants.", "Set --sheet 'My Data', or --const.")]
    public void The_librarys_options_are_spelt_as_flags(string message, string expected) =>
        Assert.Equal(expected, Cli.Flags.Spell(message));

    private static string File(string name) => Path.Join(Tool.Root, "tests", "Data", "numbers", name);
}

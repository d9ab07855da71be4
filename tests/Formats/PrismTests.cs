using System.Text.Json;
using static MarkovSolver.Tests.Files;

namespace MarkovSolver.Tests;

public class PrismTests
{
    /// <summary>Uses most of the language.</summary>
    internal const string Everything = """
        dtmc
        const double p = 1/4;
        const M = floor(log(8, 2)) - 1;
        global g : [0..M];
        formula ahead = x > y;
        module a
          x : [0..M];
          [tick] !ahead -> p : (x'=mod(x+1, M+1)) + 1-p : true;
          [] ahead -> (x'=0) & (g'=min(g+1, M));
        endmodule
        module b = a [x=y, y=x] endmodule
        init x + y = 1 & g = 0 endinit
        label "level" = x = y;
        rewards "r" ahead : pow(2, x) / 3; [tick] true : 1; endrewards
        """;

    [Fact]
    public void Renaming_reaches_into_formulas_and_an_init_block_gives_several_starts()
    {
        LabeledChain<Rational> model = Read(Everything);
        Assert.Equal(["(0,0,1)", "(0,1,0)"], model.InitialStates.Select(index => model.Chain.States[index]));
        Assert.Equal("(1,0,0):1", Row(model, "(0,0,1)"));
        Assert.Equal("(1,0,0):9/16 (1,0,1):3/16 (1,1,0):3/16 (1,1,1):1/16", Row(model, "(1,0,0)"));
    }

    [Theory]
    [InlineData("dtmc", "(1,0):1/3 (1,1):1/3 (2,1):1/3")]
    [InlineData("ctmc", "(1,0):1 (1,1):1 (2,1):1")]
    public void Overlapping_commands_share_in_a_dtmc_and_race_in_a_ctmc(string kind, string row) =>
        Assert.Equal(row, Row(Read($"""
        {kind}
        module a x : [0..2]; [] x=0 -> (x'=1); [s] x=0 -> (x'=1); [s] x=0 -> (x'=2); endmodule
        module b y : [0..1]; [s] true -> (y'=1); endmodule
        """), "(0,0)"));

    [Fact]
    public void Synchronised_rates_multiply_and_a_deadlock_stays()
    {
        LabeledChain<Rational> model = Read(
            "ctmc module a x : bool; [s] !x -> 3 : (x'=true); endmodule "
            + "module b y : [5..6]; [s] true -> 1/2 : (y'=6) + 0 : (y'=7); endmodule");
        Assert.Equal(("(true,6):3/2", "(true,6):1"), (Row(model, "(false,5)"), Row(model, "(true,6)")));
        Assert.Equal([1], model.Where("\"deadlock\""));
        Assert.Single(model.Notes);
    }

    [Theory]
    [InlineData("7/2", "7/2")]
    [InlineData("1 - 2 - 3 * -4", "11")]
    [InlineData("floor(-1.5) + 10 * ceil(1.2) + 100 * round(2.5) + 1000 * round(-1.5)", "-682")]
    [InlineData("mod(-1, 5) + pow(2, 10) + pow(0.25, 0.5) + 2^3", "2073/2")]
    [InlineData("func(max, 1, 5, 2) + min(0.1, 3)", "51/10")]
    [InlineData("!true | true & false => false ? 1 : 2", "1")]
    [InlineData("(1 < 2 = true) <=> !x = 1 ? 1e-2 : 0", "1/100")]
    [InlineData("x = 0 ? 0 : 1 / x", "0")]
    public void Expressions_follow_the_manual(string expression, string value) =>
        Assert.Equal(
            Q(value),
            Read($"dtmc module a x : [0..1]; [] true -> true; endmodule rewards true : {expression}; endrewards")
                .RewardRates(0)[0]);

    [Theory]
    [InlineData("mdp module a x : bool; endmodule", "'mdp' are not supported")]
    [InlineData("module a x : bool; endmodule", "MDP")]
    [InlineData("dtmc\nmodule a\n  x : [0..1]\nendmodule", "line 4, column 1: Expected ';'")]
    [InlineData("dtmc module a x : [0..1]; [] true -> (x'=x+1); endmodule", "outside its range [0..1]")]
    [InlineData("dtmc module a x : [0..4]; [] true -> (x'=4/2); endmodule", "Division is always real")]
    [InlineData("dtmc module a x : [0..1]; [] true -> 0.8 : true; endmodule", "sum to 0.8")]
    [InlineData("ctmc module a x : [0..1]; [] true -> x - 1 : true; endmodule", "negative")]
    [InlineData("ctmc const N; module a x : [0..N]; endmodule", "ReadOptions.Constants N=")]
    [InlineData("ctmc formula f = g; formula g = f; module a x : bool; [] f -> true; endmodule", "in terms of itself")]
    [InlineData("ctmc module a x : bool; endmodule module b y : bool; [] true -> (x'=true); endmodule", "another module")]
    [InlineData("ctmc module a x : bool; endmodule module b = a [z=y] endmodule", "declared twice")]
    public void Faults_are_named_with_their_place(string text, string cause) => IsRefused(text, cause, "column");

    [Fact]
    public void Limits_on_nesting_and_states_hold()
    {
        IsRefused($"dtmc module a x : bool; [] {new string('(', 100_000)}x -> true; endmodule", "nested more than 500");
        Assert.Throws<LimitExceededException>(
            () => Read("ctmc module a x : int; [] true -> (x'=x+1); endmodule", new() { Solver = new() { MaxStates = 100 } }));
    }

    [Fact]
    public void States_wider_than_a_word_keep_their_order()
    {
        LabeledChain<Rational> model = Read(
            "ctmc module a x : int; y : int; z : int init 2; [] z > -1 -> (z'=z-1); [] z = -1 & x = 0 -> (x'=-7); endmodule");
        Assert.Equal(["(-7,0,-1)", "(0,0,-1)", "(0,0,0)", "(0,0,1)", "(0,0,2)"], model.Chain.States);
    }

    [Theory]
    [InlineData("mm1k.sm", "K=25", "mm1k --lambda 0.9 --mu 1 --capacity 25",
        "full:blockingProbability jobs:meanInSystem served:throughput")]
    [InlineData("hysteresis.sm", "K=40",
        "hysteresis --lambda 0.9 --mu-low 0.9 --mu-high 1.1 --switch-down 10 --switch-up 14 --capacity 40",
        "jobs:meanInSystem highSpeed:highSpeedFraction switchUps:switchUpRate")]
    [InlineData("n-policy.sm", "N=6", "n-policy --lambda 1 --service exp:0.5 --n 6 --holding-cost 1 --setup-cost 20",
        "empty:emptyProbability jobs:meanInSystem cost:costRate")]
    public void The_examples_agree_with_the_built_in_models(string file, string constants, string model, string pairs)
    {
        JsonElement builtIn = Tool.Json($"solve {model} --exact");
        JsonElement read = Tool.Json($"solve examples/{file} --const {constants} --exact");
        double truncation = file == "n-policy.sm" ? 1e-50 : 0;
        foreach (string[] names in pairs.Split(' ').Select(pair => pair.Split(':')))
            Near(builtIn.Number("measures", names[1]), read.Number("measures", names[0]), truncation);
    }

    private static string Row(LabeledChain<Rational> model, string state) =>
        string.Join(' ', model.Chain.Transitions()
            .Where(move => model.Chain.States[move.From] == state)
            .Select(move => $"{model.Chain.States[move.To]}:{move.Value}"));
}

using static MarkovSolver.Tests.Files;

namespace MarkovSolver.Tests;

/// <summary>The corners of the PRISM language.</summary>
public class PrismLanguageTests
{
    private const string Three = """
        ctmc
        module p x : [0..1]; [a] x=0 -> 2 : (x'=1); endmodule
        module q y : [0..1]; [a] y=0 -> 3 : (y'=1); endmodule
        module r z : [0..1]; [a] z=0 -> 5 : (z'=1); [b] z=0 -> 7 : (z'=1); endmodule

        """;

    [Theory]
    [InlineData("false => true => false ? 1 : 0", "1")]
    [InlineData("2^3^2", "512")]
    [InlineData("(2^3)^2 + 2.0^-1", "129/2")]
    [InlineData("min(4) + max(x + 3)", "7")]
    [InlineData("true | mod(5, 0)=1 ? 1 : 0", "1")]
    [InlineData("x=1 & mod(5, x)=1 ? 1 : 0", "0")]
    [InlineData("6/x > 1e300 & -6/x < -1e300 ? 1 : 0", "1")]
    [InlineData("min(6/x, 2) + 1 / (1/x)", "2")]
    [InlineData("x/x = 1 | x/x < 1 | x/x > 1 | !(x/x != 1) ? 1 : 0", "0")]
    [InlineData("log(x, 2) < -1e9 ? 1 : 0", "1")]
    [InlineData("log(4, 8) + pow(1e60, 1/3) + pow(27/8, -2/3)", "900000000000000000010/9")]
    [InlineData("floor(1e30 * pow(2, 0.5))", "1414213562373095048801688724209")]
    [InlineData("floor(log(999.999999999999999999999999999999999999999999999999999999999999999999999999999999, 10))", "2")]
    [InlineData("x < pow(2, 100) ? mod(pow(3, 200), 7) : 0", "2")]
    public void An_expression_has_its_exact_value(string expression, string value) =>
        Assert.Equal(Q(value), Read(WithReward(expression)).ExactRewardRates(0)[0]);

    [Theory]
    [InlineData("2^3^2", "a^(b^c)")]
    [InlineData("-2^2", "(-a)^b")]
    public void A_reading_that_may_surprise_gets_a_note(string expression, string note) =>
        Assert.Contains(note, Assert.Single(Read(WithReward(expression)).Notes), StringComparison.Ordinal);

    [Fact]
    public void A_long_power_is_rounded_and_its_complement_keeps_its_digits()
    {
        LabeledChain<WideDouble> link = PrismModel.Parse("""
            dtmc
            const double good = pow(1 - 1e-7, 65536);
            const double sure = pow(1 - 1e-200, 65536);
            module link
              s : [0..4];
              [] s=0 -> good : (s'=1) + 1-good : (s'=2);
              [] s=1 -> sure : (s'=3) + 1-sure : (s'=4);
              [] s=2 -> pow(0.5, 3000000) : (s'=0) + 1-pow(0.5, 3000000) : true;
              [] s>2 -> true;
            endmodule
            """).Build();
        Dictionary<(int, int), WideDouble> moves =
            link.Chain.Transitions().ToDictionary(move => (move.From, move.To), move => move.Value);
        Near(Q("0.993467827675"), moves[(0, 1)], 1e-12);
        Near(Q("65536e-200"), moves[(1, 4)], 1e-15);
        Assert.Equal(WideDouble.ScaleB(1, -3000000), moves[(2, 0)]);
    }

    [Theory]
    [InlineData("", "(0,0,1):7 (1,1,1):30")]
    [InlineData("system r || q || p endsystem", "(0,0,1):7 (1,1,1):30")]
    [InlineData("system p ||| q ||| r endsystem", "(0,0,1):12 (0,1,0):3 (1,0,0):2")]
    [InlineData("system (p ||| q) |[a]| r endsystem", "(0,0,1):7 (0,1,1):15 (1,0,1):10")]
    [InlineData("system (p || q) / {a} || r endsystem", "(0,0,1):12 (1,1,0):6")]
    [InlineData("system p {a<-b} || q || r endsystem", "(0,1,1):15 (1,0,1):14")]
    [InlineData("system (p || q) |[a]| r {b<-a} endsystem", "(1,1,1):72")]
    [InlineData("system (p || q) |[b]| r endsystem", "(0,0,1):5 (1,1,0):6")]
    [InlineData("system \"all\" \"two\" ||| r endsystem system \"two\" p || q endsystem", "(0,0,1):12 (1,1,0):6")]
    public void A_system_block_says_what_moves_together(string system, string row) =>
        Assert.Equal(row, FirstRow(Read(Three + system)));

    [Fact]
    public void Rewards_go_by_the_actions_of_the_whole_system()
    {
        LabeledChain<Rational> model = Read(Three + """
            system (p || q) / {a} ||| r {a<-c} endsystem
            rewards [] true : 1; [c] true : 100; [a] true : 10000; endrewards
            """);
        Assert.Equal(506, model.ExactRewardRates(0)[0]);
        Assert.Contains(model.Notes, note => note.Contains("hides or renames [a]", StringComparison.Ordinal));
    }

    [Fact]
    public void Copies_of_copies_join_their_renamings() => Assert.Equal("(0,0,1):5 (0,1,0):2 (1,0,0):2", FirstRow(Read("""
        ctmc const k = 2; const m = 5;
        module a x : [0..1]; [] x=0 -> min(k, 3) : (x'=1); endmodule
        module b = a [x=y] endmodule
        module c = b [y=z, k=m, min=max] endmodule
        """)));

    [Theory]
    [InlineData("system p || q endsystem", "leaves out the module r")]
    [InlineData("system p || q || r || p endsystem", "module p twice")]
    [InlineData("system p || q || s endsystem", "no module s")]
    [InlineData("system p |[c]| q || r endsystem", "action [c]")]
    [InlineData("system \"a\" p || \"a\" endsystem", "twice")]
    [InlineData("formula f = 1; module s = p [x=w, f=g] endmodule", "cannot be renamed")]
    [InlineData("module s = t [x=w] endmodule module t = s [w=v] endmodule", "copy of itself")]
    [InlineData("rewards \"r\" true : 3; endrewards rewards \"r\" true : 8; endrewards", "Two reward structures")]
    [InlineData("label \"l\" = true; label \"l\" = false;", "already defined")]
    [InlineData("module p = q [y=w] endmodule", "Two modules")]
    [InlineData("module s w : bool; [] true -> 1/x : true; endmodule", "divides by zero")]
    [InlineData("module s w : bool; [] true -> [0.1,0.2] : true; endmodule", "decision processes")]
    [InlineData("module s w : [0..1]; [] true -> (w'=floor(x/x)); endmodule", "divides by zero")]
    public void A_fault_is_named(string addition, string cause) => IsRefused(Three + addition, cause, "line 5");

    [Theory]
    [InlineData("2*3", "1/4", "6 1/4")]
    [InlineData("max(2, M)", "1/N", "7 1/7")]
    [InlineData("1e2/4", "pow(0.25, 0.5)", "25 1/2")]
    public void A_given_constant_may_be_an_expression(string n, string p, string values)
    {
        LabeledChain<Rational> model = Read(
            "ctmc const M = 7; const N; const double p; module a x : bool; endmodule",
            new() { Constants = new Dictionary<string, string> { ["N"] = n, ["p"] = p } });
        Assert.Equal(values, string.Join(' ', model.Check("N; p").Select(result => result.Value)));
    }

    [Theory]
    [InlineData("1/2")]
    [InlineData("N+1")]
    [InlineData("2*")]
    [InlineData("true")]
    public void A_given_constant_that_does_not_fit_is_named(string text)
    {
        var options = new ReadOptions { Constants = new Dictionary<string, string> { ["N"] = text } };
        string message =
            Assert.Throws<ChainFormatException>(() => Read("ctmc const N; module a x : [0..N]; endmodule", options)).Message;
        Assert.Contains($"N must be an integer, but ReadOptions.Constants gives it '{text}'", message, StringComparison.Ordinal);
    }

    [Fact]
    public void Nesting_of_every_kind_stops_at_the_limit()
    {
        static string Times(string text) => string.Concat(Enumerable.Repeat(text, 20_000));
        string[] models =
        [
            WithReward(Times("2^") + "1"),
            WithReward(Times("true => ") + "true"),
            WithReward(Times("1-") + "1"),
            Three + $"system {Times("(")}",
            Three + $"system p{Times("/{a}")} || q || r endsystem",
        ];
        Assert.All(models, model => IsRefused(model, "nested more than 500"));
        string[] properties =
            [Times("P>0 [ F "), "P=? [ " + Times("X "), Times("filter(min, "), "P=? [ " + Times("(F<=(")];
        Assert.All(properties, property => Assert.Throws<ChainFormatException>(() => PropertyList.Parse(property)));
    }

    private static string WithReward(string expression) =>
        $"dtmc module a x : [0..1]; [] true -> true; endmodule rewards true : {expression}; endrewards";

    private static string FirstRow(LabeledChain<Rational> model) => string.Join(
        ' ', model.Chain.Transitions().Where(move => move.From == 0).Select(
            move => $"{model.Chain.States[move.To]}:{move.Value}"));
}

namespace MarkovSolver.Tests;

public class PropertyTests
{
    /// <summary>
    /// From 0 the chain stays with 1/2, and otherwise ends in 1 or, three times as often, in the cycle of 2 and 3.
    /// </summary>
    private static readonly PrismModel Steps = PrismModel.Parse("""
        dtmc
        module m
          s : [0..3];
          [go] s=0 -> 1/2 : true + 1/8 : (s'=1) + 3/8 : (s'=2);
          [] s=1 -> true;
          [] s>1 -> (s'=5-s);
        endmodule
        label "won" = s=1;
        rewards "state" true : s + 1; endrewards
        rewards "moves" [go] true : 5; endrewards
        """);

    /// <summary>Two stages, of rates 2 and 3.</summary>
    private static readonly PrismModel Stages = PrismModel.Parse("""
        ctmc
        module m s : [0..2]; [a] s<2 -> s+2 : (s'=s+1); endmodule
        rewards s=0 : 1; endrewards
        rewards [a] s=0 : 1; endrewards
        """);

    [Theory]
    [InlineData("P=? [ X s=2 ]", "3/8")]
    [InlineData("P=? [ F \"won\" ]", "1/4")]
    [InlineData("P=? [ G !\"won\" ]", "3/4")]
    [InlineData("P=? [ F<=2 s=1 ]", "3/16")]
    [InlineData("P=? [ F<2 s=1 ]", "1/8")]
    [InlineData("P=? [ G<=3 s=0 ]", "1/8")]
    [InlineData("P=? [ F[2,2] s=2 ]", "3/16")]
    [InlineData("P=? [ s=0 U[2,3] s=2 ]", "9/32")]
    [InlineData("P=? [ s=0 U>=2 s=2 ]", "3/8")]
    [InlineData("P=? [ s!=3 W s=1 ]", "1/4")]
    [InlineData("S=? [ s=3 ]", "3/8")]
    [InlineData("R=? [ S ]", "25/8")]
    [InlineData("R{\"moves\"}=? [ F s>0 ]", "10")]
    [InlineData("R{2}=? [ C<=2 ]", "15/2")]
    [InlineData("R{2}=? [ C ]", "10")]
    [InlineData("R=? [ I=1 ]", "15/8")]
    [InlineData("T=? [ F s>0 ]", "2")]
    [InlineData("P=? [ F P>=1 [ X s=2 ] ]", "3/4")]
    [InlineData("filter(sum, P=? [ F s=3 ])", "11/4")]
    [InlineData("filter(avg, s, s>0)", "2")]
    [InlineData("filter(count, P>0 [ F s=1 ])", "2")]
    [InlineData("filter(min, T=? [ F s=3 ], s=0 | s=2)", "1")]
    [InlineData("P=? [ X s=3 {s=2} ]", "1")]
    [InlineData("const k = 2; label \"l\" = s=k; \"a\": P=? [ F \"l\" ]; 1 - \"a\" * \"a\"", "7/16")]
    [InlineData("P=? [ ((F \"won\")) ]", "1/4")]
    [InlineData("P=? [ !(F<=2 s=1) ]", "13/16")]
    [InlineData("P=? [ !(!(s=0 U[2,3] s=2)) ]", "9/32")]
    [InlineData("P=? [ !(X s=2) ]", "5/8")]
    [InlineData("P=? [ (s=0) U (s=1) ]", "1/4")]
    [InlineData("P=? [ !(s=1) ]", "1")]
    [InlineData("T=? [ (F s>0) ]", "2")]
    [InlineData("const F = 1; const E = 2; P=? [ X (F<=s & s<E) ]", "1/8")]
    [InlineData("round(R=? [ S ]) + 10 * ceil(R=? [ S ]) + 100 * floor(T=? [ F s>0 ])", "243")]
    [InlineData("mod(filter(count, s>0), 2) + min(4)", "5")]
    [InlineData("pow(P=? [ F s=1 ], 0.5) + P=? [ F s=1 ]^-2", "33/2")]
    [InlineData("pow(-3, T=? [ F s>0 ])", "9")]
    [InlineData("log(P=? [ F s=1 ], 8)", "-2/3")]
    [InlineData("min(1 / P=? [ X s=3 ], 7)", "7")]
    [InlineData("s>0 & \"won\" & mod(5, s)=0 ? 1 : 2", "2")]
    [InlineData("filter(first, s, filter(argmax, P=? [ X s=2 ]))", "3")]
    [InlineData("filter(count, filter(argmin, P=? [ F s=1 ]))", "2")]
    [InlineData("filter(store, s + 1)", "1")]
    [InlineData("\"won\": P=? [ F \"won\" ]", "1/4")]
    public void A_dtmc_gives_its_fractions(string property, string value)
    {
        Assert.Equal(Q(value), Steps.Build<Rational>().Check(property)[^1].Value);
        PropertyResult<WideDouble> rounded = Steps.Build().Check(property)[^1];
        Near(Q(value), rounded.Value.Value, WideDouble.Min(rounded.RelativeErrorBound, 1e-14));
    }

    /// <summary>The run that stays in 0 for ever has probability zero, and yet it counts.</summary>
    [Theory]
    [InlineData("A [ F s>0 ]", "1 2 3")]
    [InlineData("P>=1 [ F s>0 ]", "0 1 2 3")]
    [InlineData("E [ G s=0 ]", "0")]
    [InlineData("P>0 [ G s=0 ]", "")]
    [InlineData("E [ F s=3 ]", "0 2 3")]
    [InlineData("A [ G s!=1 ]", "2 3")]
    [InlineData("A [ X s>0 ]", "1 2 3")]
    [InlineData("E [ X s=2 ]", "0 3")]
    [InlineData("A [ s=2 U s=3 ]", "2 3")]
    [InlineData("A [ s=0 W s>0 ]", "0 1 2 3")]
    [InlineData("E [ s=2 R s!=3 ]", "0 1 2")]
    [InlineData("E [ !(F s=1) ]", "0 2 3")]
    [InlineData("E [ F<=1 s=3 ]", "2 3")]
    [InlineData("A [ F[1000000000001,1000000000001] s=3 ]", "2")]
    [InlineData("A [ G E [ F s=2 ] ]", "2 3")]
    public void Quantifiers_count_every_run(string formula, string states) =>
        Assert.Equal(states, string.Join(' ', Steps.Build().Where(formula)));

    [Fact]
    public void Print_lists_the_values_and_keeps_that_of_the_initial_state()
    {
        IReadOnlyList<PropertyResult<Rational>> results =
            Steps.Build<Rational>().Check("filter(print, P=? [ X s=2 ]); filter(printall, s=1, s<2)");
        Assert.Equal(Q("3/8"), results[0].Value);
        Assert.Equal(
            [(0, Q("3/8")), (3, 1)], results[0].Printed.Select(value => (value.State, value.Number.Value.Value)));
        Assert.Equal([false, true], results[1].Printed.Select(value => value.Holds.Value));
    }

    [Fact]
    public void Properties_are_chosen_by_name_number_or_text()
    {
        PropertyList list = PropertyList.Parse("const k; \"a\": P=? [ F s=k ]; T=? [ F s>0 ]");
        LabeledChain<Rational> model =
            Steps.Build<Rational>(new() { Constants = new Dictionary<string, string> { ["k"] = "min(1, 2)" } });
        Assert.Equal(
            [2, Q("1/4"), Q("1/2")], model.Check(list.Choose(["2", "a", "2 * \"a\""])).Select(result => result.Value.Value));
        Assert.Equal(1, model.Check(list.Choose(["a"]), [1])[0].Value);
        Assert.Throws<ChainFormatException>(() => list.Choose(["3"]));
        Assert.Equal(["k"], model.UnusedConstants);
        Assert.True(list.UsesConstant("k"));
    }

    [Fact]
    public void Names_that_use_each_other_twice_do_not_double_the_work()
    {
        string doubling =
            string.Concat(Enumerable.Range(1, 100).Select(k => $"\"p{k}\": \"p{k - 1}\" + \"p{k - 1}\";"));
        Assert.Equal(Rational.Pow(2, 98), Steps.Build<Rational>().Check($"\"p0\": P=? [ F s=1 ]; {doubling}")[^1].Value);
    }

    [Fact]
    public void A_ctmc_gives_its_exponentials()
    {
        static Real E(double x) => Real.Exp((Rational)(-x));
        (string, Real)[] cases =
        [
            ("P=? [ F<=0.5 s=2 ]", 1 - (3 * E(1)) + (2 * E(1.5))),
            ("P=? [ G<=200 s<2 ]", (3 * E(400)) - (2 * E(600))),
            ("P=? [ s=0 U[1,2] s=1 ]", E(2) - E(4)),
            ("P=? [ F[1,1] s=1 ]", 2 * (E(2) - E(3))),
            ("P=? [ F>=1 s=0 ]", E(2)),
            ("R=? [ C<=1 ]", (1 - E(2)) / 2),
            ("R{2}=? [ C<=1 ]", 1 - E(2)),
            ("R=? [ I=3 ]", E(6)),
            ("T=? [ F s=2 ]", Q("5/6")),
        ];
        Assert.All(cases, known => Near(known.Item2, Stages.Build().Check(known.Item1)[0].Value.Value, 1e-12));
    }

    [Fact]
    public void Thresholds_are_decided_on_the_accurate_side()
    {
        LabeledChain<WideDouble> model = Stages.Build();
        const string Thresholds = "P>=1 [ F<=100 s=2 ]; P>=1 [ F s=2 ]; filter(forall, S<=0 [ s=0 ]); T<0.8 [ F s=2 ]";
        Assert.Equal([false, true, true, false], model.Check(Thresholds).Select(result => result.Holds.Value));
        Assert.Equal(WideDouble.PositiveInfinity, Steps.Build().Check("T=? [ F s=1 ]")[0].Value);
        Assert.Equal((0, 2), model.Check("filter(range, s)")[0].Range);
    }

    [Theory]
    [InlineData("P=? [ G F s=1 ]", "LTL")]
    [InlineData("P=? [ s=0 & (F s=1) ]", "LTL")]
    [InlineData("P=? [ (F s=1) | (G s=0) ]", "LTL")]
    [InlineData("P=? [ s=0 U s=1 U s=2 ]", "LTL")]
    [InlineData("A [ G (s=0 => F<=2 s=1) ]", "LTL")]
    [InlineData("R=? [ F (X s=1) ]", "LTL")]
    [InlineData("F s=1", "needs a question")]
    [InlineData("<<1>> P=? [ F s=1 ]", "decision processes")]
    [InlineData("label \"won\" = false; P=? [ F \"won\" ]", "already defined")]
    [InlineData("label \"a\" = true; label \"a\" = false; \"a\"", "already defined")]
    [InlineData("\"a\": true; \"a\": false", "Two properties")]
    [InlineData("\"won\": s=2; P=? [ F \"won\" ]", "both a label and a property")]
    [InlineData("\"a\": !\"b\"; \"b\": \"a\"", "in terms of itself")]
    [InlineData("false & \"lost\"", "The labels are")]
    [InlineData("mod(P=? [ F s=1 ], 2)", "must be an integer")]
    [InlineData("0 / P=? [ X s=3 ]", "divides by zero")]
    [InlineData("filter(range, s) + 1", "can only be shown")]
    [InlineData("multi(P=? [ F s=1 ])", "Multi-objective")]
    [InlineData("P=? [ F{\"state\"}<=2 s=1 ]", "Reward-bounded")]
    [InlineData("filter(show, s)", "'show'")]
    [InlineData("P=? [ F \"lost\" ]", "The labels are")]
    [InlineData("R{\"cost\"}=? [ S ]", "\"moves\"")]
    [InlineData("P=? [ F<=0.5 s=1 ]", "whole number")]
    public void What_is_not_supported_is_refused_by_name(string property, string cause) =>
        Assert.Contains(
            cause, Assert.Throws<ChainFormatException>(
                () => Steps.Build().Check(property)).Message, StringComparison.Ordinal);
}

using System.Text.Json;
using CsCheck;

namespace MarkovSolver.Tests;

/// <summary>Every number and truth value of a check holds against fractions, where terms cancel and values tie.</summary>
public class PropertyBoundTests
{
    private const string Stages = "ctmc module m s : [0..2]; [] s<2 -> s+2 : (s'=s+1); endmodule label \"end\" = s=2;";

    private static readonly Gen<Rational> Decimal =
        Gen.Select(Gen.Int[1, 99], Gen.Int[-4, 1], (digits, power) => digits * Rational.Pow(10, power));

    /// <summary>A gap is zero, or a power of ten of either sign down to 1e-90.</summary>
    private static readonly Gen<Rational> Gap =
        Gen.Select(Gen.Int[-1, 1], Gen.Int[6, 90], (sign, power) => sign * Rational.Pow(10, -power));

    private static readonly Gen<Case> Cases = Gen.Select(Decimal.Array[9], Decimal.Array[3], Gap, Gen.Bool)
        .Select(drawn => new Case(drawn.Item1, drawn.Item2, drawn.Item3, drawn.Item4));

    [Theory]
    [InlineData("", 25)]
    [InlineData("--digits 25", 5)]
    public void What_check_prints_is_within_its_bound(string options, int count) => Cases.ForAll(count, drawn =>
    {
        (string Property, Rational Value)[] numbers = drawn.Numbers();
        (string Property, bool Holds)[] truths = drawn.Truths();
        IEnumerable<string> properties =
            numbers.Select(known => known.Property).Concat(truths.Select(known => known.Property));
        Outcome outcome =
            Tool.Run($"check - --format json {options} --property '{string.Join("; ", properties)}'", drawn.ToString());
        JsonElement[] results = [.. outcome.Json.GetProperty("results").EnumerateArray()];
        Assert.Equal("", outcome.Error);
        foreach (((string property, Rational truth), JsonElement result) in numbers.Zip(results))
        {
            Rational error = Rational.Abs(result.Number("value") - truth);
            Rational relative = result.Number("relativeErrorBound");
            Assert.True(error <= result.Number("absoluteErrorBound"), property);
            Assert.True(error <= relative * Rational.Abs(truth), property);
            Assert.True(relative <= Q(options == "" ? "1e-9" : "1e-24"), property);
        }

        Assert.Equal(
            truths,
            truths.Zip(results.Skip(numbers.Length), (known, result) => (known.Property, result.At("value").GetBoolean())));
    });

    [Fact]
    public void The_bound_in_a_table_covers_the_digits_beside_it() => Cases.ForAll(5, drawn =>
    {
        (string Property, Rational Value)[] numbers = drawn.Numbers();
        string properties = string.Join("; ", numbers.Select((known, index) => $"\"p{index}\": {known.Property}"));
        string[] lines = Tool.Run($"check - --property '{properties}'", drawn.ToString()).Out.Split('\n');
        foreach ((int index, (string property, Rational truth)) in numbers.Index())
        {
            string start = $"p{index}: {property}";
            string line = lines.Single(text => text.StartsWith(start, StringComparison.Ordinal));
            string[] cells = line[start.Length..].Split(' ', StringSplitOptions.RemoveEmptyEntries);
            Assert.True(Rational.Abs(Q(cells[0]) - truth) <= Q(cells[1]), line);
        }
    });

    [Theory]
    [InlineData("3.0001", "100/40001")]
    [InlineData("3.0000000000000000001", "100/40000000000000000001")]
    [InlineData("3.000000000000000000000000001", "100/4000000000000000000000000001")]
    [InlineData("3", "0")]
    public void A_profit_is_summed_in_fractions(string sales, string profit)
    {
        IReadOnlyList<PropertyResult<WideDouble>> results = PrismModel.Parse($"""
            ctmc
            module m s : [0..1]; [sell] s=0 -> {sales} : (s'=1); [] s=1 -> 1 : (s'=0); endmodule
            rewards s=0 : -300; [sell] true : 100; endrewards
            """).Build().Check("R=? [ S ]; R>0 [ S ]");
        Near(Q(profit), results[0].Value.Value, WideDouble.Min(results[0].RelativeErrorBound, 1e-14));
        Assert.Equal(profit != "0", results[1].Holds);
    }

    /// <summary>These values are no fractions, and are far nearer to 1 than any precision that is tried.</summary>
    [Fact]
    public void Near_one_the_complement_is_used()
    {
        IReadOnlyList<PropertyResult<WideDouble>> results =
            PrismModel.Parse(Stages).Build().Check("1 - P=? [ F<=3000 \"end\" ]; P=? [ F<=3000 \"end\" ] < 1");
        Near((3 * Real.Exp((Rational)(-6000))) - (2 * Real.Exp((Rational)(-9000))), results[0].Value.Value, 1e-10);
        Assert.True(results[1].Holds);
        Assert.All(results, result => Assert.Null(result.Note));
    }

    [Fact]
    public void A_tie_that_nothing_can_prove_gets_a_note()
    {
        PropertyResult<WideDouble> result = PrismModel.Parse(Stages).Build().Check("P=? [ G<=1 s=0 ] >= P=? [ F>=1 s=0 ]")[0];
        Assert.True(result.Holds);
        Assert.Contains("taken as equal", result.Note, StringComparison.Ordinal);
    }

    /// <summary>
    /// The first part of the run takes no jump of note, so nearly all the error comes from the long window after it.
    /// </summary>
    [Fact]
    public void An_interval_inherits_the_error_of_its_window()
    {
        LabeledChain<WideDouble> model = PrismModel.Parse(Stages).Build();
        IReadOnlyList<PropertyResult<WideDouble>> results = model.Check("P=? [ G[1e-9,200] s<2 ]; P=? [ G<=200 s<2 ]");
        Real survival = (3 * Real.Exp((Rational)(-400))) - (2 * Real.Exp((Rational)(-600)));
        Near(survival, results[0].Value.Value, WideDouble.Min(results[0].RelativeErrorBound, 1e-11));
        Assert.True(results[0].RelativeErrorBound >= 0.99 * results[1].RelativeErrorBound);
    }

    [Fact]
    public void A_formula_is_exact_unless_it_has_a_query_or_a_root()
    {
        LabeledChain<WideDouble> model = PrismModel.Parse(Stages).Build();
        var exact = (ExactVector)model.Evaluate("(\"end\" ? 100.0001 : 100) - 100 + s/3");
        Assert.Equal([0, Q("1/3"), Q("2/3") + Q("0.0001")], exact);
        Assert.True(exact.Slack.IsZero);

        var cancelled = (ExactVector)model.Evaluate("T=? [ F \"end\" ] - 1/3 + 1e-20");
        AllNear([Q("1/2") + Q("1e-20"), Q("1e-20"), Q("1e-20") - Q("1/3")], cancelled, cancelled.Slack);
        Assert.True(cancelled.Slack < 1e-11);
    }

    /// <summary>The square root of 2 less its first 79 decimals, which the next 30 give.</summary>
    [Fact]
    public void Irrational_rewards_that_cancel_have_a_slack_that_holds()
    {
        const string Leading = "1.4142135623730950488016887242096980785696718753769480731766797379907324784621070";
        const string Root = Leading + "388503875343276415727350138462";
        LabeledChain<WideDouble> model = PrismModel.Parse($"""
            {Stages}
            rewards true : pow(2, 0.5) - {Leading}; endrewards
            rewards true : pow(2, 0.5); true : -{Leading[..62]}; endrewards
            """).Build();
        var inOneItem = (ExactVector)model.ExactRewardRates(0);
        var inTwoItems = (ExactVector)model.ExactRewardRates(1);
        Near(Q(Root) - Q(Leading), inOneItem[0], 1e-29);
        Near(Q(Root) - Q(Leading[..62]), inTwoItems[0], inTwoItems.Slack);
        Assert.True(inOneItem.Slack.Sign > 0 && inTwoItems.Slack < 1e-13);
    }

    /// <summary>A full chain of three states, whose reward has the gap as its long-run mean.</summary>
    private sealed class Case
    {
        private readonly Rational[,] entries = new Rational[3, 3];
        private readonly Rational[] rewards;
        private readonly Rational gap;
        private readonly bool isDtmc;
        private readonly Oracle oracle;
        private readonly Rational[] steady;

        public Case(Rational[] weights, Rational[] gains, Rational gap, bool isDtmc)
        {
            this.gap = gap;
            this.isDtmc = isDtmc;
            foreach ((int from, Rational[] row) in weights.Chunk(3).Index())
            {
                for (int to = 0; to < 3; to++)
                    entries[from, to] = isDtmc ? row[to] / Oracle.Sum(row) : row[to];
            }

            oracle = new(entries, isDtmc);
            steady = oracle.Stationary();
            Rational shift = gap - Oracle.Dot(steady, gains);
            rewards = [.. gains.Select(gain => gain + shift)];
        }

        private Rational[] Times => oracle.Gather(2, _ => 1);

        private Rational Hit => entries[0, 1] / (entries[0, 1] + entries[0, 2]);

        public (string Property, Rational Value)[] Numbers() =>
        [
            ("R=? [ S ]", gap),
            ("R=? [ F s=2 ]", oracle.Gather(2, state => rewards[state])[0]),
            ($"S=? [ s=0 ] - ({steady[0] - gap})", gap),
            ($"P=? [ s=0 U s=1 ] / ({Hit}) - 1 + ({gap})", gap),
            ($"filter(sum, T=? [ F s=2 ]) - ({Oracle.Sum(Times) - gap})", gap),
            ($"filter(avg, S=? [ s=1 ] - ({steady[1] - gap}))", gap),
            ($"filter(max, T=? [ F s=2 ]) - ({Times.Max() + gap})", -gap),
            ("min(R=? [ S ], 0) + 3 * max(R=? [ S ], 0)", gap.Sign > 0 ? 3 * gap : gap),
            ("1 / (R=? [ S ] + 1e-95)", 1 / (gap + Q("1e-95"))),
            ("pow(R=? [ S ], 2)", gap * gap),
            ("pow(pow(S=? [ s=0 ], 2), 0.5) * 3", 3 * steady[0]),
            ("floor(5 + R=? [ S ])", gap.Sign < 0 ? 4 : 5),
            ("filter(count, R>=0 [ S ])", gap.Sign < 0 ? 0 : 3),
            ("S=? [ s=0 ] + S=? [ s>0 ] - 1", 0),
        ];

        public (string Property, bool Holds)[] Truths() =>
        [
            ("R>0 [ S ]", gap.Sign > 0),
            ("R=? [ S ] = 0", gap.IsZero),
            ($"S>=({steady[0] * (1 + (gap * steady[1]))}) [ s=0 ]", gap.Sign <= 0),
            ($"P<({Hit * (1 + (gap * (1 - Hit)))}) [ s=0 U s=1 ]", gap.Sign > 0),
            ($"T<=({Times[0] + gap}) [ F s=2 ]", gap.Sign >= 0),
            ("P>=1 [ F s=2 ] & P<=0 [ G s=0 ]", true),
        ];

        /// <summary>Each state pays a cost of 1000 and earns it back on its transitions.</summary>
        public override string ToString()
        {
            string Command(int from) =>
                $"[go] s={from} -> {string.Join(" + ", oracle.States.Select(to => $"{entries[from, to]} : (s'={to})"))};";
            string Reward(int state) =>
                $"s={state} : {rewards[state] - 1000}; "
                + $"[go] s={state} : {1000 / Oracle.Sum(oracle.States.Select(to => entries[state, to]))};";
            return $"""
                {(isDtmc ? "dtmc" : "ctmc")}
                module m s : [0..2]; {string.Join(' ', oracle.States.Select(Command))} endmodule
                rewards {string.Join(' ', oracle.States.Select(Reward))} endrewards
                """;
        }
    }
}

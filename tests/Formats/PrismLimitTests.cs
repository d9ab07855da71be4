using System.Text;
using CsCheck;

namespace MarkovSolver.Tests;

/// <summary>Building and checking keep to their limits, and damaged text gives a result or a clear refusal.</summary>
public class PrismLimitTests
{
    private const string Plane = """
        ctmc const N; const double k;
        module m
          a : [0..N] init N; b : [0..N];
          [] a>0 -> (k=0 ? 1 : a/(b+k)) : (a'=a-1) & (b'=b+1);
          [] b>0 -> 1.25 : (b'=b-1);
          [] a+b<N -> 1.5 : (a'=a+1);
        endmodule
        """;

    private const string Model = """
        ctmc const double r = pow(2, 0.5); const K = 2^1^3; formula free = K - x;
        module p x : [0..K]; [a] free>0 & 6/x>1 -> r : (x'=x+1); [] x>0 => x>1 => true -> log(3, 2) : (x'=0); endmodule
        module q = p [x=y] endmodule module s = q [y=z, a=b] endmodule
        system (p ||| q) |[a]| s {b<-a} / {b} endsystem
        label "l" = x=y; rewards "r" [a] true : r; x>0 : -min(1/x); endrewards
        """;

    private const string Properties = """
        const double t = 2; label "m" = z>0; "a": filter(max, P=? [ !(x<2 U[1,t] "l") ], "m"); A [ G E [ X "l" ] ];
        round(R{"r"}=? [ C<=t ]) / "a" > pow(S=? [ "m" ], 0.5); filter(print, T=? [ (F y=1) ]); P>=1 [ x=0 W "m" ]
        """;

    private static readonly string[] Splinters =
    [
        "", "", "\n", "\"", "-", "0", "1e999", "1e-400", "2147483647", "(", ")", "[", "]", "{", "}",
        "=", "?", ":", "&", "|", "!", "/0",
        "^", "=>", "true", "pow(", "log(", "F ", "X ", " U ", "P=? [",
        "E [", "filter(range,", "\"l\"", ",", ";", "<=", "é",
    ];

    private static readonly Gen<(double Place, int Length, string Splinter)[]> Damage =
        Gen.Select(Gen.Int[0, 999].Select(place => place / 1000.0), Gen.Int[0, 4], Gen.OneOfConst(Splinters))
            .Array[1, 2];

    [Theory]
    [InlineData("0")]
    [InlineData("1")]
    public void A_model_past_the_memory_limit_is_refused_before_much_is_taken(string k)
    {
        const long Limit = 8_000_000;
        int states = 0;
        var progress =
            new Watcher(stage => states += stage.StartsWith("Exploring", StringComparison.Ordinal) ? 1 << 14 : 0);
        ReadOptions options = Options(4470, k, new() { MaxMemory = Limit, Progress = progress });
        string message = Assert.Throws<LimitExceededException>(() => PrismModel.Parse(Plane).Build(options)).Message;
        Assert.Contains("SolverOptions.MaxMemory", message, StringComparison.Ordinal);

        // A state's three transitions take 15 bytes, and its key, its row and its marks 13 more.
        Assert.InRange(states, 0, Limit / 28);
    }

    [Fact]
    public void A_model_that_fits_is_built_and_its_states_are_in_order()
    {
        // The chain itself takes 29 bytes a state, or 2.3 MB.
        LabeledChain<WideDouble> plane =
            PrismModel.Parse(Plane).Build(Options(400, "0", new() { MaxMemory = 5_000_000 }));
        IEnumerable<string> expected =
            from a in Enumerable.Range(0, 401) from b in Enumerable.Range(0, 401 - a) select $"({a},{b})";
        Assert.Equal(expected, plane.Chain.States);
    }

    [Fact]
    public void Many_states_wider_than_a_word_are_in_order()
    {
        LabeledChain<WideDouble> wide = PrismModel.Parse("""
            ctmc module m u : int init 1; v : int; w : int init 4999;
            [] w>0 -> (w'=w-1); [] u>0 -> (u'=0); endmodule
            """).Build();
        Assert.Equal(
            from u in Enumerable.Range(0, 2) from w in Enumerable.Range(0, 5000) select $"({u},0,{w})",
            wide.Chain.States);
    }

    [Theory]
    [InlineData("Exploring")]
    [InlineData("Sorting")]
    [InlineData("Assembling")]
    public void Cancelling_stops_the_stage_at_hand(string stage)
    {
        using var source = new CancellationTokenSource();
        var progress = new Watcher(reported =>
        {
            Assert.False(source.IsCancellationRequested);
            if (reported.StartsWith(stage, StringComparison.Ordinal))
                source.Cancel();
        });
        ReadOptions options = Options(400, "0", new() { Progress = progress });
        Assert.ThrowsAny<OperationCanceledException>(() => PrismModel.Parse(Plane).Build(options, source.Token));
    }

    [Fact]
    public void A_damaged_model_is_built_or_refused() => Survive(Model, text =>
    {
        LabeledChain<WideDouble> chain = PrismModel.Parse(text).Build(new() { Solver = new() { MaxStates = 500 } });
        Assert.All(chain.Chain.Transitions(), move => Assert.True(move.Value.IsFinite && move.Value.Sign > 0));
        Assert.All(chain.RewardNames.Select((_, index) => chain.RewardRates(index)).ToArray(), Assert.NotEmpty);
    });

    [Fact]
    public void Damaged_properties_are_answered_or_refused()
    {
        LabeledChain<WideDouble> chain = PrismModel.Parse(Model).Build();
        Survive(Properties, text => Assert.All(chain.Check(text), result =>
            Assert.Single(new object[] { result.Holds, result.Number, result.Range }, part => part is not null)));
    }

    private static ReadOptions Options(int n, string k, SolverOptions solver) =>
        new() { Constants = new Dictionary<string, string> { ["N"] = $"{n}", ["k"] = k }, Solver = solver };

    private static void Survive(string sample, Action<string> use)
    {
        const int Trials = 600;
        use(sample);
        int refused = 0;
        Damage.Select(edits => Damaged(sample, edits)).ForAll(
            Trials,
            text =>
            {
                try
                {
                    use(text);
                }
                catch (MarkovException)
                {
                    refused++;
                }
            });
        Assert.InRange(refused, 1, Trials - 1);
    }

    private static string Damaged(string sample, (double Place, int Length, string Splinter)[] edits)
    {
        var text = new StringBuilder(sample);
        foreach ((double place, int length, string splinter) in edits)
        {
            int at = (int)(place * text.Length);
            text.Remove(at, Math.Min(length, text.Length - at)).Insert(at, splinter);
        }

        return text.ToString();
    }

    private sealed class Watcher(Action<string> onStage) : IProgress<SolverProgress>
    {
        public void Report(SolverProgress value) => onStage(value.Stage);
    }
}

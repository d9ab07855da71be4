using System.Text.Json;
using CsCheck;

namespace MarkovSolver.Tests;

/// <summary>Every number that the commands print, on chains that are stiff and rewards that cancel, against fractions.</summary>
public class PrintedNumberTests
{
    /// <summary>
    /// A value may lose three digits of a double before it is worked out again, and the counted bounds are not sharp.
    /// </summary>
    private const double Accurate = 1e-10;

    private static readonly Gen<Rational> Rate =
        Gen.Select(Gen.Int[1, 99], Gen.Int[-12, 6], (digits, exponent) => digits * Rational.Pow(10, exponent));

    private static readonly Gen<Case> Cases =
        from count in Gen.Int[2, 5]
        from rates in Rate.Array[count * count]
        from isPresent in Gen.Bool.Array[count * count]
        from rewards in Gen.Int[-9, 9].Array[count]
        from cancelled in Gen.Int[0, 40]
        from isDtmc in Gen.Bool
        select new Case(count, rates, isPresent, rewards, cancelled, isDtmc);

    public static TheoryData<string, double> Precisions => new() { { "", Accurate }, { "--digits 25", 1e-24 } };

    [Theory]
    [MemberData(nameof(Precisions))]
    public void Solve(string precision, double tolerance) => Cases.ForAll(40, drawn =>
    {
        Rational[] steady = drawn.Oracle.Stationary();
        Rational[] reward = drawn.RewardCancelling(steady);
        JsonElement json = drawn.Run($"solve - --reward {Pairs(reward)} --return-times --discount 1e-7 {precision}");
        Rational[] discounted = drawn.Oracle.Gather(-1, state => reward[state], Q("1e-7"));
        json.Holds(Oracle.Dot(steady, reward), tolerance, "measures", "reward");
        foreach (int state in drawn.Oracle.States)
        {
            Rational entries = steady[state] * (drawn.IsDtmc ? 1 : -drawn.Oracle.Q(state, state));
            json.Holds(steady[state], tolerance, "distribution", state, "probability");
            json.Holds(1 / entries, tolerance, "distribution", state, "meanReturnTime");
            json.Holds(discounted[state], tolerance, "distribution", state, "discountedReward");
        }
    });

    [Theory]
    [MemberData(nameof(Precisions))]
    public void Passage(string precision, double tolerance) => Cases.ForAll(40, drawn =>
    {
        Oracle oracle = drawn.Oracle;
        Rational[] start = drawn.Start;
        Rational[] spent = [.. oracle.States.Select(state => Oracle.Dot(start, oracle.Gather(0, at => at == state ? 1 : 0)))];
        Rational[] reward = drawn.RewardCancelling(spent);
        JsonElement json = drawn.Run($"passage - --target s0 --initial {Pairs(start)} --reward {Pairs(reward)} {precision}");
        Rational[] time = oracle.Gather(0, _ => 1);
        Rational[] earned = oracle.Gather(0, state => reward[state]);
        Rational[] variance = oracle.Variance(0);
        json.Holds(Oracle.Dot(start, time), tolerance, "initial", "meanTime");
        json.Holds(Oracle.Dot(start, earned), tolerance, "initial", "reward");
        foreach (int state in oracle.States)
        {
            Rational visits = state == 0 ? 1 : spent[state] * (drawn.IsDtmc ? 1 : -oracle.Q(state, state));
            json.Holds(1, tolerance, "states", state, "probability");
            json.Holds(time[state], tolerance, "states", state, "meanTime");
            json.Holds(time[state], tolerance, "states", state, "meanTimeIfReached");
            json.Holds(variance[state], tolerance, "states", state, "variance");
            json.Holds(earned[state], tolerance, "states", state, "reward");
            json.Holds(visits, tolerance, "states", state, "visits");
        }
    });

    [Fact]
    public void Quantiles_at_and_beside_a_tie() => Gen.Select(Cases, Gen.Int[1, 6], Gen.Int[-1, 1]).ForAll(60, drawn =>
    {
        (Case any, int steps, int side) = drawn;
        Case chain = any with { IsDtmc = true };
        Rational[] arrived = [.. chain.Oracle.Steps(chain.Start, target: 0).Take(20).Select(now => now[0])];
        Rational probability = arrived[steps] * (1 + (side * Q("1e-300")));
        if (probability.IsZero || probability >= 1)
            return;
        JsonElement json =
            chain.Run($"passage - --target s0 --initial {Pairs(chain.Start)} --quantile {probability} --time {steps}");
        json.Holds(Array.FindIndex(arrived, reached => reached >= probability), 0, "quantiles", 0, "time");
        json.Holds(arrived[steps], Accurate, "timeDistribution", 0, "reached");
        json.Holds(1 - arrived[steps], Accurate, "timeDistribution", 0, "notReached");
    });

    [Theory]
    [MemberData(nameof(Precisions))]
    public void Transient(string precision, double tolerance) => Gen.Select(Cases, Gen.Int[1, 9]).ForAll(30, drawn =>
    {
        (Case any, int steps) = drawn;
        Case chain = any with { IsDtmc = true };
        Rational[][] course = [.. chain.Oracle.Steps(chain.Start).Take(steps + 1)];
        Rational[] reward = chain.RewardCancelling(course[steps]);
        Rational[] cohort = [.. chain.Start.Select(share => 300 * share)];
        JsonElement json = chain.Run(
            $"transient - --time {steps} --initial {Pairs(cohort)} --reward {Pairs(reward)} --discount 25% {precision}");
        Rational accumulated = Oracle.Sum(course[..^1].Select((now, step) => Oracle.Dot(now, reward) * Rational.Pow(0.8, step)));
        json.Holds(Oracle.Dot(course[steps], reward), tolerance, "expectedReward");
        json.Holds(accumulated, tolerance, "accumulatedReward");
        json.Holds(300 * accumulated, tolerance, "cohortAccumulatedReward");
        foreach (int state in chain.Oracle.States)
        {
            json.Holds(course[steps][state], tolerance, "distribution", state, "probability");
            json.Holds(300 * course[steps][state], tolerance, "distribution", state, "count");
        }
    });

    [Theory]
    [MemberData(nameof(Precisions))]
    public void Sensitivity(string precision, double tolerance) => Cases.ForAll(40, drawn =>
    {
        Rational[] steady = drawn.Oracle.Stationary();
        Rational[] reward = drawn.RewardCancelling(steady);
        Rational mean = Oracle.Dot(steady, reward);
        JsonElement json = drawn.Run($"sensitivity - --reward {Pairs(reward)} {precision}");
        json.Holds(mean, tolerance, "value");
        Rational previous = Rational.PositiveInfinity;
        foreach ((int index, JsonElement row) in json.At("derivatives").EnumerateArray().Index())
        {
            int from = row.At("from").GetString()[1] - '0';
            int to = row.At("to").GetString()[1] - '0';
            Rational derivative = drawn.Oracle.Derivative(reward, from, to);
            Rational influence = derivative * drawn.Oracle[from, to];
            json.Holds(derivative, tolerance, "derivatives", index, "derivative");
            Assert.True(Rational.Abs(row.Number("derivative") - derivative) <= row.Number("absoluteErrorBound"));
            if (!mean.IsZero)
                json.Holds(influence / mean, 2 * tolerance, "derivatives", index, "elasticity");
            Assert.True(Rational.Abs(influence) * Q("0.999999") <= previous);
            previous = Rational.Abs(influence);
        }
    });

    [Fact]
    public void Tables_show_only_right_digits() => Cases.ForAll(40, drawn =>
    {
        Rational[] reward = drawn.RewardCancelling(drawn.Oracle.Stationary());
        string output = Tool.Run($"sensitivity - --reward {Pairs(reward)}", drawn.Csv).Out;
        string[][] rows = [.. output.Split('\n').Where(line => line.StartsWith('s') && char.IsDigit(line[1])).Select(Words)];
        Assert.True(rows.Length >= drawn.Count);
        foreach (string[] row in rows)
        {
            Rational derivative = drawn.Oracle.Derivative(reward, row[0][1] - '0', row[1][1] - '0');
            Printed.ShowsOnlyRightDigits(row[3], derivative);
            if (Rational.TryParse(row[3], out Rational shown))
                Assert.True(Rational.Abs(shown - derivative) <= Q(row[^1]), string.Join(' ', row));
        }
    });

    [Fact]
    public void The_bound_in_a_sweeps_table_covers_the_digits_that_were_dropped()
    {
        string output = Tool.Run("sweep mm1k --lambda 1:1:6 --mu 7 --measure meanInSystem --format table").Out;
        string[][] rows = [.. output.Split('\n').Select(Words).Where(row => row is [[>= '1' and <= '6'], ..])];
        Assert.Equal(6, rows.Length);
        foreach (string[] row in rows)
            Near(Q(row[0]) / (7 - Q(row[0])), Q(row[^3]), WideDouble.Parse(row[^1]));
    }

    private static string[] Words(string line) => line.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static string Pairs(IEnumerable<Rational> values) =>
        string.Join(',', values.Select((value, state) => $"s{state}={value}"));

    /// <summary>A ring with some more transitions.</summary>
    private sealed record Case(int Count, Rational[] Rates, bool[] IsPresent, int[] Rewards, int Cancelled, bool IsDtmc)
    {
        public Oracle Oracle
        {
            get
            {
                var entries = new Rational[Count, Count];
                for (int from = 0; from < Count; from++)
                {
                    Rational[] row = [.. Enumerable.Range(0, Count).Select(to => Weight(from, to))];
                    for (int to = 0; to < Count; to++)
                        entries[from, to] = IsDtmc ? row[to] / Oracle.Sum(row) : row[to];
                }

                return new(entries, IsDtmc);
            }
        }

        public Rational[] Start =>
            [.. Enumerable.Range(0, Count).Select(state => (state == 1 ? Q("0.3") : 0) + (state == Count - 1 ? Q("0.7") : 0))];

        /// <summary>The ring comes first, so that the states are met in their order.</summary>
        public string Csv => $"from,to,{(IsDtmc ? "probability" : "rate")}\n" + string.Concat(
            from oracle in new[] { Oracle }
            from offset in Enumerable.Range(1, Count)
            from state in oracle.States
            let next = (state + offset) % Count
            where !oracle[state, next].IsZero
            select $"s{state},s{next},{oracle[state, next]:D}\n");

        public JsonElement Run(string line) => Tool.Json(line, Csv);

        /// <summary>Rewards whose weighted sum cancels in so many digits, or altogether.</summary>
        public Rational[] RewardCancelling(Rational[] weights)
        {
            Rational mean = Oracle.Dot(weights, Rewards.Select(reward => (Rational)reward)) / Oracle.Sum(weights);
            Rational shift = Cancelled switch { 0 => 0, > 35 => mean, _ => Rational.Parse(mean.ToString(Cancelled)) };
            return [.. Rewards.Select(reward => reward - shift)];
        }

        public override string ToString() => $"{Csv}rewards {string.Join(' ', Rewards)}, cancelling in {Cancelled} digits";

        private Rational Weight(int from, int to) =>
            to == (from + 1) % Count || (IsPresent[(from * Count) + to] && (IsDtmc || from != to))
                ? Rates[(from * Count) + to]
                : 0;
    }
}

using System.Globalization;
using System.Text;
using CsCheck;
using static MarkovSolver.Tests.Files;

namespace MarkovSolver.Tests;

/// <summary>PRISM's .tra and .pexp files, and Storm's DRN.</summary>
public class ExplicitFileTests
{
    public const string Bundle = """
        # Transitions (CTMC)
        2 3
        0 1 6 card
        0 1 2 cash
        1 0 1

        # States
        (n,busy)
        0:(0,false)
        1:(3,true)

        # Labels
        0="init" 1="deadlock" 2="paid"
        0: 0
        1: 2

        # Reward structure "fee"
        # State rewards
        2 1
        1 -0.5

        # Reward structure "fee"
        # Transition rewards
        2 2
        0 1 5
        0 1 1

        # Reward structure
        # State rewards
        2 1
        0 7

        """;

    public const string Pump = """
        // A pump that runs dry
        @type: CTMC
        @value_type: double
        @parameters

        @reward_models
        cost starts
        @nr_states
        2
        @nr_choices
        2
        @model
        state 0 !3 [2, 0] init "in use"
        //[level=1 & !dry]
        	action 0 [0, 0]
        		1 : 3
        state 1 !11 [0.5, 0] dry
        //[level=0 & dry]
        	action fill [1/4, 1]
        		0 : 11

        """;

    private const string Twins = "# Transitions (CTMC)\n2 3\n0 1 6 card\n0 1 2 cash\n1 1 1\n";

    [Fact]
    public void A_reward_that_nearly_cancels_is_exact()
    {
        LabeledChain<WideDouble> file = WithRewards<WideDouble>("ctmc\n0 1 3.0001\n1 0 1\n", "0 -300\n", "0 1 100\n");
        Assert.Equal([0.01, 0], file.RewardRates(0));
        Close(Q("100/40001").ToWideDouble(), file.Check("R=? [ S ]")[0].Value.Value, 1e-14);
    }

    [Fact]
    public void A_reward_is_weighted_by_the_scaled_row() =>
        Assert.Equal(
            [0, 0], WithRewards<WideDouble>("2 3\n0 0 0.333\n0 1 0.666\n1 0 1\n", "2 1\n0 -2\n", "2 1\n0 1 3\n").RewardRates(0));

    [Fact]
    public void Rewards_are_the_sums_that_fractions_give()
    {
        Gen<long> any = Gen.Long[1, long.MaxValue - 1];
        Gen<string> number = Gen.Select(any, Gen.Int[0, 62], Gen.Int[-50, 50], Gen.Int[0, 3], (whole, shift, exponent, form) =>
        {
            string digits = ((whole >> shift) + 1).ToString(CultureInfo.InvariantCulture);
            return form switch
            {
                0 => digits,
                1 => "0.0" + digits,
                2 => digits + "/7",
                _ => FormattableString.Invariant($"{digits.Insert(1, ".")}0E{exponent}"),
            };
        });
        Gen.Select(Gen.Int[0, 2], Gen.Int[0, 2], number, number, Gen.Bool).Array[1, 12].ForAll(100, lines =>
        {
            (int From, int To, string Rate, string Reward)[] moves =
                [.. lines.Select(line => (line.Item1, line.Item2, line.Item3, (line.Item5 ? "-" : "") + line.Item4))];
            string rates = string.Concat(moves.Select(move => $"{move.From} {move.To} {move.Rate}\n"));
            string rewards = string.Concat(moves.Select(move => $"{move.From} {move.To} {move.Reward}\n"));
            string text = $"# Transitions (CTMC)\n3 {moves.Length}\n{rates}# Transition rewards\n3 {moves.Length}\n{rewards}";
            var expected = new Rational[3];
            foreach ((int from, _, string rate, string reward) in moves)
                expected[from] += Q(rate) * Q(reward);
            Assert.Equal(expected, Read(text).RewardRates(0));
        });
    }

    [Theory]
    [InlineData("2 2\n0 1 5\n0 1 1\n", 32)]
    [InlineData("2 2\n0 1 0\n0 1 1\n", 2)]
    [InlineData("2 2\n0 1 1 cash\n0 1 5 card\n", 32)]
    [InlineData("2 1\n0 1 1 cash\n", 2)]
    [InlineData("2 2\n0 5:1 1:1\n1\n", 32)]
    public void Parallel_lines_pair_in_order_or_by_action(string rewards, int rate) =>
        Assert.Equal([rate, 0], WithRewards<Rational>(Twins, null, rewards).RewardRates(0));

    [Theory]
    [InlineData("2 1\n0 1 5\n")]
    [InlineData("2 3\n0 1 5\n0 1 1\n0 1 1\n")]
    [InlineData("2 1\n0 1 5 cheque\n")]
    [InlineData("2 2\n1 1 5\n1 1 5\n")]
    public void Rewards_that_cannot_be_paired_are_refused_but_the_chain_is_not(string rewards)
    {
        LabeledChain<Rational> file = WithRewards<Rational>(Twins, null, rewards);
        Assert.Equal(8, file.Chain.Transitions().First().Value);
        ChainFormatException fault = Assert.Throws<ChainFormatException>(() => file.RewardRates(0));
        Assert.Contains("m.trew, line 2", fault.Message, StringComparison.Ordinal);
        Assert.Contains("cannot be paired", fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Transposing_turns_the_rewards_too() =>
        Assert.Equal(
            [0, 20], WithRewards<Rational>("ctmc\n0 1 2\n1 0 3\n", null, "0 1 10\n", new() { Transpose = true }).RewardRates(0));

    [Fact]
    public void A_state_with_no_line_is_an_absorbing_deadlock()
    {
        LabeledChain<Rational> file =
            Read("3 2\n0 1 0.35\n0 2 0.65\n# Labels\n0=\"init\" 1=\"deadlock\" 2=\"left\"\n0: 0\n1: 1 2\n");
        Assert.Equal(Q("0.35"), file.Check("P=? [ F \"left\" ]")[0].Value);
        Assert.Equal([1, 2], file.StatesWith("deadlock"));
        Assert.Contains("absorbing", Assert.Single(file.Notes), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("2 3\n0 0.5:0 0.5:1\n1 1:0\n")]
    [InlineData("# Transitions (CTMC)\n2 3\n0 1/2:1:go 5e-1:1:stop\n1 2:0 back\n")]
    public void The_form_of_rows_is_read(string text) => Assert.Equal("2/3 1/3", Read(text).Steady());

    [Fact]
    public void A_bundle_has_every_part()
    {
        LabeledChain<Rational> file = Read(Bundle);
        Assert.Equal("1/9 8/9", file.Steady());
        Assert.Equal(["(0,false)", "(3,true)"], file.Chain.States);
        Assert.Equal([0], file.InitialStates);
        Assert.Equal([1], file.Where("\"paid\" & n=3 & busy"));
        Assert.Equal(["fee", null], file.RewardNames);
        Assert.Equal([32, Q("-1/2")], file.RewardRates(0));
        Assert.Equal([7, 0], file.RewardRates(1));
    }

    [Fact]
    public void States_with_the_same_values_keep_their_numbers()
    {
        LabeledChain<Rational> file = Read("2 2\n0 1 1\n1 0 1\n# States\n(x)\n0:(4)\n1:(4)\n");
        Assert.Equal(["0", "1"], file.Chain.States);
        Assert.Equal([0, 1], file.Where("x=4"));
    }

    [Fact]
    public void Drn_has_labels_variables_and_rewards()
    {
        LabeledChain<Rational> file = Read(Pump);
        Assert.Equal(Q("3/14"), file.Check("S=? [ \"dry\" ]")[0].Value);
        Assert.Equal(["init", "in use", "dry"], file.LabelNames);
        Assert.Equal(["(1,false)", "(0,true)"], file.Chain.States);
        Assert.Equal(["cost", "starts"], file.RewardNames);
        Assert.Equal([2, Q("0.5") + Q("11/4")], file.RewardRates(0));
        Assert.Equal([0, 11], file.RewardRates(1));
    }

    [Theory]
    [InlineData("", "none none")]
    [InlineData(" a ", "none a")]
    [InlineData("a  ", "a none")]
    public void Drn_may_leave_a_reward_unnamed(string names, string read)
    {
        LabeledChain<Rational> file =
            Read($"@type: DTMC\n@reward_models\n{names}\n@nr_states\n1\n@model\nstate 0 [1, 2]\naction 0 [0, 3]\n0 : 1\n");
        Assert.Equal(read, string.Join(' ', file.RewardNames.Select(name => name ?? "none")));
        Assert.Equal([5], file.RewardRates(1));
    }

    [Theory]
    [InlineData("@type: CTMC", "@type: MDP", "decision process")]
    [InlineData("@type: CTMC", "@type: Markov Automaton", "decision process")]
    [InlineData("@parameters\n", "@parameters\np q", "parametric")]
    [InlineData("double", "double-interval", "intervals")]
    [InlineData("1 : 3", "1 : 3\naction 1\n0 : 1", "second action")]
    [InlineData("1 : 3", "1 : 1", "line 13: State 0 has the exit rate 3")]
    [InlineData("1 : 3", "2 : 3", "from 0 to 1")]
    [InlineData("state 1", "state 0", "Expected state 1")]
    [InlineData("@nr_states\n2", "@nr_states\n3", "cut off")]
    [InlineData("@nr_states\n2", "@nr_states\n100000", "too short")]
    [InlineData("[0.5, 0]", "[0.5]", "one reward for each name")]
    public void Faulty_drn_is_refused(string right, string wrong, string cause) =>
        IsRefused(Pump.Replace(right, wrong, StringComparison.Ordinal), cause);

    [Theory]
    [InlineData("{ \"jani-version\": 1, \"type\": \"ctmc\" }", "JANI")]
    [InlineData("{\n \"actions\": [],\n \"automata\": [", "JANI")]
    [InlineData("mdp\n0 0 0 1\n", "decision process")]
    [InlineData("# Transitions (POMDP)\n1 1 1 1\n", "decision process")]
    [InlineData("# Transitions\n1 1 1\n0 0 0 1\n", "decision process")]
    [InlineData("2 2\n0 1 1\n1 0 1\n# Transition rewards\n2 1\n0 0 1\n", "line 6: The chain has no transition from 0 to 0")]
    [InlineData("2 2\n0 1 1\n1 0 1\n# State rewards\n2 2\n0 1\n", "promises 2 rewards")]
    [InlineData("2 2\n0 1 1\n1 0 1\n# States\n(x)\n0:(1)\n1:(true)\n", "does not suit the variable 'x'")]
    [InlineData("2 2\n0 1 1\n# Labels\n0=\"init\"\n", "ends after 1 of the 2")]
    public void What_is_no_chain_is_refused_by_name(string text, string cause) => IsRefused(text, cause);

    [Fact]
    public void An_encoding_applies_to_the_files_beside()
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["m.lab"], [.. "0=\""u8, 0xE4, 0xE0, .. "\"\n0: 0\n"u8]);
        Assert.Equal(["да"], ChainFile.Read(scratch.Write("m.tra", Twins), new() { Encoding = "windows-1251" }).LabelNames);
    }

    [Fact]
    public void An_option_that_chooses_cells_is_not_ignored() => Assert.Contains(
        "ReadOptions.Range", Assert.Throws<ChainFormatException>(() => Read(Twins, new() { Range = "1:2" })).Message,
        StringComparison.Ordinal);

    [Fact]
    public void Labels_count_against_the_memory_limit()
    {
        string labels = string.Join(' ', Enumerable.Range(0, 2000).Select(label => $"{label}=\"l{label}\""));
        byte[] text = Encoding.UTF8.GetBytes($"# Transitions (CTMC)\n10000 1\n0 1 1\n# Labels\n{labels}\n");
        Assert.Throws<LimitExceededException>(() => Read(text, new() { Solver = new() { MaxMemory = 10_000_000 } }));
    }

    /// <summary>The files are gone by the time that the rewards are asked for.</summary>
    private static LabeledChain<T> WithRewards<T>(
        string transitions, string inStates, string onTransitions, ReadOptions options = null)
        where T : struct, IScalar<T>
    {
        using var scratch = new Scratch();
        if (inStates is not null)
            scratch.Write("m.srew", inStates);
        scratch.Write("m.trew", onTransitions);
        return ChainFile.Read<T>(scratch.Write("m.tra", transitions), options);
    }
}

namespace MarkovSolver.Tests;

/// <summary>What a library user derives from a distribution.</summary>
public class DistributionTests
{
    /// <summary>Two independent queues of up to 400 and 3 jobs, at loads of 1/10 and 1/2.</summary>
    private static readonly MarkovChain<(int A, int B), WideDouble> Pair = Ctmc.Explore((A: 0, B: 0), (state, to) =>
    {
        to.Add((state.A + 1, state.B), state.A < 400 ? 1 : 0);
        to.Add((state.A - 1, state.B), state.A > 0 ? 10 : 0);
        to.Add((state.A, state.B + 1), state.B < 3 ? 1 : 0);
        to.Add((state.A, state.B - 1), state.B > 0 ? 2 : 0);
    });

    [Fact]
    public void A_marginal_given_an_event_of_1e_minus_400_is_right()
    {
        StateDistribution<int, WideDouble> second = Pair.Stationary().Given(state => state.A == 400).Marginal(state => state.B);
        Assert.Equal([0, 1, 2, 3], second.States);
        Assert.True(second.RelativeErrorBound < 1e-9);
        AllNear([Q("8/15"), Q("4/15"), Q("2/15"), Q("1/15")], second.Probabilities, second.RelativeErrorBound);
    }

    [Fact]
    public void A_mean_that_cancels_is_won_back_through_a_marginal()
    {
        Bounded<WideDouble> mean = Pair.Stationary().Marginal(state => state.B).Mean(jobs => jobs - Q("0.7333333333333333"));
        Near(Q("11/15") - Q("0.7333333333333333"), mean.Value, mean.RelativeErrorBound);
        Assert.True(mean.RelativeErrorBound < 1e-6);
    }

    [Fact]
    public void An_exact_zero_is_proved() => Assert.Equal(
        default, Ctmc.FromTriplets(2, [(0, 1, 0.3), (1, 0, 0.7)]).Stationary().Mean(state => state == 0 ? 3 : -7));

    [Fact]
    public void Without_its_input_a_mean_keeps_an_honest_bound()
    {
        MarkovChain<int, WideDouble> chain = Ctmc.FromTriplets(2, [(0, 1, 0.3), (1, 0, 0.7)]);
        chain.Matrix.Origin = null;
        Bounded<WideDouble> mean = chain.Stationary().Mean([3, -7]);
        Assert.Null(mean.Compare(Rational.Zero));
        Assert.True(mean.AbsoluteErrorBound < 1e-13);
    }

    [Fact]
    public void A_callers_line_is_certified_as_its_decimals()
    {
        StateDistribution<int, WideDouble> line = BirthDeath.Finite(5000, _ => 0.3, _ => 0.7).Stationary();
        Rational top = Rational.Pow(Q("3/7"), 5000);
        Near(top * Q("4/7") / (1 - (top * Q("3/7"))), line[5000], line.RelativeErrorBound);
        Assert.True(line.RelativeErrorBound < 1e-14, $"{line.RelativeErrorBound}");
    }

    [Fact]
    public void A_variance_does_not_cancel()
    {
        Bounded<WideDouble> shifted = Pair.Stationary().Variance(state => Q("1e30") + state.B);
        Near(Q("194/225"), shifted.Value, WideDouble.Min(shifted.RelativeErrorBound, 1e-13));

        Rational rare = 1 / (1 + Q("1e200"));
        Bounded<WideDouble> tiny = Ctmc.FromTriplets(2, [(0, 1, 1e-200), (1, 0, 1)]).Stationary().Variance(state => state + 5);
        Near(rare * (1 - rare), tiny.Value, tiny.RelativeErrorBound);
        Assert.True(tiny.RelativeErrorBound < 1e-14);
    }

    [Fact]
    public void Nothing_is_conditional_on_the_impossible() =>
        Assert.Throws<InvalidChainException>(() => Pair.Stationary().Given(state => state.A < 0));

    [Fact]
    public void An_absolute_bound_grows_as_the_condition_gets_rare()
    {
        // The truth (0.0009, 0.0011, 0.998) is within 2e-4 of this.
        var solution =
            new Solution<WideDouble>([0.001, 0.001, 0.998], new(SolverMethod.Iterative, "", double.PositiveInfinity, 2e-4));
        var rough = new StateDistribution<int, WideDouble>(StateSpace.Numbered(3), solution);
        Assert.InRange(rough.Given(state => state < 2).AbsoluteErrorBound.ToDouble(), 0.1, 0.3);
        Assert.False(rough.Given(state => state < 2).RelativeErrorBound.IsFinite);
        Assert.Throws<AccuracyException>(() => rough.Given(state => state < 0));
    }

    [Fact]
    public void A_shared_label_is_never_taken_for_one_state()
    {
        MarkovChain<int, WideDouble> byJobs = Pair.Relabel(state => state.A + state.B);
        StateDistribution<int, WideDouble> steady = byJobs.Stationary();
        Assert.Contains("several states", Assert.Throws<ArgumentException>(() => steady[1]).Message, StringComparison.Ordinal);
        Assert.Throws<ArgumentException>(() => byJobs.Transient(1, time: 1));
        Near(Q("0.48"), steady[0], 1e-13);
        Near(Q("0.288"), steady.Marginal(jobs => jobs)[1], 1e-13);
    }

    [Fact]
    public void The_embedded_chain_weighs_each_state_by_its_jumps()
    {
        MarkovChain<int, Rational> jumps = new MM1K(1, 3, 2).Chain<Rational>().Indexed().Embedded();
        Assert.Equal(ChainKind.Dtmc, jumps.Kind);
        Assert.Equal([Q("3/8"), Q("1/2"), Q("1/8")], jumps.Stationary().Probabilities);
    }

    [Fact]
    public void A_signed_mean_over_an_infinite_chain_is_bounded()
    {
        InfiniteDistribution<long, WideDouble> steady = BirthDeath.Infinite(3, _ => 0.9, _ => 1).Stationary();
        Bounded<WideDouble> mean = steady.Mean(jobs => (jobs * jobs) - Q("170.999999999999"), degree: 2);
        Near(Q("1e-12"), mean.Value, mean.RelativeErrorBound);
        Assert.True(mean.RelativeErrorBound < 1e-12);
    }

    [Fact]
    public void A_callers_doubles_tie_as_the_decimals_that_they_print_as()
    {
        static MarkovChain<int, WideDouble> Chain() =>
            Dtmc.FromTriplets(4, [(0, 2, 0.1), (0, 1, 0.7), (0, 3, 0.2), (1, 2, 1), (2, 2, 1), (3, 3, 1)]);

        using Passage<int, WideDouble> passage = Chain().Passage(state => state == 2);
        Assert.Equal(new Estimate<WideDouble>(2, 0), passage.TimeDistribution(0).Quantile(0.8));

        MarkovChain<int, WideDouble> chain = Chain();
        chain.Matrix.Origin = null;
        using Passage<int, WideDouble> blind = chain.Passage(state => state == 2);
        Assert.False(blind.TimeDistribution(0).Quantile(0.8).RelativeErrorBound.IsFinite);
        Assert.True(blind.TimeDistribution(0).Quantile(0.1).RelativeErrorBound >= 1);
    }
}

using MathNet.Numerics.LinearAlgebra;

namespace MarkovSolver.Tests;

public class LevelChainTests
{
    [Theory]
    [InlineData("0.9")]
    [InlineData("1e-30")]
    [InlineData("0.999999999")]
    [InlineData("0.99999999999999999999")]
    public void Erlang_service_has_the_mean_of_Pollaczek_and_Khinchine(string load)
    {
        const int Stages = 30;
        Rational rho = Q(load);
        var queue = LevelChain.Explore(0, 2, (jobs, stage, to) =>
        {
            to.Add(jobs + 1, stage, rho);
            if (jobs > 0)
                to.Add(stage == Stages - 1 ? jobs - 1 : jobs, (stage + 1) % Stages, Stages);
        });

        LevelDistribution<WideDouble> steady = queue.Stationary();

        Holds(rho + (rho * rho * (Stages + 1) / Stages / (2 * (1 - rho))), steady.MeanLevel);
        Holds(1 - rho, steady.LevelProbability(0));
        Holds(rho, steady.TailProbability(1));
        Holds(1, queue.FirstPassageMatrix()[7, 0]);
        Holds(0, queue.FirstPassageMatrix()[7, 1]);
    }

    [Fact]
    public void A_boundary_of_many_levels_gives_Erlangs_delay_formula()
    {
        const int Servers = 200, Load = 150;
        var queue = LevelChain.Explore("busy", Servers, (jobs, phase, to) =>
        {
            to.Add(jobs + 1, phase, Load);
            to.Add(jobs - 1, phase, Math.Min(jobs, Servers));
        });
        Rational loss = Enumerable.Range(1, Servers).Aggregate(Rational.One, (b, n) => Load * b / (n + (Load * b)));
        Rational rho = new(Load, Servers);
        Rational delay = loss / (1 - (rho * (1 - loss)));

        LevelDistribution<WideDouble> steady = queue.Stationary();

        Holds(delay, steady.TailProbability(Servers));
        Holds(delay, steady.PhaseProbabilities[0]);
        Holds(delay * Rational.Pow(rho, 3000), steady.TailProbability(Servers + 3000));
        Holds(Load + (delay * rho / (1 - rho)), steady.MeanLevel);
        Holds(rho, queue.RateMatrix()[0, 0]);
    }

    [Fact]
    public void Jumps_both_ways_agree_with_a_long_finite_chain()
    {
        static void Moves(int level, int phase, Action<int, int, Rational> add)
        {
            add(level == 0 ? 9 : level + 2, 1 - phase, 1);
            add(level + 3, phase, phase * Q("0.25"));
            add(Math.Max(level - 4, 0), phase, 5 + phase);
            add(Math.Max(level - 1, 0), 0, 1);
        }

        var chain = LevelChain.Explore(0, 4, (level, phase, to) => Moves(level, phase, to.Add));
        var finite = Ctmc.Explore((Level: 0, Phase: 0), (state, to) =>
            Moves(state.Level, state.Phase, (level, phase, rate) => to.Add((Math.Min(level, 400), phase), rate.ToDouble())));
        var truncated = finite.Stationary();
        LevelDistribution<WideDouble> steady = chain.Stationary();

        for (int level = 0; level < 30; level++)
        {
            foreach ((int index, int phase) in chain.Phases(level).Index())
                Close(truncated.Probability(state => state == (level, phase)), steady.Probabilities(level)[index].Value, 1e-14);
            Close(truncated.Probability(state => state.Level >= level), steady.TailProbability(level).Value, 1e-14);
        }

        Assert.Throws<InvalidChainException>(() => chain.RateMatrix());
        Assert.Throws<InvalidChainException>(() => chain.FirstPassageMatrix());
    }

    [Fact]
    public void Levels_that_are_never_reached_have_no_probability()
    {
        var pairs = LevelChain.Explore(0, 2, (level, phase, to) =>
        {
            to.Add(level + 2, phase, 1);
            to.Add(level - 2, phase, level > 0 ? 3 : 0);
        });
        Holds(0, pairs.Stationary().LevelProbability(7));
        Holds(Q("2/243"), pairs.Stationary().LevelProbability(8));
    }

    [Fact]
    public void Arrivals_in_pairs_are_of_MG1_type()
    {
        // With batches of two, the mean is 3ρ / 2(1 − ρ).
        var queue = LevelChain.MG1Type([Rate(-0.4), Rate(0), Rate(0.4)], Rate(1), [Rate(1), Rate(-1.4), Rate(0), Rate(0.4)]);
        Holds(6, queue.Stationary().MeanLevel);
        Holds(Q("0.2"), queue.Stationary().LevelProbability(0));
        Holds(1, queue.FirstPassageMatrix()[0, 0]);
    }

    [Fact]
    public void Services_in_pairs_are_of_GIM1_type()
    {
        // The root of 3 − 7r + 4r³ in (0, 1) is 1/2.
        var queue = LevelChain.GIM1Type([Rate(0), Rate(4), Rate(4)], Rate(3), [Rate(3), Rate(0), Rate(0), Rate(4)]);
        Holds(Q("0.5"), queue.RateMatrix()[0, 0]);
        Holds(Rational.Pow(2, -2001), queue.Stationary().LevelProbability(2000));
        Near(1, queue.Stationary<BigFloat<Bits256>>().MeanLevel.Value, 1e-70);
    }

    [Fact]
    public void A_rule_that_is_not_valid_is_refused_with_its_fault()
    {
        static void Refuses<TFault>(string part, Action<int, int, LevelSuccessors<int>> rule) where TFault : Exception =>
            Assert.Contains(part, Assert.Throws<TFault>(() => LevelChain.Explore(0, 1, rule).Stationary()).Message);

        Refuses<InvalidChainException>("other moves at level 2", (level, _, to) => to.Add(level + 1, 0, level + 1));
        Refuses<InvalidChainException>("level -1", (level, _, to) => to.Add(level - 1, 0, 1));
        Refuses<InvalidChainException>("negative", (level, _, to) => to.Add(level + 1, 0, -1));
        Refuses<InvalidChainException>("finite", (_, phase, to) => to.Add(0, 1 - phase, 1));
        Refuses<InvalidChainException>("Lower the load", (level, _, to) => to.Add(level + 1, 0, 1));
        Refuses<LimitExceededException>("20,000", (level, phase, to) => to.Add(level + 1, phase + 1, 1));
        Refuses<LimitExceededException>("20,000", (level, _, to) => to.Add(level + 1_000_000, 0, 1));
    }

    private static Matrix<double> Rate(double rate) => Matrix<double>.Build.Dense(1, 1, rate);

    private static void Holds(Rational exact, Estimate<WideDouble> found)
    {
        Assert.InRange(found.RelativeErrorBound.ToDouble(), 0, 1e-13);
        Near(exact, found.Value, found.RelativeErrorBound);
    }
}

using MathNet.Numerics.LinearAlgebra;

namespace MarkovSolver.Tests;

public class QuasiBirthDeathTests
{
    [Theory]
    [InlineData(0.5)]
    [InlineData(2.6664)]
    public void M_PH_1_satisfies_Pollaczek_Khinchine(double lambda)
    {
        // A stage of rate 8, then with probability 1/2 one of rate 2.
        var queue = new QuasiBirthDeath(
            M([0]), M([lambda, 0]), M([4], [2]), M([lambda, 0], [0, lambda]), M([-8, 4], [0, -2]), M([4, 0], [2, 0]));
        ServiceTime service = ServiceTime.Parse("ph:1,0;-8,4;0,-2");
        LevelDistribution<WideDouble> steady = queue.Stationary();
        Near(
            NPolicyFormulas.PollaczekKhinchine(lambda, service),
            steady.MeanLevel.Value,
            WideDouble.Min(steady.MeanLevel.RelativeErrorBound, 1e-15));
        Near(lambda * service.Mean, steady.TailProbability(1).Value, 1e-15);
        Close(
            new NPolicy(lambda, service, 1).Solve().ProbabilityAt(700).Value,
            steady.LevelProbability(700).Value,
            1e-11);
        Near(
            NPolicyFormulas.PollaczekKhinchine(lambda, service),
            queue.Stationary<BigFloat<Bits256>>().MeanLevel.Value,
            1e-60);
    }

    [Fact]
    public void A_modulated_queue_matches_a_long_truncation()
    {
        double[] arrivals = [3, 0.2];
        double[] switches = [0.5, 0.1];
        Matrix<double> up = M([3, 0], [0, 0.2]), local = M([0, 0.5], [0.1, 0]), down = M([1, 0], [0, 1]);
        LevelDistribution<WideDouble> steady = new QuasiBirthDeath(local, up, down, up, local, down).Stationary();
        var truncated = Ctmc.Explore((Jobs: 0, Phase: 0), (state, to) =>
        {
            to.Add((state.Jobs + 1, state.Phase), state.Jobs < 3000 ? arrivals[state.Phase] : 0);
            to.Add((state.Jobs - 1, state.Phase), state.Jobs > 0 ? 1 : 0);
            to.Add((state.Jobs, 1 - state.Phase), switches[state.Phase]);
        }).Stationary();
        Assert.All([0, 1, 1500], level => Close(truncated[(level, 1)], steady.Probabilities(level)[1].Value, 1e-12));
        Close(truncated.Expect(state => state.Jobs), steady.MeanLevel.Value, 1e-13);
        Near(Q("1/6"), (steady.PhaseProbabilities[0] + steady.Probabilities(0)[0]).Value, 1e-15);
    }

    [Fact]
    public void The_stability_test_is_exact()
    {
        static QuasiBirthDeath Queue(double mu) => new(
            M([0, 1], [1, 0]), M([0.1, 0], [0, 0.2]), M([mu, 0], [0, mu]),
            M([0.1, 0], [0, 0.2]), M([0, 1], [1, 0]), M([mu, 0], [0, mu]));
        Assert.True(Queue(0.150000001).IsStable());
        Assert.False(Queue(0.15).IsStable());
        Assert.Throws<InvalidChainException>(() => Queue(0.15).Stationary());
        Assert.Throws<InvalidChainException>(
            () => new QuasiBirthDeath(M([0]), M([1]), M([1]), M([1, 1]), M([0]), M([2])));
    }

    private static Matrix<double> M(params double[][] rows) => Matrix<double>.Build.DenseOfRowArrays(rows);
}

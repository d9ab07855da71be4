using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace MarkovSolver.Tests;

public class ServiceTimeTests
{
    [Theory]
    [InlineData("erlang:2,0.5", "ph:1,0;-4,4;0,-4")]
    [InlineData("hyperexp:0.25,1,0.75,0.25", "ph:1/4,3/4;-1,0;0,-4")]
    [InlineData("exp:0.5", "gamma:1,0.5")]
    [InlineData("det:0.5", "uniform:0.49999999999999,0.50000000000001")]
    [InlineData("det:0.5", "lognormal:0.5,1e-12")]
    public void One_law_in_two_forms_gives_one_distribution(string first, string second)
    {
        static WideDouble At(string service, int jobs) =>
            new NPolicy(1.5, ServiceTime.Parse(service), 3).Solve().ProbabilityAt(jobs).Value;
        Assert.All([0, 2, 9, 120], jobs => Close(At(first, jobs), At(second, jobs), 1e-11));
    }

    [Theory]
    [InlineData("uniform:0,1")]
    [InlineData("lognormal:0.5,2")]
    [InlineData("gamma:0.05,0.5")]
    public void Doubles_are_within_their_bound_of_more_digits(string service)
    {
        var model = new NPolicy(1.998, ServiceTime.Parse(service), 2);
        Estimate<WideDouble> rounded = model.Solve().ProbabilityAt(60);
        Near(
            model.Solve<Quad>().ProbabilityAt(60).Value.ToRational(),
            rounded.Value,
            WideDouble.Min(rounded.RelativeErrorBound, 1e-12));
    }

    [Fact]
    public void A_heavy_tail_matches_independent_quadrature()
    {
        CountTable<WideDouble> table = ServiceTime.Lognormal(0.5, 2).Arrivals(1).Table<WideDouble>(301, new Work());
        double sigma = Math.Sqrt(Math.Log(17));
        Assert.All([0, 5, 300], k => Close(
            Integrate.OnClosedInterval(
                z => Normal.PDF(0, 1, z) * Poisson.PMF(0.5 * Math.Exp((sigma * z) - (sigma * sigma / 2)), k),
                k < 100 ? -10 : 4,
                k < 100 ? 5 : 5.3,
                1e-22),
            table.Probabilities[k],
            1e-9));
    }

    [Fact]
    public void The_whole_distribution_has_the_mean_of_the_cut_sums()
    {
        ModelSolution<WideDouble> solution = new NPolicy(0.999, ServiceTime.Observed([0, 1, 1, 2]), 4).Solve();
        WideDouble[] terms =
            [.. Enumerable.Range(0, 40_000).Reverse().Select(jobs => jobs * solution.ProbabilityAt(jobs).Value)];
        Close(solution["meanInSystem"], Summation<WideDouble>.Of(terms), 1e-10);
    }

    [Theory]
    [InlineData("exp")]
    [InlineData("exp:-1")]
    [InlineData("erlang:2.5,1")]
    [InlineData("hyperexp:0.5,1,0.4,2")]
    [InlineData("uniform:2,1")]
    [InlineData("ph:1,0;-1,1;1,-1")]
    [InlineData("ph:1;1")]
    [InlineData("weibull:1,2")]
    public void A_faulty_law_is_refused(string text) =>
        Assert.Throws<ModelParameterException>(() => ServiceTime.Parse(text));
}

namespace MarkovSolver.Tests;

public class ExactTests
{
    [Fact]
    public void Lifting_gives_the_product_form_exactly()
    {
        Rational[] stations = [1, 1.25, 1.5];
        (Rates rates, _, int[][] states) = TestChains.Cyclic(25, stations);
        Rational Weight(int[] state) => state
            .Zip(stations, (count, rate) => Rational.Pow(rate, -count))
            .Aggregate((product, factor) => product * factor);
        Rational[] weights = [.. states.Select(Weight)];
        Rational total = Summation<Rational>.Of(weights);
        var steady = rates.Ctmc<Rational>().Stationary();
        Assert.Equal(SolverMethod.PAdic, steady.Method);
        Assert.Equal(weights.Select(weight => weight / total), steady.Probabilities);
        Assert.True(steady.RelativeErrorBound.IsZero);
    }

    [Fact]
    public void Lifting_agrees_with_elimination_on_fractions() =>
        TestChains.Random(Shape.Sparse, 25, 8).ForAll(20, rates =>
    {
        var chain = rates.Ctmc<Rational>();
        var lifted = new SolverOptions { Method = SolverMethod.PAdic };
        var plain = new SolverOptions { Method = SolverMethod.Dense };
        Assert.Equal(chain.Stationary(plain).Probabilities, chain.Stationary(lifted).Probabilities);
        using Passage<int, Rational> first = chain.Passage(state => state == 0, options: plain);
        using Passage<int, Rational> second = chain.Passage(state => state == 0, options: lifted);
        Assert.Equal(first.Variance().Values, second.Variance().Values);
        Assert.Equal(first.Visits(1).Values, second.Visits(1).Values);
    });

    [Fact]
    public void A_pivot_that_the_prime_divides_is_survived()
    {
        Rational prime = (long)Residue.Prime;
        var steady = new Rates(3, [new(0, 1, prime), new(1, 2, prime), new(2, 0, prime)]).Ctmc<Rational>()
            .Stationary(new() { Method = SolverMethod.PAdic });
        Assert.Equal([Q("1/3"), Q("1/3"), Q("1/3")], steady.Probabilities);
    }

    [Fact]
    public void Huge_fractions_are_announced_or_refused()
    {
        Assert.Throws<LimitExceededException>(() => new MM1K(0.9, 1, 10_000_000).Solve<Rational>());
        using var source = new CancellationTokenSource();
        Assert.ThrowsAny<OperationCanceledException>(
            () => new MM1K(0.9, 1, 10_000).Solve<Rational>(new() { OnNote = _ => source.Cancel() }, source.Token));
    }
}

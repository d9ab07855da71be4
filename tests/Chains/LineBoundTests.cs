using CsCheck;

namespace MarkovSolver.Tests;

/// <summary>
/// The bounds of the methods that balance cuts, against fractions. A term that is too slack for any input to need it alone
/// is pinned to its formula.
/// </summary>
public class LineBoundTests
{
    /// <summary>Laws with a step down, and up to 70 other outcomes whose probabilities fall slowly or fast.</summary>
    private static readonly Gen<CountDistribution> Laws =
        Gen.Select(Gen.Int[1, 9].Array[2, 70], Gen.Int[1, 8], (weights, decay) =>
    {
        Rational[] terms = [.. weights.Select((weight, k) => weight * Rational.Pow(decay, -k))];
        Rational total = Summation<Rational>.Of(terms);
        return CountDistribution.Finite(terms.Select(term => term / total));
    });

    [Theory]
    [InlineData(Shape.Line, SolverMethod.BirthDeath)]
    [InlineData(Shape.SkipFree, SolverMethod.SkipFree)]
    public void Written_rows_are_within_their_bound(Shape shape, SolverMethod method) =>
        TestChains.Random(shape, 20, 4).ForAll(15, rates =>
    {
        IReadOnlyList<Rational> exact = rates.Ctmc<Rational>().Stationary().Probabilities;
        var work = new Work(new() { Method = method });
        Holds(exact, StationarySolver.Solve(Perturbed.Of(rates), work));
        Holds(exact, StationarySolver.Solve(Perturbed.Matrix<Coarse<Up16>>(rates, 1), work));
        Holds(exact, StationarySolver.Solve(Perturbed.Matrix<Coarse<Inflated24>>(rates, 1), work));
    });

    [Theory]
    [InlineData(SolverMethod.BirthDeath)]
    [InlineData(SolverMethod.SkipFree)]
    public void Roundings_pile_up_along_a_line_of_exact_rates(SolverMethod method)
    {
        Rates rates = Perturbed.Line(200, 3, 7);
        Solution<Coarse<Inflated24>> found = StationarySolver.Solve(
            Perturbed.Matrix<Coarse<Inflated24>>(rates, 0), new Work(new() { Method = method }));
        Holds(rates.Ctmc<Rational>().Stationary().Probabilities, found);
    }

    [Fact]
    public void The_counts_of_a_line_are_as_derived()
    {
        const int Links = 1000;
        Rates rates = Perturbed.Line(Links + 1, 3, 7);
        const double Inherited = 2 * (Links + 1) * 5;
        double compensated = 1 + (500 * Math.ScaleB(Links, -53));
        Assert.Equal(
            Normalized<WideDouble>(compensated) + Inherited, Count<WideDouble>(SolverMethod.BirthDeath), 1e-11);
        Assert.Equal(Normalized<Quad>(2 * Links) + Inherited, Count<Quad>(SolverMethod.BirthDeath));

        // The cuts crossed, the entries, and two for each state.
        Assert.Equal(
            Normalized<Quad>(Links + (2 * Links) + (2 * (Links + 1))) + Inherited, Count<Quad>(SolverMethod.SkipFree));

        double Count<T>(SolverMethod method) where T : struct, IScalar<T> =>
            StationarySolver.Solve(
                Perturbed.Matrix<T>(rates, 5), new Work(new() { Method = method })).Provenance.Roundings;

        static double Normalized<T>(double roundings) where T : struct, IScalar<T> => Solution<T>
            .Normalized(
                [.. Enumerable.Repeat(T.One, Links + 1)],
                Provenance.Given.Plus(roundings),
                new Work()).Provenance.Roundings;
    }

    [Fact]
    public void Implicit_rows_are_within_their_bound() => Gen.Select(Laws, Laws, Gen.Int[1, 90]).ForAll(10, drawn =>
    {
        SkipFreeMatrix<T> Rows<T>()
            where T : struct, IScalar<T> => new(drawn.Item3 + 1, drawn.Item1, drawn.Item2, isMirrored: false);

        // Written out and reduced, with no window and in far more bits.
        Solution<Quad> precise = StationarySolver.Solve(Rows<Quad>(), new Work(new() { Method = SolverMethod.Banded }));
        Rational[] truth = [.. precise.Values.Select(value => value.ToRational())];
        Holds(truth, SkipFreeSolver.TrySolve(Rows<WideDouble>(), new Work()));
        Holds(truth, SkipFreeSolver.TrySolve(Rows<Coarse<Inflated24>>(), new Work()));
        Holds(truth, SkipFreeSolver.TrySolve(Rows<Coarse<Down24>>(), new Work()));
    });

    [Fact]
    public void The_count_of_the_cut_recursion_is_as_derived()
    {
        // Two terms a state; the step, the tails and the flow from state 0 have one rounding each.
        CountDistribution law = CountDistribution.Finite(0.4, 0.3, 0.2, 0.1);
        Assert.Equal(
            1 + (9 * (1 + 1 + 2 + 12)), SkipFreeSolver.Weights<WideDouble>(10, law, law, new Work()).Value.Roundings);
    }

    [Fact]
    public void Written_out_and_infinite_chains_carry_their_counts()
    {
        CountDistribution law = CountDistribution.Finite(Q("5/7"), 0, Q("2/7"));
        Assert.Equal(
            1, new SkipFreeMatrix<WideDouble>(5, law, law, isMirrored: false).ToSparse(new Work()).EntryRoundings);
        Estimate<Coarse<Inflated24>> far =
            new InfiniteSkipFree<Coarse<Inflated24>>(law, law).ProbabilityAt(100, new Work());
        Near(Q("3/7") * Q("2/5") * Q("7/5") * Rational.Pow(0.4, 98), far.Value, far.RelativeErrorBound);
    }

    [Theory]
    [InlineData(0.999, 0.9)]
    [InlineData(0.5, 1.96)]
    [InlineData(0.5, 0.001)]
    public void Dropped_terms_are_below_one_rounding_together(double decay, double growth)
    {
        var tails = new WideDouble[8000];
        tails[0] = 1;
        for (int k = 1; k < tails.Length; k++)
            tails[k] = tails[k - 1] * decay;
        var window = new CutWindow<WideDouble>(tails);
        window.Observe(growth, 1, CutWindow<WideDouble>.FirstCut);
        WideDouble dropped = 0;
        WideDouble grown = 1;
        for (int k = 1; k + 1 < tails.Length; k++, grown *= window.Growth)
            dropped += k > window.Length ? grown * tails[k + 1] : 0;
        Assert.True(window.Growth >= growth && !dropped.IsZero);
        Assert.True(dropped <= WideDouble.UnitRoundoff * tails[2]);
    }

    [Fact]
    public void The_window_is_as_derived()
    {
        // Term k is about 2^−k. It must be below 2^−2 by 53 bits, 7 for the 128 terms, and 3 to spare.
        var window = new CutWindow<WideDouble>([.. Enumerable.Range(0, 128).Select(k => WideDouble.ScaleB(1, -k))]);
        window.Observe(1, 1, CutWindow<WideDouble>.FirstCut);
        Assert.Equal(2 + 53 + 7 + 3 - 1, window.Length);
    }

    private static void Holds<T>(IEnumerable<Rational> exact, Solution<T> found) where T : struct, IScalar<T>
    {
        Assert.True(found.Provenance.RelativeBound<T>() < 0.1);
        AllNear(exact, found.Values, found.Provenance.RelativeBound<T>());
    }
}

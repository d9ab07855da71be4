using CsCheck;

namespace MarkovSolver.Tests;

/// <summary>
/// The bounds on sums, elementary functions and the laws of counts. They are held against exact values in scalars whose every
/// rounding goes the same way. A term that is too slack for any input to need it alone is pinned to its formula.
/// </summary>
public class CountBoundTests
{
    private static readonly Gen<Rational> Means =
        Gen.Select(Gen.Int[1, 300], Gen.Int[7, 50], (top, bottom) => new Rational(top, bottom));

    [Fact]
    public void A_term_of_a_sum_meets_no_more_roundings_than_are_counted() => Gen.Int[1, 3000].ForAll(200, count =>
    {
        // The other terms are too small to matter, but make each addition round.
        var terms = new Coarse<Inflated24>[count];
        Array.Fill(terms, Coarse<Inflated24>.FromRational(Q("1e-14")));
        terms[0] = 1;
        var stream = default(Summation<Coarse<Inflated24>>);
        Array.ForEach(terms, term => stream.Add(term));
        WideDouble bound = Roundoff.ToBound<Coarse<Inflated24>>(Summation<WideDouble>.Roundings(count));
        Near(1, stream.Total, bound);
        Near(1, Summation<Coarse<Inflated24>>.Of(terms), bound);
    });

    [Theory]
    [InlineData(1, 0)]
    [InlineData(8, 7)]
    [InlineData(9, 9)]
    [InlineData(8192, 19)]
    public void The_count_of_a_sum_is_as_derived(int terms, int roundings) =>
        Assert.Equal(roundings, Summation<WideDouble>.Roundings(terms));

    [Theory]
    [InlineData(0)]
    [InlineData(29)]
    [InlineData(31)]
    [InlineData(56)]
    public void A_bound_covers_the_worst_factor_of_its_count(int doublings)
    {
        BigFloat<Bits256> factor = 1 / BigFloat<Bits256>.FromRational(1 - Rational.Pow(2, -53));
        for (int k = 0; k < doublings; k++)
            factor *= factor;
        Rational worst = factor.ToRational() - 1;
        Rational bound = Roundoff.ToBound<WideDouble>(Math.ScaleB(1, doublings)).ToRational();
        Assert.InRange(bound, worst, worst * Q("1.0001"), Comparer<Rational>.Default);
    }

    [Fact]
    public void A_count_covers_a_relative_error_downwards()
    {
        double roundings = Roundoff.FromBound<WideDouble>(0.5);
        Assert.True(Math.Exp(-Math.ScaleB(roundings, -53)) <= 0.5);
        Assert.False(double.IsFinite(Roundoff.FromBound<WideDouble>(1)));
    }

    [Fact]
    public void Powers_are_within_their_roundings() => Gen.Select(Means, Gen.Int[-3000, 3000]).ForAll(60, drawn =>
    {
        static void Check<T>(Rational x, int n) where T : struct, IScalar<T> =>
            Near(Rational.Pow(x, n), Elementary.Pow<T>(x, n), Roundoff.ToBound<T>(Elementary.Roundings));
        Check<Coarse<Up16>>(drawn.Item1, drawn.Item2);
        Check<WideDouble>(drawn.Item1, drawn.Item2);
        Check<BigFloat<Bits4096>>(drawn.Item1, drawn.Item2);
    });

    [Fact]
    public void The_exponential_agrees_with_its_series_in_thousands_of_bits()
    {
        Rational sum = 1;
        for (int k = 900; k > 0; k--)
            sum = 1 + (sum * 10 / k);
        Near(sum, Elementary.Exp<BigFloat<Bits4096>>(10), Roundoff.ToBound<BigFloat<Bits4096>>(Elementary.Roundings));
    }

    [Fact]
    public void Fractions_have_the_bits_that_were_asked_for() => Gen.Select(Means, Gen.Int[8, 600]).ForAll(60, drawn =>
    {
        (Rational x, int bits) = drawn;
        Near(Elementary.ExpFraction(-x, 1000), Elementary.ExpFraction(-x, bits), Math.ScaleB(1, -bits));
        Near(x, Elementary.LogFraction(Elementary.ExpFraction(x, 1000), bits), Math.ScaleB(1, -bits));
    });

    [Fact]
    public void A_logarithm_near_one_keeps_its_digits()
    {
        Rational x = Rational.Pow(3, -100);
        Near(x - (x * x / 2), Elementary.LogFraction(1 + x, 100), Math.ScaleB(1, -100));
    }

    [Fact]
    public void Poisson_terms_and_tails_are_within_their_counts() =>
        Gen.Select(Means, Gen.Int[0, 3]).ForAll(12, drawn =>
    {
        const int Count = 70;
        CountDistribution law = CountDistribution.Poisson(drawn.Item1).Shift(drawn.Item2);
        List<Quad> terms = [.. new Quad[drawn.Item2], Elementary.Exp<Quad>(-drawn.Item1)];
        for (int k = 1; k < 300; k++)
            terms.Add(terms[^1] * Quad.FromRational(drawn.Item1 / k));
        Rational[] probabilities = [.. terms.Take(Count).Select(term => term.ToRational())];
        Rational[] tails =
            [.. Enumerable.Range(0, Count).Select(k => Summation<Quad>.Of([.. terms.Skip(k)]).ToRational())];
        IsWithinCounts<Coarse<Inflated24>>(law, probabilities, tails);
        IsWithinCounts<Coarse<Deflated24>>(law, probabilities, tails);
        IsWithinCounts<Coarse<Up16>>(law, probabilities, tails);
        IsWithinCounts<WideDouble>(law, probabilities, tails);
    });

    [Fact]
    public void A_finite_law_is_rounded_once() =>
        IsWithinCounts<Coarse<Up16>>(
            CountDistribution.Finite(Q("1/3"), Q("2/3")), [Q("1/3"), Q("2/3"), 0], [1, Q("2/3"), 0]);

    [Theory]
    [InlineData("4", 3)]
    [InlineData("4.00000000000000000001", 6)]
    public void The_Poisson_counts_are_as_derived(string mean, int perTerm)
    {
        var law = new PoissonTerms<WideDouble>(Q(mean));
        Assert.Equal(2 + (perTerm * 10), law.TermRoundings(10));
        Assert.Equal(2 + (perTerm * 4) + (perTerm * 3) + 2, law.TailRoundings(3));
        Assert.Equal(
            2 + (perTerm * 11) + (perTerm * 4) + 2 + (3 * Math.Sqrt(4 * 53)) + 53, law.TailRoundings(10), 1e-9);
    }

    private static void IsWithinCounts<T>(CountDistribution law, Rational[] probabilities, Rational[] tails)
        where T : struct, IScalar<T>
    {
        CountTable<T> table = law.Table<T>(tails.Length, new Work());
        for (int k = 0; k < tails.Length; k++)
        {
            Near(probabilities[k], table.Probabilities[k], Roundoff.ToBound<T>(table.Roundings(k)));
            Near(tails[k], table.Tails[k], Roundoff.ToBound<T>(table.Roundings(k)));
        }
    }
}

using System.Numerics;
using CsCheck;

namespace MarkovSolver.Tests;

public class ScalarTests
{
    private static readonly Gen<Rational> Fractions =
        Gen.Select(Gen.Long[-1L << 60, 1L << 60], Gen.Long[1, 1L << 40], Gen.OneOf(Gen.Int[-3, 3], Gen.Int[-900, 900]))
        .Select((top, bottom, power) => new Rational(top == 0 ? 1 : top, bottom) * Rational.Pow(10, power));

    [Fact]
    public void Every_operation_is_within_one_rounding()
    {
        static void Check<T>()
            where T : struct, IScalar<T> => Gen.Select(Fractions, Fractions, Gen.Bool).ForAll(400, drawn =>
        {
            // Nearly equal operands try the cancellation.
            T x = T.FromRational(drawn.Item1);
            T y = T.FromRational(drawn.Item3 ? drawn.Item2 : drawn.Item1 * (1 + Rational.Pow(3, -25)));
            Rational a = x.ToRational();
            Rational b = y.ToRational();
            Near(drawn.Item1, x, T.UnitRoundoff);
            Near(a + b, x + y, T.UnitRoundoff);
            Near(a - b, x - y, T.UnitRoundoff);
            Near(a * b, x * y, T.UnitRoundoff);
            Near(a / b, x / y, T.UnitRoundoff);
            Assert.Equal(a.CompareTo(b), Math.Sign(x.CompareTo(y)));
        });
        Check<WideDouble>();
        Check<Quad>();
        Check<Coarse<Nearest16>>();
        Check<Coarse<Up16>>();
        Check<Coarse<Down16>>();
        Check<BigFloat<Bits256>>();
    }

    [Theory]
    [InlineData("3e-1389")]
    [InlineData("-1.25e4000")]
    [InlineData("9e-321")]
    [InlineData("1.5e-100000000000")]
    [InlineData("0.1")]
    [InlineData("123456.789")]
    [InlineData("0")]
    public void Prints_what_was_parsed(string text) => Assert.Equal(text, WideDouble.Parse(text).ToString());

    [Fact]
    public void Text_round_trips_and_is_correctly_rounded() => Fractions.ForAll(500, exact =>
    {
        WideDouble value = exact.ToWideDouble();
        Assert.Equal(value, WideDouble.Parse(value.ToString()));
        Assert.Equal(value, Rational.Parse(value.ToString()).ToWideDouble());
        Assert.Equal(value.ToRational().ToString(9), value.ToString(9));
    });

    [Fact]
    public void Rounding_up_carries_into_the_exponent() =>
        Assert.Equal("1e-1388", WideDouble.Parse("9.9999e-1389").ToString(3));

    [Theory]
    [InlineData("")]
    [InlineData("NaN")]
    [InlineData("1,5")]
    [InlineData("1e")]
    [InlineData("1/0")]
    [InlineData("1e999999999999999")]
    public void Refuses_what_is_no_number(string text) =>
        Assert.False(WideDouble.TryParse(text, out _) || Rational.TryParse(text, out _));

    [Fact]
    public void Never_gives_nan_or_a_silent_zero()
    {
        Assert.Throws<ArgumentException>(() => (WideDouble)double.NaN);
        Assert.Throws<DivideByZeroException>(() => WideDouble.One / 0);
        Assert.Throws<ArithmeticException>(() => WideDouble.PositiveInfinity * 0);
        Assert.Throws<OverflowException>(() => (double)WideDouble.Parse("1e-400"));
        Assert.Throws<LimitExceededException>(
            () => WideDouble.Parse("1e-100000000000") * WideDouble.Parse("1e-100000000000"));
    }

    [Fact]
    public void Decimals_are_read_exactly()
    {
        Assert.All(
            [Q("0.9"), Q("9e-1"), Q("9/10"), Q("1.8/2"), (Rational)0.9],
            value => Assert.Equal(new Rational(9, 10), value));
        Assert.Equal("-2/35", new Rational(4, -70).ToString());
    }

    [Fact]
    public void Elementary_functions_match_published_digits()
    {
        Assert.Equal(
            "2.718281828459045235360287471352662497757247093699959574966968", Elementary.Exp<BigFloat<Bits256>>(1).ToString(61));
        Assert.Equal("2.302585092994045684017991454684364207601", Elementary.LogFraction(10, 200).ToString(40));
        Assert.Equal("1.414213562373095048801688724209698", Elementary.Pow<Quad>(2, Q("1/2")).ToString(34));
        Assert.Equal("3.29683147808856e-434295", Elementary.Exp<WideDouble>(-1_000_000).ToString(15));
        Near(Rational.Pow(0.99, 5000), Elementary.Pow<WideDouble>(0.99, 5000), 3e-16);
        Assert.Throws<IrrationalResultException>(() => Elementary.Exp<Rational>(1));
    }

    [Fact]
    public void Residues_agree_with_big_integers() =>
        Gen.Select(Gen.ULong[1, Residue.Prime - 1], Gen.ULong[1, Residue.Prime - 1]).ForAll(300, pair =>
    {
        var x = new Residue(pair.Item1);
        var y = new Residue(pair.Item2);
        Assert.Equal((BigInteger)x.Value * y.Value % Residue.Prime, (x * y).Value);
        Assert.Equal(x, x / y * y);
        Assert.Equal(x, x - y + y);
        Assert.Equal(Residue.Zero - x, Residue.Of(-(BigInteger)x.Value));
    });

    [Fact]
    public void Poisson_tails_are_right_far_out()
    {
        // Math.NET gives 0 for the first of these.
        CountTable<WideDouble> table = CountDistribution.Poisson(38).Table<WideDouble>(1001, new Work());
        Near(Real.Exp(-38), table.Probabilities[0], 1e-15);
        Rational term = Enumerable.Range(1, 1000).Aggregate(Rational.One, (product, k) => product * 38 / k);
        Rational tail = 0;
        for (int k = 1000; k < 1030; term = term * 38 / ++k)
            tail += term;
        Near(Real.Exp(-38) * tail, table.Tails[1000], 1e-13);
    }
}

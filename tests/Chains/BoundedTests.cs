using System.Globalization;
using CsCheck;

namespace MarkovSolver.Tests;

public class BoundedTests
{
    /// <summary>A value, its bound, and a truth at one end of the interval, where an operation's error is largest.</summary>
    private static readonly Gen<(Bounded<WideDouble> Number, Rational Truth)> Edges =
        from value in Gen.Double[-8, 8]
        from error in Gen.OneOfConst(0, 1e-17, 1e-3, 0.7, 5.0)
        from side in Gen.OneOfConst(-1, 1)
        select (new Bounded<WideDouble>(value, error), ((WideDouble)value).ToRational() + (side * ((WideDouble)error).ToRational()));

    [Fact]
    public void Every_operation_encloses_the_truth() => Gen.Select(Edges, Edges).ForAll(3000, pair =>
    {
        ((Bounded<WideDouble> x, Rational xTruth), (Bounded<WideDouble> y, Rational yTruth)) = pair;
        Encloses(x + y, xTruth + yTruth);
        Encloses(x - y, xTruth - yTruth);
        Encloses(x * y, xTruth * yTruth);
        if (!yTruth.IsZero)
            Encloses(x / y, xTruth / yTruth);
        Encloses(Bounded<WideDouble>.Extreme(x, y, isMaximum: true), Scalar.Max(xTruth, yTruth));
        Assert.True(x.Compare(y) is not { } sign || sign == Math.Sign(xTruth.CompareTo(yTruth)));
        if (x.RelativeErrorBound.IsFinite && !xTruth.IsZero)
            Near(xTruth, x.Value, x.RelativeErrorBound);
    });

    [Fact]
    public void Conversions_enclose_the_truth()
    {
        Encloses((Bounded<WideDouble>)Q("1/3"), Q("1/3"));
        Encloses(((Bounded<Quad>)Q("1/3")).In<WideDouble>(), Q("1/3"));
        Encloses(((Bounded<Rational>)Q("1/3")).In<WideDouble>(), Q("1/3"));
        Encloses((Bounded<WideDouble>)(Estimate<WideDouble>)Q("1/3"), Q("1/3"));
        Encloses((Bounded<WideDouble>)Q("9007199254740993"), Q("9007199254740993"));
        Assert.Equal(0, ((Bounded<WideDouble>)Q("3/8")).AbsoluteErrorBound);
    }

    [Fact]
    public void A_comparison_has_three_outcomes()
    {
        Bounded<WideDouble> sum = (Bounded<WideDouble>)Q("0.1") + Q("0.2");
        Assert.Equal(
            [1, null, -1],
            new[] { sum.Compare(Q("0.29999999999999")), sum.Compare(Q("0.3")), sum.Compare(Q("0.30000000000001")) });
        Assert.Equal(0, ((Bounded<Rational>)Q("0.1") + Q("0.2")).Compare(Q("0.3")));
    }

    [Fact]
    public void What_is_open_stays_open_beside_an_infinity()
    {
        Bounded<WideDouble> endless = Rational.PositiveInfinity;
        var nearZero = new Bounded<WideDouble>(1e-20, 1e-10);
        Assert.False((endless * nearZero).AbsoluteErrorBound.IsFinite);
        Assert.False((Rational.One / nearZero).AbsoluteErrorBound.IsFinite);
        Assert.Equal(-endless, endless * Q("-2"));
        Assert.Equal(default, nearZero / endless);
        Assert.Throws<ArithmeticException>(() => endless - endless);
        Assert.Throws<DivideByZeroException>(() => nearZero / Rational.Zero);
    }

    [Theory]
    [InlineData(0.123456789, 4e-6, "0.12346")]
    [InlineData(0.123456789, 6e-6, "0.1235")]
    [InlineData(-977443609023.0, 400, "-9.77443609e11")]
    [InlineData(2650, 1e-9, "2650")]
    [InlineData(0.3, 0.1, "0.3±0.12")]
    [InlineData(1e-14, 1e-13, "±1.2e-13")]
    public void Only_proven_digits_are_shown(double value, double error, string expected) =>
        Assert.Equal(expected, $"{new Bounded<WideDouble>(value, error)}");

    [Theory]
    [InlineData("G4")]
    [InlineData("g12")]
    [InlineData("E3")]
    [InlineData("e")]
    [InlineData("F0")]
    [InlineData("F5")]
    [InlineData("N2")]
    [InlineData("P1")]
    [InlineData("0.000")]
    public void Formats_are_those_of_a_double(string format) =>
        Gen.Select(Gen.Double[-10, 10], Gen.Int[-9, 9]).ForAll(100, drawn =>
    {
        double value = drawn.Item1 * Math.Pow(10, drawn.Item2);
        var culture = new NumberFormatInfo { NumberDecimalSeparator = ",", NumberGroupSeparator = ".", PercentDecimalSeparator = ",", PercentGroupSeparator = "." };
        Rational exact = ((WideDouble)value).ToRational() * (1 + Q("1e-40"));
        string expected = (value * (1 + 3e-16)).ToString(format, culture);
        if (expected != (value * (1 - 3e-16)).ToString(format, culture))
            return;
        Assert.Equal(expected, exact.ToString(format, culture));
        Assert.Equal(expected, BigFloat<Bits256>.FromRational(exact).ToString(format, culture));
        Assert.Equal(expected, new Estimate<WideDouble>(value, 1).ToString(format, culture));
    });

    [Fact]
    public void Formats_reach_past_a_double()
    {
        Rational third = Q("1/3");
        Assert.Equal("1/3 0.3333333333333333333333333", FormattableString.Invariant($"{third} {third:F25}"));
        Assert.Equal("0.50000 0.125 1/3", FormattableString.Invariant($"{Q("1/2"):S5} {Q("1/8"):D} {third:D}"));
        Assert.Equal("3.33E-2001", FormattableString.Invariant($"{third * Q("1e-2000"):G3}"));
    }

    private static void Encloses(Bounded<WideDouble> number, Rational truth) => Assert.True(
        Rational.Abs(number.Value.ToRational() - truth) <= number.AbsoluteErrorBound.ToRational(),
        $"{number.Value} ± {number.AbsoluteErrorBound} misses {truth.ToString(25)}.");
}

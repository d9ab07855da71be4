using CsCheck;

namespace MarkovSolver.Tests;

public class PrintedShareTests
{
    [Fact]
    public void Vectors_find_the_decimal_that_a_double_prints_as()
    {
        Gen<double> anyBits =
            Gen.Select(Gen.Long[1L << 52, (1L << 53) - 1], Gen.Int[-400, 300], (bits, exponent) => Math.ScaleB(bits, exponent));
        Gen<double> decimals =
            Gen.Select(Gen.Int[1, 999], Gen.Int[-70, 70], (digits, exponent) => (digits * Rational.Pow(10, exponent)).ToDouble());
        Gen<double> powers = Gen.OneOf(
            Gen.Int[-90, 90].Select(k => Math.ScaleB(1, k)), Gen.Int[-40, 40].Select(k => Rational.Pow(10, k).ToDouble()));
        Gen.OneOf(anyBits, decimals, powers, powers.Select(Math.BitDecrement), powers.Select(Math.BitIncrement))
            .Array[1, 700].ForAll(40, values =>
        {
            var work = new Work();
            SparseMatrix<WideDouble> star =
                Ctmc.FromTriplets(values.Length + 1, values.Select((value, k) => (0, k + 1, value))).Sparse(work);
            LowParts found = PrintedShares.Of(star, work);
            for (int entry = 0; entry < values.Length; entry++)
            {
                Rational held = star.Values[entry].ToRational() * (1 + ((WideDouble)found[entry]).ToRational());
                Rational error = Rational.Abs((held / star.Values[entry].ToPrinted()!.Value) - 1);
                Assert.True(error.ToWideDouble() <= Roundoff.ToBound<WideDouble>(found.Roundings), $"{values[entry]:R}");
            }
        });
    }
}

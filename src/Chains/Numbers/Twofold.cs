using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// A number as the sum of two wide doubles, of which the second is below a rounding of the first. A sum of positives, a product
/// and a quotient each err by less than <see cref="Error"/>.
/// </summary>
internal readonly record struct Twofold(WideDouble High, WideDouble Low)
{
    /// <summary>2^−100.</summary>
    public const double Error = 7.9e-31;

    public static Twofold Of(Rational exact)
    {
        WideDouble high = exact.ToWideDouble();
        return new(high, Scalar.Holds<WideDouble>(exact) ? 0 : (exact - high.ToRational()).ToWideDouble());
    }

    /// <summary>value · (1 + share).</summary>
    public static Twofold Of(WideDouble value, double share) => Sum(value, value * share);

    public static Twofold operator +(Twofold left, Twofold right)
    {
        Twofold highs = Sum(left.High, right.High);
        return Sum(highs.High, highs.Low + (left.Low + right.Low));
    }

    public static Twofold operator -(Twofold value) => new(-value.High, -value.Low);

    public static Twofold operator *(Twofold left, Twofold right)
    {
        double product = left.High.Mantissa * right.High.Mantissa;
        double rest = Math.FusedMultiplyAdd(left.High.Mantissa, right.High.Mantissa, -product);
        int scale = left.High.Scale + right.High.Scale;
        WideDouble cross = (left.High * right.Low) + (left.Low * right.High);
        return Sum(WideDouble.Create(product, scale), WideDouble.Create(rest, scale) + cross);
    }

    public static Twofold operator /(Twofold left, Twofold right)
    {
        WideDouble quotient = left.High / right.High;
        Twofold remainder = left + -(right * new Twofold(quotient, 0));
        return Sum(quotient, remainder.High / right.High);
    }

    /// <summary>The s for which this is value · (1 + s), for a value close to it.</summary>
    public double ShareOver(WideDouble value) => value.IsZero ? 0 : ((High - value + Low) / value).ToDouble();

    /// <summary>Knuth's sum with its rounding error, which is exact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Twofold Sum(WideDouble left, WideDouble right)
    {
        WideDouble sum = left + right;
        WideDouble rightPart = sum - left;
        return new(sum, left - (sum - rightPart) + (right - rightPart));
    }
}

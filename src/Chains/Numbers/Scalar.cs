using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>What can be written once for every scalar.</summary>
internal static class Scalar
{
    public static bool IsExact<T>() where T : struct, IScalar<T> => T.UnitRoundoff.IsZero;

    /// <summary>About what one value takes in memory; for fractions, which grow, only the least.</summary>
    public static double Bytes<T>() where T : struct, IScalar<T>
    {
        if (!RuntimeHelpers.IsReferenceOrContainsReferences<T>() || IsExact<T>())
            return Unsafe.SizeOf<T>();
        return Unsafe.SizeOf<T>() + 200 - (T.UnitRoundoff.BinaryExponent / 4.0);
    }

    /// <summary>About what this value takes apart from its own fields.</summary>
    public static double HeapBytes<T>(T value) where T : struct, IScalar<T>
    {
        static double OfInteger(BigInteger integer) =>
            integer.GetBitLength() < 32 ? 0 : 32 + (integer.GetBitLength() / 8);
        return value is Rational fraction
            ? OfInteger(fraction.Numerator) + OfInteger(fraction.Denominator)
            : Bytes<T>() - Unsafe.SizeOf<T>();
    }

    /// <summary>
    /// About what a product and a sum take, outside the vector kernels; for fractions, which grow, only the least.
    /// </summary>
    public static double Seconds<T>() where T : struct, IScalar<T>
    {
        if (!RuntimeHelpers.IsReferenceOrContainsReferences<T>())
            return typeof(T) == typeof(WideDouble) ? 3e-9 : 2e-8;
        double kilobits = IsExact<T>() ? 0 : -T.UnitRoundoff.BinaryExponent / 1024.0;
        return 1e-6 * (1 + (2 * kilobits) + (kilobits * kilobits));
    }

    /// <summary>Whether a fraction converts with no rounding.</summary>
    public static bool Holds<T>(Rational value) where T : struct, IScalar<T> => IsExact<T>() || !value.IsFinite
        || (value.Denominator.IsPowerOfTwo && value.Numerator.GetBitLength() < -T.UnitRoundoff.BinaryExponent);

    /// <summary>How many values to handle between two checkpoints.</summary>
    public static int Batch<T>() => RuntimeHelpers.IsReferenceOrContainsReferences<T>() ? 64 : 1 << 16;

    public static T Infinity<T>(int sign) where T : struct, IScalar<T> =>
        sign > 0 ? T.PositiveInfinity : -T.PositiveInfinity;

    public static T Abs<T>(T value) where T : struct, IScalar<T> => value.Sign < 0 ? -value : value;

    public static T Max<T>(T left, T right) where T : struct, IScalar<T> => left < right ? right : left;

    public static T Min<T>(T left, T right) where T : struct, IScalar<T> => right < left ? right : left;

    /// <summary>The nearest value in another scalar.</summary>
    public static TTo Convert<TFrom, TTo>(TFrom value)
        where TFrom : struct, IScalar<TFrom>
        where TTo : struct, IScalar<TTo>
    {
        if (value is TTo same)
            return same;
        if (value is Rational || !value.IsFinite)
            return TTo.FromRational(value.ToRational());
        (BigInteger integer, long exponent) = value.ToBinary();
        return TTo.FromBinary(integer, exponent);
    }

    /// <summary>
    /// Divides to a few more bits than are kept. The last records a remainder, so that the final rounding is correct.
    /// </summary>
    public static T FromRatio<T>(Rational value, int bits) where T : struct, IScalar<T>
    {
        BigInteger magnitude = BigInteger.Abs(value.Numerator);
        BigInteger denominator = value.Denominator;
        int shift = (int)(bits + 4 - magnitude.GetBitLength() + denominator.GetBitLength());
        (BigInteger quotient, BigInteger remainder) = shift >= 0
            ? BigInteger.DivRem(magnitude << shift, denominator)
            : BigInteger.DivRem(magnitude, denominator << -shift);
        return T.FromBinary((quotient | (remainder.IsZero ? 0 : 1)) * value.Sign, -shift);
    }

    /// <summary>A finite value to so many digits. A huge exponent is divided out first, at the cost of three roundings.</summary>
    public static DecimalNumber ToDecimal<T>(T value, int significantDigits) where T : struct, IScalar<T>
    {
        if (value is WideDouble wide)
            return wide.ToDecimal(significantDigits);
        long shift = value.IsZero || value is Rational
            ? 0
            : (long)WideDouble.Log10(WideDouble.Abs(value.ToWideDouble()));
        if (Math.Abs(shift) < 2000)
            return value.ToRational().ToDecimal(significantDigits);
        DecimalNumber scaled = (value * Elementary.Pow<T>(10, -shift)).ToRational().ToDecimal(significantDigits);
        return scaled with { Exponent = scaled.Exponent + shift };
    }
}

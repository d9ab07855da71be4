using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

public readonly partial struct WideDouble
{
    private const double SmallestNormal = 2.2250738585072014e-308;

    /// <summary>Whether a double holds this value without loss.</summary>
    public bool FitsDouble => IsZero || !IsFinite || Math.Abs(ToDouble()) is >= SmallestNormal and <= double.MaxValue;

    /// <summary>The same value, exactly.</summary>
    /// <exception cref="ArgumentException">The value is NaN.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator WideDouble(double value) =>
        double.IsFinite(value) ? Create(value, 0) : FromNonFinite(value);

    /// <inheritdoc/>
    public static implicit operator WideDouble(long value) => new(value, 0);

    /// <summary>The same value as a double. Use <see cref="ToDouble"/> to let it underflow.</summary>
    /// <exception cref="OverflowException">The value is too small or too large for a double.</exception>
    public static explicit operator double(WideDouble value) => value.FitsDouble
        ? value.ToDouble()
        : throw new OverflowException(
            $"{value} lies outside the range of a double. Keep it as a WideDouble, or take its Log10.");

    /// <inheritdoc/>
    public static WideDouble FromRational(Rational value)
    {
        const long Exact = 1L << 53;
        if (!value.IsFinite)
            return value.Sign * double.PositiveInfinity;
        if (BigInteger.Abs(value.Numerator) <= Exact && value.Denominator <= Exact)
            return (double)(long)value.Numerator / (long)value.Denominator;
        return Scalar.FromRatio<WideDouble>(value, 64);
    }

    /// <summary>The nearest double: zero or infinite where the value lies outside a double's range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ToDouble() => Scale == 0 ? Mantissa : Math.ScaleB(Mantissa, Math.Clamp(Scale, -4, 4) * RadixBits);

    /// <inheritdoc/>
    public Rational ToRational() =>
        IsFinite ? Scalar.Convert<WideDouble, Rational>(this) : Scalar.Infinity<Rational>(Sign);

    WideDouble IScalar<WideDouble>.ToWideDouble() => this;

    static WideDouble IScalar<WideDouble>.FromBinary(BigInteger integer, long exponent)
    {
        // 61 bits and a sticky one: the conversion from long then rounds to nearest.
        BigInteger magnitude = BigInteger.Abs(integer);
        int excess = (int)Math.Max(0, magnitude.GetBitLength() - 62);
        bool isInexact = excess > 0 && BigInteger.TrailingZeroCount(magnitude) < excess;
        long top = (long)(magnitude >> excess) | (isInexact ? 1L : 0L);
        return ScaleB((double)(integer.Sign * top), exponent + excess);
    }

    (BigInteger Integer, long Exponent) IScalar<WideDouble>.ToBinary() =>
        IsZero ? default : ((long)Math.ScaleB(Mantissa, 52 - Math.ILogB(Mantissa)), BinaryExponent - 52);

    private static WideDouble FromNonFinite(double value) => double.IsNaN(value)
        ? throw new ArgumentException(
            "NaN is not a number that a chain can hold. Check the formula that gave it.", nameof(value))
        : new(value, 0);
}

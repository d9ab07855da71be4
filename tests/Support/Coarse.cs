using System.Numerics;

namespace MarkovSolver.Tests;

internal enum Rounding
{
    Nearest,

    /// <summary>Away from zero.</summary>
    Up,

    /// <summary>Towards zero.</summary>
    Down,

    /// <summary>
    /// Every result that does not fit is too large by a whole unit roundoff: the worst that a count allows for.
    /// </summary>
    Inflated,

    /// <summary>The same, too small.</summary>
    Deflated,
}

/// <summary>Implement it on an empty struct for a precision that is not listed.</summary>
internal interface ICoarseness
{
    /// <summary>The significant bits, at most 24.</summary>
    static abstract int Bits { get; }

    static abstract Rounding Rounding { get; }
}

/// <summary>
/// A float of few bits, whose errors are large enough to see and can be made to pile up in one direction.
/// A bound that lacks a term fails in it long before it would in doubles.
/// </summary>
internal readonly record struct Coarse<TKind> : IScalar<Coarse<TKind>> where TKind : struct, ICoarseness
{
    /// <summary>A term that many bits below its partner only tells which way to round.</summary>
    private const int StickyBits = 28;

    private readonly WideDouble value;

    private Coarse(WideDouble value) => this.value = value;

    public static Coarse<TKind> Zero => default;

    public static Coarse<TKind> One => new(1);

    public static WideDouble UnitRoundoff =>
        Math.ScaleB(1, TKind.Rounding is Rounding.Up or Rounding.Down ? 1 - TKind.Bits : -TKind.Bits);

    public static Coarse<TKind> PositiveInfinity => new(WideDouble.PositiveInfinity);

    public bool IsZero => value.IsZero;

    public bool IsFinite => value.IsFinite;

    public int Sign => value.Sign;

    public static implicit operator Coarse<TKind>(long value) => FromRational(value);

    public static Coarse<TKind> operator +(Coarse<TKind> left, Coarse<TKind> right)
    {
        if (left.IsZero || right.IsZero)
            return new(left.value + right.value);
        if (WideDouble.Abs(left.value) < WideDouble.Abs(right.value))
            (left, right) = (right, left);
        WideDouble least = WideDouble.ScaleB(1, left.value.BinaryExponent - StickyBits);
        bool isSticky = TKind.Rounding is Rounding.Up or Rounding.Down && WideDouble.Abs(right.value) < least;
        return Round(left.value + (isSticky ? least * right.Sign : right.value));
    }

    public static Coarse<TKind> operator -(Coarse<TKind> left, Coarse<TKind> right) => left + -right;

    public static Coarse<TKind> operator -(Coarse<TKind> value) => new(-value.value);

    public static Coarse<TKind> operator *(Coarse<TKind> left, Coarse<TKind> right) =>
        left == One || right == One ? new(left.value * right.value) : Round(left.value * right.value);

    public static Coarse<TKind> operator /(Coarse<TKind> left, Coarse<TKind> right) =>
        right == One ? left : Round(left.value / right.value);

    public static bool operator <(Coarse<TKind> left, Coarse<TKind> right) => left.value < right.value;

    public static bool operator >(Coarse<TKind> left, Coarse<TKind> right) => left.value > right.value;

    public static bool operator <=(Coarse<TKind> left, Coarse<TKind> right) => left.value <= right.value;

    public static bool operator >=(Coarse<TKind> left, Coarse<TKind> right) => left.value >= right.value;

    public static Coarse<TKind> FromRational(Rational value) =>
        value.IsFinite ? Scalar.FromRatio<Coarse<TKind>>(value, 64) : new(value.ToWideDouble());

    public static Coarse<TKind> FromBinary(BigInteger integer, long exponent)
    {
        // 51 bits and a sticky one fit a double, so nothing is rounded twice.
        BigInteger magnitude = BigInteger.Abs(integer);
        int excess = (int)Math.Max(0, magnitude.GetBitLength() - 52);
        long sticky = excess > 0 && BigInteger.TrailingZeroCount(magnitude) < excess ? 1 : 0;
        long top = (long)(magnitude >> excess) | sticky;
        return Round(WideDouble.ScaleB((double)(integer.Sign * top), exponent + excess));
    }

    public (BigInteger Integer, long Exponent) ToBinary() => Binary(value);

    public Rational ToRational() => value.ToRational();

    public WideDouble ToWideDouble() => value;

    public int CompareTo(Coarse<TKind> other) => value.CompareTo(other.value);

    public override string ToString() => value.ToString();

    public string ToString(int significantDigits) => value.ToString(significantDigits);

    private static (BigInteger Integer, long Exponent) Binary<T>(T number)
        where T : struct, IScalar<T> => number.ToBinary();

    private static Coarse<TKind> Round(WideDouble exact)
    {
        if (exact.IsZero)
            return default;
        long lastPlace = exact.BinaryExponent - TKind.Bits + 1;
        double units = Math.Abs(WideDouble.ScaleB(exact, -lastPlace).ToDouble());
        double skew = 1 + (0.999 * Math.ScaleB(1, -TKind.Bits));
        double rounded = TKind.Rounding switch
        {
            _ when double.IsInteger(units) => units,
            Rounding.Nearest => Math.Round(units),
            Rounding.Up => Math.Ceiling(units),
            Rounding.Down => Math.Floor(units),
            Rounding.Inflated => units * skew,
            _ => units / skew,
        };
        return new(WideDouble.ScaleB(exact.Sign * rounded, lastPlace));
    }
}

internal readonly struct Nearest16 : ICoarseness
{
    public static int Bits => 16;

    public static Rounding Rounding => Rounding.Nearest;
}

internal readonly struct Up16 : ICoarseness
{
    public static int Bits => 16;

    public static Rounding Rounding => Rounding.Up;
}

internal readonly struct Down16 : ICoarseness
{
    public static int Bits => 16;

    public static Rounding Rounding => Rounding.Down;
}

/// <summary>For counts in the thousands, which leave no bound in 16 bits.</summary>
internal readonly struct Up24 : ICoarseness
{
    public static int Bits => 24;

    public static Rounding Rounding => Rounding.Up;
}

internal readonly struct Down24 : ICoarseness
{
    public static int Bits => 24;

    public static Rounding Rounding => Rounding.Down;
}

internal readonly struct Inflated24 : ICoarseness
{
    public static int Bits => 24;

    public static Rounding Rounding => Rounding.Inflated;
}

internal readonly struct Deflated24 : ICoarseness
{
    public static int Bits => 24;

    public static Rounding Rounding => Rounding.Deflated;
}

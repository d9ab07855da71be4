using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// A 120-bit float with a 64-bit exponent that allocates nothing. It supplies guard digits where 53 bits are to be returned:
/// in decimal conversion, in repeated squaring, and for coefficients that are raised to high powers.
/// </summary>
internal readonly record struct Quad : IScalar<Quad>
{
    private const int Bits = 120;
    private const long InfiniteExponent = long.MaxValue;
    private const long MaxExponent = 1L << 60;

    private static readonly Quad Tenth = One / 10;

    // The value is Sign · magnitude · 2^exponent, with the magnitude's top bit at 119. The spare bits guard a subtraction.
    private readonly UInt128 magnitude;
    private readonly long exponent;

    private Quad(int sign, UInt128 magnitude, long exponent)
    {
        Sign = sign;
        this.magnitude = magnitude;
        this.exponent = exponent;
    }

    public static Quad Zero => default;

    public static Quad One => 1;

    /// <summary>Results are truncated, an aligned operand too.</summary>
    public static WideDouble UnitRoundoff => Math.ScaleB(1, 2 - Bits);

    public static Quad PositiveInfinity => new(1, UInt128.One << (Bits - 1), InfiniteExponent);

    public int Sign { get; }

    public bool IsZero => Sign == 0;

    public bool IsFinite => exponent != InfiniteExponent;

    public static implicit operator Quad(long value) => Create(Math.Sign(value), (UInt128)Int128.Abs(value), 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad operator +(Quad left, Quad right)
    {
        if (left.IsZero || right.IsZero)
            return left.IsZero ? right : left;
        if (left.exponent < right.exponent || (left.exponent == right.exponent && left.magnitude < right.magnitude))
            (left, right) = (right, left);
        long gap = left.exponent - right.exponent;
        UInt128 larger = left.magnitude << 7;
        UInt128 smaller = gap is >= 0 and < 127 ? right.magnitude << 7 >> (int)gap : 0;
        return Create(left.Sign, left.Sign == right.Sign ? larger + smaller : larger - smaller, left.exponent - 7);
    }

    public static Quad operator -(Quad left, Quad right) => left + -right;

    public static Quad operator -(Quad value) => new(-value.Sign, value.magnitude, value.exponent);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad operator *(Quad left, Quad right)
    {
        UInt128 upperHalf = UInt128.BigMul(left.magnitude << 8, right.magnitude << 8, out _);
        return Create(left.Sign * right.Sign, upperHalf, checked(left.exponent + right.exponent) + 112);
    }

    public static Quad operator /(Quad left, Quad right)
    {
        var quotient = (UInt128)(((BigInteger)left.magnitude << 126) / right.magnitude);
        return Create(left.Sign * right.Sign, quotient, checked(left.exponent - right.exponent) - 126);
    }

    public static bool operator <(Quad left, Quad right) => left.CompareTo(right) < 0;

    public static bool operator >(Quad left, Quad right) => left.CompareTo(right) > 0;

    public static bool operator <=(Quad left, Quad right) => left.CompareTo(right) <= 0;

    public static bool operator >=(Quad left, Quad right) => left.CompareTo(right) >= 0;

    public static Quad FromRational(Rational value) =>
        value.IsFinite ? Scalar.FromRatio<Quad>(value, Bits) : Scalar.Infinity<Quad>(value.Sign);

    public static Quad FromBinary(BigInteger integer, long exponent)
    {
        int excess = (int)Math.Max(0, integer.GetBitLength() - Bits - 4);
        return Create(integer.Sign, (UInt128)(BigInteger.Abs(integer) >> excess), exponent + excess);
    }

    public static Quad PowerOfTen(long exponent)
    {
        Quad result = One;
        Quad factor = exponent < 0 ? Tenth : 10;
        for (long rest = Math.Abs(exponent); rest > 0; rest >>= 1, factor *= factor)
        {
            if ((rest & 1) != 0)
                result *= factor;
        }

        return result;
    }

    public (BigInteger Integer, long Exponent) ToBinary() => (Sign * (BigInteger)magnitude, exponent);

    public Rational ToRational() =>
        IsFinite ? Rational.FromBinary(Sign * (BigInteger)magnitude, exponent) : ToWideDouble().ToRational();

    public WideDouble ToWideDouble()
    {
        // 62 bits and a sticky one: the conversion from long then rounds to nearest.
        long top = (long)(magnitude >> 57) | (magnitude << 71 == 0 ? 0L : 1L);
        return IsFinite ? WideDouble.ScaleB((double)(Sign * top), exponent + 57) : Sign * double.PositiveInfinity;
    }

    /// <summary>The nearest integer, for a value between 1/2 and 2^63.</summary>
    public ulong RoundToInteger() => (ulong)(((magnitude >> (int)(-exponent - 1)) + 1) >> 1);

    public int CompareTo(Quad other)
    {
        if (Sign != other.Sign)
            return Sign.CompareTo(other.Sign);
        if (exponent != other.exponent)
            return Sign * exponent.CompareTo(other.exponent);
        return Sign * magnitude.CompareTo(other.magnitude);
    }

    public override string ToString() => ToString(35);

    public string ToString(int significantDigits) =>
        IsFinite ? Scalar.ToDecimal(this, significantDigits).ToString() : ToWideDouble().ToString();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Quad Create(int sign, UInt128 magnitude, long exponent)
    {
        if (magnitude == 0)
            return default;
        int zeros = (int)UInt128.LeadingZeroCount(magnitude);
        return exponent is > -MaxExponent and < MaxExponent
            ? new(sign, magnitude << zeros >> 8, exponent - zeros + 8)
            : throw WideDouble.OutOfRange();
    }
}

using System.Numerics;

namespace MarkovSolver.Chains;

/// <summary>A fraction in lowest terms. Models take their parameters as these, so that 0.1 means 1/10.</summary>
/// <example>
/// <code>
/// Rational load = Rational.Parse("9/10");
/// Rational jobs = load / (1 - load); // exactly 9
/// </code>
/// </example>
public readonly partial struct Rational : IScalar<Rational>
{
    /// <summary>The most bits that a power may have: about 20 million digits.</summary>
    private const long MaxBits = 1 << 26;

    // Stored less one, so that the default value is 0/1.
    private readonly BigInteger denominatorLessOne;

    /// <summary>numerator / denominator, reduced.</summary>
    /// <exception cref="DivideByZeroException">The denominator is zero.</exception>
    public Rational(BigInteger numerator, BigInteger denominator)
    {
        if (denominator.IsZero)
            throw new DivideByZeroException();
        BigInteger divisor = BigInteger.GreatestCommonDivisor(numerator, denominator) * denominator.Sign;
        Numerator = numerator / divisor;
        denominatorLessOne = (denominator / divisor) - 1;
    }

    private Rational((BigInteger Numerator, BigInteger Denominator) reduced)
    {
        Numerator = reduced.Numerator;
        denominatorLessOne = reduced.Denominator - 1;
    }

    /// <inheritdoc/>
    public static Rational Zero => default;

    /// <inheritdoc/>
    public static Rational One => 1;

    /// <inheritdoc/>
    public static Rational PositiveInfinity => Reduced(1, 0);

    static WideDouble IScalar<Rational>.UnitRoundoff => WideDouble.Zero;

    /// <summary>The numerator, which carries the sign.</summary>
    public BigInteger Numerator { get; }

    /// <summary>The denominator: positive, or zero for an infinity.</summary>
    public BigInteger Denominator => denominatorLessOne + 1;

    /// <inheritdoc/>
    public bool IsZero => Numerator.IsZero;

    /// <inheritdoc/>
    public bool IsFinite => denominatorLessOne.Sign >= 0;

    /// <summary>Whether the denominator is one.</summary>
    public bool IsInteger => denominatorLessOne.IsZero;

    /// <inheritdoc/>
    public int Sign => Numerator.Sign;

    /// <inheritdoc/>
    public static implicit operator Rational(long value) => Reduced(value, 1);

    /// <summary>The same integer.</summary>
    public static implicit operator Rational(BigInteger value) => Reduced(value, 1);

    /// <inheritdoc/>
    public static Rational operator +(Rational left, Rational right)
    {
        RequireFinite(left, right);
        if (left.IsZero || right.IsZero)
            return left.IsZero ? right : left;

        // Only a factor common to the denominators can cancel, which keeps the second gcd small.
        BigInteger common = BigInteger.GreatestCommonDivisor(left.Denominator, right.Denominator);
        BigInteger leftPart = left.Denominator / common;
        BigInteger numerator = (left.Numerator * (right.Denominator / common)) + (right.Numerator * leftPart);
        BigInteger divisor = BigInteger.GreatestCommonDivisor(numerator, common);
        return numerator.IsZero ? Zero : Reduced(numerator / divisor, leftPart * (right.Denominator / divisor));
    }

    /// <inheritdoc/>
    public static Rational operator -(Rational left, Rational right) => left + -right;

    /// <summary>The negative.</summary>
    public static Rational operator -(Rational value) => Reduced(-value.Numerator, value.Denominator);

    /// <inheritdoc/>
    public static Rational operator *(Rational left, Rational right)
    {
        RequireFinite(left, right);
        if (left.IsZero || right.IsZero)
            return Zero;
        BigInteger first = BigInteger.GreatestCommonDivisor(left.Numerator, right.Denominator);
        BigInteger second = BigInteger.GreatestCommonDivisor(right.Numerator, left.Denominator);
        BigInteger numerator = left.Numerator / first * (right.Numerator / second);
        return Reduced(numerator, left.Denominator / second * (right.Denominator / first));
    }

    /// <inheritdoc/>
    public static Rational operator /(Rational left, Rational right) => right.IsZero
        ? throw new DivideByZeroException()
        : left * Reduced(right.Denominator * right.Sign, BigInteger.Abs(right.Numerator));

    /// <summary>Whether the values are equal.</summary>
    public static bool operator ==(Rational left, Rational right) => left.Equals(right);

    /// <summary>Whether the values differ.</summary>
    public static bool operator !=(Rational left, Rational right) => !left.Equals(right);

    /// <summary>Whether the left value is smaller.</summary>
    public static bool operator <(Rational left, Rational right) => left.CompareTo(right) < 0;

    /// <summary>Whether the left value is larger.</summary>
    public static bool operator >(Rational left, Rational right) => left.CompareTo(right) > 0;

    /// <summary>Whether the left value is not larger.</summary>
    public static bool operator <=(Rational left, Rational right) => left.CompareTo(right) <= 0;

    /// <summary>Whether the left value is not smaller.</summary>
    public static bool operator >=(Rational left, Rational right) => left.CompareTo(right) >= 0;

    /// <summary>The absolute value.</summary>
    public static Rational Abs(Rational value) => value.Sign < 0 ? -value : value;

    /// <summary>x^n.</summary>
    /// <exception cref="LimitExceededException">The result would have more than about 20 million digits.</exception>
    public static Rational Pow(Rational x, long n)
    {
        if (n < 0)
            return Pow(1 / x, -n);
        CheckBits((double)n * (Math.Max(BigInteger.Abs(x.Numerator).GetBitLength(), x.Denominator.GetBitLength()) - 1));
        int exponent = (int)Math.Min(n, MaxBits + (n & 1));
        return Reduced(BigInteger.Pow(x.Numerator, exponent), BigInteger.Pow(x.Denominator, exponent));
    }

    static Rational IScalar<Rational>.FromRational(Rational value) => value;

    static Rational IScalar<Rational>.FromBinary(BigInteger integer, long exponent) => FromBinary(integer, exponent);

    (BigInteger Integer, long Exponent) IScalar<Rational>.ToBinary() => Denominator.IsPowerOfTwo
        ? (Numerator, 1 - Denominator.GetBitLength())
        : throw new InvalidOperationException($"{this} is not a binary fraction.");

    /// <inheritdoc/>
    public WideDouble ToWideDouble() => WideDouble.FromRational(this);

    /// <summary>The nearest double: zero or infinite where the value lies outside a double's range.</summary>
    public double ToDouble() => ToWideDouble().ToDouble();

    Rational IScalar<Rational>.ToRational() => this;

    /// <inheritdoc/>
    public int CompareTo(Rational other) => Sign != other.Sign
        ? Sign.CompareTo(other.Sign)
        : (Numerator * other.Denominator).CompareTo(other.Numerator * Denominator);

    /// <inheritdoc/>
    public bool Equals(Rational other) =>
        Numerator == other.Numerator && denominatorLessOne == other.denominatorLessOne;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is Rational other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Numerator, denominatorLessOne);

    /// <summary>integer · 2^exponent.</summary>
    internal static Rational FromBinary(BigInteger integer, long exponent)
    {
        if (integer.IsZero)
            return Zero;
        CheckBits(Math.Abs(exponent));
        int zeros = (int)BigInteger.TrailingZeroCount(integer);
        int shift = (int)exponent + zeros;
        return shift >= 0 ? (integer >> zeros) << shift : Reduced(integer >> zeros, BigInteger.One << -shift);
    }

    /// <summary>A fraction that the caller knows to be in lowest terms, with a positive denominator.</summary>
    internal static Rational Reduced(BigInteger numerator, BigInteger denominator) => new((numerator, denominator));

    /// <summary>The largest integer that is not larger.</summary>
    internal BigInteger Floor() =>
        BigInteger.Divide(Sign < 0 ? Numerator - denominatorLessOne : Numerator, Denominator);

    private static void CheckBits(double bits)
    {
        if (bits > MaxBits)
        {
            throw new LimitExceededException(
                "A fraction would have more than 20 million digits. Use floating point, or a smaller chain.");
        }
    }

    private static void RequireFinite(Rational left, Rational right)
    {
        if (!left.IsFinite || !right.IsFinite)
            throw new ArithmeticException("Arithmetic on an infinite value has no result.");
    }
}

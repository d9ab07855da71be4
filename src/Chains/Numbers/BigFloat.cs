using System.Numerics;
using PeterO.Numbers;

namespace MarkovSolver.Chains;

/// <summary>
/// A binary float of any fixed precision, with no practical limit on its exponent. Each operation rounds to nearest.
/// </summary>
/// <typeparam name="TPrecision">The precision, such as <see cref="Bits512"/>.</typeparam>
public readonly partial struct BigFloat<TPrecision> : IScalar<BigFloat<TPrecision>>
    where TPrecision : struct, IPrecision
{
    private static readonly EContext Context =
        EContext.ForPrecisionAndRounding(TPrecision.Bits, ERounding.HalfEven).WithUnlimitedExponents();

    private readonly EFloat? number;

    private BigFloat(EFloat number) => this.number = number;

    /// <inheritdoc/>
    public static BigFloat<TPrecision> Zero => default;

    /// <inheritdoc/>
    public static BigFloat<TPrecision> One => new(EFloat.One);

    /// <inheritdoc/>
    public static WideDouble UnitRoundoff { get; } = WideDouble.ScaleB(1, -TPrecision.Bits);

    /// <inheritdoc/>
    public static BigFloat<TPrecision> PositiveInfinity => new(EFloat.PositiveInfinity);

    /// <inheritdoc/>
    public bool IsZero => Number.IsZero;

    /// <inheritdoc/>
    public bool IsFinite => Number.IsFinite;

    /// <inheritdoc/>
    public int Sign => Number.Sign;

    private EFloat Number => number ?? EFloat.Zero;

    private EFloat Operand =>
        IsFinite ? Number : throw new ArithmeticException("Arithmetic on an infinite value has no result.");

    /// <inheritdoc/>
    public static implicit operator BigFloat<TPrecision>(long value) => new(EFloat.FromInt64(value));

    /// <inheritdoc/>
    public static BigFloat<TPrecision> operator +(BigFloat<TPrecision> left, BigFloat<TPrecision> right)
    {
        if (left.IsZero)
            return new(right.Operand);
        return new(right.IsZero ? left.Operand : left.Operand.Add(right.Operand, Context));
    }

    /// <inheritdoc/>
    public static BigFloat<TPrecision> operator -(BigFloat<TPrecision> left, BigFloat<TPrecision> right) =>
        left + -right;

    /// <summary>The negative.</summary>
    public static BigFloat<TPrecision> operator -(BigFloat<TPrecision> value) => new(value.Number.Negate());

    /// <inheritdoc/>
    public static BigFloat<TPrecision> operator *(BigFloat<TPrecision> left, BigFloat<TPrecision> right) =>
        new(left.Operand.Multiply(right.Operand, Context));

    /// <inheritdoc/>
    public static BigFloat<TPrecision> operator /(BigFloat<TPrecision> left, BigFloat<TPrecision> right) =>
        right.IsZero ? throw new DivideByZeroException() : new(left.Operand.Divide(right.Operand, Context));

    /// <summary>Whether the values are equal.</summary>
    public static bool operator ==(BigFloat<TPrecision> left, BigFloat<TPrecision> right) => left.Equals(right);

    /// <summary>Whether the values differ.</summary>
    public static bool operator !=(BigFloat<TPrecision> left, BigFloat<TPrecision> right) => !left.Equals(right);

    /// <summary>Whether the left value is smaller.</summary>
    public static bool operator <(BigFloat<TPrecision> left, BigFloat<TPrecision> right) => left.CompareTo(right) < 0;

    /// <summary>Whether the left value is larger.</summary>
    public static bool operator >(BigFloat<TPrecision> left, BigFloat<TPrecision> right) => left.CompareTo(right) > 0;

    /// <summary>Whether the left value is not larger.</summary>
    public static bool operator <=(BigFloat<TPrecision> left, BigFloat<TPrecision> right) => left.CompareTo(right) <= 0;

    /// <summary>Whether the left value is not smaller.</summary>
    public static bool operator >=(BigFloat<TPrecision> left, BigFloat<TPrecision> right) => left.CompareTo(right) >= 0;

    /// <inheritdoc/>
    public static BigFloat<TPrecision> FromRational(Rational value) => value.IsFinite
        ? Scalar.FromRatio<BigFloat<TPrecision>>(value, TPrecision.Bits)
        : Scalar.Infinity<BigFloat<TPrecision>>(value.Sign);

    static BigFloat<TPrecision> IScalar<BigFloat<TPrecision>>.FromBinary(BigInteger integer, long exponent)
    {
        var mantissa = EInteger.FromBytes(integer.ToByteArray(), littleEndian: true);
        return new(EFloat.Create(mantissa, EInteger.FromInt64(exponent)).RoundToPrecision(Context));
    }

    /// <inheritdoc/>
    public Rational ToRational() =>
        IsFinite ? Scalar.Convert<BigFloat<TPrecision>, Rational>(this) : ToWideDouble().ToRational();

    /// <inheritdoc/>
    public WideDouble ToWideDouble() =>
        IsFinite ? Scalar.Convert<BigFloat<TPrecision>, WideDouble>(this) : Sign * double.PositiveInfinity;

    (BigInteger Integer, long Exponent) IScalar<BigFloat<TPrecision>>.ToBinary() =>
        IsZero
            ? default
            : (new BigInteger(Number.Mantissa.ToBytes(littleEndian: true)), Number.Exponent.ToInt64Checked());

    /// <inheritdoc/>
    public int CompareTo(BigFloat<TPrecision> other) => Number.CompareToValue(other.Number);

    /// <inheritdoc/>
    public bool Equals(BigFloat<TPrecision> other) => CompareTo(other) == 0;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is BigFloat<TPrecision> other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => ToWideDouble().GetHashCode();

    /// <summary>All the decimal digits that the precision carries, in the invariant culture.</summary>
    public override string ToString() => ToString((int)((TPrecision.Bits - 3) * Math.Log10(2)));

    /// <inheritdoc/>
    public string ToString(int significantDigits) =>
        IsFinite ? Scalar.ToDecimal(this, significantDigits).ToString() : ToWideDouble().ToString();
}

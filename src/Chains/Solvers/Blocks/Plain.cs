using System.Numerics;

namespace MarkovSolver.Chains;

/// <summary>
/// A bare double, for approximations that are proved afterwards. Unlike every other scalar it may underflow or overflow,
/// so no bound may rest on it.
/// </summary>
internal readonly record struct Plain(double Value) : IScalar<Plain>
{
    public static Plain Zero => default;

    public static Plain One => new(1);

    public static WideDouble UnitRoundoff => WideDouble.UnitRoundoff;

    public static Plain PositiveInfinity => new(double.PositiveInfinity);

    public bool IsZero => Value == 0;

    public bool IsFinite => double.IsFinite(Value);

    public int Sign => (Value > 0 ? 1 : 0) - (Value < 0 ? 1 : 0);

    public static implicit operator Plain(long value) => new(value);

    public static Plain operator +(Plain left, Plain right) => new(left.Value + right.Value);

    public static Plain operator -(Plain left, Plain right) => new(left.Value - right.Value);

    public static Plain operator -(Plain value) => new(-value.Value);

    public static Plain operator *(Plain left, Plain right) => new(left.Value * right.Value);

    public static Plain operator /(Plain left, Plain right) => new(left.Value / right.Value);

    public static bool operator <(Plain left, Plain right) => left.Value < right.Value;

    public static bool operator >(Plain left, Plain right) => left.Value > right.Value;

    public static bool operator <=(Plain left, Plain right) => left.Value <= right.Value;

    public static bool operator >=(Plain left, Plain right) => left.Value >= right.Value;

    public static Plain FromRational(Rational value) => new(value.ToDouble());

    public static Plain FromBinary(BigInteger integer, long exponent) => FromRational(Rational.FromBinary(integer, exponent));

    public (BigInteger Integer, long Exponent) ToBinary() => Parts(ToWideDouble());

    public Rational ToRational() => ToWideDouble().ToRational();

    /// <exception cref="AccuracyException">The approximation has overflowed.</exception>
    public WideDouble ToWideDouble() => IsFinite ? WideDouble.Create(Value, 0) : throw Rough.Failure();

    public int CompareTo(Plain other) => Value.CompareTo(other.Value);

    public string ToString(int significantDigits) => ToWideDouble().ToString(significantDigits);

    private static (BigInteger, long) Parts<T>(T value) where T : struct, IScalar<T> => value.ToBinary();
}

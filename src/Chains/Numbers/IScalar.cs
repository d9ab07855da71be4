using System.Numerics;

namespace MarkovSolver.Chains;

/// <summary>
/// A number type that chains can be built and solved in. Each operation is exact or rounds once, and none underflows or
/// gives NaN. Only this library's types implement it.
/// </summary>
/// <typeparam name="T">The implementing type.</typeparam>
public interface IScalar<T>
    : IField<T>, IComparable<T>, IEquatable<T>, IComparisonOperators<T, T, bool>, IUnaryNegationOperators<T, T>
    where T : struct, IScalar<T>
{
    /// <summary>The largest relative error of one operation; zero for exact arithmetic.</summary>
    static abstract WideDouble UnitRoundoff { get; }

    /// <summary>The value of a mean that does not converge. It can be compared and printed; arithmetic on it throws.</summary>
    static abstract T PositiveInfinity { get; }

    /// <summary>−1, 0 or 1.</summary>
    int Sign { get; }

    /// <summary>Whether this is an ordinary number.</summary>
    bool IsFinite { get; }

    /// <summary>The nearest value to an integer.</summary>
    static abstract implicit operator T(long value);

    /// <summary>The nearest value to a fraction.</summary>
    static abstract T FromRational(Rational value);

    /// <summary>The exact value.</summary>
    Rational ToRational();

    /// <summary>The nearest 53-bit value.</summary>
    WideDouble ToWideDouble();

    /// <summary>The value rounded to at most so many significant decimal digits, in the invariant culture.</summary>
    string ToString(int significantDigits);

    /// <summary>The nearest value to integer · 2^exponent.</summary>
    internal static abstract T FromBinary(BigInteger integer, long exponent);

    /// <summary>A finite float as integer · 2^exponent. A fraction must have a power of two as its denominator.</summary>
    internal (BigInteger Integer, long Exponent) ToBinary();
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MarkovSolver.Chains;

/// <summary>
/// A double with a separate exponent: 53 significant bits over a range of about 10^±(10^11), so that 3e-1389 is an
/// ordinary number. Arithmetic rounds exactly as a double's does. It never underflows and never gives NaN: it throws
/// instead.
/// </summary>
/// <example>
/// <code>
/// WideDouble tiny = WideDouble.Parse("3e-1389");
/// double decades = WideDouble.Log10(tiny * tiny); // about −2777
/// </code>
/// </example>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
public readonly partial struct WideDouble : IScalar<WideDouble>
{
    // The value is Mantissa · 2^(512 · Scale) with 2^−256 ≤ |Mantissa| < 2^256, or zero with scale 0. Everyday numbers have
    // scale 0, so that an operation is one machine operation and a well-predicted branch.
    internal const int RadixBits = 512;
    internal const double Radix = 1.3407807929942597e154;
    internal const double InverseRadix = 1 / Radix;
    internal const long MaxBinaryExponent = (long)MaxScale * RadixBits;
    private const int MaxScale = 1_000_000_000;
    private const ulong LowestField = 1023 - (RadixBits / 2);

    internal readonly double Mantissa;
    internal readonly int Scale;

    private WideDouble(double mantissa, int scale)
    {
        Mantissa = mantissa;
        Scale = scale;
    }

    /// <inheritdoc/>
    public static WideDouble Zero => default;

    /// <inheritdoc/>
    public static WideDouble One => new(1, 0);

    /// <inheritdoc/>
    public static WideDouble UnitRoundoff => new(1.0 / (1L << 53), 0);

    /// <inheritdoc/>
    public static WideDouble PositiveInfinity => new(double.PositiveInfinity, 0);

    /// <inheritdoc/>
    public bool IsZero => Mantissa == 0;

    /// <inheritdoc/>
    public bool IsFinite => double.IsFinite(Mantissa);

    /// <inheritdoc/>
    public int Sign => (Mantissa > 0 ? 1 : 0) - (Mantissa < 0 ? 1 : 0);

    /// <summary>⌊log₂ |x|⌋ of a finite x other than zero.</summary>
    internal long BinaryExponent => Math.ILogB(Mantissa) + ((long)Scale * RadixBits);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideDouble operator +(WideDouble left, WideDouble right) =>
        left.Scale == right.Scale ? Create(left.Mantissa + right.Mantissa, left.Scale) : AddAcrossScales(left, right);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideDouble operator -(WideDouble left, WideDouble right) => left + -right;

    /// <summary>The negative.</summary>
    public static WideDouble operator -(WideDouble value) => new(0 - value.Mantissa, value.Scale);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideDouble operator *(WideDouble left, WideDouble right) =>
        Create(left.Mantissa * right.Mantissa, left.Scale + right.Scale);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideDouble operator /(WideDouble left, WideDouble right) =>
        right.IsZero ? ThrowDivideByZero() : Create(left.Mantissa / right.Mantissa, left.Scale - right.Scale);

    /// <summary>Whether the values are equal.</summary>
    public static bool operator ==(WideDouble left, WideDouble right) => left.Equals(right);

    /// <summary>Whether the values differ.</summary>
    public static bool operator !=(WideDouble left, WideDouble right) => !left.Equals(right);

    /// <summary>Whether the left value is smaller.</summary>
    public static bool operator <(WideDouble left, WideDouble right) => left.CompareTo(right) < 0;

    /// <summary>Whether the left value is larger.</summary>
    public static bool operator >(WideDouble left, WideDouble right) => left.CompareTo(right) > 0;

    /// <summary>Whether the left value is not larger.</summary>
    public static bool operator <=(WideDouble left, WideDouble right) => left.CompareTo(right) <= 0;

    /// <summary>Whether the left value is not smaller.</summary>
    public static bool operator >=(WideDouble left, WideDouble right) => left.CompareTo(right) >= 0;

    /// <summary>The absolute value.</summary>
    public static WideDouble Abs(WideDouble value) => new(Math.Abs(value.Mantissa), value.Scale);

    /// <summary>The larger of two values.</summary>
    public static WideDouble Max(WideDouble left, WideDouble right) => left < right ? right : left;

    /// <summary>The smaller of two values.</summary>
    public static WideDouble Min(WideDouble left, WideDouble right) => right < left ? right : left;

    /// <summary>The decimal logarithm of a positive value, which always fits a double; −∞ for zero.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The value is negative.</exception>
    public static double Log10(WideDouble value)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(value, Zero);
        return Math.Log10(value.Mantissa) + (value.Scale * Math.Log10(Radix));
    }

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CompareTo(WideDouble other)
    {
        if (Scale == other.Scale || Sign != other.Sign || !IsFinite || !other.IsFinite)
        {
            if (Mantissa < other.Mantissa)
                return -1;
            return Mantissa > other.Mantissa ? 1 : 0;
        }

        return Scale > other.Scale ? Sign : -Sign;
    }

    /// <inheritdoc/>
    public bool Equals(WideDouble other) => Mantissa == other.Mantissa && Scale == other.Scale;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is WideDouble other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Mantissa, Scale);

    /// <summary>mantissa · 2^(512 · scale), for any finite mantissa.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static WideDouble Create(double mantissa, int scale)
    {
        ulong field = (BitConverter.DoubleToUInt64Bits(mantissa) << 1) >> 53;
        return field - LowestField < RadixBits && (uint)(scale + MaxScale) <= 2 * MaxScale
            ? new(mantissa, scale)
            : Normalize(mantissa, scale);
    }

    /// <summary>value · 2^exponent, exactly.</summary>
    internal static WideDouble ScaleB(WideDouble value, long exponent)
    {
        long scale = value.Scale + (exponent >> 9);
        return Normalize(Math.ScaleB(value.Mantissa, (int)(exponent & (RadixBits - 1))), scale);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static WideDouble Normalize(double mantissa, long scale)
    {
        const double Top = 1.157920892373162e77; // 2^256
        if (mantissa == 0)
            return default;
        if (!double.IsFinite(mantissa))
            throw new ArithmeticException("Arithmetic on an infinite value has no result.");
        for (; Math.Abs(mantissa) >= Top; scale++)
            mantissa *= InverseRadix;
        for (; Math.Abs(mantissa) < 1 / Top; scale--)
            mantissa *= Radix;
        return Math.Abs(scale) <= MaxScale ? new(mantissa, (int)scale) : throw OutOfRange();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static WideDouble AddAcrossScales(WideDouble left, WideDouble right)
    {
        if (left.Scale < right.Scale)
            (left, right) = (right, left);
        if (left.IsZero)
            return right;

        // Two scales apart, the smaller term is below 2^−512 of the larger. It is still touched, so that an infinity is noticed.
        double alignment = left.Scale - right.Scale == 1 ? InverseRadix : 0;
        return Create(left.Mantissa + (right.Mantissa * alignment), left.Scale);
    }

    private static WideDouble ThrowDivideByZero() => throw new DivideByZeroException();

    internal static LimitExceededException OutOfRange() =>
        new("A number lies outside the range 10^±150,000,000,000. Use less extreme rates or a smaller chain.");
}

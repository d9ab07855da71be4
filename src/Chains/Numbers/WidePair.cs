using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MarkovSolver.Chains;

/// <summary>
/// A pair of doubles with the range of a <see cref="WideDouble"/>: 101 proven bits at a few times its cost. Work that is done in
/// it and rounded once is right to the last bit of a double, even after 10^13 roundings.
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct WidePair : IScalar<WidePair>
{
    private const int Bits = 101;

    /// <summary>The most terms of a dot product whose low parts are gathered in one double.</summary>
    private const int DotBlock = 16;

    // The value is (high + low) · 2^(512 · scale). High and scale are those of the nearest wide double.
    private readonly double high;
    private readonly double low;
    private readonly int scale;

    private WidePair(double high, double low, int scale)
    {
        this.high = high;
        this.low = low;
        this.scale = scale;
    }

    public static WidePair Zero => default;

    public static WidePair One => new(1, 0, 0);

    /// <summary>32u², where u is a double's. A sum errs by less than 4u², a product by 7u² and a quotient by 16u².</summary>
    public static WideDouble UnitRoundoff => 1.0 / (1L << 50) / (1L << (Bits - 50));

    public static WidePair PositiveInfinity => new(double.PositiveInfinity, 0, 0);

    public int Sign => (high > 0 ? 1 : 0) - (high < 0 ? 1 : 0);

    public bool IsZero => high == 0;

    public bool IsFinite => double.IsFinite(high);

    /// <summary>What <see cref="ToWideDouble"/> leaves out.</summary>
    public WideDouble Low => low == 0 ? 0 : WideDouble.Create(low, scale);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator WidePair(long value) =>
        value is > -(1L << 53) and < 1L << 53 ? new(value, 0, 0) : FromBinary(value, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WidePair operator +(WidePair left, WidePair right) =>
        left.scale == right.scale ? Add(left, right.high, right.low) : AddAcrossScales(left, right);

    public static WidePair operator -(WidePair left, WidePair right) => left + -right;

    public static WidePair operator -(WidePair value) => new(0 - value.high, 0 - value.low, value.scale);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WidePair operator *(WidePair left, WidePair right)
    {
        double product = left.high * right.high;
        return Create(product, RestOfProduct(left, right, product), left.scale + right.scale);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WidePair operator /(WidePair left, WidePair right)
    {
        if (right.IsZero)
            ThrowDivideByZero();
        double quotient = left.high / right.high;
        double ofHighs = Math.FusedMultiplyAdd(-quotient, right.high, left.high);
        double remainder = Math.FusedMultiplyAdd(-quotient, right.low, ofHighs + left.low);
        return Create(quotient, remainder / right.high, left.scale - right.scale);
    }

    public static bool operator <(WidePair left, WidePair right) => left.CompareTo(right) < 0;

    public static bool operator >(WidePair left, WidePair right) => left.CompareTo(right) > 0;

    public static bool operator <=(WidePair left, WidePair right) => left.CompareTo(right) <= 0;

    public static bool operator >=(WidePair left, WidePair right) => left.CompareTo(right) >= 0;

    public static WidePair Of(WideDouble value) => new(value.Mantissa, 0, value.Scale);

    /// <summary>The exact sum of a leading part and a far smaller rest.</summary>
    public static WidePair Of(double leading, double rest) => Create(leading, rest, 0);

    public static WidePair FromRational(Rational value)
    {
        const long Exact = 1L << 53;
        if (!value.IsFinite)
            return Scalar.Infinity<WidePair>(value.Sign);
        if (BigInteger.Abs(value.Numerator) < Exact && value.Denominator < Exact)
            return (WidePair)(long)value.Numerator / (long)value.Denominator;
        return Scalar.FromRatio<WidePair>(value, 110);
    }

    public static WidePair FromBinary(BigInteger integer, long exponent)
    {
        int excess = (int)Math.Max(0, integer.GetBitLength() - 120);
        var kept = (Int128)(integer >> excess);

        // Three slices of 40 bits, each of which a double holds.
        const long Slice = 1L << 40;
        double top = (double)(long)(kept >> 80) * Slice * Slice;
        double middle = (double)((long)(kept >> 40) & (Slice - 1)) * Slice;
        double bottom = (long)kept & (Slice - 1);
        WidePair whole = Add(Add(new(top, 0, 0), middle, 0), bottom, 0);
        return whole * Of(WideDouble.ScaleB(1, exponent + excess));
    }

    /// <summary>Σ left[i] · right[^(i + 1)] of numbers that are not negative, within a rounding a term and one more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static WidePair Convolve(ReadOnlySpan<WidePair> left, ReadOnlySpan<WidePair> right)
    {
        WidePair total = Zero;
        for (int index = 0; index < left.Length;)
        {
            int blockScale = left[index].scale + right[^(index + 1)].scale;
            double sum = 0;
            double rest = 0;
            for (int end = Math.Min(index + DotBlock, left.Length); index < end; index++)
            {
                ref readonly WidePair first = ref left[index];
                ref readonly WidePair second = ref right[^(index + 1)];
                if (first.scale + second.scale != blockScale)
                    break;
                double product = first.high * second.high;
                double next = sum + product;
                rest += RestOfSum(sum, product, next) + RestOfProduct(first, second, product);
                sum = next;
            }

            total += Create(sum, rest, blockScale);
        }

        return total;
    }

    public (BigInteger Integer, long Exponent) ToBinary()
    {
        static (BigInteger, long) Parts<T>(T value) where T : struct, IScalar<T> => value.ToBinary();
        (BigInteger upper, long upperExponent) = Parts(ToWideDouble());
        if (low == 0)
            return (upper, upperExponent);
        (BigInteger lower, long lowerExponent) = Parts((WideDouble)low);
        lowerExponent += (long)scale * WideDouble.RadixBits;
        return ((upper << (int)(upperExponent - lowerExponent)) + lower, lowerExponent);
    }

    public Rational ToRational() =>
        IsFinite ? Scalar.Convert<WidePair, Rational>(this) : Scalar.Infinity<Rational>(Sign);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideDouble ToWideDouble() => IsFinite ? WideDouble.Create(high, scale) : high;

    public int CompareTo(WidePair other)
    {
        if (scale != other.scale)
            return ToWideDouble().CompareTo(other.ToWideDouble());
        return high == other.high ? low.CompareTo(other.low) : high.CompareTo(other.high);
    }

    public override string ToString() => ToString(30);

    public string ToString(int significantDigits) =>
        IsFinite ? Scalar.ToDecimal(this, significantDigits).ToString() : ToWideDouble().ToString();

    /// <summary>Knuth's rounding error of a sum, which is exact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double RestOfSum(double left, double right, double sum)
    {
        double rightPart = sum - left;
        return left - (sum - rightPart) + (right - rightPart);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double RestOfProduct(in WidePair left, in WidePair right, double product)
    {
        double ofHighs = Math.FusedMultiplyAdd(left.high, right.high, -product);
        return Math.FusedMultiplyAdd(left.low, right.high, Math.FusedMultiplyAdd(left.high, right.low, ofHighs));
    }

    /// <summary>The low parts are summed exactly too, so that the relative bound holds where the high ones cancel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static WidePair Add(WidePair left, double rightHigh, double rightLow)
    {
        double highs = left.high + rightHigh;
        double lows = left.low + rightLow;
        double carry = RestOfSum(left.high, rightHigh, highs) + lows;
        double sum = highs + carry;
        double rest = carry - (sum - highs) + RestOfSum(left.low, rightLow, lows);
        return Create(sum, rest, left.scale);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static WidePair AddAcrossScales(WidePair left, WidePair right)
    {
        if (left.IsZero || right.IsZero)
            return left.IsZero ? right : left;
        WidePair larger = left.scale > right.scale ? left : right;
        WidePair smaller = left.scale > right.scale ? right : left;

        // Two scales apart, the smaller term is below 2^−512 of the larger. It is still touched, so that an infinity is noticed.
        double alignment = larger.scale - smaller.scale == 1 ? WideDouble.InverseRadix : 0;
        return Add(larger, smaller.high * alignment, smaller.low * alignment);
    }

    /// <summary>From a leading part and a far smaller rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static WidePair Create(double leading, double rest, int scale)
    {
        double high = leading + rest;
        double low = rest - (high - leading);
        var nearest = WideDouble.Create(high, scale);
        return nearest.Mantissa == high && high != 0 ? new(high, low, scale) : Rescaled(nearest, high, low);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static WidePair Rescaled(WideDouble nearest, double high, double low)
    {
        if (high == 0)
            return default;
        double factor = nearest.Mantissa / high;
        return new(nearest.Mantissa, low * factor, nearest.Scale);
    }

    private static void ThrowDivideByZero() => throw new DivideByZeroException();
}

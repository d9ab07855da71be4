using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// A non-negative number in two doubles that share one wide exponent, for recursions that must not gather roundings.
/// It is quicker than <see cref="Twofold"/>, and each operation errs by less than <see cref="Twofold.Error"/> too.
/// </summary>
internal readonly struct PositivePair
{
    private readonly WideDouble high;

    // In the unit of the high part's mantissa, and below a rounding of that.
    private readonly double low;

    /// <summary>(leading + trailing) · 2^(512 · scale), where the second is the smaller.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private PositivePair(double leading, double trailing, int scale)
    {
        double sum = leading + trailing;
        high = WideDouble.Create(sum, scale);
        low = trailing - (sum - leading);
        if (high.Scale != scale && low != 0)
            low = Math.ScaleB(low, (scale - high.Scale) * WideDouble.RadixBits);
    }

    public WideDouble Rounded => high;

    /// <summary>value · (1 + share), for a share of a few roundings.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PositivePair Of(WideDouble value, double share) => new(value.Mantissa, value.Mantissa * share, value.Scale);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PositivePair operator +(PositivePair left, PositivePair right)
    {
        if (left.high.IsZero || right.high.IsZero)
            return left.high.IsZero ? right : left;
        int scale = Math.Max(left.high.Scale, right.high.Scale);
        double leftWeight = Weight(scale - left.high.Scale);
        double rightWeight = Weight(scale - right.high.Scale);
        double first = left.high.Mantissa * leftWeight;
        double second = right.high.Mantissa * rightWeight;
        double sum = first + second;
        double taken = sum - first;
        double lost = first - (sum - taken) + (second - taken);
        return new(sum, lost + ((left.low * leftWeight) + (right.low * rightWeight)), scale);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PositivePair operator *(PositivePair left, PositivePair right)
    {
        double product = left.high.Mantissa * right.high.Mantissa;
        double rest = Math.FusedMultiplyAdd(left.high.Mantissa, right.high.Mantissa, -product);
        double cross = (left.high.Mantissa * right.low) + (left.low * right.high.Mantissa);
        return new(product, rest + cross, left.high.Scale + right.high.Scale);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PositivePair operator /(PositivePair left, PositivePair right)
    {
        double quotient = left.high.Mantissa / right.high.Mantissa;
        double remainder = Math.FusedMultiplyAdd(-quotient, right.high.Mantissa, left.high.Mantissa);
        double trailing = (remainder + left.low - (quotient * right.low)) / right.high.Mantissa;
        return new(quotient, trailing, left.high.Scale - right.high.Scale);
    }

    /// <summary>A term that is two scales below the other is less than 2^−512 of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Weight(int scalesBelow) => scalesBelow switch
    {
        0 => 1,
        1 => WideDouble.InverseRadix,
        _ => 0,
    };
}

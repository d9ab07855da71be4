using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>What the rounding of a decimal to a double leaves out, found in pairs of doubles and not in fractions.</summary>
internal static class DecimalPowers
{
    private const int Reach = 290;

    /// <summary>10^k for |k| up to the reach, each made when it is first needed.</summary>
    private static readonly Power?[] Powers = new Power?[(2 * Reach) + 1];

    /// <summary>
    /// The s for which the decimal that a positive double prints as is value · (1 + s). Null outside the range of fractions.
    /// </summary>
    public static double? PrintedShare(WideDouble value)
    {
        double number = value.ToDouble();

        // Below a power of two the doubles lie closer, so the test for reading back does not hold there.
        if (number is > 1e-270 and < 1e270 && !double.IsPow2(number) && QuickPrintedShare(number) is { } share)
            return share;
        return value.ToPrinted() is { } printed ? Twofold.Of(printed).ShareOver(value) : null;
    }

    /// <summary>The s for which digits · 10^exponent is value · (1 + s), for up to 19 digits. NaN if out of reach.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Share(ulong digits, long exponent, double value)
    {
        if (Math.Abs(exponent) > Reach)
            return double.NaN;
        (double high, double low) = Scaled(value, (int)-exponent);
        double leading = digits;
        double trailing = (long)(digits - (ulong)leading);
        return (leading - high + (trailing - low)) / high;
    }

    /// <summary>
    /// The nearest decimal of 15, 16 or 17 digits: the first that reads back. Null if that is too close to call.
    /// </summary>
    private static double? QuickPrintedShare(double number)
    {
        int firstExponent = 14 - (int)Math.Floor(Math.Log10(number));
        double halfStep = (Math.BitIncrement(number) - number) / number / 2;
        for (int exponent = firstExponent; exponent <= firstExponent + 2; exponent++)
        {
            (double high, double low) = Scaled(number, exponent);
            if (exponent == firstExponent && high is < 1e14 or >= 1e15)
                return null;
            double excess = high - Math.Round(high) + low;
            double gap = Math.Round(excess) - excess;
            double share = gap / high;
            if (Math.Abs(gap) > 0.4999 || Math.Abs((Math.Abs(share) / halfStep) - 1) < 1e-9)
                return null;
            if (Math.Abs(share) < halfStep)
                return Math.Abs(share) < Twofold.Error ? 0 : share;
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double High, double Low) Scaled(double value, int exponent)
    {
        Power power = Powers[exponent + Reach] ??= Power.Of(exponent);
        double high = value * power.High;
        return (high, Math.FusedMultiplyAdd(value, power.High, -high) + (value * power.Low));
    }

    private sealed record Power(double High, double Low)
    {
        public static Power Of(int exponent)
        {
            var power = Twofold.Of(Rational.Pow(10, exponent));
            return new(power.High.ToDouble(), power.Low.ToDouble());
        }
    }
}

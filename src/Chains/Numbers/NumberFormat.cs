using System.Globalization;
using System.Numerics;

namespace MarkovSolver.Chains;

/// <summary>
/// The standard format strings for every scalar, rounded from all its digits and not from a double's: G, E, F, N and P.
/// R gives what reads back as the same value, and S20 exactly twenty significant digits. Any other format is a double's.
/// </summary>
internal static class NumberFormat
{
    /// <summary>Beyond this many binary places a fixed format is not written out.</summary>
    private const long MaxFixedExponent = 40_000;

    public static string Format<T>(T value, string? format, IFormatProvider? provider) where T : struct, IScalar<T>
    {
        if (format is null or "" or "G" or "g" or "R" or "r" || !value.IsFinite)
            return value.ToString()!;
        bool hasPrecision = int.TryParse(format.AsSpan(1), NumberStyles.None, CultureInfo.InvariantCulture, out int precision);
        if (hasPrecision && precision > 2 * Rational.MaxDecimalExponent)
            throw new FormatException($"The format '{format}' asks for too many digits.");
        char kind = hasPrecision || format.Length == 1 ? char.ToUpperInvariant(format[0]) : '\0';
        NumberFormatInfo culture = NumberFormatInfo.GetInstance(provider);
        if (kind == 'S' && precision > 0)
            return Localize(Scalar.ToDecimal(value, precision).ToString(precision), culture);
        if (value is WideDouble wide)
            return wide.ToString(format, provider);

        char exponentMark = char.IsUpper(format[0]) ? 'E' : 'e';
        return kind switch
        {
            'G' => precision == 0
                ? value.ToString()!
                : General(Scalar.ToDecimal(value, precision), precision, exponentMark, culture),
            'E' => Exponential(value, hasPrecision ? precision : 6, exponentMark, culture),
            'F' or 'N' => Fixed(value, hasPrecision ? precision : culture.NumberDecimalDigits, kind == 'N', culture),
            'P' => Percent(value, hasPrecision ? precision : culture.PercentDecimalDigits, culture),
            _ => value.ToWideDouble().ToString(format, provider),
        };
    }

    private static string Localize(string invariant, NumberFormatInfo culture) =>
        invariant.Replace(".", culture.NumberDecimalSeparator, StringComparison.Ordinal);

    private static string General(DecimalNumber number, int precision, char exponentMark, NumberFormatInfo culture)
    {
        if (number.Exponent < -4 || number.Exponent >= precision)
            return Scientific(number, number.Digits, exponentMark, "+00;-00", culture);
        return Localize(number.ToString(Math.Max(number.Digits.Length, (int)number.Exponent + 1)), culture);
    }

    private static string Exponential<T>(T value, int decimals, char exponentMark, NumberFormatInfo culture)
        where T : struct, IScalar<T>
    {
        DecimalNumber number = Scalar.ToDecimal(value, decimals + 1);
        return Scientific(number, number.Digits.PadRight(decimals + 1, '0'), exponentMark, "+000;-000", culture);
    }

    private static string Scientific(
        DecimalNumber number, string digits, char mark, string exponentFormat, NumberFormatInfo culture)
    {
        string sign = number.IsNegative ? culture.NegativeSign : "";
        string fraction = digits.Length > 1 ? culture.NumberDecimalSeparator + digits[1..] : "";
        return $"{sign}{digits[0]}{fraction}{mark}{number.Exponent.ToString(exponentFormat, CultureInfo.InvariantCulture)}";
    }

    private static string Fixed<T>(T value, int decimals, bool isGrouped, NumberFormatInfo culture) where T : struct, IScalar<T>
    {
        if (!value.IsZero && value is not Rational && Math.Abs(value.ToWideDouble().BinaryExponent) > MaxFixedExponent)
            return Localize(value.ToString()!, culture);
        BigInteger unit = BigInteger.Pow(10, decimals);
        BigInteger units = ((Rational.Abs(value.ToRational()) * unit) + new Rational(1, 2)).Floor();
        (BigInteger whole, BigInteger rest) = BigInteger.DivRem(units, unit);
        string sign = value.Sign < 0 ? culture.NegativeSign : "";
        string fraction = rest.ToString(CultureInfo.InvariantCulture).PadLeft(decimals, '0');
        return sign + whole.ToString(isGrouped ? "N0" : "D", culture)
            + (decimals > 0 ? culture.NumberDecimalSeparator + fraction : "");
    }

    /// <summary>The culture's own pattern for 1 shows where the sign goes.</summary>
    private static string Percent<T>(T value, int decimals, NumberFormatInfo culture) where T : struct, IScalar<T> =>
        0.01.ToString("P0", culture)
            .Replace("1", Fixed(value * 100, decimals, isGrouped: true, culture), StringComparison.Ordinal);
}

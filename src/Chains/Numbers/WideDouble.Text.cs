using System.Diagnostics.CodeAnalysis;
using System.Globalization;

namespace MarkovSolver.Chains;

public readonly partial struct WideDouble : IFormattable
{
    private const int RoundTripDigits = 17;

    /// <summary>Reads a decimal such as <c>0.25</c> or <c>3e-1389</c>. The decimal mark is a point in every culture.</summary>
    /// <exception cref="FormatException">The text is not such a number.</exception>
    public static WideDouble Parse(string text) => TryParse(text, out WideDouble value)
        ? value
        : throw new FormatException($"'{text}' is not a number such as 0.25 or 3e-1389.");

    /// <summary>Reads a decimal as <see cref="Parse"/> does, and says whether it could.</summary>
    public static bool TryParse([NotNullWhen(true)] string? text, out WideDouble value)
    {
        const int UsefulDigits = 36;
        value = default;
        if (!DecimalNumber.TryParse(text, out DecimalNumber number) || Math.Abs(number.Exponent) > 150_000_000_000)
            return false;
        if (number.Digits.Length == 0)
            return true;
        if (Math.Abs(number.Exponent) < 300)
        {
            value = double.Parse(text.AsSpan().Trim(), NumberStyles.Float, CultureInfo.InvariantCulture);
            return true;
        }

        string digits = number.Digits.Length > UsefulDigits ? number.Digits[..UsefulDigits] : number.Digits;
        value = FromDecimal(UInt128.Parse(digits, CultureInfo.InvariantCulture), number.Exponent - digits.Length + 1);
        value = number.IsNegative ? -value : value;
        return true;
    }

    /// <summary>The shortest decimal that reads back as this value, in the invariant culture.</summary>
    public override string ToString()
    {
        if (!IsFinite)
            return Sign > 0 ? "Infinity" : "-Infinity";
        if (FitsDouble)
            return DecimalNumber.Parse(ToDouble().ToString("R", CultureInfo.InvariantCulture)).ToString();
        for (int digits = 15; ; digits++)
        {
            (ulong integer, long exponent) = RoundToDecimal(digits);
            if (digits == RoundTripDigits || FromDecimal(integer, exponent) == Abs(this))
                return DecimalNumber.FromInteger(Sign < 0, integer.ToString(CultureInfo.InvariantCulture), exponent)
                    .ToString();
        }
    }

    /// <inheritdoc/>
    public string ToString(int significantDigits) => IsFinite ? ToDecimal(significantDigits).ToString() : ToString();

    /// <summary>
    /// Formats as a double would. Outside a double's range the form is scientific, with the digits that an E or G
    /// format asks for.
    /// </summary>
    public string ToString(string? format, IFormatProvider? formatProvider)
    {
        if (string.IsNullOrEmpty(format))
            return ToString();
        if (FitsDouble)
            return ToDouble().ToString(format, formatProvider);
        char kind = char.ToUpperInvariant(format[0]);
        bool hasPrecision =
            int.TryParse(format.AsSpan(1), NumberStyles.None, CultureInfo.InvariantCulture, out int precision);
        int digits = Math.Max(1, kind == 'E' ? precision + 1 : precision);
        string text = kind is 'E' or 'G' && hasPrecision ? ToString(digits) : ToString();
        string decimalMark = NumberFormatInfo.GetInstance(formatProvider).NumberDecimalSeparator;
        return text.Replace(".", decimalMark, StringComparison.Ordinal);
    }

    /// <summary>
    /// The decimal that a finite value prints as, which is within one rounding; null if a fraction cannot hold it.
    /// </summary>
    internal Rational? ToPrinted()
    {
        const double LargestExact = 1e15;
        if (Scale == 0 && double.IsInteger(Mantissa) && Math.Abs(Mantissa) <= LargestExact)
            return (Rational)(long)Mantissa;
        return Rational.TryParse(ToString(), out Rational printed) ? printed : null;
    }

    internal DecimalNumber ToDecimal(int significantDigits)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(significantDigits, 1);
        significantDigits = Math.Min(significantDigits, RoundTripDigits);
        if (FitsDouble)
            return DecimalNumber.Parse(ToDouble().ToString($"E{significantDigits - 1}", CultureInfo.InvariantCulture));
        (ulong integer, long exponent) = RoundToDecimal(significantDigits);
        return DecimalNumber.FromInteger(Sign < 0, integer.ToString(CultureInfo.InvariantCulture), exponent);
    }

    private static WideDouble FromDecimal(UInt128 integer, long exponent) =>
        (Quad.FromBinary(integer, 0) * Quad.PowerOfTen(exponent)).ToWideDouble();

    /// <summary>|x| as an integer of so many digits times a power of ten.</summary>
    private (ulong Integer, long Exponent) RoundToDecimal(int digits)
    {
        Quad magnitude = Scalar.Convert<WideDouble, Quad>(Abs(this));
        ulong limit = 1;
        for (int i = 0; i < digits; i++)
            limit *= 10;

        // The logarithm is good to 1e-4, so this guess is right or one too low.
        for (long exponent = (long)Math.Floor(Log10(Abs(this)) - 1e-3) - digits + 1; ; exponent++)
        {
            ulong rounded = (magnitude * Quad.PowerOfTen(-exponent)).RoundToInteger();
            if (rounded < limit)
                return (rounded, exponent);
        }
    }
}

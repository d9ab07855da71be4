using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Numerics;

namespace MarkovSolver.Chains;

public readonly partial struct Rational
{
    /// <summary>The largest decimal exponent that is read, so that a few characters cannot ask for gigabytes.</summary>
    internal const int MaxDecimalExponent = 100_000;

    /// <summary>The decimal that the double prints as: 0.1 becomes 1/10, not the nearest binary fraction.</summary>
    /// <exception cref="ArgumentException">The value is NaN or infinite.</exception>
    public static implicit operator Rational(double value) => double.IsFinite(value)
        ? Parse(value.ToString("R", CultureInfo.InvariantCulture))
        : throw new ArgumentException($"{value.ToString(CultureInfo.InvariantCulture)} is not a finite number.", nameof(value));

    /// <summary>Reads <c>0.9</c>, <c>9e-1</c> or <c>9/10</c> exactly. The decimal mark is a point in every culture.</summary>
    /// <exception cref="FormatException">The text is not such a number, or its exponent is beyond ±100,000.</exception>
    public static Rational Parse(string text) => TryParse(text, out Rational value)
        ? value
        : throw new FormatException($"'{text}' is not a number such as 0.9, 9e-1 or 9/10.");

    /// <summary>Reads a number as <see cref="Parse"/> does, and says whether it could.</summary>
    public static bool TryParse([NotNullWhen(true)] string? text, out Rational value)
    {
        int slash = text.AsSpan().IndexOf('/');
        if (slash < 0)
            return TryParseDecimal(text, out value);
        if (!TryParseDecimal(text.AsSpan(0, slash), out value))
            return false;
        if (!TryParseDecimal(text.AsSpan(slash + 1), out Rational divisor) || divisor.IsZero)
            return false;
        value /= divisor;
        return true;
    }

    /// <summary>The fraction as <c>2/35</c>, or as <c>2</c> if it is an integer.</summary>
    public override string ToString()
    {
        if (!IsFinite)
            return ToWideDouble().ToString();
        return IsInteger
            ? Numerator.ToString(CultureInfo.InvariantCulture)
            : string.Create(CultureInfo.InvariantCulture, $"{Numerator}/{Denominator}");
    }

    /// <inheritdoc/>
    public string ToString(int significantDigits) => IsFinite ? ToDecimal(significantDigits).ToString() : ToString();

    /// <summary>As a person would type it: a decimal if a short one is exact, else a fraction.</summary>
    internal string ToShortString()
    {
        string text = ToString(30);
        return TryParse(text, out Rational value) && value == this ? text : ToString();
    }

    /// <summary>Rounded half away from zero.</summary>
    internal DecimalNumber ToDecimal(int significantDigits)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(significantDigits, 1);
        if (IsZero)
            return DecimalNumber.FromInteger(false, "0", 0);
        BigInteger magnitude = BigInteger.Abs(Numerator);
        BigInteger limit = BigInteger.Pow(10, significantDigits);

        // This guess is right or one too low.
        int leading = (int)Math.Floor(BigInteger.Log10(magnitude) - BigInteger.Log10(Denominator) - 1e-3);
        for (int exponent = leading - significantDigits + 1; ; exponent++)
        {
            BigInteger power = BigInteger.Pow(10, Math.Abs(exponent));
            BigInteger halves = exponent >= 0
                ? 2 * magnitude / (Denominator * power)
                : 2 * magnitude * power / Denominator;
            BigInteger rounded = (halves + 1) / 2;
            if (rounded < limit)
                return DecimalNumber.FromInteger(Sign < 0, rounded.ToString(CultureInfo.InvariantCulture), exponent);
        }
    }

    private static bool TryParseDecimal(ReadOnlySpan<char> text, out Rational value)
    {
        value = Zero;
        if (!DecimalNumber.TryParse(text, out DecimalNumber number))
            return false;
        if (Math.Abs(number.Exponent) > MaxDecimalExponent || number.Digits.Length > MaxDecimalExponent)
            return false;
        if (number.Digits.Length == 0)
            return true;
        BigInteger integer =
            BigInteger.Parse(number.Digits, CultureInfo.InvariantCulture) * (number.IsNegative ? -1 : 1);
        int exponent = (int)number.Exponent - number.Digits.Length + 1;
        value = exponent >= 0
            ? integer * BigInteger.Pow(10, exponent)
            : new Rational(integer, BigInteger.Pow(10, -exponent));
        return true;
    }
}

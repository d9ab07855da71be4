using System.Globalization;

namespace MarkovSolver.Chains;

/// <summary>
/// A number as written: ±d.ddd × 10^Exponent, with no zeros at either end of its digits (zero has none).
/// Every scalar is read and printed through it, so that all look alike in every culture.
/// </summary>
internal readonly record struct DecimalNumber(bool IsNegative, string Digits, long Exponent)
{
    /// <summary>±integer × 10^exponent.</summary>
    public static DecimalNumber FromInteger(bool isNegative, string integer, long exponent)
    {
        string digits = integer.TrimStart('0');
        return digits.Length == 0
            ? new(false, "", 0)
            : new(isNegative, digits.TrimEnd('0'), exponent + digits.Length - 1);
    }

    public static DecimalNumber Parse(string text) =>
        TryParse(text, out DecimalNumber number)
            ? number
            : throw new FormatException($"'{text}' is not a decimal number.");

    public static bool TryParse(ReadOnlySpan<char> text, out DecimalNumber number)
    {
        number = default;
        text = text.Trim();
        bool isNegative = text.StartsWith('-');
        if (isNegative || text.StartsWith('+'))
            text = text[1..];

        long exponent = 0;
        int mark = text.IndexOfAny('e', 'E');
        if (mark >= 0)
        {
            ReadOnlySpan<char> power = text[(mark + 1)..];
            if (!long.TryParse(power, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out exponent))
                return false;
            if (exponent is < -(1L << 60) or > 1L << 60)
                return false;
            text = text[..mark];
        }

        int point = text.IndexOf('.');
        ReadOnlySpan<char> whole = point < 0 ? text : text[..point];
        ReadOnlySpan<char> fraction = point < 0 ? [] : text[(point + 1)..];
        bool isDigits = !whole.ContainsAnyExceptInRange('0', '9') && !fraction.ContainsAnyExceptInRange('0', '9');
        if (!isDigits || whole.Length + fraction.Length == 0)
            return false;
        number = FromInteger(isNegative, string.Concat(whole, fraction), exponent - fraction.Length);
        return true;
    }

    /// <summary>Plain from 0.0001 up to 10^15, scientific outside. Both forms are JSON numbers.</summary>
    public override string ToString() => ToString(0);

    /// <summary>The same, padded with zeros to show so many significant digits.</summary>
    public string ToString(int shownDigits)
    {
        if (Digits.Length == 0)
            return "0";
        string sign = IsNegative ? "-" : "";
        string digits = Digits.PadRight(shownDigits, '0');
        int mostPlain = shownDigits > 0 ? digits.Length : Math.Max(15, digits.Length);
        string point = digits.Length > 1 ? "." : "";
        if (Exponent < -4 || Exponent >= mostPlain)
            return string.Create(CultureInfo.InvariantCulture, $"{sign}{digits[0]}{point}{digits.AsSpan(1)}e{Exponent}");
        if (Exponent < 0)
            return $"{sign}0.{new string('0', (int)-Exponent - 1)}{digits}";
        int whole = (int)Exponent + 1;
        return digits.Length <= whole
            ? sign + digits.PadRight(whole, '0')
            : $"{sign}{digits.AsSpan(0, whole)}.{digits.AsSpan(whole)}";
    }
}

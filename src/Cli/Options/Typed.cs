using System.Globalization;

namespace MarkovSolver.Cli;

/// <summary>Words that the user typed.</summary>
internal static class Typed
{
    private const int LongestQuote = 60;

    /// <summary>For a message: in quotes, on one line, and cut short if it is long.</summary>
    public static string Quote(string text)
    {
        string shown = text.Length > LongestQuote ? text[..(LongestQuote - 3)] + "..." : text;
        return $"'{string.Concat(shown.Select(letter => char.IsControl(letter) ? ' ' : letter))}'";
    }

    /// <summary>A whole number from 0, such as 12 or 1e6; null for any other text.</summary>
    public static long? Index(string text)
    {
        bool isPlain = text.Length is > 0 and < 40 && char.IsAsciiDigit(text[0]) && !text.Contains('/', StringComparison.Ordinal);
        return isPlain && Rational.TryParse(text, out Rational value) && value.IsInteger && value < 1_000_000_000_000_000_000
            ? (long)value.Numerator
            : null;
    }
}

internal static class TypedNumbers
{
    /// <summary>As a person would type it: a decimal if a short one is exact, else a fraction.</summary>
    public static string Typed(this Rational value) => value.ToString("D", CultureInfo.InvariantCulture);
}

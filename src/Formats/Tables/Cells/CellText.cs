using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace MarkovSolver.Formats;

/// <summary>What one cell can be, taken by itself.</summary>
internal static partial class CellText
{
    /// <summary>
    /// Begins the cell that stands for a formula whose value is not known. The rest says where it is, and what.
    /// </summary>
    public const char FormulaMark = '\uFDD0';

    private static readonly SearchValues<char> PlainLetters = SearchValues.Create("0123456789.eE+-");

    /// <summary>Whether it is a number under either decimal mark.</summary>
    public static bool IsNumber(string cell)
    {
        if (cell.Length == 0 || !(char.IsAsciiDigit(cell[0]) || cell[0] is '-' or '+' or '−' or '.' or ','))
            return false;
        return TryPlain(cell, out _) || Canonical(cell, '.') is not null || Canonical(cell, ',') is not null;
    }

    /// <summary>Whether it stands for zero without being a number.</summary>
    public static bool IsBlank(string cell) => cell is "" or "-" or "–" or "—" or "." or "−" or "--" or "·";

    /// <summary>Whether it says that there is no value, as NA does.</summary>
    public static bool IsMissing(string cell) =>
        cell.Length is > 0 and < 8 && !char.IsAsciiDigit(cell[0]) && Missing().IsMatch(cell);

    public static bool IsFormula(string cell) => cell.StartsWith(FormulaMark);

    /// <summary>Whether it is a number, or was meant to be one: 0.5x, #DIV/0!, NaN. A date or a time was not.</summary>
    public static bool IsValue(string cell) =>
        IsNumber(cell) || IsMissing(cell) || IsFormula(cell)
            || (FaultyNumber().IsMatch(cell) && !Moment().IsMatch(cell));

    /// <summary>Whether it can only be a name or a remark.</summary>
    public static bool IsText(string cell) => !IsBlank(cell) && !IsNumber(cell) && !IsMissing(cell) && !IsFormula(cell);

    /// <summary>The whole number from 0 that it spells, also as 3.0 or 3e0; null if it spells none.</summary>
    public static long? Index(string cell) => Spelling.Index(cell.Replace(',', '.'));

    /// <summary>Whether names only count: 0, 1, 2; or V1, V2, V3.</summary>
    public static bool AreCounting(IReadOnlyList<string> names)
    {
        if (names.Count < 2)
            return false;
        if (Index(names[0]) is long origin)
            return origin <= 1 && names.Index().All(name => Index(name.Item) == origin + name.Index);
        Match start = Counter().Match(names[0]);
        string Expected(int index) =>
            Invariant($"{start.Groups[1].Value}{index + (start.Groups[2].Value[0] - '0')}{start.Groups[3].Value}");
        return start.Success && names.Index().All(name => name.Item == Expected(name.Index));
    }

    /// <summary>The quick way for the usual cell: a decimal with a point, within a double's range.</summary>
    public static bool TryPlain(string cell, out double value)
    {
        value = 0;
        return !cell.AsSpan().ContainsAnyExcept(PlainLetters)
            && double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            && (double.IsNormal(value) || !cell.AsSpan().ContainsAnyInRange('1', '9'));
    }

    /// <summary>The number as the scalars read it, less any percent sign; null if it is none under this decimal mark.</summary>
    public static string? Canonical(string cell, char mark)
    {
        string text = (cell.EndsWith('%') ? cell[..^1].TrimEnd() : cell).Replace('−', '-');
        char other = mark == '.' ? ',' : '.';
        Match grouped = Grouped().Match(text);
        if (grouped.Success && grouped.Groups["group"].Value[0] != mark)
            text = text[..grouped.Length].Replace(grouped.Groups["group"].Value, "", StringComparison.Ordinal)
                + text[grouped.Length..];
        if (text.Contains(other, StringComparison.Ordinal))
            return null;
        text = text.Replace(mark, '.');

        // Without a point, 1D2 is more likely a name than Fortran's 100.
        if (text.Contains('.', StringComparison.Ordinal) && text.AsSpan().ContainsAny('d', 'D'))
            text = NumberReader.Standard(text);
        return Words.TryParse(text, out WideDouble _) ? text : null;
    }

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}(?<group>[.,'’ \u00A0\u202F\u2009])[0-9]{3}(\k<group>[0-9]{3})*(?=$|(?!\k<group>)[.,][0-9]*$)")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"^(nan|#?n/?a|<na>|n\.a\.|null|none|missing)$", RegexOptions.IgnoreCase)]
    private static partial Regex Missing();

    [GeneratedRegex(@"^([-+]?inf(inity)?$|#\p{L}.*[!?]$|[-+(<>~=]?\.?[0-9]|the date )", RegexOptions.IgnoreCase)]
    private static partial Regex FaultyNumber();

    [GeneratedRegex(@"^([0-9]{1,4}([-/.])[0-9A-Za-z]{1,3}\2[0-9]{1,4}|[0-9]{1,2}:[0-9]{2}|[0-9]{4}[- ]?[-QMW][0-9]|the date )")]
    private static partial Regex Moment();

    [GeneratedRegex(@"^(\D*)([01])(\D*)$")]
    private static partial Regex Counter();
}

using System.Globalization;
using System.Text.RegularExpressions;

namespace MarkovSolver.Formats;

/// <summary>A rectangle of cells. Lines count from 1 and columns from 0; both ends belong to it.</summary>
internal readonly partial record struct CellRange(int FirstLine, int LastLine, int FirstColumn, int LastColumn)
{
    private const int Letters = 26;

    /// <summary>B2:E5, 2:5, B:E or C3. What is left out, as in B2: or 7:, is open.</summary>
    public static CellRange? Parse(string text)
    {
        Match match = Syntax().Match(text.Replace("$", "", StringComparison.Ordinal).Trim());
        if (!match.Success || match.Length == 0)
            return null;
        bool isOneCorner = !match.Groups[3].Success;
        string lastColumn = match.Groups[isOneCorner ? 1 : 3].Value;
        string lastLine = match.Groups[isOneCorner ? 2 : 4].Value;
        var range = new CellRange(
            Line(match.Groups[2].Value) ?? 1, Line(lastLine) ?? int.MaxValue,
            Column(match.Groups[1].Value) ?? 0, Column(lastColumn) ?? int.MaxValue - 1);
        return range.FirstLine <= range.LastLine && range.FirstColumn <= range.LastColumn ? range : null;
    }

    /// <summary>The column of letters such as AB, or of an address such as AB12; null if there are none.</summary>
    public static int? Column(ReadOnlySpan<char> address)
    {
        int column = 0;
        for (int at = 0; at < Math.Min(4, address.Length) && char.IsAsciiLetter(address[at]); at++)
            column = (column * Letters) + (char.ToUpperInvariant(address[at]) - 'A' + 1);
        return column > 0 ? column - 1 : null;
    }

    public static string Address(int line, int column) => Invariant($"{Name(column)}{line}");

    public override string ToString() => $"{Address(FirstLine, FirstColumn)}:{Address(LastLine, LastColumn)}";

    private static string Name(int column) =>
        (column >= Letters ? Name((column / Letters) - 1) : "") + (char)('A' + (column % Letters));

    private static int? Line(string digits) =>
        digits.Length > 0 ? int.Parse(digits, CultureInfo.InvariantCulture) : null;

    [GeneratedRegex(@"^([A-Za-z]{0,4})([0-9]{0,9})(?:(?::|\.\.|-)([A-Za-z]{0,4})([0-9]{0,9}))?$")]
    private static partial Regex Syntax();
}

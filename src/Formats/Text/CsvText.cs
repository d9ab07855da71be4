using System.Buffers;

namespace MarkovSolver.Formats;

/// <summary>
/// Users' text in CSV. A spreadsheet would run a cell that starts with =, +, − or @,
/// so such text gets an apostrophe, which reading takes off again.
/// </summary>
public static class CsvText
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n;\t|");

    /// <summary>The text as one cell: protected if it looks like a formula, and in quotes if it needs them.</summary>
    public static string Field(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        if (LooksLikeFormula(text) && !Rational.TryParse(text, out _))
            text = "'" + text;
        return text.AsSpan().ContainsAny(NeedQuotes)
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
    }

    /// <summary>A cell, already without its quotes, less the apostrophe that <see cref="Field"/> gave it.</summary>
    public static string Unprotect(string cell)
    {
        ArgumentNullException.ThrowIfNull(cell);
        return cell.StartsWith('\'') && LooksLikeFormula(cell) ? cell[1..] : cell;
    }

    private static bool LooksLikeFormula(string text) =>
        text.AsSpan().TrimStart('\'') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];
}

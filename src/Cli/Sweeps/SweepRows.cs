using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace MarkovSolver.Cli;

/// <summary>Reads back the CSV that a sweep wrote, and writes rows in any format.</summary>
internal static partial class SweepRows
{
    /// <summary>The header, and then the rows. Cells get back their kinds, as far as their spelling tells.</summary>
    public static IEnumerable<Cell[]> Read(TextReader reader)
    {
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture) { BadDataFound = null };
        using var parser = new CsvParser(reader, configuration, leaveOpen: true);
        while (parser.Read())
            yield return Array.ConvertAll(parser.Record!, Restore);
    }

    /// <summary>The cells of one line.</summary>
    public static Cell[] Parse(string line) => Read(new StringReader(line)).FirstOrDefault([]);

    /// <summary>The value of a cell that is a number or a truth value.</summary>
    public static WideDouble? Value(string text)
    {
        if (text is "true" or "false")
            return text == "true" ? 1 : 0;
        if (WideDouble.TryParse(text, out WideDouble value))
            return value;
        return Rational.TryParse(text, out Rational fraction) ? fraction.ToWideDouble() : (WideDouble?)null;
    }

    /// <summary>Writes rows as they come, in the destination's format.</summary>
    public static int Deliver(Destination destination, string[] columns, IEnumerable<Cell[]> rows, Func<Chart>? chart)
    {
        var table = new Table(columns, rows);
        return destination.Deliver(new Report { Tables = { table }, Json = { ("points", table) }, Chart = chart });
    }

    private static Cell Restore(string text) => text switch
    {
        "" => default,
        "true" or "false" => new(CellKind.Literal, text),
        "Infinity" or "-Infinity" => Cell.Number(text),
        _ when Number().IsMatch(text) => Cell.Number(text),

        // A table for people shows a number without proven digits by its bound.
        ['±' or '<', .. var bound] when Number().IsMatch(bound) => new(CellKind.QuotedNumber, text),
        _ => CsvText.Unprotect(text),
    };

    [GeneratedRegex(@"^-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?(/[0-9]+)?\z")]
    private static partial Regex Number();
}

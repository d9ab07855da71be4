using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace MarkovSolver.Formats;

/// <summary>Cells from text separated by tabs, semicolons, bars, commas or blanks.</summary>
internal static partial class DelimitedCells
{
    private const int SampleRows = 200;
    private const int MaxCell = 1 << 20;

    /// <summary>In order of trust: a comma may be a decimal mark, and a blank part of a name.</summary>
    private static readonly char[] Delimiters = ['\t', ';', '|', ',', ' '];

    public static Cells Read(Source source, Work work)
    {
        string head = source.Head;
        Match declared = SeparatorLine().Match(head);
        char delimiter = declared.Success ? declared.Groups[1].Value[0] : Guess(head);
        var cells = new Cells(source.Name, delimiter, work);
        if (source.IsLegacy)
            cells.Notes.Add("The file is not UTF-8, and was read as Windows-1252. If names look wrong, save it as UTF-8.");
        using var text = new StreamReader(source.Stream, Source.Text, detectEncodingFromByteOrderMarks: false, leaveOpen: true);
        try
        {
            foreach ((int line, string[] fields) in Split(text, delimiter).Skip(declared.Success ? 1 : 0))
                cells.Add(line, fields);
        }
        catch (CsvHelperException)
        {
            throw source.Error(cells.Rows.LastOrDefault().Line + 1, $"A cell runs on for more than {Limits.Bytes(MaxCell)}. A quotation mark may be unmatched.");
        }

        return cells;
    }

    /// <summary>The delimiter under which the most rows have several cells and end in a number.</summary>
    private static char Guess(string head)
    {
        int Score(char delimiter) => Split(new StringReader(head), delimiter).Take(SampleRows).Count(row =>
            row.Fields.Length > 1 && Array.FindLast(row.Fields, field => !string.IsNullOrWhiteSpace(field)) is { } last && CellNumbers.IsNumber(last.Trim())
            && !Array.Exists(row.Fields, field => delimiter == ',' && TwoNumbers().IsMatch(field)));
        int[] scores = [.. Delimiters.Select(Score)];

        // A title or a stray row should not outvote a more trusted delimiter.
        return scores.Max() == 0 ? Array.Find(Delimiters[..^1], head.Contains) is not '\0' and var present ? present : ' ' : Delimiters[Array.FindIndex(scores, score => 2 * score > scores.Max())];
    }

    private static IEnumerable<(int Line, string[] Fields)> Split(TextReader text, char delimiter)
    {
        if (delimiter == ' ')
        {
            for (int number = 1; text.ReadLine() is { } line; number++)
                yield return (number, [.. Word().Matches(line).Select(match => match.Groups[1].Success ? match.Groups[1].Value : match.Value)]);
            yield break;
        }

        using var parser = new CsvParser(text, new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = delimiter.ToString(),
            BadDataFound = null,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            MaxFieldSize = MaxCell,
        }, leaveOpen: true);
        for (int line = 1; parser.Read(); line = parser.RawRow + 1)
            yield return (line, parser.Record!);
    }

    [GeneratedRegex("\\A\"?sep=([^\"\\w\\r\\n])\"?\\s", RegexOptions.IgnoreCase)]
    private static partial Regex SeparatorLine();

    [GeneratedRegex("\"([^\"]*)\"|[-+.,\\d]+[ \\u00A0]%|\\S+")]
    private static partial Regex Word();

    [GeneratedRegex(@"^[\d.]+\s+-?[\d.]+$")]
    private static partial Regex TwoNumbers();
}

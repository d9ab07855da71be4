using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace MarkovSolver.Formats;

/// <summary>Splits a text into rows of cells.</summary>
/// <param name="Delimiter">What separates the cells; a space stands for any run of blanks.</param>
/// <param name="IsAligned">Whether it takes two blanks to separate cells, since names have single ones in them.</param>
internal sealed partial record Splitter(char Delimiter, bool IsAligned = false)
{
    public const int MaxCell = 1 << 20;

    private const int SampleRows = 200;

    /// <summary>In order of trust: a comma may be a decimal mark, and a blank part of a name.</summary>
    private static readonly char[] Delimiters = ['\t', ';', '|', ',', ' '];

    /// <summary>The delimiter under which the most rows end in a number; failing that, the one that splits them evenly.</summary>
    public static Splitter Guess(string head)
    {
        string[][][] samples = [.. Delimiters.Select(delimiter => new Splitter(delimiter).Sample(head))];
        int[] scores = [.. samples.Select((rows, index) =>
            rows.Count(cells => EndsInNumber(cells, Delimiters[index])))];

        // A title or a stray row should not outvote a more trusted delimiter.
        int best = Array.FindIndex(scores, score => 2 * score > scores.Max());
        bool hasCommasInWords = (3 * scores[^1] > samples[^1].Length || !head.Contains('"', StringComparison.Ordinal))
            && samples[^1].Any(words =>
            words.Any(word => word.Contains(',', StringComparison.Ordinal) && IsOneWord(word)));
        for (int index = 0; index < (best < 0 ? Delimiters.Length - 1 : best); index++)
        {
            if (IsEven(samples[index]) && !(Delimiters[index] == ',' && hasCommasInWords)
                && !HoldsDelimited(samples[index], best))
                return new(Delimiters[index]);
        }

        char delimiter = best >= 0 ? Delimiters[best] : Delimiters.FirstOrDefault(head.Contains, ' ');
        return new(delimiter, delimiter == ' ' && NeedsAlignment(head));
    }

    public IEnumerable<(int Line, string[] Cells)> Split(TextReader text) =>
        Delimiter == ' ' ? AtBlanks(text) : AtDelimiter(text);

    private static bool EndsInNumber(string[] cells, char delimiter) =>
        cells.Length > 1
        && CellText.IsNumber(Spelling.Narrow(Array.FindLast(cells, cell => !string.IsNullOrWhiteSpace(cell))!.Trim()))
        && !(delimiter == ',' && Array.Exists(cells, TwoNumbers().IsMatch));

    /// <summary>Whether most rows have the same number of cells, and more than one.</summary>
    private static bool IsEven(string[][] rows) =>
        rows.Where(cells => cells.Length > 1).CountBy(cells => cells.Length)
            .Any(width => 2 * width.Value > rows.Length);

    /// <summary>
    /// Whether the delimiter that the numbers favour is only being cut across, as by a semicolon that ends each line.
    /// </summary>
    private static bool HoldsDelimited(string[][] rows, int best) =>
        best >= 0 && 2 * rows.Count(cells => cells.Length <= 2
            && cells[0].Count(letter => letter == Delimiters[best]) > 1) > rows.Length;

    /// <summary>Whether a word's comma is its own, as in 0,5 and (0,1).</summary>
    private static bool IsOneWord(string word) => CellText.IsNumber(word) || word is ['(' or '[', .., ')' or ']'];

    private static bool NeedsAlignment(string head)
    {
        static bool IsData(string[] cells) => CellText.IsNumber(cells[^1]);
        string[][] rows = [.. new Splitter(' ', IsAligned: true).Sample(head).Where(IsData)];
        return rows.Length > 1
            && rows.All(cells => cells.Length == rows[0].Length && cells.Length > 2 && !cells.Any(TwoNumbers().IsMatch))
            && rows.Any(cells => cells[0].Contains(' ', StringComparison.Ordinal))
            && rows.All(cells => !DecimalWord().IsMatch(cells[0]));
    }

    private string[][] Sample(string head) =>
        [.. Split(new StringReader(head)).Select(row => row.Cells).Where(cells => !cells.All(string.IsNullOrWhiteSpace))
            .Take(SampleRows)];

    private IEnumerable<(int Line, string[] Cells)> AtBlanks(TextReader text)
    {
        Regex word = IsAligned ? AlignedWords() : Word();
        for (int number = 1; text.ReadLine() is { } line; number++)
        {
            bool isPlain = !IsAligned && !line.AsSpan().ContainsAny('"', '%');
            yield return (number, isPlain
                ? line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
                : Matches(word, line));
        }
    }

    private static string[] Matches(Regex word, string line)
    {
        List<string> cells = [];
        foreach (ValueMatch match in word.EnumerateMatches(line))
        {
            ReadOnlySpan<char> cell = line.AsSpan(match.Index, match.Length);
            cells.Add(new(cell is ['"', .. var inner, '"'] ? inner : cell));
        }

        return [.. cells];
    }

    private IEnumerable<(int Line, string[] Cells)> AtDelimiter(TextReader text)
    {
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = Delimiter.ToString(),
            BadDataFound = null,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            MaxFieldSize = MaxCell,
        };
        using var parser = new CsvParser(text, configuration, leaveOpen: true);
        for (int line = 1; parser.Read(); line = parser.RawRow + 1)
            yield return (line, parser.Record!);
    }

    [GeneratedRegex("\"[^\"]*\"|[-+.,\\d]+[ \\u00A0]%|\\S+")]
    private static partial Regex Word();

    [GeneratedRegex("\"[^\"]*\"|\\S+( \\S+)*")]
    private static partial Regex AlignedWords();

    [GeneratedRegex(@"(^| )-?\d*[.,]\d+( |$)")]
    private static partial Regex DecimalWord();

    [GeneratedRegex(@"^[\d.]+\s+-?[\d.]+$")]
    private static partial Regex TwoNumbers();
}

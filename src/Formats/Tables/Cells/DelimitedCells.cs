using System.Text.RegularExpressions;
using CsvHelper;

namespace MarkovSolver.Formats;

/// <summary>
/// The cells of a text: separated by a delimiter or by blanks, ruled as in Markdown, or in a program's brackets.
/// </summary>
internal static partial class DelimitedCells
{
    public static Sheet Read(Source source, ReadOptions options, Work work)
    {
        source.Decode(options.Encoding);
        string head = source.Head;
        Match declared = SeparatorLine().Match(head);
        char? given = options.Delimiter ?? (declared.Success ? declared.Groups[1].Value[0] : null);
        if (given is { } letter && (char.IsLetterOrDigit(letter) || letter is '"' or '\r' or '\n'))
            throw source.Error(0, "ReadOptions.Delimiter must be a mark such as a comma, a semicolon, a tab or a space.");
        bool isLiteral = given is null && BracketCells.IsLiteral(head);
        Splitter splitter = given is null && !isLiteral ? Splitter.Guess(head) : new(given ?? ' ');

        var meter = new MemoryMeter(work);
        var sheet = new Sheet(source.Name, splitter.Delimiter, meter);
        var legacy = new LegacyFallback();
        int latest = 0;
        using var guard = new GuardedStream(source.Stream, meter, cause => source.Error(latest + 1, cause));
        using var text = new StreamReader(guard, legacy.Utf8, detectEncodingFromByteOrderMarks: false,
            bufferSize: 1 << 14);
        try
        {
            foreach ((int line, string[] cells) in (isLiteral ? new BracketCells(sheet).Split(text)
                : splitter.Split(text)).Skip(declared.Success ? 1 : 0))
            {
                guard.EndPiece();
                latest = line;
                if (options.Encoding is not null
                    && Array.Exists(cells, cell => cell.Contains('\uFFFD', StringComparison.Ordinal)))
                    throw source.Error(line,
                        $"This is not text in {Source.Quote(options.Encoding)}. Give another ReadOptions.Encoding.");
                sheet.Add(line, Plain(cells, splitter.Delimiter));
            }
        }
        catch (CsvHelperException)
        {
            throw source.Error(latest + 1,
                $"A cell runs on for more than {Limits.Bytes(Splitter.MaxCell)}. A quotation mark may be unmatched.");
        }

        if (legacy.WasUsed)
            sheet.Notes.Add("The file is not UTF-8, and was read as Windows-1252. "
                + "If names look wrong, give its encoding, as in ReadOptions.Encoding = 'windows-1251'.");
        SetAsideComments(sheet);
        return sheet;
    }

    /// <summary>
    /// Takes out comments and rules. A comment just above the numbers, with as many cells, is a header as NumPy writes
    /// it.
    /// </summary>
    private static void SetAsideComments(Sheet sheet)
    {
        List<Row> rows = sheet.Rows;
        int first = rows.FindIndex(row => !row[0].StartsWith('#') && row.HasNumber);
        if (first > 0 && IsComment(rows[first - 1]))
        {
            Row above = rows[first - 1];
            bool isApart = above[0] == "#" && sheet.Delimiter == ' ';
            Row header = above with
            {
                Cells = isApart
                ? above.Cells[1..]
                : [above[0][1..].Trim(), .. above.Cells[1..]]
            };
            bool isSetting = sheet.Delimiter == ' ' && header[0].EndsWith(':');
            if (header.Filled > 1 && Math.Abs(header.Cells.Length - rows[first].Cells.Length) <= 1 && !isSetting)
                rows[first - 1] = header;
        }

        sheet.Comments.AddRange(rows.Where(IsComment));
        rows.RemoveAll(row => IsComment(row) || IsRule(row));
    }

    private static bool IsComment(Row row) => row[0] switch
    {
        "#" or ['#', ' ', ..] or ['#', '#', ..] or ['%', ' ', ..] or ['/', '/', ' ', ..] => true,
        ['#', ..] => row.Filled == 1,
        _ => false,
    };

    private static bool IsRule(Row row)
    {
        string first = row[row.First];
        if (first is ['`', '`', '`', ..])
            return row.Filled == 1;
        return first.Length > 1 && first[0] is ('-' or ':' or '=' or '+' or '─' or '_')
            && Array.TrueForAll(row.Cells, cell => cell.Length == 0 || Rule().IsMatch(cell));
    }

    /// <summary>Without Markdown's emphasis, and with Octave's "Columns 1 through 8" as the caption that it is.</summary>
    private static string[] Plain(string[] cells, char delimiter) => (delimiter, cells) switch
    {
        ('|', _) => Array.ConvertAll(cells, cell => Emphasis().Replace(cell, "$2")),
        (' ', ["Columns", _, "through" or "and", _] or ["Column", [>= '1' and <= '9', ..]]) => [string.Join(' ', cells)],
        _ => cells,
    };

    [GeneratedRegex("\\A\"?sep=([^\"\\w\\r\\n])\"?\\s", RegexOptions.IgnoreCase)]
    private static partial Regex SeparatorLine();

    [GeneratedRegex(@"^[-:=+─_]{2,}$")]
    private static partial Regex Rule();

    [GeneratedRegex(@"^(\*\*|`)([^*`]+)\1$")]
    private static partial Regex Emphasis();
}

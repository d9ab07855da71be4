using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>
/// The options that settle a doubt about a table. Each is named after its property of <see cref="ReadOptions"/>.
/// </summary>
internal sealed class TableOptions
{
    private static readonly string[] Truths = ["true", "false"];

    private readonly Option<string> layout =
        OptionKit.Choice("--layout", ["matrix", "edges"], "How a table is arranged, where that cannot be told");
    private readonly Option<string> sheet =
        OptionKit.Text("--sheet", "NAME", "The worksheet to read; by default the first visible one with a chain");
    private readonly Option<string> table = OptionKit.Text("--table", "N|TITLE", "Which of several tables to read");
    private readonly Option<string> range =
        OptionKit.Text("--range", "CELLS", "The only cells to read, such as B2:E5, or the lines 2:5");
    private readonly Option<string[]>
        where = OptionKit.Many("--where", "COLUMN=VALUE", "The only rows to read, such as scenario=old");
    private readonly Option<string> header =
        OptionKit.Choice("--header", Truths, "Whether a table's first row names its columns");
    private readonly Option<string> rowNames =
        OptionKit.Choice("--row-names", Truths, "Whether a matrix's first column names its rows");
    private readonly Option<string> from =
        OptionKit.Text("--from-column", "COLUMN", "A list's column of states that are left: its header, or #2");
    private readonly Option<string> to = OptionKit.Text("--to-column", "COLUMN", "A list's column of states that are entered");
    private readonly Option<string> value =
        OptionKit.Text("--value-column", "COLUMN", "A list's column of values; 'none' counts the rows");
    private readonly Option<string[]> ignore = OptionKit.Many("--ignore", "NAME,...", "A table's columns and rows to leave out");
    private readonly Option<string[]> keep =
        OptionKit.Many("--keep", "NAME,...", "A table's columns and rows that are states, whatever they look like");
    private readonly Option<bool> noTranspose =
        OptionKit.Flag("--no-transpose", "The rows are the states that are left, whatever the headers say");
    private readonly Option<string> encoding =
        OptionKit.Text("--encoding", "NAME", "A table's code page, such as windows-1251 or shift_jis");
    private readonly Option<string> delimiter =
        OptionKit.Text("--delimiter", "MARK", "What separates a table's cells: a mark, tab or space");
    private readonly Option<string> decimalMark =
        OptionKit.Choice("--decimal-mark", ["point", "comma"], "The decimal mark; the other separates thousands");
    private readonly Option<bool> missingAsZero = OptionKit.Flag("--missing-as-zero", "Cells such as NA and NaN are zero");
    private readonly Option<bool> trustFormulas =
        OptionKit.Flag("--trust-formulas", "A workbook's formulas that were saved as 0 are 0");

    public Option[] All =>
    [
        layout, sheet, table, range, where, header, rowNames, from, to, value, ignore, keep,
        noTranspose, encoding, delimiter, decimalMark, missingAsZero, trustFormulas,
    ];

    public ReadOptions Read(ParseResult parsed) => new()
    {
        Layout = Enum.Parse<TableLayout>(parsed.GetValue(layout) ?? "auto", ignoreCase: true),
        Sheet = parsed.GetValue(sheet),
        Table = parsed.GetValue(table),
        Range = parsed.GetValue(range),
        Where = parsed.GetValue(where),
        Header = Truth(parsed.GetValue(header)),
        RowNames = Truth(parsed.GetValue(rowNames)),
        FromColumn = parsed.GetValue(from),
        ToColumn = parsed.GetValue(to),
        ValueColumn = parsed.GetValue(value),
        Ignore = Names(parsed.GetValue(ignore)),
        Keep = Names(parsed.GetValue(keep)),
        NoTranspose = parsed.GetValue(noTranspose),
        Encoding = parsed.GetValue(encoding),
        Delimiter = Mark(parsed.GetValue(delimiter)),
        DecimalMark = Enum.Parse<DecimalMark>(parsed.GetValue(decimalMark) ?? "auto", ignoreCase: true),
        MissingAsZero = parsed.GetValue(missingAsZero),
        TrustFormulas = parsed.GetValue(trustFormulas),
    };

    private static bool? Truth(string? text) => text is null ? null : text == "true";

    private static string[] Names(string[]? lists) =>
        [.. (lists ?? []).SelectMany(list =>
            list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))];

    private static char? Mark(string? text) => text switch
    {
        null => null,
        "tab" or "\\t" => '\t',
        "space" => ' ',
        "comma" => ',',
        "semicolon" => ';',
        [char mark] => mark,
        _ => throw new UsageException(
            $"--delimiter: {Typed.Quote(text)} is not one mark, or one of tab, space, comma and semicolon."),
    };
}

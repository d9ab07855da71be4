using Spectre.Console;

namespace MarkovSolver.Cli;

/// <summary>
/// A report for a person at a terminal. No number is ever cut or wrapped to fit: a table too wide for the screen drops its
/// explanations, and then runs over.
/// </summary>
internal sealed class TextRenderer(TextWriter writer, int? width, bool usesColor)
{
    /// <summary>Longer tables are streamed in plain columns, sized by these first rows.</summary>
    private const int MostLaidOut = 200;

    private const int Gap = 3;

    public void Write(Report report)
    {
        report.Heading.ForEach(WriteLine);
        foreach ((int index, Table table) in report.Tables.Index())
        {
            if (index > 0 || report.Heading.Count > 0)
                writer.WriteLine();
            if (table.Title is not null)
                WriteLine(table.Title);
            Write(table);
        }

        if (report.Footer.Count > 0)
            writer.WriteLine();
        report.Footer.ForEach(WriteLine);
    }

    /// <summary>Writes each row as it comes, in columns of the given widths.</summary>
    public void Stream(string[] columns, IEnumerable<Cell[]> rows, int[] widths, bool[] isText)
    {
        string Pad(string text, int k) => isText[k] ? Terminal.Printable(text).PadRight(widths[k]) : text.PadLeft(widths[k]);
        IEnumerable<string> rule = widths.Select(length => new string('─', length));
        foreach (IEnumerable<string> row in rows.Select(row => row.Select(cell => cell.Text)).Prepend(rule).Prepend(columns))
            writer.WriteLine(string.Join(new string(' ', Gap), row.Take(widths.Length).Select(Pad)).TrimEnd());
    }

    private static IEnumerable<Cell[]> Rest(IEnumerator<Cell[]> rows)
    {
        while (rows.MoveNext())
            yield return rows.Current;
    }

    /// <summary>Breaks a line of prose between words.</summary>
    private void WriteLine(string line)
    {
        line = Terminal.Printable(line);
        for (int end; line.Length > width && (end = line.LastIndexOf(' ', width.Value)) > 0; line = line[(end + 1)..])
            writer.WriteLine(line[..end]);
        writer.WriteLine(line);
    }

    private void Write(Table table)
    {
        using IEnumerator<Cell[]> rows = table.Rows.GetEnumerator();
        Cell[][] first = [.. Rest(rows).Take(MostLaidOut + 1)];
        int[] widths =
            [.. table.Columns.Select((column, k) => first.Select(row => row[k].Text.Length).Append(column.Length).Max())];
        bool[] isText = [.. table.Columns.Select((_, k) => first.Any(row => row[k].Kind == CellKind.Text) || widths[k] > 40)];
        while (widths.Length > table.Columns.Length - table.Optional && widths.Sum() + (Gap * (widths.Length - 1)) > width)
            widths = widths[..^1];

        // Pipes and files get plain columns too, which spares a short run the layout engine's start-up.
        if (first.Length > MostLaidOut || width is null || widths.Sum() + (Gap * widths.Length) > width)
            Stream(table.Columns, first.Concat(Rest(rows)), widths, isText);
        else
            LayOut(table.Columns[..widths.Length], first, isText, width.Value);
    }

    private void LayOut(string[] columns, Cell[][] rows, bool[] isText, int screenWidth)
    {
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = usesColor ? AnsiSupport.Yes : AnsiSupport.No,
            ColorSystem = usesColor ? ColorSystemSupport.Standard : ColorSystemSupport.NoColors,
            Interactive = InteractionSupport.No,
        });
        (console.Profile.Width, console.Profile.Capabilities.Unicode) = (screenWidth + 2, true);
        var grid = new Grid();
        for (int k = 0; k < columns.Length; k++)
        {
            grid.AddColumn(new GridColumn
            {
                Alignment = isText[k] ? Justify.Left : Justify.Right,
                NoWrap = true,
                Padding = new Padding(0, 0, k < columns.Length - 1 ? Gap : 0, 0),
            });
        }

        var heading = new Style(decoration: Decoration.Bold | Decoration.Underline);
        grid.AddRow([.. columns.Select(column => new Text(Terminal.Printable(column), heading))]);
        foreach (Cell[] row in rows)
            grid.AddRow(
                [.. row.Take(columns.Length).Select(cell => new Text(Terminal.Printable(cell.Text), ColorOf(cell.Text)))]);
        console.Write(grid);
    }

    private static Style ColorOf(string text) =>
        text switch { "FAILED" => new(Color.Red), ['█' or (>= '▉' and <= '▏'), ..] => new(Color.Teal), _ => Style.Plain };
}

using System.Net;
using System.Text.RegularExpressions;

namespace MarkovSolver.Cli;

/// <summary>Tables as CSV, Markdown, LaTeX and HTML. In each, users' text stays text.</summary>
internal static partial class MarkupRenderer
{
    /// <summary>TeX cannot measure a box of much more than this many rows.</summary>
    private const int RowsPerTabular = 1000;

    public static string CsvLine(IEnumerable<Cell> row) =>
        string.Join(',', row.Select(cell => cell.Kind == CellKind.Text ? CsvText.Field(cell.Text) : cell.Text));

    public static void Csv(TextWriter writer, Table table)
    {
        writer.WriteLine(string.Join(',', table.Columns.Select(CsvText.Field)));
        foreach (Cell[] row in table.Rows)
            writer.WriteLine(CsvLine(row));
    }

    public static void Markdown(TextWriter writer, Report report)
    {
        static string Escape(string text) => MarkdownSpecial().Replace(Terminal.Printable(text), @"\$0");
        void Line(IEnumerable<string> cells) => writer.WriteLine($"| {string.Join(" | ", cells)} |");
        report.Heading.ForEach(line => writer.WriteLine(Escape(line) + "\n"));
        foreach (Table table in report.Tables)
        {
            void Header(bool[] isText)
            {
                Line(table.Columns.Select(Escape));
                Line(isText.Select(text => text ? "---" : "---:"));
            }

            if (table.Title is not null)
                writer.WriteLine($"**{Escape(table.Title)}**\n");
            WriteRows(table, Header, (row, _) => Line(row.Select(cell => Escape(cell.Text))));
            writer.WriteLine();
        }

        report.Footer.ForEach(line => writer.WriteLine(Escape(line) + "\n"));
    }

    /// <summary>Tabular environments, which need no package but booktabs, where the report asks for it.</summary>
    public static void Latex(TextWriter writer, Report report)
    {
        report.Heading.ForEach(line => LatexComment(writer, line));
        if (report.UsesBooktabs)
            LatexComment(writer, @"These tables need \usepackage{booktabs}.");
        foreach (Table table in report.Tables)
            Latex(writer, table, report.UsesBooktabs);
        report.Footer.ForEach(line => LatexComment(writer, line));
    }

    public static void Html(TextWriter writer, Table table)
    {
        void Row(string tag, IEnumerable<string> cells, bool[] isText)
        {
            string Element(string cell, int k) =>
                $"<{tag}{(isText[k] ? "" : " class=\"number\"")}>{WebUtility.HtmlEncode(cell)}</{tag}>";
            writer.WriteLine($"<tr>{string.Concat(cells.Select(Element))}</tr>");
        }

        writer.WriteLine("<table>");
        WriteRows(table, isText =>
            Row("th", table.Columns, isText), (row, isText) => Row("td", row.Select(cell => cell.Text), isText));
        writer.WriteLine("</table>");
    }

    private static void Latex(TextWriter writer, Table table, bool usesBooktabs)
    {
        string Rule(string place) => usesBooktabs ? $@"\{place}rule" : @"\hline";
        string end = Rule("bottom") + "\n\\end{tabular}\n";
        long written = 0;

        // A name that pdflatex cannot set stands above its row as it was, for those who use another engine.
        void Line(IEnumerable<string> texts, IEnumerable<string> spelt)
        {
            foreach (string text in texts.Where(LatexText.IsAltered))
                LatexComment(writer, text);
            writer.WriteLine(string.Join(" & ", spelt) + @" \\");
        }

        void Header(bool[] isText)
        {
            writer.WriteLine($"\\begin{{tabular}}{{{string.Concat(isText.Select(text => text ? 'l' : 'r'))}}}");
            writer.WriteLine(Rule("top"));
            Line(table.Columns, table.Columns.Select(LatexText.Of));
            writer.WriteLine(Rule("mid"));
        }

        void Row(Cell[] row, bool[] isText)
        {
            if (written > 0 && written % RowsPerTabular == 0)
            {
                writer.WriteLine(end);
                Header(isText);
            }

            Line(row.Select(cell => cell.Text), row.Select(LatexCell));
            written++;
        }

        if (table.Title is not null)
            LatexComment(writer, table.Title);
        WriteRows(table, Header, Row);
        writer.WriteLine(end);
    }

    private static string LatexCell(Cell cell) =>
        cell.Kind == CellKind.Text || cell.Text is "" or "true" or "false"
            ? LatexText.Of(cell.Text)
            : LatexText.OfNumber(cell.Text);

    private static void LatexComment(TextWriter writer, string line) => writer.WriteLine("% " + Terminal.Printable(line));

    /// <summary>The first row tells which columns are text, which the header needs to know.</summary>
    private static void WriteRows(Table table, Action<bool[]> writeHeader, Action<Cell[], bool[]> writeRow)
    {
        using IEnumerator<Cell[]> rows = table.Rows.GetEnumerator();
        bool hasRow = rows.MoveNext();
        bool[] isText = [.. table.Columns.Select((_, k) => !hasRow || rows.Current[k].Kind == CellKind.Text)];
        writeHeader(isText);
        for (; hasRow; hasRow = rows.MoveNext())
            writeRow(rows.Current, isText);
    }

    [GeneratedRegex(@"[\\`*_\[\]<>|&~$]")]
    private static partial Regex MarkdownSpecial();
}

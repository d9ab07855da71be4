using System.Globalization;
using System.Text.RegularExpressions;

namespace MarkovSolver.Benchmarks;

/// <summary>Reads and writes the results on the benchmarks page, each between its two markers.</summary>
internal static class Manual
{
    public const string Page = "docs/benchmarks.md";

    /// <summary>Follows a figure from an earlier run.</summary>
    public const string KeptMark = " †";

    /// <summary>Rows are printed as they are measured. The first columns are text, and the rest are aligned right.</summary>
    public static void Table(string name, int textColumns, string[] columns, IEnumerable<string[]> rows)
    {
        string[] alignments = [.. columns.Select((_, column) => column < textColumns ? "---" : "---:")];
        List<string> lines = [];
        foreach (string[] row in rows.Prepend(alignments).Prepend(columns))
        {
            lines.Add($"| {string.Join(" | ", row)} |");
            Console.WriteLine(lines[^1]);
        }

        Write(name, string.Join('\n', lines));
    }

    public static void Write(string name, string text)
    {
        string page = File.ReadAllText(Page);
        Match place = Find(name, page);
        if (!Settings.IsSmall)
            File.WriteAllText(Page, $"{page[..place.Index]}{text}\n{page[(place.Index + place.Length)..]}");
    }

    /// <summary>
    /// In a quick run, the rows that a table has now, each by its headings; otherwise none.
    /// An empty first cell is filled from the row above.
    /// </summary>
    public static List<Dictionary<string, string>> KeptRows(string name)
    {
        string[] lines = Find(name, File.ReadAllText(Page)).Value.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        if (!Settings.IsQuick || lines.Length == 0)
            return [];

        static string[] Cells(string line) => line.Replace(KeptMark, "").Split('|', StringSplitOptions.TrimEntries)[1..^1];
        string[] headings = Cells(lines[0]);
        List<Dictionary<string, string>> rows = [];
        foreach (string[] cells in lines.Skip(2).Select(Cells))
        {
            if (cells[0] == "")
                cells[0] = rows[^1][headings[0]];
            rows.Add(headings.Zip(cells).ToDictionary());
        }

        return rows;
    }

    public static string Time(double seconds) => seconds switch
    {
        < 1e-3 => $"{((WideDouble)(seconds * 1e6)).ToString(2)} µs",
        < 0.1 => $"{((WideDouble)(seconds * 1e3)).ToString(2)} ms",
        < 10 => $"{seconds:0.00} s",
        _ => $"{seconds:0} s",
    };

    /// <summary>The inverse of <see cref="Time"/>.</summary>
    public static double Seconds(string time)
    {
        string[] parts = time.Split(' ');
        double unit = parts[1] switch { "µs" => 1e-6, "ms" => 1e-3, _ => 1 };
        return unit * double.Parse(parts[0], CultureInfo.InvariantCulture);
    }

    public static string Memory(double bytes) => bytes switch
    {
        >= 1e4 and < 1e6 => $"{bytes / 1e3:0} kB",
        >= 1e7 and < 1e9 => $"{bytes / 1e6:0} MB",
        _ => Limits.Bytes(bytes),
    };

    public static string Ratio(double ratio) => $"{((WideDouble)ratio).ToString(2)}×";

    private static Match Find(string name, string page)
    {
        Match place = Regex.Match(page, $"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", RegexOptions.Singleline);
        return place.Success ? place : throw new InvalidOperationException($"{Page} has no marker for '{name}'.");
    }
}

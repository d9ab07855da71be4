using System.Text.RegularExpressions;

namespace MarkovSolver.Tests;

/// <summary>
/// The tables of Data/tables/cases.txt: each gives its chain, entry by entry, or its refusal, and says what it must.
/// </summary>
public class TableCaseTests
{
    private static readonly string[] Sections =
        File.ReadAllText(Path.Join(Tool.Root, "tests", "Data", "tables", "cases.txt")).ReplaceLineEndings("\n")
            .Split("\n=== ");

    public static TheoryData<int, string> Cases
    {
        get
        {
            TheoryData<int, string> cases = [];
            for (int index = 1; index < Sections.Length; index++)
                cases.Add(index, Sections[index].Split(" |")[0]);
            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_table_is_read_as_it_was_meant(int index, string title)
    {
        string[] halves = Sections[index].Split('\n', 2);
        string[] fields = halves[0].Split('|', StringSplitOptions.TrimEntries);
        Outcome outcome = Tool.Run($"export - --format csv {fields[1]}", halves[1].Replace('⇥', '\t') + "\n");
        string story = $"{title}\n{outcome.Error}{outcome.Out}";

        Assert.True(outcome.Exit == (fields[2] == "refused" ? 2 : 0), story);
        if (outcome.Exit == 0)
            Assert.True(IsChain(fields[2], outcome.Out), story);
        bool IsSaid(string words) =>
            words == "quiet" ? outcome.Error.Length == 0 : outcome.Error.Contains(words, StringComparison.Ordinal);
        Assert.True(fields[3].Split(" & ").All(IsSaid), story);
    }

    private static bool IsChain(string expected, string exported)
    {
        string[] parts = expected.TrimEnd(')').Split('(', 2);
        string[] words = Sections[0].Split('\n')
            .Single(line => line.StartsWith($"@{parts[0]} ", StringComparison.Ordinal)).Split(' ');
        string[] names = Regex.Split(parts.Length > 1 ? parts[1] : words[2], @",(?!\])");
        Dictionary<string, Rational> entries = words[3..].Index().Where(entry => entry.Item != "0").ToDictionary(
            entry => $"{CsvText.Field(names[entry.Index / names.Length])},{CsvText.Field(names[entry.Index % names.Length])}",
            entry => Rational.Parse(entry.Item));

        string[] lines = exported.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        bool IsRight(string line) => entries.TryGetValue(line[..line.LastIndexOf(',')], out Rational value)
            && Rational.Abs((Rational.Parse(line.Split(',')[^1]) / value) - 1) < 1e-15;
        return lines[0] == $"from,to,{(words[1] == "ctmc" ? "rate" : "probability")}" && lines.Length == entries.Count + 1
            && lines.Skip(1).All(IsRight);
    }
}

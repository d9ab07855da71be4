using System.Text.RegularExpressions;

namespace MarkovSolver.Tests;

public partial class DocTests
{
    public static TheoryData<string> Pages => [.. Directory.GetFiles(Path.Join(Tool.Root, "docs"), "*.md", SearchOption.AllDirectories).Select(path => Path.GetRelativePath(Tool.Root, path)).Append("README.md").Append("CONTRIBUTING.md")];

    /// <summary>
    /// Each command must print the lines shown under it in that order, and succeed unless they are an error. A line of three
    /// dots stands for others.
    /// </summary>
    [Theory]
    [MemberData(nameof(Pages))]
    public void Commands_print_what_is_shown(string page)
    {
        using var scratch = new Scratch();
        Directory.CreateDirectory(scratch["examples"]);
        foreach (string example in Directory.GetFiles(Tool.Example("")))
            File.Copy(example, scratch[Path.Join("examples", Path.GetFileName(example))]);
        foreach (string[] lines in Blocks(page, "console").SelectMany(block => ("\n" + block).Split("\n$ ")[1..]).Select(run => run.TrimEnd().Split('\n')))
        {
            Outcome outcome = Tool.Start(scratch.Folder, Tool.Split(Launcher().Replace(lines[0], "").Split("   # ")[0].TrimEnd())).Finish();
            bool isRefusal = lines is [_, var first, ..] && first.StartsWith("error: ", StringComparison.Ordinal);
            Assert.True(outcome.Exit == (isRefusal ? 2 : 0), $"{lines[0]}\n{outcome.Error}");
            using IEnumerator<string> printed = (isRefusal ? outcome.Error : outcome.Out).Split('\n').AsEnumerable().GetEnumerator();
            foreach (string shown in lines.Skip(1).Where(line => line.Trim() != "..."))
            {
                do
                    Assert.True(printed.MoveNext(), $"{lines[0]}\ndoes not print: {shown}\nbut:\n{outcome.Out}");
                while (!IsSame(shown, printed.Current));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void Code_is_that_of_the_snippet_tests(string page)
    {
        static string Squeeze(string code) => string.Concat(code.Split('\n').Where(line => !line.StartsWith("using MarkovSolver", StringComparison.Ordinal)).SelectMany(line => line.Split("//")[0].Split(' ')));
        string tested = Squeeze(string.Concat(Directory.GetFiles(Path.Join(Tool.Root, "tests", "Docs"), "*SnippetTests.cs").Select(File.ReadAllText)));
        Assert.All(Blocks(page, "csharp"), block => Assert.Contains(Squeeze(block), tested, StringComparison.Ordinal));
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void Links_lead_somewhere(string page) =>
        Assert.All(Link().Matches(File.ReadAllText(Path.Join(Tool.Root, page))), link =>
    {
        string target = link.Groups[1].Length == 0
            ? Path.Join(Tool.Root, page)
            : Path.Join(Tool.Root, Path.GetDirectoryName(page), link.Groups[1].Value);
        Assert.True(Path.Exists(target), link.Value);
        if (link.Groups[2].Success)
            Assert.Contains(link.Groups[2].Value, File.ReadLines(target).Where(line => line.StartsWith('#')).Select(Anchor));
    });

    /// <summary>As GitHub names a heading.</summary>
    private static string Anchor(string heading)
    {
        string words = heading.TrimStart('#', ' ').ToLowerInvariant().Replace(' ', '-');
        return string.Concat(words.Where(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_'));
    }

    private static IEnumerable<string> Blocks(string page, string language) =>
        File.ReadAllText(Path.Join(Tool.Root, page)).Split($"```{language}\n").Skip(1).Select(rest => rest.Split("```")[0]);

    /// <summary>A double's last bits depend on the processor, and a column's width on them.</summary>
    private static bool IsSame(string shown, string printed)
    {
        (string[] left, string[] right) = (Gap().Split(shown.Trim()), Gap().Split(printed.Trim()));
        return left.Length == right.Length && left.Zip(right).All(word => word.First == word.Second
            || (word.First.Length < 26 && WideDouble.TryParse(word.First, out WideDouble x) && WideDouble.TryParse(word.Second, out WideDouble y) && WideDouble.Abs(x - y) <= 1e-12 * WideDouble.Abs(x)));
    }

    [GeneratedRegex("^(markov|dotnet run --project src/Cli -c Release --) ")]
    private static partial Regex Launcher();

    [GeneratedRegex("[ ,─]+")]
    private static partial Regex Gap();

    [GeneratedRegex(@"\]\(([\w./-]*)(?:#([\w-]+))?\)")]
    private static partial Regex Link();
}

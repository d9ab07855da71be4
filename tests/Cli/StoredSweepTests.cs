using System.CommandLine;
using MarkovSolver.Cli;

namespace MarkovSolver.Tests;

/// <summary>What release 0.1.0 stored is resumed and merged.</summary>
public sealed class StoredSweepTests : IDisposable
{
    private static readonly string Folder = Path.Join(Tool.Root, "tests", "Data", "format-1");

    private readonly Scratch scratch = new();

    public static TheoryData<string> Sweeps => [.. Tool.Data("format-1/sweeps.tsv").Select(row => row[0])];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Every_model_keeps_its_fingerprint() => Assert.All(
        Tool.Data("format-1/fingerprints.tsv"),
        row => Assert.EndsWith($",{row[1]}\n", Tool.Run($"sweep {row[0]} --shard 1/1").Out, StringComparison.Ordinal));

    [Theory]
    [MemberData(nameof(Sweeps))]
    public void A_killed_shard_is_finished_and_merged_with_a_stored_one(string name)
    {
        string shard = Copy($"{name}-shard-2.csv.partial")[..^".partial".Length];
        Assert.Contains(
            "Resuming after", Tool.Run($"{Command(name)} --shard 2/2 --output {shard} --resume").Error, StringComparison.Ordinal);
        string[] journal = Lines($"{name}-shard-2.csv.partial")[1..^1];
        Assert.Equal(journal, File.ReadLines(shard).Take(journal.Length));
        AssertSameValues(Lines($"{name}.csv"), Tool.Run($"merge {Copy($"{name}-shard-1.csv")} {shard}").Out);
    }

    [Theory]
    [MemberData(nameof(Sweeps))]
    public void A_finished_file_is_kept_and_a_cut_one_is_finished(string name)
    {
        string[] stored = Lines($"{name}.csv");
        string whole = Copy($"{name}.csv");
        Assert.Equal(0, Tool.Run($"{Command(name)} --output {whole} --resume").Exit);
        Assert.Equal(stored, File.ReadLines(whole));
        Assert.Equal(0, Tool.Run($"{Command(name)} --shard 1/2 --output {Copy($"{name}-shard-1.csv")} --resume").Exit);
        foreach (int rows in new[] { 2, 7 })
        {
            // The first rows of one of them are refusals, whose words may change.
            string text = string.Join('\n', stored[..(rows + 2)])[..^5].Replace(
                "The queue is", "It is", StringComparison.Ordinal);
            string cut = scratch.Write("cut.csv", text);
            Assert.Contains(
                $"after {rows} of",
                Tool.Run($"{Command(name)} --output {cut} --resume").Error,
                StringComparison.Ordinal);
            AssertSameValues(stored, File.ReadAllText(cut));
        }
    }

    [Theory]
    [InlineData("lateness", "--quantile 0.9", "--quantile 0.9 --digits 15")]
    [InlineData("lateness", "--quantile 0.9", "--quantile 0.9 --method dense")]
    [InlineData("lateness", "--quantile 0.9", "--quantile 0.9 --measure throughput")]
    [InlineData("digits", "--digits 20", "")]
    [InlineData("digits", "--digits 20", "--digits 21")]
    [InlineData("law", "--exact", "")]
    [InlineData("law", "erlang:3", "erlang:4")]
    public void Another_precision_or_method_is_a_different_sweep(string name, string stored, string changed)
    {
        string command = Command(name).Replace(stored, changed, StringComparison.Ordinal);
        Assert.Contains(
            "different sweep",
            Tool.Run($"{command} --output {Copy($"{name}.csv")} --resume").Error,
            StringComparison.Ordinal);
        Assert.Equal(Lines($"{name}.csv"), File.ReadLines(scratch[$"{name}.csv"]));
    }

    [Fact]
    public void An_edited_model_is_a_different_sweep()
    {
        string model = Path.Join(Folder, "shop.sm");
        string edited = scratch.Write(
            "shop.sm", File.ReadAllText(model).Replace("n > 0 : 3;", "n > 0 : 3.001;", StringComparison.Ordinal));
        string command = Command("prism").Replace(model, edited, StringComparison.Ordinal);
        Assert.Contains(
            "different sweep",
            Tool.Run($"{command} --output {Copy("prism.csv")} --resume").Error,
            StringComparison.Ordinal);
    }

    [Fact]
    public void A_model_that_has_gained_a_measure_goes_on_with_the_old_columns()
    {
        string resumed = Copy("lateness-shard-2.csv.partial")[..^".partial".Length];
        RunGrown($"{Command("lateness")} --shard 2/2 --output {resumed} --resume");
        RunGrown($"{Command("lateness")} --output {Copy("lateness.csv")} --resume");
        RunGrown($"{Command("lateness")} --shard 2/2 --output {scratch["fresh.csv"]} --resume");
        Assert.Equal(Lines("lateness-shard-1.csv")[0], File.ReadLines(resumed).First());
        Assert.Equal(Lines("lateness.csv"), File.ReadLines(scratch["lateness.csv"]));
        Assert.Contains(",gained,", File.ReadLines(scratch["fresh.csv"]).First(), StringComparison.Ordinal);

        string old = Copy("lateness-shard-1.csv");
        AssertSameValues(Lines("lateness.csv"), Tool.Run($"merge {old} {resumed}").Out);
        Outcome mixed = Tool.Run($"merge {scratch["fresh.csv"]} {old}");
        AssertSameValues(Lines("lateness.csv"), mixed.Out);
        Assert.Contains("have them: gained.", mixed.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_mistyped_step_is_refused_before_anything_is_written()
    {
        Outcome outcome = Tool.Run($"sweep mm1k --lambda 0:1e-12:0.9 --mu 1 --output {scratch["rows.csv"]} --resume");
        Assert.Equal((2, ""), (outcome.Exit, outcome.Out));
        Assert.Contains("900,000,000,001 points, but the limit is 100,000,000", outcome.Error, StringComparison.Ordinal);
        Assert.Empty(scratch.Names);
        Assert.Equal(
            3, Tool.Run("sweep mm1k --lambda 0:1e-9:0.9 --mu 1 --shard 2/450000000").Out.Count(letter => letter == '\n'));
    }

    private static string Command(string name) =>
        "sweep " + Tool.Data("format-1/sweeps.tsv").Single(row => row[0] == name)[1]
        .Replace("shop.", Path.Join(Folder, "shop."), StringComparison.Ordinal);

    private static string[] Lines(string name) => File.ReadAllLines(Path.Join(Folder, name));

    /// <summary>The same columns, parameters and results, but for the last bits. Bounds and messages may differ.</summary>
    private static void AssertSameValues(string[] stored, string actual)
    {
        Cell[][] rows = [.. SweepRows.Read(new StringReader(actual))];
        Assert.Equal(stored.Length, rows.Length);
        Assert.Equal(stored[0], actual.Split('\n')[0]);
        foreach ((Cell[] old, Cell[] row) in stored.Select(SweepRows.Parse).Zip(rows))
        {
            foreach ((Cell expected, Cell cell) in old.SkipLast(2).Zip(row).Where(
                pair => pair.First.Text != pair.Second.Text))
                Near(Q(expected.Text), Q(cell.Text), 1e-9);
        }
    }

    /// <summary>Runs a sweep in a tool whose mm1k declares one more measure, amid the others.</summary>
    private static void RunGrown(string line)
    {
        ModelDeclaration old = BuiltInModels.Get("mm1k");
        ModelMeasure[] measures = [old.Measures[0], new("gained"), .. old.Measures.Skip(1)];
        var grown = new ModelDeclaration(old.Name, old.Summary, old.Example, old.Parameters, measures, old.Create);
        using var context = new Context(new(TextWriter.Null, TextWriter.Null, () => Stream.Null), default);
        var root = new RootCommand { new SweepCommand(context, [grown]).Command };
        Assert.Equal(
            0,
            root.Parse(Tool.Words(line)).Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false }));
    }

    private string Copy(string name)
    {
        File.Copy(Path.Join(Folder, name), scratch[name], overwrite: true);
        return scratch[name];
    }
}

using System.Diagnostics;
using System.Text.Json;

namespace MarkovSolver.Tests;

public class SweepTests
{
    private const string Small = "sweep mm1k --lambda 0.1:0.1:1.2 --mu 1 --capacity 1,2 --measure emptyProbability --exact";

    [Fact]
    public void Rows_come_in_order_and_include_the_end()
    {
        JsonElement[] points = [.. Tool.Json(Small).At("points").EnumerateArray()];
        IEnumerable<Rational> expected =
            from tenths in Enumerable.Range(1, 12)
            let rho = new Rational(tenths, 10)
            from empty in new[] { 1 / (1 + rho), 1 / (1 + rho + (rho * rho)) }
            select empty;
        Assert.Equal(expected, points.Select(point => point.Number("emptyProbability")));
        Assert.Equal(
            [1, 10, 100, 1000],
            Tool.Json("sweep dm1 --rho 1 --m log:1:1000:4").At("points").EnumerateArray().Select(point => point.Number("m")));
    }

    [Fact]
    public void An_unstable_point_says_why_and_the_sweep_goes_on()
    {
        JsonElement points = Tool.Json("sweep mm1k --lambda 1 --mu 1,2").At("points");
        Assert.Contains("unstable", points.At(0, "error").GetString(), StringComparison.Ordinal);
        Assert.Equal((JsonValueKind.Null, Q("1/2")),
            (points.At(0, "emptyProbability").ValueKind, points.Number(1, "emptyProbability")));
    }

    [Fact]
    public void The_constants_of_a_PRISM_model_are_swept() => Assert.Equal(
        [Q("9/19"), Q("81/271")],
        Tool.Json("sweep examples/mm1k.sm examples/mm1k.props --const K=1:2 --property blocking --exact")
            .At("points")
            .EnumerateArray()
            .Select(point => point.Number("blocking")));

    [Fact]
    public void A_killed_sweep_resumes_with_no_row_lost_or_repeated()
    {
        using var scratch = new Scratch();
        const string Long = "sweep dm1 --rho 0.5:0.0001:2 --m 60,61 --measure rejectionProbability";
        for (long length = 0, kills = 0; kills < 2; kills++)
        {
            using Process process = Tool.Start(scratch.Folder, Tool.Words($"{Long} --threads 1 --output rows.csv --resume"));
            bool HasGrown() => new FileInfo(scratch["rows.csv.partial"]) is { Exists: true } journal
                && journal.Length > length + 20_000;
            while (!process.HasExited && !HasGrown())
                Thread.Sleep(1);
            process.Kill();
            process.WaitForExit();
            Assert.Equal(["rows.csv.partial"], scratch.Names);
            length = new FileInfo(scratch["rows.csv.partial"]).Length;
        }

        File.AppendAllText(scratch["rows.csv.partial"], "0.9,60,1.2");
        Assert.Contains("--resume", Tool.Run($"{Long} --output {scratch["rows.csv"]}").Error, StringComparison.Ordinal);
        Assert.Contains(
            "different sweep",
            Tool.Run($"{Long} --digits 20 --output {scratch["rows.csv"]} --resume").Error,
            StringComparison.Ordinal);
        Assert.Contains(
            "Resuming after",
            Tool.Run($"{Long} --output {scratch["rows.csv"]} --resume").Error,
            StringComparison.Ordinal);
        Assert.Equal(Tool.Run(Long + " --format csv").Out, File.ReadAllText(scratch["rows.csv"]));
        Assert.Equal(["rows.csv"], scratch.Names);
        Assert.Contains(
            "different sweep",
            Tool.Run($"{Long} --digits 20 --output {scratch["rows.csv"]} --resume").Error,
            StringComparison.Ordinal);
    }

    [Fact]
    public void What_format_1_stored_is_still_resumed_and_merged()
    {
        using var scratch = new Scratch();
        string Stored(string name) => Path.Join(Tool.Root, "tests", "Data", name);
        File.Copy(Stored("sweep-format-1.csv.partial"), scratch["2.csv.partial"]);
        Assert.Contains(
            "after 5 of 12",
            Tool.Run($"{Small} --shard 2/2 --output {scratch["2.csv"]} --resume").Error,
            StringComparison.Ordinal);
        Assert.Equal(
            Tool.Run(Small + " --format csv").Out,
            Tool.Run($"merge {Stored("shard-format-1.csv")} {scratch["2.csv"]}").Out);
    }

    [Fact]
    public void A_merge_notices_shards_that_are_missing_repeated_foreign_or_short()
    {
        using var scratch = new Scratch();
        string[] parts =
            [.. Enumerable.Range(1, 5).Select(k => scratch.Write($"{k}.csv", Tool.Run($"{Small} --shard {k}/5").Out))];
        string foreign = scratch.Write(
            "other.csv", Tool.Run($"{Small.Replace("--mu 1", "--mu 2", StringComparison.Ordinal)} --shard 5/5").Out);
        string cut = scratch.Write("cut.csv", string.Concat(File.ReadLines(parts[4]).SkipLast(1).Select(row => row + "\n")));
        Outcome Merge(params string[] files) => Tool.Run("merge " + string.Join(' ', files));
        Assert.Equal(Tool.Run(Small + " --format csv").Out, Merge([.. parts.Reverse()]).Out);
        Assert.Contains("missing: 1, 5", Merge(parts[1..4]).Error, StringComparison.Ordinal);
        Assert.Contains("repeated", Merge([.. parts, parts[2]]).Error, StringComparison.Ordinal);
        Assert.Contains("different sweeps", Merge([.. parts[..4], foreign]).Error, StringComparison.Ordinal);
        Assert.Contains("has 3 rows", Merge([.. parts[..4], cut]).Error, StringComparison.Ordinal);
    }
}

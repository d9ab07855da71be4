namespace MarkovSolver.Tests;

public class ExportTests
{
    /// <summary>Rewards of both signs, on states, on some transitions and on a self-loop; one structure has no name.</summary>
    private const string Shop = """
        ctmc
        module shop
          n : [0..2];
          open : bool init true;
          [enter] open & n<2 -> 0.7 : (n'=n+1);
          [serve] n>0 -> 1.1 : (n'=n-1);
          [look] open -> 3 : true;
          [] true -> 0.2 : (open'=!open);
        endmodule
        label "full" = n=2;
        rewards "profit" [serve] true : 100; [look] n=0 : 0.1; n>0 : -109.999; endrewards
        rewards true : n; endrewards
        """;

    [Theory]
    [InlineData("m.tra", ExportFormat.Tra)]
    [InlineData("m.pexp", ExportFormat.Pexp)]
    [InlineData("m.drn", ExportFormat.Drn)]
    public void Variables_labels_and_rewards_come_back(string name, ExportFormat format)
    {
        using var scratch = new Scratch();
        LabeledChain<Rational> model = Files.Read(Shop);
        ChainFile.Write(model, scratch[name], format);
        LabeledChain<Rational> back = ChainFile.Read<Rational>(scratch[name]);
        Assert.Equal(model.Chain.Transitions(), back.Chain.Transitions());
        Assert.Equal(model.Chain.States, back.Chain.States);
        Assert.Equal(model.InitialStates, back.InitialStates);
        Assert.Equal(model.Where("\"full\" & !open"), back.Where("\"full\" & !open"));
        Assert.Equal(model.RewardRates(0), back.RewardRates(0));
        Assert.Equal(model.RewardRates(1), back.RewardRates(1));
        const string AtOnce = "R{\"profit\"}=? [ S ]";
        Assert.Equal(model.Check(AtOnce)[0].Value, back.Check(AtOnce)[0].Value);

        // In doubles too, the profit survives its cancellation.
        ChainFile.Write(PrismModel.Parse(Shop).Build(), scratch[name], format);
        Assert.Equal(
            model.RewardRates(0).Select(rate => rate.ToWideDouble()), ChainFile.Read(scratch[name]).RewardRates(0));
    }

    [Fact]
    public void The_embedded_chain_has_the_jumps_and_the_reward_of_a_visit()
    {
        LabeledChain<Rational> model = Files.Read(Shop);
        using var text = new StringWriter();
        ChainFile.Write(model, text, ExportFormat.Pexp, new() { Embedded = true });
        LabeledChain<Rational> jumps = Files.Read(text.ToString());
        Assert.Equal(ChainKind.Dtmc, jumps.Chain.Kind);
        Assert.Equal(Q("7/9"), jumps.Check("P=? [ X n=1 ]")[0].Value);
        const string UntilFull = "R{\"profit\"}=? [ F \"full\" ]";
        Assert.Equal(model.Check(UntilFull)[0].Value, jumps.Check(UntilFull)[0].Value);
    }

    [Theory]
    [InlineData(ExportFormat.MatrixMarket)]
    [InlineData(ExportFormat.Tra)]
    [InlineData(ExportFormat.Csv)]
    [InlineData(ExportFormat.Npz)]
    public void A_note_says_what_a_format_drops(ExportFormat format) => Assert.Contains(
        ChainFile.Write(Files.Read(Shop), Stream.Null, format),
        note => note.StartsWith("The variables, initial states, labels and rewards were left out", StringComparison.Ordinal));

    [Fact]
    public void An_earlier_export_is_cleared_away_and_other_files_are_named()
    {
        using var scratch = new Scratch();
        ChainFile.Write(Files.Read(Shop), scratch["m.tra"], ExportFormat.Tra);
        Assert.Equal(
            ["m.lab", "m.sta", "m.tra", "m1.srew", "m1.trew", "m2.srew", "m2.trew"], scratch.Names.Order(StringComparer.Ordinal));
        scratch.Write("m.lab", "0=\"mine\"\n0: 0\n");
        IReadOnlyList<string> notes = ChainFile.Write(Files.Read("ctmc\n0 1 1\n1 0 1\n"), scratch["m.tra"], ExportFormat.Tra);
        Assert.Equal(["m.lab", "m.tra"], scratch.Names);
        Assert.Contains(notes, note =>
            note.Contains("Already there, and read along with m.tra: m.lab", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("m2.trew", true)]
    [InlineData("m2.tra", false)]
    public void If_one_file_cannot_be_written_none_is(string obstacle, bool isFolder)
    {
        using var scratch = new Scratch();
        scratch.Write("m.sta", "before");
        if (isFolder)
            Directory.CreateDirectory(scratch[obstacle]);
        else
            scratch.Write(obstacle, "");
        string[] before = scratch.Names;
        Assert.Throws<IOException>(() => ChainFile.Write(Files.Read(Shop), scratch["m.tra"], ExportFormat.Tra));
        Assert.Equal(before, scratch.Names);
        Assert.Equal("before", File.ReadAllText(scratch["m.sta"]));
    }

    [Fact]
    public void A_move_that_fails_brings_the_replaced_files_back()
    {
        using var scratch = new Scratch();
        scratch.Write("a", "before");
        using (var files = new FileSet(CancellationToken.None))
        {
            Array.ForEach(["a", "b", "c"], name => files.Add(scratch[name], stream => stream.WriteByte(1)));
            Directory.CreateDirectory(scratch["c"]);
            Assert.ThrowsAny<IOException>(files.Commit);
        }

        Assert.Equal(["a"], scratch.Names);
        Assert.Equal("before", File.ReadAllText(scratch["a"]));
    }

    [Theory]
    [InlineData(ExportFormat.Tra)]
    [InlineData(ExportFormat.Drn)]
    [InlineData(ExportFormat.Npz)]
    public void A_cancelled_export_leaves_nothing(ExportFormat format)
    {
        using var scratch = new Scratch();
        using var stop = new CancellationTokenSource();
        var ring = Ctmc.FromTriplets(
            20_000, [.. Enumerable.Range(0, 20_000).Select(state => (state, (state + 1) % 20_000, 1.0))]);
        var options = new ExportOptions { Solver = new() { Progress = new CancelOnReport(stop) } };
        Assert.ThrowsAny<OperationCanceledException>(() => ChainFile.Write(ring, scratch["m.tra"], format, options, stop.Token));
        Assert.Empty(scratch.Names);
    }

    [Theory]
    [InlineData("npy")]
    [InlineData("npz")]
    [InlineData("pexp")]
    [InlineData("drn")]
    [InlineData("tra")]
    public void The_tool_tells_the_format_from_the_extension(string extension)
    {
        using var scratch = new Scratch();
        string path = scratch["m." + extension];
        Assert.Equal(0, Tool.Run($"export mm1k --lambda 1 --mu 3 --capacity 2 --embedded --output '{path}'").Exit);
        Assert.Equal("3/8 1/2 1/8", ChainFile.Read<Rational>(path).Steady());
    }
}

internal sealed class CancelOnReport(CancellationTokenSource source) : IProgress<SolverProgress>
{
    public void Report(SolverProgress value) => source.Cancel();
}

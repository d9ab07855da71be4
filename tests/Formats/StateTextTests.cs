using static MarkovSolver.Tests.Files;

namespace MarkovSolver.Tests;

public sealed class StateTextTests : IDisposable
{
    private const string Numbered = "0.6,0.3,0.1\n0.2,0.7,0.1\n0.5,0.25,0.25";
    private const string Named = "Idle,Busy,Jam\n" + Numbered;

    private readonly Scratch scratch = new();
    private readonly List<string> notes = [];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("Jam,Idle", "0 2")]
    [InlineData("1..2", "1 2")]
    [InlineData("#1,Busy", "1")]
    [InlineData("From_Busy", "1")]
    public void A_set_is_ascending(string text, string indices) =>
        Assert.Equal(indices, string.Join(' ', Of(Named).States(text, "set")));

    [Theory]
    [InlineData("Busy", "0 1 0")]
    [InlineData("uniform", "1/3 1/3 1/3")]
    [InlineData("Idle=0.333,Jam=0.666", "1/3 0 2/3")]
    [InlineData("Idle=900,Busy=100", "900 100 0")]
    public void A_start_is_exact(string text, string weights) =>
        Assert.Equal(weights, string.Join(' ', Of(Named).Start(text, "start")));

    [Theory]
    [InlineData("Idle=0.5,Busy=0.9", "sum to 1.4")]
    [InlineData("Idle=3,Busy=-1", "negative")]
    [InlineData("Idlee", "Did you mean 'Idle'?")]
    public void A_faulty_start_is_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<ChainFormatException>(() => Of(Named).Start(text, "start")).Message,
            StringComparison.Ordinal);

    [Fact]
    public void A_name_before_a_colon_names_the_reward_unless_it_is_a_states()
    {
        Assert.Equal("cost: 1 -2 0", Show(Of(Named).Rewards("cost:Idle=1,Busy=-2", "reward")));
        Assert.Equal("up: 1 1 0", Show(Of(Named).Rewards("up:Idle,Busy", "reward")));
        Assert.Equal(": 5 0", Show(Of("from,to,rate\na:b,b,1\nb,a:b,1").Rewards("a:b=5", "reward")));
    }

    [Fact]
    public void Formulas_and_reward_structures_are_understood()
    {
        StateText<Rational> text =
            Of("ctmc module m n:[0..2]; [] n<2 -> (n'=n+1); [] n=2 -> (n'=0); endmodule rewards \"r\" n>0 : 0.1; endrewards");
        Assert.Equal([1, 2], text.States("n>0", "set"));
        Assert.Equal("r: 0 1/10 1/10", Show(text.Rewards("1", "reward")));
        Assert.Equal("square: 0 1/3 4/3", Show(text.Rewards("square:n*n/3", "reward")));
        Assert.Equal("0 0 1", string.Join(' ', text.Start("n=2", "start")));
        Assert.StartsWith("set", Assert.Throws<ChainFormatException>(() => text.States("m>0", "set")).Message,
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Named, "5\n6\n7", ": 5 6 7", "")]
    [InlineData(Named, "5,6,7", ": 5 6 7", "")]
    [InlineData(Named, "Jam,7\nIdle,5", ": 5 0 7", "2 of the 3")]
    [InlineData(Named, "cost,state\n7,Jam\n5,Idle\n6,Busy", "cost: 5 6 7", "")]
    [InlineData(Named, "state,cost,utility\nIdle,120,0.9\nBusy,2400,0.6\nJam,900,0.1",
        "cost: 120 2400 900; utility: 9/10 3/5 1/10", "")]
    [InlineData(Named, "cost,utility\n120,0.9\n2400,0.6\n900,0.1", "cost: 120 2400 900; utility: 9/10 3/5 1/10",
        "order of the states")]
    [InlineData(Named, ",Jam,Idle,Busy\ncost,7,5,6\nrisk,1,0,0", "cost: 5 6 7; risk: 0 0 1", "")]
    [InlineData(Named, "Idle,Busy,Jam,Summe\n5,6,7,18", ": 5 6 7", "Summe")]
    [InlineData(Named, ",state,cost,remark\n0,Idle,5,a\n1,Busy,6,b\n2,Jam,7,c", "cost: 5 6 7", "'#1' and 'remark'")]
    [InlineData(Named, "\"\",\"x\"\n\"1\",5\n\"2\",6\n\"3\",7", "x: 5 6 7", "order of the states")]
    [InlineData(Named, "Costs, 2020\n\nstate,cost\nIdle,5\nBusy,6\nJam,7\nGesamt,18\nSource: none", "cost: 5 6 7",
        "total on line 7")]
    [InlineData(Named, "state,cost\nIdle,$5.50\nBusy,\"$1,200\"\nJam,-$7", "cost: 11/2 1200 -7", "thousands")]
    [InlineData(Named, "state;cost\nIdle;0,5\n\nBusy;6\nJam;7", "cost: 1/2 6 7", "")]
    [InlineData(Named, "Idle Busy  Jam \n 0.5  0.5  0.0", ": 1/2 1/2 0", "")]
    [InlineData(Named, "[5. 6. 7.]", ": 5 6 7", "")]
    [InlineData(Numbered, "state,visits,utility\n0,1,0.9\n1,2,0.6\n2,0,0.1", "visits: 1 2 0; utility: 9/10 3/5 1/10",
        "'state' was taken for the states")]
    [InlineData(Numbered, "2,7\n0,5", ": 5 0 7", "2 of the 3")]
    [InlineData(Numbered, "0,1,2\n0.5,0.25,0.25", ": 1/2 1/4 1/4", "")]
    [InlineData(Numbered, "1,0,0", ": 1 0 0", "")]
    public void A_file_of_rewards_is_read_in_any_layout(string chain, string file, string rewards, string said)
    {
        Assert.Equal(rewards, Show(Of(chain).Rewards(scratch.Write("r.csv", file), "reward")));
        Assert.True(said.Length == 0
            ? notes.Count == 0
            : notes.Exists(note => note.Contains(said, StringComparison.Ordinal)), string.Join('\n', notes));
    }

    [Theory]
    [InlineData("Idle,5\nBsy,6\nJam,7", "line 2")]
    [InlineData("Idle,NaN\nBusy,6\nJam,7", "line 1")]
    [InlineData("Idle,5\nBusy,6\nJam,", "line 3")]
    [InlineData("Idle,5\nBusy,6\nJam,high", "line 3")]
    [InlineData("Idle,high\nBusy,6\nJam,7", "line 1")]
    [InlineData("Idle,5\nBusy,0,5\nJam,7", "line 2")]
    [InlineData("state,cost\nIdle,0,5\nBusy,0,5\nJam,1,5", "line 2")]
    [InlineData("5\n6", "2 numbers")]
    [InlineData("0,5\n0,25\n0,25", "decimal marks")]
    [InlineData("Old\nIdle,5\nBusy,6\n\nNew\nIdle,1\nBusy,2", "'Old'")]
    public void A_faulty_file_of_rewards_is_refused(string file, string cause) =>
        Assert.Contains(cause, Assert.Throws<ChainFormatException>(() =>
            Of(Named).Rewards(scratch.Write("r.csv", file), "reward")).Message, StringComparison.Ordinal);

    [Fact]
    public void A_name_chooses_a_column_a_table_or_a_sheet()
    {
        string two = scratch.Write("two.csv", "state,a,b\nIdle,1,0.5\nBusy,0,0.5");
        Assert.Contains("'a:two.csv'", Assert.Throws<ChainFormatException>(() => Of(Named).Start(two, "start")).Message,
            StringComparison.Ordinal);
        Assert.Equal("1/2 1/2 0", string.Join(' ', Of(Named).Start("b:" + two, "start")));
        Assert.Equal("1/2 1/2 0", string.Join(' ',
            Of(Named).Start(scratch.Write("n.csv", "state,n,share\nIdle,4,0.5\nBusy,4,0.5"), "start")));
        Assert.Equal("New: 1 2 0",
            Show(Of(Named).Rewards("New:" + scratch.Write("t.csv", "Old\nIdle,5\nBusy,6\n\nNew\nIdle,1\nBusy,2"), "reward")));
        File.WriteAllBytes(scratch["b.xlsx"], new TestWorkbook().Sheet("Inputs", "cycle,1").Sheet("Low", "Idle,1")
            .Sheet("High", "Idle,2").Bytes());
        Assert.Equal(": 1 0 0", Show(Of(Named).Rewards(scratch["b.xlsx"], "reward")));
        Assert.Equal("High: 2 0 0", Show(Of(Named).Rewards("High:" + scratch["b.xlsx"], "reward")));
    }

    [Theory]
    [InlineData("0.5\n1\n")]
    [InlineData("id,time\n1,0.5\n2,1\n")]
    [InlineData("Day 1\nclerk;time\nAnn;0,5\nBo;1\nend")]
    [InlineData("wait,service\n3,0.5\n7,1\n", "service")]
    public void Observations_are_one_column(string file, string column = null) =>
        Assert.Equal("1/2 1",
            string.Join(' ', ObservationFile.Read(scratch.Write("t.csv", file), new() { ValueColumn = column })));

    [Theory]
    [InlineData("wait,service\n3,0.5\n7,1\n")]
    [InlineData("0.5\noops\n1\n")]
    [InlineData("1\n0,5\n2\n")]
    [InlineData("0.5\n1\nNaN\n")]
    public void Doubtful_observations_are_refused(string file) =>
        Assert.Throws<ChainFormatException>(() => ObservationFile.Read(scratch.Write("t.csv", file)));

    private static string Show(IEnumerable<NamedReward> rewards) =>
        string.Join("; ", rewards.Select(reward => $"{reward.Name}: {string.Join(' ', reward.Rates)}"));

    private StateText<Rational> Of(string chain) => new(Read(chain), new() { OnNote = notes.Add });
}

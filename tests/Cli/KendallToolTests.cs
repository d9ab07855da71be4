using System.Text.Json;

namespace MarkovSolver.Tests;

public class KendallToolTests
{
    [Fact]
    public void A_name_is_solved_with_both_distributions()
    {
        // In D/M/1 at a load of 1/2, half the time is idle, and 1 − σ of the arrivals find it so.
        JsonElement json = Tool.Json("solve d/m/1 --rho 0.5");
        Assert.Equal("D/M/1", json.At("model").GetString());
        Near(Q("0.5"), json.Number("distribution", 0, "probability"), 1e-15);
        Near(Q("0.79681213002002"), json.Number("distribution", 0, "arrivalProbability"), 1e-13);
    }

    [Fact]
    public void A_file_of_that_name_wins()
    {
        using var scratch = new Scratch();
        Directory.CreateDirectory(scratch["M/M"]);
        scratch.Write("M/M/1", "0.5,0.5\n0.25,0.75\n");
        Assert.Contains("2/3", Tool.Start(scratch.Folder, "solve", "M/M/1", "--exact").Finish().Out);
    }

    [Theory]
    [InlineData("D0\n-3,1\n0.2,-0.5\n\nD1\n1.5,0.5\n0,0.3\n")]
    [InlineData("\uFEFF# a MAP\r\n-3 1\r\n0.2 -0.5\r\n1.5 0.5\r\n0 0.3")]
    [InlineData("-3;1\n0,2;-0,5\n1,5;0,5\n0;0,3\n")]
    [InlineData("busy\t-3\t1\ncalm\t1/5\t-1/2\nbusy\t1.5\t.5\ncalm\t0\t3e-1\n")]
    public void A_MAP_in_a_file_is_the_same_as_inline(string content)
    {
        using var scratch = new Scratch();
        scratch.Write("map.txt", content);
        Assert.Equal(
            Tool.Json("solve MAP/M/2 --arrivals map:-3,1;0.2,-0.5;1.5,0.5;0,0.3").Number("measures", "meanWait"),
            Tool.Json($"solve MAP/M/2 --arrivals file:{scratch["map.txt"]}").Number("measures", "meanWait"));
    }

    [Fact]
    public void Studies_take_a_name()
    {
        Assert.Contains("0.5,0.5", Tool.Run("sweep M/D/c --servers 1:3 --rho 0.5 --measure meanWait --format csv").Out.Replace("0.5,1,", "0.5,"));

        // M/D/10 waits 0.1098 at this load.
        Outcome found = Tool.Run("optimize M/D/c --lambda 8 --servers 1:40 --target meanWait<=0.11 --format json");
        Assert.Contains("\"servers\": 10", found.Out);
    }

    [Fact]
    public void The_plot_shows_the_waits_if_a_time_is_asked_about()
    {
        using var scratch = new Scratch();
        Tool.Run($"solve E2/E2/2 --rho 0.5 --lead-time 2 --plot {scratch["tails.svg"]}");
        Tool.Run($"solve E2/E2/2 --rho 0.5 --plot {scratch["jobs.svg"]}");
        Assert.Contains("probability of taking longer", File.ReadAllText(scratch["tails.svg"]));
        Assert.Contains("as arrivals see it", File.ReadAllText(scratch["jobs.svg"]));
    }

    [Fact]
    public void Questions_about_time_reach_the_chain()
    {
        static Rational Later(string model) =>
            Tool.Json($"transient {model} --lambda 1 --mu 1 --time 3 --states 0").Number("distribution", 0, "probability");
        Assert.Equal(Later("mmc --servers 2"), Later("M/M/2"));
        Near(Later("mmc --servers 2 --capacity 5"), Later("M/M/2/5"), 1e-13);
    }

    [Theory]
    [InlineData("solve M/X/3", "nor is that a queue")]
    [InlineData("solve M/M/c --rho 0.5", "--servers")]
    [InlineData("solve E2/E2/2 --rho 0.5 --exact", "--digits")]
    [InlineData("solve E2/E2/2/4 --rho 0.5 --return-times", "several states")]
    [InlineData("solve M/E2/2 --rho 0.5 --method lu", "Leave out --method")]
    [InlineData("solve E2/E4/30 --rho 0.5 --max-memory 1GB", "10,912 phases")]
    public void What_cannot_be_done_is_refused(string line, string part)
    {
        Outcome outcome = Tool.Run(line);
        Assert.Equal(2, outcome.Exit);
        Assert.Contains(part, outcome.Error);
    }
}

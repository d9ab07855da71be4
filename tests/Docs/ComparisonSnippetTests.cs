namespace MarkovSolver.Tests;

public class ComparisonSnippetTests
{
    [Fact]
    public void A_delegate_is_ranked_beside_a_named_approximation()
    {
        var Console = new StringWriter();

        var waits = new ModelComparison(BuiltInModels.Get("M/D/c"), "meanWait");
        var grid = new ParameterGrid(ParameterRange.Parse("rho", "0.5:0.1:0.9"), ParameterRange.Of("servers", 2, 5, 10));
        var mine = new Approximation("mine", at => at.Exact("M/M/c") * RealMath.Sqrt(at["rho"]) / 2);
        foreach (var summary in waits.Run(grid, [mine, Approximations.Get("whitt")]).Summary)
            Console.WriteLine($"{summary.Approximation}: {summary.WorstRelative?.RelativeError:G3}");

        // Allen and Cunneen's formula is 23.9% low there, and √0.5 × 0.761 is 0.538.
        Assert.Equal(["whitt: -0.0558", "mine: -0.462", ""], Console.ToString().Split(Environment.NewLine));
    }
}

namespace MarkovSolver.Tests;

public class ApproximationTests
{
    private static ComparisonCell<WideDouble> Cell(string queue, string name, Rational rho, string measure = "meanWait", params ParameterRange[] more) =>
        new ModelComparison(BuiltInModels.Get(queue), measure)
            .Run(new([ParameterRange.Of("rho", rho), .. more]), [Approximations.Get(name)]).Cells.Single();

    private static double Percent(ComparisonCell<WideDouble> cell) => 100 * cell.RelativeError.Value.Value.ToDouble();

    /// <summary>The values themselves are compared, as some errors are declared to be zero.</summary>
    [Theory]
    [InlineData("M/E3/1", "kingman marchal kraemer-langenbach-belz allen-cunneen sakasegawa cosmetatos boxma-cohen-huffels kimura")]
    [InlineData("M/D/1", "kingman marchal cosmetatos whitt")]
    [InlineData("M/M/7", "allen-cunneen cosmetatos boxma-cohen-huffels kimura whitt")]
    [InlineData("M/D/3", "boxma-cohen-huffels kimura")]
    [InlineData("D/M/3", "kimura")]
    [InlineData("D/M/1", "cosmetatos")]
    public void Each_is_exact_where_it_was_built_to_be(string queue, string names)
    {
        foreach (string name in names.Split(' '))
        {
            foreach (string measure in Approximations.Get(name).Measures)
            {
                var cell = Cell(queue, name, 0.7, measure, ParameterRange.Of("mu", 3));
                Assert.InRange((cell.Value.Value.Value / cell.Exact.Value.Value).ToDouble(), 1 - 1e-13, 1 + 1e-13);
                Assert.True(cell.Error.Value.Value.IsZero && cell.RelativeError.Value.AbsoluteErrorBound < 1e-40, $"{name} {measure}");
                Assert.False(cell.IsOutsideDomain);
            }
        }
    }

    [Theory]
    [InlineData("M/E2/4", 0.7, "allen-cunneen -2.44 sakasegawa 5.25 cosmetatos -0.55 boxma-cohen-huffels -0.30 kimura 0.50 whitt 0.23")]
    [InlineData("M/H2/10", 0.5, "allen-cunneen 63.59 sakasegawa 250.96 cosmetatos 34.06 boxma-cohen-huffels -3.97 kimura -4.65 whitt 15.52")]
    [InlineData("E2/E2/4", 0.7, "allen-cunneen 23.85 sakasegawa 33.61 kimura -8.01 whitt 1.22")]
    public void Errors_are_those_of_an_independent_computation(string queue, double rho, string percents)
    {
        ParameterRange[] more = queue.Contains('H') ? [ParameterRange.Of("service-scv", 4)] : [];
        foreach (string[] pair in percents.Split(' ').Chunk(2))
            Assert.Equal(Rational.Parse(pair[1]).ToDouble(), Percent(Cell(queue, pair[0], rho, more: more)), 0.00501);
    }

    [Theory]
    [InlineData(0.1, 0.0075)]
    [InlineData(0.3, 0.0557)]
    [InlineData(0.5, 0.1757)]
    [InlineData(0.7, 0.4916)]
    [InlineData(0.9, 2.1445)]
    public void Cosmetatos_gives_the_values_that_Kimura_prints(double rho, double printed) =>
        Assert.Equal(printed, Cell("M/D/2", "cosmetatos", rho).Value.Value.Value.ToDouble(), 0.0000501);

    [Fact]
    public void The_bounds_hold_and_Daleys_is_the_tighter()
    {
        foreach (string queue in new[] { "D/M/1", "E2/E3/1", "M/D/1", "E4/M/1" })
        {
            foreach (double rho in new[] { 0.1, 0.5, 0.99 })
                Assert.InRange(Percent(Cell(queue, "daley-bound", rho)), 1e-6, Percent(Cell(queue, "kingman-bound", rho)));
        }
    }

    [Fact]
    public void Each_becomes_exact_in_its_limit()
    {
        Assert.InRange(Percent(Cell("E2/E3/1", "kingman", 0.99999)), 0, 0.01);
        Assert.InRange(Percent(Cell("E2/E3/1", "kraemer-langenbach-belz", 0.99999)), -0.01, 0.01);
        Assert.InRange(Percent(Cell("M/E2/5", "boxma-cohen-huffels", 1e-5)), -0.001, 0.001);
        Assert.InRange(Percent(Cell("M/M/10000", "halfin-whitt", 0.99, "waitProbability")), -0.5, 0.5);
        Assert.InRange(Percent(Cell("M/E2/1/400", "gelenbe", 1, "blockingProbability")), -0.5, 0.5);
        foreach (double rho in new[] { 0.5, 1, 2 })
            Assert.Equal(0, Percent(Cell("M/M/1/6", "smith", rho, "blockingProbability")));
    }

    [Fact]
    public void Table_one_is_a_comparison()
    {
        var table = new ErrorTable { Rho = [0.4, 1, 1.2], M = [2, 6] };
        var grid = new ParameterGrid(ParameterRange.Of("rho", table.Rho), ParameterRange.Of("m", table.M));
        var comparison = new ModelComparison(BuiltInModels.Get("dm1"), "rejectionProbability");
        foreach (var (cell, paper) in comparison.Run(grid, Approximations.For(comparison, grid)).Cells.Zip(table.Cells()))
            Assert.InRange(100 * cell.Error.Value.Value.ToDouble() / paper.Error.ToDouble(), 1 - 1e-9, 1 + 1e-9);
    }

    [Theory]
    [InlineData("M/D/4", "allen-cunneen sakasegawa cosmetatos boxma-cohen-huffels kimura whitt")]
    [InlineData("E2/E2/4", "allen-cunneen sakasegawa kimura whitt")]
    [InlineData("M/M/4/9", "")]
    public void All_means_those_that_apply(string queue, string names)
    {
        var comparison = new ModelComparison(BuiltInModels.Get(queue), "meanWait");
        Assert.Equal(names, string.Join(' ', Approximations.For(comparison, new(ParameterRange.Of("rho", 0.5)))));
    }
}

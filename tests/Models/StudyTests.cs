using System.Collections.Concurrent;
using CsCheck;

namespace MarkovSolver.Tests;

/// <summary>Models of one's own, ranges and sweeps, through the library.</summary>
public class StudyTests
{
    private static readonly ParameterGrid Small =
        new(ParameterRange.Parse("a", "1:7"), ParameterRange.Of("b", 3, 1, 2));

    [Fact]
    public void A_measure_that_cancels_is_computed_again()
    {
        // Half of the time the switch is on, and so the profit is half the price less 1.
        Bounded<WideDouble> Profit(string price) => new Switch().Solve(new() { ["price"] = Q(price) })["profit"];
        Near(Q("5e-41"), Profit("2.0000000000000000000000000000000000000001").Value, 1e-14);
        Assert.Equal(new(0, 0), Profit("2"));
        Assert.Equal(Q("-1/4"), new Switch().Solve<Rational>(new() { ["price"] = 1.5 })["profit"].Value);
    }

    [Theory]
    [InlineData("profit >= 0", 2)]
    [InlineData("profit > 0", 3)]
    [InlineData("uptime >= 1", 0)]
    public void A_model_of_ones_own_is_optimised_with_exact_ties(string target, int expected)
    {
        var prices = SearchRange.Among(ParameterRange.Parse("price", "1:5"));
        Optimum found = new Optimization(new Switch(), prices) { Targets = [target] }.Run();
        Assert.Equal((expected, 0), (found.IsFeasible ? found["price"] : 0, found.Undecided.Count));
    }

    [Fact]
    public void Names_and_values_are_checked()
    {
        static string Refusal(Action act) =>
            Assert.Throws<ModelParameterException>(act).MessageWith(name => $"<{name}>");
        var model = new Switch();
        Assert.Equal("<price> is missing. It is required.", Refusal(() => model.Solve(new())));
        Assert.Equal("<price> is 0, but it must be positive.", Refusal(() => model.Solve(new() { ["price"] = 0 })));
        Assert.Equal("switch has no parameter 'prize'. It has price.", Refusal(() => model.Solve(new() { ["prize"] = 1 })));
        Assert.Contains(
            "no measure 'loss'",
            Refusal(() => model.Solve(new() { ["price"] = 1 }, ["loss"])),
            StringComparison.Ordinal);
        Assert.Contains("no parameter 'a'", Refusal(() => new Sweep(Small).Run(model)), StringComparison.Ordinal);
        Assert.Contains(
            "no parameter 'K'",
            Refusal(() => BuiltInModels.Get("dm1").Create(new() { ["K"] = 1 })),
            StringComparison.Ordinal);
        Assert.Contains(
            "<a> has two ranges",
            Refusal(() => _ = new ParameterGrid(Small.Ranges[0], Small.Ranges[0])),
            StringComparison.Ordinal);
        Assert.Throws<ArgumentException>(() => new ModelParameter("two words", ParameterDomain.Real));
    }

    [Fact]
    public void A_finite_example_has_a_chain_and_any_other_has_none() => Assert.All(BuiltInModels.All, model =>
    {
        QueueModel queue = model.Create(model.ExampleArguments);
        Assert.Equal(queue.HasFiniteChain, Record.Exception(queue.Chain) is null);
        Assert.Equal(queue.HasFiniteChain, model.FiniteExample == model.Example);
    });

    [Fact]
    public void Shards_taken_in_turn_give_the_grid_in_order() =>
        Gen.Select(Gen.Int[1, 21], Gen.Int[0, 21]).ForAll(20, drawn =>
    {
        (int count, int skipped) = drawn;
        List<string> points = [];
        string[][] shards = [.. Enumerable.Range(1, count).Select(index => Rows(new(Small, new(index, count))))];
        for (int point = 0; point < Small.Count; point++)
            points.Add(shards[point % count][point / count]);
        Assert.Equal(from a in Enumerable.Range(1, 7) from b in new[] { 3, 1, 2 } select $"a = {a}, b = {b}", points);
        Assert.Equal(Small.Count, shards.Sum(rows => rows.Length));
        Assert.Equal(points.Skip(skipped), Rows(new(Small, firstRow: skipped)));
    });

    [Fact]
    public void A_sweep_reports_its_progress_and_goes_on_after_a_failure()
    {
        var progress = new Reports();
        var sweep = new Sweep(new(ParameterRange.Parse("lambda", "1,0.5")));
        var rows = sweep.Run<Rational>(
            BuiltInModels.Get("mm1k"), new() { ["mu"] = 1 }, ["meanInSystem"], new() { Progress = progress }).ToArray();
        Assert.IsType<ModelParameterException>(rows[0].Failure);
        Assert.Throws<InvalidOperationException>(() => rows[0].Result);
        Assert.Equal(
            ("meanInSystem", Rational.One), (rows[1].Result.Measures.Single().Key, rows[1].Result["meanInSystem"].Value));
        Assert.Equal([0.5, 1], progress.Select(report => report.Fraction));
    }

    [Fact]
    public void Threads_share_a_memory_limit_and_a_large_point_runs_alone()
    {
        const long Limit = 1000;
        long inUse = 0;
        long Take(ModelArguments at, SolverOptions options, CancellationToken _)
        {
            long need = at.Whole("a") == 4 ? Limit : Limit / 4;
            Limits.CheckMemory(need, options.MaxMemory, "A point");
            long total = Interlocked.Add(ref inUse, need);
            Thread.Sleep(2);
            Interlocked.Add(ref inUse, -need);
            return total;
        }

        var rows = new Sweep(Small)
            .RunInBatches(Take, options: new() { Threads = 4, MaxMemory = Limit })
            .SelectMany(batch => batch);
        Assert.Equal(Limit, rows.Max(row => row.Result));
    }

    [Fact]
    public void The_limit_is_on_beginning_a_run_or_a_shard()
    {
        var grid = new ParameterGrid(ParameterRange.Parse("a", "1:1e10"));
        Assert.Throws<LimitExceededException>(() => new Sweep(grid));
        Assert.Throws<LimitExceededException>(() => new Sweep(grid, new(1, 99)));
        Assert.Equal(Sweep.MaxRows, new Sweep(grid, new(1, 100)).RowCount);
        Assert.Equal(["a = 10000000000"], Rows(new(grid, firstRow: grid.Count - 1)));
        Assert.Throws<LimitExceededException>(
            () => new Sweep(new(ParameterRange.Parse("a", "1:9e11")), new(1, 1_000_000)));
        Assert.Throws<ModelParameterException>(() => ParameterRange.Parse("a", "1:9e11,1:9e11"));
    }

    /// <summary>
    /// Each would run for minutes at least. It is cancelled after a moment, and must end well within the time allowed.
    /// </summary>
    [Theory]
    [InlineData("sweep ekm1 --rho 1 --stages 100 --max-wait 1e6:1.9e6 --format csv")]
    [InlineData("optimize mmc --lambda 0.99 --mu 0.5 --servers 2 --lead-time 1e8:2e8 --maximize meanLatenessIfLate")]
    [InlineData("solve ekm1 --rho 1 --stages 5000 --max-wait 100 --digits 5000")]
    [InlineData("solve mmc --lambda 1 --mu 1 --servers 1000000 --digits 5000")]
    [InlineData("solve n-policy --lambda 1 --service lognormal:0.5,3 --n 1 --digits 3000")]
    [InlineData("table1 --formula 17 --stages 100000 --digits 5000")]
    public async Task A_long_call_is_cancelled(string line)
    {
        using var source = new CancellationTokenSource(TimeSpan.FromMilliseconds(150));
        Outcome outcome =
            await Task.Run(() => Tool.Run(line, cancellation: source.Token)).WaitAsync(TimeSpan.FromSeconds(30));
        Assert.Equal(Cli.ExitCode.Interrupted, outcome.Exit);
    }

    private static string[] Rows(Sweep sweep) =>
        [.. sweep.RunInBatches((at, _, _) => at.ToString()).SelectMany(batch => batch).Select(row => row.Result)];

    private sealed class Reports : ConcurrentQueue<SolverProgress>, IProgress<SolverProgress>
    {
        public void Report(SolverProgress value) => Enqueue(value);
    }

    private sealed class Switch()
        : ParametricModel("switch", [new("price", ParameterDomain.Positive)], [new("profit"), new("uptime")])
    {
        protected override void Evaluate<T>(ModelArguments given, ModelEvaluation<T> result)
        {
            var steady = BirthDeath.Finite<T>(1, _ => 3, _ => 3).Stationary(result.Options, result.Cancellation);
            Bounded<T> on = steady.ProbabilityOf(state => state == 1);
            result.Set("profit", (on * given["price"]) - Rational.One);
            result.Set("uptime", 1, -on * Q("1e-5000"));
        }
    }
}

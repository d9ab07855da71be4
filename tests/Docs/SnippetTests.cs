using System.Globalization;
using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;

namespace MarkovSolver.Tests;

/// <summary>The code in the README and in docs/library.md, followed by what it claims.</summary>
public class SnippetTests
{
    [Fact]
    public void The_readme_finds_a_tiny_tail()
    {
        var queue = Ctmc.Explore(0, (jobs, to) =>
        {
            if (jobs < 2000)
                to.Add(jobs + 1, 1);
            if (jobs > 0)
                to.Add(jobs - 1, 5);
        });
        var steady = queue.Stationary();
        WideDouble rare = steady.Probability(jobs => jobs > 1900);
        Console.WriteLine($"{rare:G10}, to within a relative {steady.RelativeErrorBound:G2}");

        Near((Rational.Pow(5, 100) - 1) / (Rational.Pow(5, 2001) - 1), rare, steady.RelativeErrorBound);
    }

    [Fact]
    public void Doubles_go_in_and_come_out()
    {
        var weather = ChainMatrix.Dense(2, [0.9, 0.1, 0.5, 0.5]).ToChain<WideDouble>(["Dry", "Wet"]).Chain.Stationary();
        double[] shares = [.. weather.Probabilities.Select(share => (double)share)];
        double[] logarithms = [.. weather.Probabilities.Select(WideDouble.Log10)];
        double bound = weather.RelativeErrorBound.ToDouble();

        Near(Q("1/6"), (WideDouble)shares[1], bound);
        Assert.Equal(-Math.Log10(6), logarithms[1], 1e-15);
        Assert.Equal(Q("1/6"), ChainMatrix.Sparse([0, 3, 5], [1, 0, 1, 0, 1], [0.05, -0.1, 0.05, 0.5, -0.5]).ToChain<Rational>().Chain.Stationary()["1"]);
        Assert.Throws<ChainFormatException>(() => ChainMatrix.Sparse([0, 1], [1], [1]));
    }

    [Fact]
    public void The_long_run_of_a_line()
    {
        var line = Ctmc.Explore((First: 0, Second: 0), (s, to) =>
        {
            if (s.First < 3)
                to.Add((s.First + 1, s.Second), 1);
            if (s.First > 0 && s.Second < 3)
                to.Add((s.First - 1, s.Second + 1), 2);
            if (s.Second > 0)
                to.Add((s.First, s.Second - 1), 1.5);
        });
        var steady = line.Stationary();
        Bounded<WideDouble> lost = steady.ProbabilityOf(s => s.First == 3);
        Bounded<WideDouble> jobs = steady.Mean(s => s.First + s.Second);
        Bounded<WideDouble> spread = steady.Variance(s => s.First + s.Second);
        var behind = steady.Given(s => s.First == 3).Marginal(s => s.Second);
        WideDouble cycle = line.MeanReturnTimes()[(0, 0)];
        Bounded<WideDouble> cost = (lost * (Rational)10) + jobs;
        int? side = cost.Compare((Rational)3);
        Console.WriteLine($"{cost} has {cost.ProvenDigits} proven digits, and rounds to {cost:F2}");

        StateDistribution<(int First, int Second), Rational> exact = ExactLine();
        Rational trueLost = exact.Probability(s => s.First == 3);
        Rational trueJobs = exact.Expect(s => s.First + s.Second);
        Covers(trueLost, lost);
        Covers(trueJobs, jobs);
        Covers(exact.Expect(s => Rational.Pow(s.First + s.Second - trueJobs, 2)), spread);
        Near(exact[(3, 2)] / trueLost, behind[2], 1e-14);
        Near(1 / exact[(0, 0)], cycle, 1e-14);
        Covers((10 * trueLost) + trueJobs, cost);
        Assert.Equal(((10 * trueLost) + trueJobs - 3).Sign, side);
        Assert.InRange(cost.ProvenDigits, 13, 16);
    }

    [Fact]
    public void Passage_from_a_working_machine()
    {
        var machine = Ctmc.FromTriplets(3, [(0, 1, 0.01), (1, 0, 0.5), (1, 2, 0.02), (2, 0, 0.1)]);
        using var failure = machine.Passage(target: s => s == 2);
        bool mustFail = failure.IsCertain;
        WideDouble mean = failure.MeanTime()[0];
        WideDouble earned = failure.Reward([100, 60, 0], discountRate: 0.01)[0];
        var life = failure.TimeDistribution(0);
        WideDouble median = life.Quantile(0.5).Value;
        var (failed, alive) = life.Tails([10, 1e6]).Last();

        // The decay rates are the roots of x² − 0.53x + 0.0002.
        double fast = (0.53 + Math.Sqrt((0.53 * 0.53) - 0.0008)) / 2;
        double slow = 0.0002 / fast;
        double Survival(double time) => fast * Math.Exp(-slow * time) / (fast - slow);
        Assert.True(mustFail);
        Near(2650, mean, 1e-14);
        Near(Q("67000/7"), earned, 1e-14);
        Close(0.5, Survival((double)median), 1e-12);
        Close(Survival(1e6), alive.Value, 1e-9);
        Close(1, failed.Value, 1e-12);
    }

    [Fact]
    public void Time_and_sensitivity()
    {
        MarkovChain<int, WideDouble> machine = Machine();
        var year = machine.Transient(0, time: 365);
        Bounded<WideDouble> down = year.Distribution.At(2);
        Bounded<WideDouble> uptime = year.TimeSpent.WeightedSum(s => s == 0 ? 1 : 0);
        Bounded<WideDouble> worth = year.DiscountedTimeSpent(0.01).WeightedSum([100, 60, -500]);
        var course = machine.DistributionsAt([1, 0, 0], [1, 10, Rational.PositiveInfinity]).ToList();

        var slopes = machine.Sensitivity(s => s == 2 ? 1 : 0);
        WideDouble slope = slopes.Derivative(2, 0);
        RateEffect<WideDouble> most = slopes.LargestEffects(1)[0];

        // The Laplace transforms from state 0 have the denominator s(s² + 0.63s + 0.0532).
        // After a year only the limit is left.
        Rational headStart = ((Q("0.62") * Q("0.0532")) - (Q("0.052") * Q("0.63"))) / Rational.Pow(Q("0.0532"), 2);
        const double Endless = ((100 * 0.53 * 0.11) + (60 * 0.01 * 0.11) - (500 * 0.0002)) / (0.01 * 0.0596);
        const double Steady = ((100 * 260) + (60 * 5) - 500) / 266.0;
        Near(Q("1/266"), down.Value, 1e-11);
        Near((365 * Q("260/266")) + headStart, uptime.Value, 1e-11);
        Close(Endless - (Math.Exp(-3.65) * Steady / 0.01), worth.Value, 1e-11);
        Near(Q("1/266"), course[2][2], 1e-14);
        Near(Q("-265/266") * 10 / 266, slope, 1e-12);
        Assert.Equal((2, 0), (most.From, most.To));
    }

    [Fact]
    public void Scalars()
    {
        var queue = new TwoSpeed(lambda: 0.9, muLow: 0.9, muHigh: 1.1, threshold: 12);
        Rational empty = queue.Solve<Rational>()["emptyProbability"];
        string waste = new DM1(rho: 0.5, m: 1).Solve<BigFloat<Bits256>>()["rejectionProbability"].ToString(60);
        string digits = PrecisionLadder.Reach(100, new Loss(), result => result.Bound).Digits;

        Assert.Equal(Q("2/35"), empty);
        Assert.Equal(Real.Exp(-2).ToString(60), waste);
        Assert.Equal(Real.Exp(-2).ToString(100), digits);
    }

    [Fact]
    public void A_distribution_comes_back_from_json()
    {
        MarkovChain<int, WideDouble> machine = Machine();
        string json = JsonSerializer.Serialize(machine.Stationary());
        var stored = JsonSerializer.Deserialize<StateDistribution<int, WideDouble>>(json)!;
        string share = stored.At(2).ToString("S4", CultureInfo.InvariantCulture);

        Assert.Equal("0.003759", share);
        Covers(Q("1/266"), stored.At(2));
    }

    [Fact]
    public void Infinite_chains()
    {
        var single = BirthDeath.Infinite(tailStart: 0, birth: n => 1, death: n => 2).Stationary();
        Bounded<WideDouble> waiting = single.Mean(n => n == 0 ? 0 : n - 1);

        var m = Matrix<double>.Build;
        Matrix<double> up = m.DenseOfDiagonalArray([3, 0.2]),
            down = m.DenseIdentity(2),
            local = m.DenseOfRowArrays([0, 0.5], [0.1, 0]);
        var levels = new QuasiBirthDeath(local, up, down, up, local, down).Stationary();
        WideDouble busy = levels.TailProbability(1).Value;

        Covers(Q("1/2"), waiting);
        Near(Q("2/3"), busy, 1e-15);
    }

    [Fact]
    public void Levels_from_a_rule()
    {
        var pairs = LevelChain.Explore(initial: "up", repeatsFrom: 1, (jobs, server, to) =>
        {
            to.Add(jobs + 2, server, 0.2);
            to.Add(jobs, server == "up" ? "down" : "up", server == "up" ? 0.1 : 0.9);
            if (jobs > 0 && server == "up") to.Add(jobs - 1, server, 1);
        });
        Estimate<WideDouble> backlog = pairs.Stationary().TailProbability(500);
        PhaseMatrix<WideDouble> g = pairs.FirstPassageMatrix();

        // The server works for 0.4 of the time, and only a working one lowers the level.
        int up = pairs.Phases(1).ToList().IndexOf("up");
        Near(Q("0.4"), pairs.Stationary().PhaseProbabilities[up].Value, 1e-15);
        Near(1, g[1 - up, up].Value, 1e-15);
        Assert.InRange(backlog.Value.ToDouble(), 1e-200, 1e-50);
    }

    [Fact]
    public void A_queue_in_Kendalls_notation()
    {
        var berths = new KendallQueue(ArrivalProcess.Poisson(8), ServiceTime.Deterministic(1), servers: 10).Solve();
        WideDouble delayed = berths["waitProbability"];
        Estimate<WideDouble> longWait = berths.Wait!.Survival(2);
        Estimate<WideDouble> foundFull = berths.ArrivalProbabilityAt(10);

        ModelDeclaration named = BuiltInModels.Get("M/D/c");
        QueueModel same = named.Create(new() { ["servers"] = 10, ["rho"] = 0.8 });

        Close(0.3847173933, delayed, 1e-9);
        Assert.Equal(delayed, same.Solve()["waitProbability"]);
        Assert.Equal(berths.ProbabilityAt(10).Value, foundFull.Value);
        Assert.InRange(longWait.Value.ToDouble(), 9.4e-5, 9.5e-5);
    }

    [Fact]
    public void A_queue_with_no_capacity()
    {
        EndlessModel endless = new MM1K(lambda: 0.9, mu: 1).Endless!;
        var count = new EndlessReward([0, 1], degree: 1);
        var later = endless.Transient<WideDouble>(initial: [1], times: [1e5], stateCount: 20, [count]).Single();
        Bounded<WideDouble> present = later.ExpectedRewards[0];
        using var emptying = endless.Passage<WideDouble>(target: [true, false]);
        WideDouble busyPeriod = emptying.MeanTime()[1];

        Near(9, present.Value, 1e-9);
        Near(10, busyPeriod, 1e-14);
    }

    [Fact]
    public void Files_and_properties()
    {
        MarkovChain<int, WideDouble> machine = Machine();
        var model = PrismModel.Parse(
            "ctmc const K; module q n : [0..K]; [] n<K -> 1 : (n'=n+1); [] n>0 -> 2 : (n'=n-1); endmodule");
        var built = model.Build(new ReadOptions { Constants = new Dictionary<string, string> { ["K"] = "2" } });
        WideDouble? full = built.Check("S=? [ n=K ]")[0].Value;
        IReadOnlyList<int> occupied = built.Where("n > 0");
        Bounded<WideDouble> square = built.Chain.Stationary().Mean(built.Evaluate("n * n"));

        using var stream = new MemoryStream();
        IReadOnlyList<string> leftOut = ChainFile.Write(built, stream, ExportFormat.Drn);
        stream.Position = 0;
        LabeledChain<WideDouble> copy = ChainFile.Read(stream);

        var labeled = LabeledChain.Of(
            machine.Relabel(s => $"wear {s}"), 0, [new StateVariable("wear", index => index)]);
        var properties = PropertyList.Parse("\"life\": T=? [ F wear=2 ]; \"safe\": P<0.01 [ F<=10 wear=2 ];");
        bool? safe = labeled.Check(properties.Choose(["safe"]))[0].Holds;

        Near(Q("1/7"), full.Value, 1e-15);
        Assert.Equal([1, 2], occupied);
        Covers(Q("6/7"), square);
        Assert.Empty(leftOut);
        Near(Q("1/7"), copy.Chain.Stationary().At(2).Value, 1e-15);
        Assert.True(safe);
        Near(2650, labeled.Check(properties)[0].Value.Value, 1e-14);
    }

    [Fact]
    public void The_papers_formulas()
    {
        string formula = LatenessFormulas.Probability(lambda: 1, mu: 2, capacity: 2, k: 2).ToString(30);

        Assert.Equal("0.142857142857142857142857142857", formula);
    }

    private static MarkovChain<int, WideDouble> Machine() =>
        Ctmc.FromTriplets(3, [(0, 1, 0.01), (1, 0, 0.5), (1, 2, 0.02), (2, 0, 0.1)]);

    private static StateDistribution<(int First, int Second), Rational> ExactLine() =>
        Ctmc.Explore<(int First, int Second), Rational>((0, 0), (s, to) =>
        {
            to.Add((s.First + 1, s.Second), s.First < 3 ? 1 : 0);
            to.Add((s.First - 1, s.Second + 1), s.First > 0 && s.Second < 3 ? 2 : 0);
            to.Add((s.First, s.Second - 1), s.Second > 0 ? Q("3/2") : 0);
        }).Stationary();

    private static void Covers(Rational truth, Bounded<WideDouble> number)
    {
        Near(truth, number.Value, number.RelativeErrorBound);
        Assert.True(number.RelativeErrorBound < 1e-12, $"The bound is {number.RelativeErrorBound}.");
    }

    private sealed class Loss : IScalarComputation<(string Digits, WideDouble Bound)>
    {
        public (string Digits, WideDouble Bound) Run<T>() where T : struct, IScalar<T>
        {
            Estimate<T> loss = new DM1(rho: 0.5, m: 1).Solve<T>().Measures["rejectionProbability"];
            return (loss.Value.ToString(100), loss.RelativeErrorBound);
        }
    }
}

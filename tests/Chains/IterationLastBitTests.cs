using CsCheck;
using static MarkovSolver.Tests.IterationBoundTests;
using static MarkovSolver.Tests.KernelChecks;

namespace MarkovSolver.Tests;

/// <summary>Iteration to a tolerance that a vector of doubles cannot prove, and its refusal of one that nothing can.</summary>
public class IterationLastBitTests
{
    private const double U = SweepMatrix.UnitRoundoff;

    private static readonly SolverOptions LastBit = new() { Method = SolverMethod.Iterative, Tolerance = 1e-14 };

    [Fact]
    public void Decimal_rates_are_solved_to_the_last_bit_from_both_sides() =>
        TestChains.Random(Shape.Sparse, 11, orders: 2).ForAll(15, drawn =>
        {
            Rates rates = InDecimals(drawn);
            int last = rates.Count - 1;
            Oracle oracle = OracleOf(rates);
            MarkovChain<int, WideDouble> chain = rates.Ctmc<WideDouble>();
            StateDistribution<int, WideDouble> steady = chain.Stationary(LastBit);
            Between(steady.RelativeErrorBound, 0, 1e-14);
            AllNear(oracle.Stationary(), steady.Probabilities, steady.RelativeErrorBound);

            using Passage<int, WideDouble> passage = chain.Passage(state => state == last, options: LastBit);
            StateValues<int, WideDouble> times = passage.MeanTime();
            Between(times.RelativeErrorBound, 0, 1e-14);
            AllNear(oracle.Gather(last, _ => 1), times.Values, times.RelativeErrorBound);

            StateValues<int, WideDouble> spent = passage.TimeSpent(0);
            Between(spent.RelativeErrorBound, 0, 1e-14);
            AllNear(oracle.States.Select(visited => oracle.Gather(last, state => state == visited ? 1 : 0)[0]),
                spent.Values, spent.RelativeErrorBound);
        });

    [Fact]
    public void The_low_parts_of_the_rates_count_where_their_roundings_pile_up()
    {
        // The double of 0.7 is a rounding too small, and the last weight is its 300th power.
        Rational[] weights = [.. Enumerable.Range(0, 301).Select(state => Rational.Pow(Q("0.7"), state))];
        IEnumerable<(int, int, double)> steps =
            Enumerable.Range(0, 300).SelectMany(state => new[] { (state, state + 1, 0.7), (state + 1, state, 1) });
        StateDistribution<int, WideDouble> steady = Ctmc.FromTriplets(301, steps).Stationary(LastBit);
        Rational total = Oracle.Sum(weights);
        Between(steady.RelativeErrorBound, 0, 1e-14);
        AllNear(weights.Select(weight => weight / total), steady.Probabilities, steady.RelativeErrorBound);
    }

    [Fact]
    public void Parts_that_are_weakly_coupled_reach_the_last_bit_too()
    {
        Rates rates = new(6, [
            new(0, 1, Q("0.3")), new(1, 2, Q("1.7")), new(2, 0, Q("0.9")), new(2, 3, Q("1e-10")),
            new(3, 4, Q("2.1")), new(4, 5, Q("0.1")), new(5, 3, Q("1.3")), new(5, 1, Q("3e-10"))]);
        StateDistribution<int, WideDouble> steady = rates.Ctmc<WideDouble>().Stationary(LastBit);
        Between(steady.RelativeErrorBound, 0, 1e-14);
        AllNear(OracleOf(rates).Stationary(), steady.Probabilities, steady.RelativeErrorBound);
    }

    [Fact]
    [Trait("Size", "Large")]
    public void The_last_bit_does_not_depend_on_the_threads()
    {
        // Sixteen machines that fail and are mended, each by itself.
        const int Machines = 16;
        MarkovChain<int, WideDouble> chain = Ctmc.FromTriplets(1 << Machines,
            from down in Enumerable.Range(0, 1 << Machines)
            from machine in Enumerable.Range(0, Machines)
            select (down, down ^ (1 << machine), (down >> machine) % 2 == 0 ? 0.1 : 0.7));
        StateDistribution<int, WideDouble> steady = chain.Stationary(LastBit with { Threads = 1 });
        Between(steady.RelativeErrorBound, 0, 1e-14);
        foreach (int down in new[] { 0, 1, 0x0FF0, 0xFFFF })
            Near(Rational.Pow(7, Machines - int.PopCount(down)) / Rational.Pow(8, Machines), steady[down],
                steady.RelativeErrorBound);
        Assert.Equal(steady.Probabilities, chain.Stationary(LastBit with { Threads = 3 }).Probabilities);
    }

    [Fact]
    [Trait("Size", "Large")]
    public void Cycles_that_stagnate_are_made_deeper()
    {
        // Three queues in tandem, until all are full. Restarts after twenty single sweeps get nowhere on it.
        const int Room = 24;
        var tandem = Ctmc.Explore<(int A, int B, int C), WideDouble>((0, 0, 0), (jobs, to) =>
        {
            to.Add(jobs with { A = jobs.A + 1 }, jobs.A < Room ? 0.9 : 0);
            to.Add((jobs.A - 1, jobs.B + 1, jobs.C), jobs.A > 0 && jobs.B < Room ? 1 : 0);
            to.Add((jobs.A, jobs.B - 1, jobs.C + 1), jobs.B > 0 && jobs.C < Room ? 1.1 : 0);
            to.Add(jobs with { C = jobs.C - 1 }, jobs.C > 0 ? 1.2 : 0);
        });
        using var iterated =
            tandem.Passage(jobs => jobs == (Room, Room, Room), options: new() { Method = SolverMethod.Iterative });
        using var reduced =
            tandem.Passage(jobs => jobs == (Room, Room, Room), options: new() { Method = SolverMethod.Sparse });
        Close(reduced.MeanTime()[(0, 0, 0)], iterated.MeanTime()[(0, 0, 0)], 1e-9);
    }

    [Theory]
    [InlineData(1e-9, 0)]
    [InlineData(1e-14, 1)]
    public void The_low_parts_are_asked_for_only_when_the_tolerance_needs_them(double tolerance, int requests)
    {
        int asked = 0;
        SparseMatrix<WideDouble> matrix = Matrix(3, 1, (0, 1, 1), (1, 2, 3), (2, 0, 5)).WithLowParts(_ =>
        {
            asked++;
            return new(null, 0);
        });
        Solver(matrix, tolerance).Stationary();
        Assert.Equal(requests, asked);
    }

    [Fact]
    public void What_the_low_parts_leave_of_the_rates_errors_is_in_the_bound()
    {
        // Two states swap about a thousand times, so the tree theorem gives the better bound. The true rates may all
        // be too small.
        const double E = 1e6;
        SparseMatrix<WideDouble> matrix =
            Matrix(3, 1e12, (0, 1, 1), (1, 0, 1), (1, 2, 1.0 / 1024)).WithLowParts(_ => new(null, E));
        Solution<WideDouble> found = Solver(matrix, 1e-8).SolveRight([1, 1, 0]);
        Close(2048, found.Values[1], 1e-11);
        Between(found.Provenance.RelativeBound<WideDouble>(), E * U, 4.1 * E * U);
    }

    [Fact]
    public void The_bound_covers_the_rounding_of_the_pair_to_a_double()
    {
        Solution<WideDouble> third = Solver(Matrix(2, 0, (0, 1, 3)), 1e-14).SolveRight([1, 0]);
        Between(third.Provenance.RelativeBound<WideDouble>(), RelativeError(third.Values[0], Q("1/3")), 1.3 * U);
    }

    [Fact]
    public void The_certificate_of_a_pair_doubts_the_residuals_of_both_parts()
    {
        // The pair solves the stored equation exactly. The true rate may be 3/4, and the true solution 4/3 of the pair.
        var matrix = new SweepMatrix(Matrix(2, Math.ScaleB(1, 51), (0, 1, 1)), 1, fromLeft: false, new Work());
        Certificate found = Certificate.Of(matrix, [1, 0], [1.5, 0], [1, 0], held: -1, new Work(), low: [0.5, 0]);
        Between(found.Relative, 0.5, 0.51);
        Assert.Equal(1, found.DoubtShare);
    }

    [Theory]
    [InlineData(SolverMethod.Iterative)]
    [InlineData(SolverMethod.Auto)]
    public void A_tolerance_below_the_arithmetic_is_refused_before_any_sweep(SolverMethod method)
    {
        SparseMatrix<WideDouble> matrix = Circulation.Grid(12, 1).Matrix();
        var stages = new Stages();
        var work = new Work(new() { Tolerance = 1e-16, Progress = stages });
        using IBalanceSolver<WideDouble> solver = method == SolverMethod.Auto
            ? new AdaptiveSolver(
                matrix, new Planner(matrix.Pattern, keepsLast: false, work), predictedSeconds: 10, work)
            : new IterativeSolver(matrix, "Asked", work);
        Assert.Contains("more digits", Assert.Throws<AccuracyException>(solver.Stationary).Message, StringComparison.Ordinal);
        Assert.Throws<AccuracyException>(() => solver.SolveRight([.. Enumerable.Repeat(WideDouble.One, 144)]));
        Assert.Equal(0, stages.Cycles);
    }

    [Fact]
    public void The_least_tolerance_that_a_refusal_names_can_be_met()
    {
        SparseMatrix<WideDouble> matrix = Circulation.Grid(12, 1).Matrix();
        double least = Assert.Throws<AccuracyException>(Solver(matrix, 1e-20).Stationary).ReachedBound.Value.ToDouble();
        Between(Solver(matrix, least).Stationary().Provenance.AbsoluteError.Value, 0, least);
    }

    [Fact]
    public void A_bound_that_the_rates_errors_hold_up_is_refused_after_the_work_of_one_solve()
    {
        SparseMatrix<WideDouble> exact = Circulation.Grid(20, 1).Matrix();
        var vague = new SparseMatrix<WideDouble>(exact.Pattern, exact.Values, null, exact.Largest, entryRoundings: 1e6);
        var solving = new Stages();
        var refusing = new Stages();
        new IterativeSolver(exact, "Asked", new Work(new() { Tolerance = 1e-11, Progress = solving })).Stationary();
        Assert.Throws<AccuracyException>(
            new IterativeSolver(vague, "Asked", new Work(new() { Tolerance = 1e-11, Progress = refusing })).Stationary);
        Assert.InRange(refusing.Cycles, 1, solving.Cycles);
    }

    [Theory]
    [InlineData(1_000, true)]
    [InlineData(2_000, false)]
    public void A_pace_that_is_three_times_too_slow_gives_up(long mostSweeps, bool givesUp)
    {
        // A tenth of a decade in each cycle of 40 sweeps. Nine more decades would take 3,600.
        var pace = new Pace();
        for (int cycle = 0; cycle <= 10; cycle++)
        {
            Assert.False(pace.CannotReach(1e-12, mostSweeps));
            pace.Record(40 * cycle, Math.Pow(10, -2 - (0.1 * cycle)));
        }

        Assert.Equal(givesUp, pace.CannotReach(1e-12, mostSweeps));
    }

    private static Rates InDecimals(Rates rates) =>
        rates with { Entries = [.. rates.Entries.Select(entry => entry with { Value = Q(entry.Value.ToString(3)) })] };

    private static IterativeSolver Solver(SparseMatrix<WideDouble> matrix, double tolerance) =>
        new(matrix, "Asked", new Work(new() { Tolerance = tolerance }));

    private sealed class Stages : IProgress<SolverProgress>
    {
        public int Cycles { get; private set; }

        public void Report(SolverProgress value) =>
            Cycles += value.Stage.StartsWith("Iterating", StringComparison.Ordinal) ? 1 : 0;
    }
}

using static MarkovSolver.Tests.IterationBoundTests;
using static MarkovSolver.Tests.KernelChecks;

namespace MarkovSolver.Tests;

/// <summary>Iteration on passages that take far more jumps than a residual in doubles can account for.</summary>
public class IterationRareTargetTests
{
    private static readonly SolverOptions Iterative = new() { Method = SolverMethod.Iterative };

    [Theory]
    [InlineData(30, "1e30", 1e-9)]
    [InlineData(30, "1e30", 1e-14)]
    [InlineData(400, "1e400", 1e-9)]
    [InlineData(400, "1e400", 1e-14)]
    public void A_queue_that_hardly_ever_fills_has_the_times_of_its_closed_form(
        int capacity, string leastTime, double tolerance)
    {
        // With arrivals at 0.1 and services at 1, the mean time from k to k + 1 is 10 + 100 + … + 10^(k + 1).
        Rational Climb(int state) => (Rational.Pow(10, state + 2) - 10) / 9;
        Rational[] times = new Rational[capacity + 1];
        for (int state = capacity - 1; state >= 0; state--)
            times[state] = times[state + 1] + Climb(state);
        Assert.True(times[0] > Q(leastTime));

        IEnumerable<(int, int, double)> steps =
            Enumerable.Range(0, capacity).SelectMany(state => new[] { (state, state + 1, 0.1), (state + 1, state, 1) });
        using Passage<int, WideDouble> passage = Ctmc.FromTriplets(capacity + 1, steps)
            .Passage(state => state == capacity, options: Iterative with { Tolerance = tolerance });
        Holds(times, passage.MeanTime(), tolerance);

        // The net flow across each cut is 1.
        Rational Spent(int state) => state == capacity ? 0 : Climb(capacity - 1 - state);
        Holds([.. Enumerable.Range(0, capacity + 1).Select(Spent)], passage.TimeSpent(0), tolerance);
    }

    [Fact]
    public void Every_passage_quantity_agrees_with_fractions_on_a_grid()
    {
        // Two queues in tandem, of which either may overflow.
        static MarkovChain<(int First, int Second), T> Tandem<T>() where T : struct, IScalar<T> =>
            Ctmc.Explore<(int First, int Second), T>((0, 0), (jobs, to) =>
            {
                if (jobs.First == 9 || jobs.Second == 9)
                    return;
                to.Add((jobs.First + 1, jobs.Second), T.FromRational(Q("0.0001")));
                to.Add((jobs.First - 1, jobs.Second + 1), T.FromRational(jobs.First > 0 ? Q("1.3") : 0));
                to.Add((jobs.First, jobs.Second - 1), T.FromRational(jobs.Second > 0 ? Q("1.7") : 0));
            });
        using var exact = Tandem<Rational>().Passage(jobs => jobs.Second == 9);
        using var passage =
            Tandem<WideDouble>().Passage(jobs => jobs.Second == 9, options: Iterative with { Tolerance = 1e-14 });
        Assert.True(exact.MeanTimeToEnd()[(0, 0)] > Q("1e36"));
        Holds(exact.MeanTimeToEnd().Values, passage.MeanTimeToEnd(), 1e-14);
        Holds(exact.Probability().Values, passage.Probability(), 1e-14);
        Holds(exact.MeanTimeIfReached().Values, passage.MeanTimeIfReached(), 1e-14);
        Holds(exact.Visits((3, 4)).Values, passage.Visits((3, 4)), 1e-14);

        using var exactEither = Tandem<Rational>().Passage(jobs => jobs.First == 9 || jobs.Second == 9);
        using var either =
            Tandem<WideDouble>().Passage(jobs => jobs.First == 9 || jobs.Second == 9, options: Iterative);
        Holds(exactEither.Variance().Values, either.Variance(), 1e-7);
    }

    [Theory]
    [InlineData(2, "1")]
    [InlineData(3, "1")]
    [InlineData(1, "1e-9")]
    [InlineData(2, "1e-9")]
    public void Every_well_is_drained_even_if_the_first_walks_miss_it(int wells, string entryRate)
    {
        // A line with a drift to the sink. Beside it are pairs of states that swap 1e25 times before they return to it.
        int line = 64;
        List<Transition<Rational>> entries = [];
        for (int state = 0; state < line; state++)
        {
            entries.Add(new(state, state == line - 1 ? line + (2 * wells) : state + 1, 3));
            if (state > 0)
                entries.Add(new(state, state - 1, 1));
        }

        for (int well = 0; well < wells; well++)
        {
            int state = 3 + (20 * well);
            int first = line + (2 * well);
            entries.Add(new(state, first, Q(entryRate)));
            entries.Add(new(first, state, Q("1e-25")));
            entries.Add(new(first, first + 1, Q("0.7")));
            entries.Add(new(first + 1, first, Q("0.3")));
        }

        var rates = new Rates(line + (2 * wells) + 1, [.. entries]);
        int sink = rates.Count - 1;
        using Passage<int, Quad> precise = rates.Ctmc<Quad>().Passage(state => state == sink);
        using Passage<int, WideDouble> passage =
            rates.Ctmc<WideDouble>().Passage(state => state == sink, options: Iterative);
        Holds([.. precise.MeanTime().Values.Select(time => time.ToRational())], passage.MeanTime(), 1e-9);
        Holds([.. precise.TimeSpent(0).Values.Select(time => time.ToRational())], passage.TimeSpent(0), 1e-9);
    }

    [Fact]
    public void An_ordinary_passage_has_no_well_and_a_known_well_is_not_found_again()
    {
        Assert.Empty(new Wells(Swap(1e-3), new Work()).States);
        var wells = new Wells(Swap(1e-30), new Work());
        Assert.Single(wells.States);
        Assert.False(wells.TryAddFrom(0) || wells.TryAddFrom(1));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_count_covers_three_solves_that_err_as_badly_as_they_may(bool fromLeft)
    {
        // The escape is made too small, and the two other solves too large.
        const double Count = 1e9;
        double leak = Math.ScaleB(1, -100);
        SparseMatrix<WideDouble> matrix = Swap(leak);
        var system = new DrainedSystem(matrix, new SweepMatrix(matrix, 2, fromLeft, new Work()), fromLeft, new Work());
        system.Drain([0]);
        CountedVector Erring(WideDouble[] given)
        {
            // The drained equations are 17 x − y = given[0] and (1 + leak) y − x = given[1], from either side.
            WideDouble[] values = [(given[0] + given[1]) / 16, (given[0] + (17 * given[1])) / 16, 0];
            WideDouble error = 0.999 * Count * WideDouble.UnitRoundoff;
            bool isEscape = fromLeft ? given[0] == 16 : given[1] == leak;
            return new([values[0] * (isEscape && !fromLeft ? 1 - error : 1 + error),
                values[1] * (isEscape ? 1 - error : 1 + error), 0], Count);
        }

        CountedVector found = system.Solve([1, 0, 0], Erring);
        WideDouble worst = RelativeError(found.Values[0], Rational.Pow(2, 100) + 1);
        Between(Roundoff.ToBound<WideDouble>(found.Roundings), worst, 1.01 * worst);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_count_covers_the_error_of_the_rates_into_the_sink(bool fromLeft)
    {
        // With solves that have no error, the time is still inversely proportional to the leak.
        SparseMatrix<WideDouble> matrix = Matrix(2, 1000, (0, 1, 1));
        var system = new DrainedSystem(matrix, new SweepMatrix(matrix, 1, fromLeft, new Work()), fromLeft, new Work());
        system.Drain([0]);
        CountedVector found = system.Solve([1, 0], given => new([given[0] / 17, 0], 0));
        Close(1, found.Values[0], 1e-15);
        Assert.Equal(fromLeft ? 1005.01 : 1003, found.Roundings, 6);
    }

    [Fact]
    public void A_zero_is_proved_where_nothing_leads_to_it_but_not_where_it_has_underflowed()
    {
        // Only the first state earns, and the second never gets there.
        var solver = new IterativeSolver(Matrix(3, 0, (0, 1, 1), (1, 2, 1)), "Asked", new Work());
        Assert.Equal([3, 0, 0], solver.SolveRight([3, 0, 0]).Values);
        Assert.Throws<AccuracyException>(() => solver.SolveRight([3, WideDouble.ScaleB(1, -3000), 0]));

        var matrix = new SweepMatrix(Matrix(3, 0, (0, 1, 1), (1, 2, 1)), 2, fromLeft: false, new Work());
        Assert.Equal(double.PositiveInfinity,
            Certificate.Of(matrix, [0, 1, 0], [0, 1, 0], [2, 1, 0], held: -1, new Work()).Relative);
    }

    [Fact]
    public void A_target_beyond_the_range_of_doubles_is_refused_or_factored()
    {
        IEnumerable<(int, int, double)> steps =
            Enumerable.Range(0, 40).SelectMany(state => new[] { (state, state + 1, 1e-20), (state + 1, state, 1) });
        SparseMatrix<WideDouble> matrix = Ctmc.FromTriplets(41, steps.SkipLast(1)).Sparse(new Work());
        WideDouble[] ones = [.. Enumerable.Repeat(WideDouble.One, 40), 0];
        var work = new Work();
        AccuracyException refusal =
            Assert.Throws<AccuracyException>(() => new IterativeSolver(matrix, "Asked", work).SolveRight(ones));
        Assert.Contains("SolverOptions.Method = Sparse", refusal.Message, StringComparison.Ordinal);

        using var adaptive =
            new AdaptiveSolver(matrix, new Planner(matrix.Pattern, keepsLast: true, work), predictedSeconds: 10, work);
        Near(Rational.Pow(10, 800), adaptive.SolveRight(ones).Values[0], 1e-13);
    }

    /// <summary>Two states that swap at rate 1, of which the second leaks to the sink.</summary>
    private static SparseMatrix<WideDouble> Swap(double leak) => Matrix(3, 0, (0, 1, 1), (1, 0, 1), (1, 2, leak));

    private static void Holds<TState>(
        IReadOnlyList<Rational> truth, StateValues<TState, WideDouble> found, double tolerance)
        where TState : notnull
    {
        Assert.Equal(SolverMethod.Iterative, found.Method);
        Between(found.RelativeErrorBound, 0, tolerance);
        AllNear(truth, found.Values, found.RelativeErrorBound);
    }
}

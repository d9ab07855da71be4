namespace MarkovSolver.Tests;

/// <summary>
/// The bounds on a finite time, against closed forms and fractions. A term that is too slack for any input to need it alone
/// is pinned to its formula.
/// </summary>
public class TimeBoundTests
{
    private static readonly Rates Flip = new(2, [new(0, 0, 0.25), new(0, 1, 0.75), new(1, 0, 0.5), new(1, 1, 0.5)]);

    [Theory]
    [InlineData(SolverMethod.Uniformization)]
    [InlineData(SolverMethod.Squaring)]
    public void Errors_in_the_entries_and_in_the_arithmetic_are_covered(SolverMethod method) =>
        TestChains.Random(Shape.Sparse, 5, 0).ForAll(6, rates =>
        {
            Rational time = 0.1;
            Evolution<Quad> truth = At(
                Perturbed.Matrix<Quad>(rates, 1), ChainKind.Ctmc, time, new() { Method = SolverMethod.Uniformization });
            var options = new SolverOptions { Method = method, Tolerance = 0.5 };
            Holds(truth, At(Perturbed.Of(rates), ChainKind.Ctmc, time, options));
            Holds(truth, At(Perturbed.Matrix<Coarse<Inflated24>>(rates, 0), ChainKind.Ctmc, time, options));
            Holds(truth, At(Perturbed.Matrix<Coarse<Down24>>(rates, 0), ChainKind.Ctmc, time, options));
        });

    [Fact]
    public void The_end_of_a_series_is_counted_where_it_is_all_that_a_state_has()
    {
        Solution<WideDouble> found = CountOfArrivals(top: 200);
        int unreached = Array.IndexOf(found.Values, WideDouble.Zero);
        Assert.InRange(unreached, 100, 199);
        Assert.True(found.ErrorAt(unreached) >= PoissonTail(unreached).ToWideDouble());
    }

    [Fact]
    public void The_end_of_a_series_becomes_a_relative_error_where_it_is_small()
    {
        Solution<WideDouble> found = CountOfArrivals(top: 125);
        Assert.True(found.Provenance.Floor.IsZero);
        WideDouble error = RelativeError(found.Values[125], PoissonTail(125));
        Assert.InRange((double)error, 1e-12, (double)found.Provenance.RelativeBound<WideDouble>());
    }

    [Fact]
    public void What_underflows_in_doubles_is_counted()
    {
        Rates halving = new(2, [new(0, 0, 0.5), new(0, 1, 0.5), new(1, 1, 1)]);
        var options = new SolverOptions { Method = SolverMethod.Uniformization, UseDoubleKernels = true };
        Solution<WideDouble> found = At(Perturbed.Matrix<WideDouble>(halving, 0), ChainKind.Dtmc, 1000, options).Point;
        Assert.True(found.Values[0].IsZero);
        Assert.True(found.ErrorAt(0) >= Math.ScaleB(1, -1000));
    }

    [Fact]
    public void The_counts_of_uniformization_are_as_derived()
    {
        // An entry and the diagonal, each 5 roundings off; the diagonal's sum; the gather; and 4 more.
        const double PerJump = 5 + 5 + 1 + 2 + 4;
        SparseMatrix<WideDouble> matrix = Perturbed.Matrix<WideDouble>(Flip, 5);
        Assert.Equal((10 * PerJump) + 6, Move(ChainKind.Dtmc, 10).Roundings);

        // A mean of 7.65 jumps needs 49 terms, by Bernstein's inequality.
        Assert.Equal(
            (49 * PerJump) + new PoissonTerms<WideDouble>(7.65).TailRoundings(50) + 6,
            Move(ChainKind.Ctmc, 10).Roundings);

        Provenance whole = At(matrix, ChainKind.Dtmc, 10, new()).Point.Provenance;
        Assert.Equal((10 * PerJump) + 7, whole.Roundings);
        Close(Roundoff.ToBound<WideDouble>((10 * PerJump) + 7), whole.AbsoluteError.Value, 1e-6);

        Stretch<WideDouble> Move(ChainKind kind, Rational time) =>
            new Uniformization<WideDouble>(matrix, kind, Direction.Forward, new Work())
                .Move([1, 0], time, keepsIntegral: false);
    }

    [Fact]
    public void Long_rows_are_counted_as_they_are_summed()
    {
        static double Gather(int length)
        {
            Rates star =
                new(length + 1, [.. Enumerable.Range(1, length).Select(to => new Transition<Rational>(0, to, 1))]);
            return JumpMatrix<Quad>.Of(
                Perturbed.Matrix<Quad>(star, 0),
                ChainKind.Ctmc,
                length + 1,
                Direction.Backward,
                new Work()).GatherRoundings;
        }

        Assert.Equal(11, Gather(9));
        Assert.Equal(21, Gather(20));
        Assert.Equal(25, Gather(1000));
    }

    [Fact]
    public void Stretches_add_up_their_errors()
    {
        // Two entries of a row cost one rounding more in the diagonal, so a jump has 8.
        Rates fork = new(3, [new(0, 0, 0.5), new(0, 1, 0.25), new(0, 2, 0.25), new(1, 1, 1), new(2, 2, 1)]);
        var options = new SolverOptions { Method = SolverMethod.Uniformization, UseDoubleKernels = true };
        Evolution<WideDouble> evolution = At(Perturbed.Matrix<WideDouble>(fork, 0), ChainKind.Dtmc, 1000, options);
        WideDouble floor = evolution.Point.Provenance.Floor;
        evolution.AdvanceTo(1001);
        Assert.Equal((1001 * 8) + (2 * 7), evolution.Point.Provenance.Roundings);
        Assert.True(!floor.IsZero && evolution.Point.Provenance.Floor >= floor);
    }

    [Fact]
    public void Time_at_rest_is_counted()
    {
        SparseMatrix<WideDouble> still = Perturbed.Matrix<WideDouble>(new(2, []), 0);
        Assert.Equal(3, At(still, ChainKind.Ctmc, 0.1, new()).Integral.Provenance.Roundings);
    }

    [Fact]
    public void The_bound_at_the_limit_is_as_derived()
    {
        SparseMatrix<WideDouble> matrix = Perturbed.Matrix<WideDouble>(Perturbed.Line(501, 1, 2), 1);
        Rational look = 4096 / JumpMatrix<WideDouble>.RateOf(matrix, ChainKind.Ctmc);
        var options = new SolverOptions { UseDoubleKernels = true };
        Evolution<WideDouble> before = At(matrix, ChainKind.Ctmc, look, options);
        before.AdvanceTo(2 * look);
        using var longRun = new LongRun<WideDouble>(matrix, new Work());
        Solution<WideDouble> limit = longRun.From(Indices.Scatter([WideDouble.One], [0], 501));
        WideDouble distance =
            Summation<WideDouble>.Of([.. limit.Values.Zip(before.Point.Values, (a, b) => WideDouble.Abs(a - b))]);
        WideDouble settled =
            distance + before.Point.Provenance.AbsoluteError.Value + (2 * limit.Provenance.ErrorOf(WideDouble.One));
        Close(
            settled + WideDouble.UnitRoundoff,
            At(matrix, ChainKind.Ctmc, 1e12, options).Point.Provenance.AbsoluteError.Value,
            1e-12);
    }

    [Fact]
    public void The_counts_of_squaring_are_as_derived()
    {
        // A mean of 1.53 jumps is two steps, each a series of 2 + 150/2 terms.
        const int Terms = 77;
        SparseMatrix<Quad> matrix = Perturbed.Matrix<Quad>(Flip, 5);
        Stretch<Quad> stretch =
            Squaring.Move(matrix, ChainKind.Ctmc, Direction.Forward, [1, 0], 2, keepsIntegral: false, new Work());
        CountTable<Quad> weights = CountDistribution.Poisson(0.765).Table<Quad>(Terms + 2, new Work());
        double first = (Terms * (2 + 30)) + weights.Roundings(Terms + 1) + (2 * (6 + 4));
        double own = 4 * ((2 * first) + 2 + 1);
        Assert.Equal((own * (1 + 1e-6)) + (2 * 5 * (1.53 + 2)) + 1, stretch.Roundings, 1e-6);
        Close(2 * 2.01 * 1.01 * weights.Tails[Terms + 1].ToWideDouble(), stretch.Floor, 1e-12);
    }

    [Fact]
    public void Squaring_covers_a_slow_rate_where_counting_jumps_gives_nothing()
    {
        // Two fast states, left at the slow rate from both.
        Rates rates = new(3, [new(0, 1, 1e9), new(1, 0, 1e9), new(0, 2, 1e-3), new(1, 2, 1e-3)]);
        Solution<WideDouble> found = At(Perturbed.Of(rates), ChainKind.Ctmc, 1000, new() { Tolerance = 1e-6 }).Point;
        Assert.Equal(SolverMethod.Squaring, found.Provenance.Method);
        Rational error = Rational.Abs(found.Values[2].ToRational() - 1 + Elementary.ExpFraction(-1, 100));
        Assert.InRange(error.ToDouble(), 1e-11, (double)found.ErrorAt(2));

        // With exact entries, only the last rounding is left.
        Stretch<WideDouble> exact = Squaring.Move(
            Perturbed.Matrix<WideDouble>(
                Flip, 0), ChainKind.Dtmc, Direction.Forward, [1, 0], 99, keepsIntegral: false, new Work());
        Near(0.4, exact.Point[0], exact.Absolute);
    }

    [Fact]
    public void The_effect_of_the_entries_is_as_derived()
    {
        // One flow of rate 3 and steps of 1. At the first level the rows differ by 1/2 and the presence is 1/2, both
        // before an error.
        static WideDouble Bound(double roundings)
        {
            SparseMatrix<WideDouble> matrix = Perturbed.Matrix<WideDouble>(new(2, [new(0, 1, 3)]), roundings);
            var effect = new EntryEffect<WideDouble>(matrix, ChainKind.Ctmc, Direction.Forward, step: 1, new Work());
            var power = DenseMatrix<WideDouble>.Of(2, 2, (from, to) => 0.5 + (0.25 * from * ((2 * to) - 1)));
            for (int level = 0; level < 3; level++)
                effect.Observe(power, error: 0.1);
            return effect.Bound();
        }

        const double Difference = 0.5 + (3 * 0.1), Presence = 0.5 + 0.1;
        const double Integral = (Presence * (2 + (3 * Difference))) + (Difference * (1 + (3 * Presence)));
        Close(2 * Roundoff.ToBound<WideDouble>(2 * 5) * 3 * Integral, Bound(5), 1e-12);
        Assert.False(Bound(1e15).IsFinite);
    }

    private static Evolution<T> At<T>(SparseMatrix<T> matrix, ChainKind kind, Rational time, SolverOptions options)
        where T : struct, IScalar<T>
    {
        T[] start = Indices.Scatter([T.One], [0], matrix.StateCount);
        var evolution =
            new Evolution<T>(matrix, kind, Direction.Forward, start, keepsIntegral: true, new Work(options));
        evolution.AdvanceTo(time);
        return evolution;
    }

    /// <summary>
    /// Arrivals at rate 1 until time 1. States that are never reached make jumps dear, so the series stops early.
    /// </summary>
    private static Solution<WideDouble> CountOfArrivals(int top)
    {
        Rates rates = Perturbed.Line(top + 1, 1, 0) with { Count = 100_000 };
        return At(Perturbed.Matrix<WideDouble>(rates, 0), ChainKind.Ctmc, 1, new() { UseDoubleKernels = false }).Point;
    }

    private static Rational PoissonTail(int first)
    {
        Rational term = Elementary.ExpFraction(-1, 100);
        Rational tail = 0;
        for (int k = 1; k < first + 20; k++)
        {
            term /= k;
            tail += k >= first ? term : 0;
        }

        return tail;
    }

    private static void Holds<T>(Evolution<Quad> truth, Evolution<T> found) where T : struct, IScalar<T>
    {
        Holds(truth.Point, found.Point);
        Holds(truth.Integral, found.Integral);
    }

    private static void Holds<T>(Solution<Quad> truth, Solution<T> found) where T : struct, IScalar<T>
    {
        Rational[] errors =
            [.. truth.Values.Zip(found.Values, (a, b) => Rational.Abs(a.ToRational() - b.ToRational()))];
        Assert.All(errors, (error, state) => Assert.True(error.ToWideDouble() <= found.ErrorAt(state)));
        Assert.True(Summation<Rational>.Of(errors).ToWideDouble() <= found.Provenance.AbsoluteError);
    }
}

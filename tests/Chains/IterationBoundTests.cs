using CsCheck;
using static MarkovSolver.Tests.KernelChecks;

namespace MarkovSolver.Tests;

/// <summary>The proof behind iteration, term by term, each with a case that needs it or pinned where none can.</summary>
public class IterationBoundTests
{
    private static readonly Rational U = Rational.Pow(2, -53);

    [Fact]
    public void A_residual_that_cancels_is_right_far_below_one_rounding() =>
        Gen.Select(Gen.Double[0.01, 1], Gen.Double[0.01, 1]).Array[1, 9].ForAll(100, terms =>
        {
            double[] rates = [1, .. terms.Select(term => term.Item1)];
            double[] x = [0, 1, .. terms.Select(term => term.Item2)];
            x[0] = rates.Select((rate, k) => rate * x[k + 1]).Sum() / rates.Sum();
            (double residual, double doubt) = Star(rates).Residual(x, 0, 0);
            Assert.True(Rational.Abs(Exact(residual) - StarResidual(rates, x, 0)) < Exact(1e-29));
            Between(doubt, 0, 1e-15);
        });

    [Fact]
    public void The_doubt_covers_what_the_low_part_of_a_sum_loses()
    {
        // The smallest term is added to a low part of 2^−60, which then cancels.
        double[] x = [1, Math.ScaleB(1, -120), Math.ScaleB(1, -60), 3];
        NeedsDoubt([1, 1, 1], x, given: -Math.ScaleB(1, -60));
    }

    [Fact]
    public void The_doubt_covers_the_rounding_of_a_residual_that_is_larger_than_its_flows() =>
        NeedsDoubt([1], [0, Math.ScaleB(1, -60)], given: 1);

    [Fact]
    public void The_doubt_covers_a_flow_that_underflows() =>
        NeedsDoubt([1, Math.ScaleB(1, -200)], [0, 0, Math.ScaleB(1, -1000)], given: 0);

    [Fact]
    public void The_doubt_covers_errors_of_the_rates_in_the_inflow_and_in_the_outflow()
    {
        // Two states with stored rates of 1, in balance. The true rate in is too large, and that out too small.
        const int E = 1000;
        var matrix = new SweepMatrix(Matrix(2, E, (0, 1, 1), (1, 0, 1)), 2, fromLeft: true, new Work());
        (double residual, double doubt) = matrix.Residual([1, 1], 0, 0);
        Rational truth = (1 + (E * U)) - (1 - (E * U));
        Assert.Equal(0, residual);
        Between(doubt, truth.ToWideDouble(), 1.001 * truth.ToWideDouble());
    }

    [Fact]
    public void The_doubt_grows_with_the_square_of_an_equations_length()
    {
        // The smallest terms are each just too small to change the low part, which is half a rounding for each term before them.
        const int Half = 512;
        double[] x = [0, 1, .. Enumerable.Repeat(Math.ScaleB(1, -53), Half),
            .. Enumerable.Repeat(Math.ScaleB(1, -97), Half), -1];
        x = [.. x, -Half * Math.ScaleB(1, -53)];
        NeedsDoubt([.. Enumerable.Repeat(1.0, x.Length - 1)], x, given: 0);
    }

    [Fact]
    public void Rates_too_far_apart_for_doubles_are_refused()
    {
        SweepMatrix Build(double small) => new(Matrix(2, 0, (0, 1, 1), (1, 0, small)), 2, fromLeft: true, new Work());
        Assert.Equal(1e-90, Build(1e-90).Exit[1]);
        Assert.Contains(
            "SolverOptions.Method", Assert.Throws<AccuracyException>(() => Build(9e-91)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1.25)]
    [InlineData(0.75)]
    public void For_one_equation_the_certificate_is_the_error_and_its_margin(double x)
    {
        // The margin is for the roundings of sums over millions of states, so it is pinned.
        Certificate found = Certificate.Of(Leak(entryRoundings: 0), [x, 0], [1, 0], [8, 0], held: -1, new Work());
        Close(1.001 * 0.25 / x, found.Relative, 1e-12);
        Close(1.001 * 0.25 / x, found.Summed, 1e-12);
    }

    [Fact]
    public void The_certificate_doubts_both_the_residual_and_the_majorant()
    {
        // The stored rate is 1 and the residual zero. But the true rate may be 3/4, and the true solution 4/3.
        Certificate found = Certificate.Of(Leak(Math.ScaleB(1, 51)), [1, 0], [1, 0], [1, 0], held: -1, new Work());
        Between(found.Relative, 1.0 / 3, 0.34);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, -1)]
    [InlineData(1, double.NaN)]
    [InlineData(double.NaN, 1)]
    [InlineData(double.PositiveInfinity, 1)]
    public void A_vector_that_is_no_majorant_or_no_number_proves_nothing(double x, double majorant) =>
        Assert.Equal(Certificate.None, Certificate.Of(Leak(0), [x, 0], [1, 0], [majorant, 0], held: -1, new Work()));

    [Fact]
    public void A_tiny_residual_does_not_hide_a_large_error()
    {
        // Two states swap a billion times before they leak. The true values are 1, and 1/2 leaves a residual of 5e-10.
        double leak = Math.ScaleB(1, -30);
        SparseMatrix<WideDouble> rates = Matrix(3, 0, (0, 1, 1), (0, 2, leak), (1, 0, 1), (1, 2, leak));
        var matrix = new SweepMatrix(rates, 2, fromLeft: false, new Work());
        Certificate found = Certificate.Of(matrix, [0.5, 0.5, 0], [leak, leak, 0], [1, 1, 0], held: -1, new Work());
        Between(found.Relative, 1, 1.01);
        Between(found.Summed, 1, 1.01);
    }

    [Fact]
    public void The_certificate_holds_for_any_iterate() =>
        Gen.Select(TestChains.Random(Shape.Sparse, 7, orders: 2), Gen.Double[0.5, 2].Array[7]).ForAll(40, drawn =>
        {
            (Rates rates, double[] factors) = drawn;
            int last = rates.Count - 1;
            Oracle oracle = OracleOf(rates);
            Rational[] truth = oracle.Gather(last, state => state + 1);
            var matrix = new SweepMatrix(rates.Ctmc<WideDouble>().Sparse(new Work()), last, fromLeft: false, new Work());
            double[] x = [.. truth.Select((value, state) => Plain(value) * factors[state])];
            double[] given = [.. truth.Select((_, state) => ((state + 1) / matrix.RateUnit).ToDouble())];
            Certificate found =
                Certificate.Of(matrix, x, given, [.. oracle.Gather(last, _ => 1).Select(Plain)], held: -1, new Work());

            double[] errors = [.. truth.Take(last).Select((value, state) => Math.Abs(x[state] - Plain(value)))];
            Between(found.Relative, errors.Select((error, state) => error / x[state]).Max(), double.MaxValue);
            Between(found.Summed, errors.Sum() / x.Sum(), found.Relative * (1 + 1e-9));
        });

    [Fact]
    public void Normalising_doubles_the_summed_error()
    {
        // The true weights are 1 and 1/1024. What the second has too much, the first has too little once they sum to 1.
        var matrix = new SweepMatrix(Matrix(2, 0, (0, 1, 1.0 / 1024), (1, 0, 1)), 2, fromLeft: true, new Work());
        Certificate found = Certificate.Of(matrix, [1, 2.0 / 1024], null, [0, 1], held: 0, new Work());
        double error = 2 * ((2.0 / 1026) - (1.0 / 1025));
        Between(found.SummedAfterNormalizing(2), error, 1.01 * error);
    }

    [Fact]
    public void The_summed_bound_covers_the_rounding_of_a_long_normalisation()
    {
        // Weights without error leave only the roundings of normalising.
        WideDouble[] weights = [.. Enumerable.Repeat(WideDouble.One, 300_000)];
        WideDouble counted = Solution<WideDouble>.Normalized(weights, Provenance.Given, new Work())
            .Provenance.RelativeBound<WideDouble>();
        Between(new Certificate(0, 0).SummedAfterNormalizing(weights.Length), counted, 5e-15);

        // No case needs the division by 1 − s, so it is pinned.
        Close(2.0 / 3, new Certificate(1, 0.25).SummedAfterNormalizing(2), 1e-13);
        Assert.Equal(2, new Certificate(1, 0.5).SummedAfterNormalizing(2));
        Assert.Equal(2, Certificate.None.SummedAfterNormalizing(2));
    }

    [Fact]
    public void A_result_carries_both_bounds_of_its_certificate()
    {
        // The iterate is exact for the stored rates, so all its error is that of the rates.
        const double E = 1e9;
        Rational skew = 1 + (E * U);
        Rational ratio = skew * skew / 1024;
        Rational[] truth = [1 / (1 + ratio), ratio / (1 + ratio)];
        Solution<WideDouble> found = Solver(Matrix(2, E, (0, 1, 1), (1, 0, 1024)), tolerance: 1e-3).Stationary();
        WideDouble error = RelativeError(found.Values[1], truth[1]);
        Between(found.Provenance.RelativeBound<WideDouble>(), error, 2.1 * error);
        Between(found.Provenance.AbsoluteError.Value, 2 * error * truth[1].ToWideDouble(), 1e-6);

        Solution<WideDouble> passage = Solver(Matrix(2, E, (0, 1, 4)), tolerance: 1e-3).SolveRight([3, 0]);
        error = RelativeError(passage.Values[0], 3 * skew / 4);
        Between(passage.Provenance.RelativeBound<WideDouble>(), error, 1.01 * error);
    }

    [Fact]
    public void A_bound_above_the_tolerance_is_a_failure_that_names_the_cure()
    {
        // A billion roundings are 1.1e-7.
        SparseMatrix<WideDouble> pair = Matrix(2, 1e9, (0, 1, 1), (1, 0, 1));
        AccuracyException failure = Assert.Throws<AccuracyException>(Solver(pair, tolerance: 2e-7).Stationary);
        Between(failure.ReachedBound.Value, 2.2e-7, 2.3e-7);
        Assert.Contains("SolverOptions.Tolerance", failure.Message, StringComparison.Ordinal);
        Assert.True(Solver(pair, tolerance: 2.3e-7).Stationary().Provenance.AbsoluteError <= 2.3e-7);

        SparseMatrix<WideDouble> leak = Matrix(2, 1e9, (0, 1, 1));
        Assert.Throws<AccuracyException>(() => Solver(leak, tolerance: 1.1e-7).SolveLeft([1, 0]));
        Assert.Equal(1, Solver(leak, tolerance: 1.2e-7).SolveLeft([1, 0]).Values[0]);
    }

    [Fact]
    public void Probabilities_below_the_range_of_doubles_get_an_absolute_bound_only_where_that_is_accepted()
    {
        Circulation chain = Circulation.Grid(12, bitsPerStep: 100);
        IterativeSolver solver = Solver(chain.Matrix(), tolerance: 1e-9);
        Solution<WideDouble> found = solver.Stationary();
        WideDouble total = Summation<WideDouble>.Of(chain.Weights);
        WideDouble[] errors =
            [.. chain.Weights.Zip(found.Values, (weight, value) => WideDouble.Abs((weight / total) - value))];
        Between(found.Provenance.AbsoluteError.Value, Summation<WideDouble>.Of(errors), 1e-9);
        Assert.False(found.Provenance.RelativeBound<WideDouble>().IsFinite);

        solver.AcceptsAbsolute = false;
        Assert.Throws<AccuracyException>(solver.Stationary);
    }

    [Theory]
    [InlineData(1e-2)]
    [InlineData(1e-10)]
    public void Iteration_stays_within_its_bound_against_fractions(double tolerance) =>
        TestChains.Random(Shape.Sparse, 11, orders: 2).ForAll(10, rates =>
        {
            int last = rates.Count - 1;
            Oracle oracle = OracleOf(rates);
            Rational[] steady = oracle.Stationary();
            Rational[] times = oracle.Gather(last, _ => 1);
            SparseMatrix<WideDouble> matrix = rates.Ctmc<WideDouble>().Sparse(new Work());
            var work = new Work(new() { Tolerance = tolerance });
            using var solver = new IterativeSolver(matrix, "Asked", work);
            Solution<WideDouble> found = solver.Stationary();
            AllNear(steady, found.Values, WideDouble.Min(tolerance, found.Provenance.RelativeBound<WideDouble>()));
            found = solver.SolveRight([.. Enumerable.Repeat(WideDouble.One, last), 0]);
            AllNear(times, found.Values, WideDouble.Min(tolerance, found.Provenance.RelativeBound<WideDouble>()));
        });

    private static Rational Exact(double value) => ((WideDouble)value).ToRational();

    private static double Plain(Rational value) => value.ToWideDouble().ToDouble();

    private static IterativeSolver Solver(SparseMatrix<WideDouble> matrix, double tolerance) =>
        new(matrix, "Asked", new Work(new() { Tolerance = tolerance }));

    internal static SparseMatrix<WideDouble> Matrix(
        int count, double entryRoundings, params (int From, int To, double Rate)[] entries)
    {
        var builder = new SparseMatrixBuilder<WideDouble>(entryRoundings);
        for (int state = 0; state < count; state++)
        {
            foreach ((_, int to, double rate) in entries.Where(entry => entry.From == state))
                builder.Add(to, rate);
            builder.EndRow();
        }

        return builder.Build();
    }

    /// <summary>One state that leaves for the sink at rate 1.</summary>
    private static SweepMatrix Leak(double entryRoundings) =>
        new(Matrix(2, entryRoundings, (0, 1, 1)), 1, fromLeft: false, new Work());

    /// <summary>The one equation of a state that leads to all others at exact rates, of which the largest must be 1.</summary>
    private static SweepMatrix Star(double[] rates) =>
        new(Matrix(rates.Length + 1, 0, [.. rates.Select((rate, k) => (0, k + 1, rate))]), 1, fromLeft: false, new Work());

    private static Rational StarResidual(double[] rates, double[] x, double given) =>
        Exact(given) + Oracle.Sum(rates.Select((rate, k) => Exact(rate) * (Exact(x[k + 1]) - Exact(x[0]))));

    private static void NeedsDoubt(double[] rates, double[] x, double given)
    {
        (double residual, double doubt) = Star(rates).Residual(x, given, 0);
        Rational error = Rational.Abs(Exact(residual) - StarResidual(rates, x, given));
        Assert.False(error.IsZero);
        Assert.True(error <= Exact(doubt));
    }
}

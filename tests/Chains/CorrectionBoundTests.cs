using static MarkovSolver.Tests.KernelChecks;

namespace MarkovSolver.Tests;

/// <summary>
/// The bounds of the certificate and of regeneration, term by term, with solvers that err as much as they declare.
/// </summary>
public class CorrectionBoundTests
{
    private static readonly Work Work = new();
    private static readonly Rational Unit = Rational.Pow(2, -53);

    [Fact]
    public void The_last_rounding_is_counted()
    {
        // The solution is 1/3, which no double holds.
        (WideDouble found, double proved) = CorrectedThird(start: 0.33333, solverRoundings: 0, steps: 9);
        Between(RelativeError(found, Q("1/3")), 0.4 * Roundoff.ToBound<WideDouble>(proved), Roundoff.ToBound<WideDouble>(proved));
    }

    [Fact]
    public void The_error_of_the_solver_in_the_correction_is_counted()
    {
        (WideDouble found, double proved) = CorrectedThird(start: 0.33333, solverRoundings: 1e12, steps: 1);
        Between(RelativeError(found, Q("1/3")), 0.4 * Roundoff.ToBound<WideDouble>(proved), Roundoff.ToBound<WideDouble>(proved));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_residual_errs_within_its_own_bound(bool fromLeft)
    {
        // At a solution in two doubles the residual is all rounding, so most of what is computed is its error.
        int withError = 0;
        TestChains.Random(Shape.Dense, 9, orders: 200).ForAll(20, rates =>
        {
            SparseMatrix<WideDouble> matrix = WithRoundings(rates.Ctmc<WideDouble>().Sparse(Work), 0);
            Rational Rate(int from, int to) =>
                matrix.Pattern.Find(from, to) is int entry and >= 0 ? matrix.Values[entry].ToRational() : 0;
            int[] states = Indices.Identity(rates.Count);
            Rational[] truth = fromLeft ? OracleOf(new(rates.Count, [.. rates.Entries.Select(entry => entry with { Value = Rate(entry.From, entry.To) })])).Stationary()
                : [.. states.Select(_ => Q("1/3"))];
            WideDouble[] x = [.. truth.Select(value => value.ToWideDouble())];
            double[] shares = [.. states.Select(state => ((truth[state] / x[state].ToRational()) - 1).ToDouble())];
            Rational Held(int state) => x[state].ToRational() * (1 + ((WideDouble)shares[state]).ToRational());

            var residual = new Residual(new(matrix, Given: null, fromLeft), new(null, 0), Work);
            var pair = new VectorPair(rates.Count);
            var padded = new VectorPair(rates.Count);
            residual.Split(x, shares, pad: 0, pair);
            residual.Split(x, shares, pad: 1, padded);
            foreach (int i in states)
            {
                Rational exact =
                    Oracle.Sum(states.Select(j => (Held(j) * (fromLeft ? Rate(j, i) : Rate(i, j))) - (Held(i) * Rate(i, j))));
                Rational error = Rational.Abs(exact - (pair.Gains[i] - pair.Losses[i]).ToRational());
                WideDouble bound = WideDouble.Min(padded.Gains[i], padded.Losses[i]);
                Assert.True(error.ToWideDouble() <= bound);
                withError += error.ToWideDouble() > 1e-3 * bound ? 1 : 0;
            }
        });
        Assert.True(withError > 0);
    }

    [Theory]
    [InlineData(SolverMethod.Banded)]
    [InlineData(SolverMethod.BirthDeath)]
    [InlineData(SolverMethod.SkipFree)]
    public void Errors_of_the_rates_that_no_low_part_tells_of_are_counted(SolverMethod method)
    {
        // Each true rate up is a thousand roundings larger than the stored one, and each rate down as much smaller.
        const int N = 20;
        const int E = 1000;
        Solution<WideDouble> found = StationarySolver.Solve(WithRoundings(Line(N, 1, 1024), E), Work.With(method));
        Rational ratio = Rational.Pow(1 + (E * Unit), 2) / 1024;
        Rational top = Rational.Pow(ratio, N - 1) * (1 - ratio) / (1 - Rational.Pow(ratio, N));
        WideDouble bound = found.Provenance.RelativeBound<WideDouble>();
        Between(RelativeError(found.Values[^1], top), 0.9 * bound, bound);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Regeneration_counts_all_three_of_its_parts(bool fromLeft)
    {
        // Each solve errs by its whole count, in the direction that makes the result too large.
        const int N = 12;
        const double E = 1e6;
        WideDouble Skewed(WideDouble value, int sign) => value * (1 + (sign * 0.99 * E * Unit.ToDouble()));
        Solution<WideDouble> Skew(WideDouble[] given, Solution<WideDouble> exact)
        {
            bool isCycle = given[0] == 1 && given[1].IsZero;
            WideDouble[] values = [.. exact.Values.Select((value, state) => Skewed(value, isCycle && state == N - 2 ? -1 : 1))];
            return new(values, exact.Provenance with { Roundings = E });
        }

        SparseMatrix<WideDouble> matrix = Line(N, 1, 1024).Stop(Indices.Scatter([true], [N - 1], N), ChainKind.Ctmc);
        using var solver =
            new RegeneratingSolver(matrix, 0, block => new SkewedSolver(BalanceSolver.ForPassage(block, Work), Skew), Work);
        using IBalanceSolver<WideDouble> plain = BalanceSolver.ForPassage(matrix, Work);
        WideDouble[] ones = [.. Enumerable.Repeat(WideDouble.One, N)];
        Solution<WideDouble> found = fromLeft ? solver.SolveLeft(ones) : solver.SolveRight(ones);
        WideDouble truth = (fromLeft ? plain.SolveLeft(ones) : plain.SolveRight(ones)).Values[1];
        WideDouble bound = found.Provenance.RelativeBound<WideDouble>();
        Between(RelativeError(found.Values[1], truth.ToRational()), 0.9 * bound, bound);
    }

    /// <summary>Solves 3x = 1 by so many steps of a solver whose results are too large by its whole count.</summary>
    private static (WideDouble Found, double Proved) CorrectedThird(double start, double solverRoundings, int steps)
    {
        SparseMatrix<WideDouble> matrix = Line(2, 3, 0);
        WideDouble[] x = [start, 0];
        var pair = new VectorPair(2);
        double Solve()
        {
            double factor = (1 + (solverRoundings * Unit.ToDouble())) / 3;
            pair.Gains[0] *= factor;
            pair.Losses[0] *= factor;
            return steps-- > 0 ? solverRoundings + 3 : double.PositiveInfinity;
        }

        double? proved = Correction.Apply(new(matrix, [1, 0], FromLeft: true), x, roundings: 1e12, pair, Solve, Work);
        return (x[0], proved!.Value);
    }

    private static SparseMatrix<WideDouble> Line(int count, long up, long down)
    {
        var builder = new SparseMatrixBuilder<WideDouble>(entryRoundings: 0);
        for (int state = 0; state < count; state++)
        {
            if (state > 0)
                builder.Add(state - 1, down);
            if (state < count - 1)
                builder.Add(state + 1, up);
            builder.EndRow();
        }

        return builder.Build();
    }

    private static SparseMatrix<WideDouble> WithRoundings(SparseMatrix<WideDouble> matrix, double roundings) =>
        new(matrix.Pattern, matrix.Values, null, matrix.Largest, roundings);

    private sealed class SkewedSolver(
        IBalanceSolver<WideDouble> exact, Func<WideDouble[], Solution<WideDouble>, Solution<WideDouble>> skew)
        : IBalanceSolver<WideDouble>
    {
        public Solution<WideDouble> Stationary() => exact.Stationary();

        public Solution<WideDouble> SolveLeft(WideDouble[] c) => skew(c, exact.SolveLeft(c));

        public Solution<WideDouble> SolveRight(WideDouble[] b) => skew(b, exact.SolveRight(b));

        public void Dispose() => exact.Dispose();
    }
}

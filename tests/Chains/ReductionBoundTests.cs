using CsCheck;
using static MarkovSolver.Tests.KernelChecks;

namespace MarkovSolver.Tests;

/// <summary>
/// The bound of state reduction, term by term. The input's term is nearly reached, and has cases that need it. The counts
/// for elimination and substitution let every rounding do its worst to every state at once, which no chain comes near:
/// either covers for the other. So a coarse scalar shows that they are needed together, and each is pinned to its formula.
/// </summary>
public class ReductionBoundTests
{
    [Theory]
    [InlineData(2, 1)]
    [InlineData(8, 7)]
    [InlineData(9, 9)]
    [InlineData(40, 11)]
    public void The_counts_are_those_that_the_accuracy_page_derives(int n, int p)
    {
        const double E = 3;
        double entries = n * (n - 1) / 2;
        SparseMatrix<WideDouble> matrix = WithRoundings(Circulation.Dense(n, 3).Matrix(), E);
        using ReductionSolver<WideDouble> solver = Solver(matrix, SolverMethod.Dense);

        // Normalising sums n terms, as the largest pivot does, and divides.
        double stationary = (2 * (p + 8) * entries) + (2 * (p + 5) * n) + (2 * n * E) + p + 1;
        Assert.Equal(stationary, solver.Stationary().Provenance.Roundings);

        double passage = (2 * (p + 7) * entries) + (3 * (entries + ((p + 5) * n))) + (2 * n * E);
        WideDouble[] ones = [.. Enumerable.Repeat(WideDouble.One, n)];
        Assert.Equal(passage, solver.SolveLeft(ones).Provenance.Roundings);
        Assert.Equal(passage, solver.SolveRight(ones).Provenance.Roundings);
    }

    [Fact]
    public void A_sparse_plan_counts_its_own_factor_and_its_largest_front()
    {
        EliminationPlan plan = Plan(Line<WideDouble>(200, 1, 2), SolverMethod.Banded);
        AssemblyTree tree = plan.Tree(new Work());
        int p = Summation<WideDouble>.Roundings(Enumerable.Range(0, tree.FrontCount).Max(tree.Size));
        Assert.Equal(199, plan.FactorEntries);
        Assert.Equal(2 * (p + 7) * 199, plan.EliminationRoundings);
        Assert.Equal(199 + ((p + 5) * 200), plan.SubstitutionRoundings);
    }

    [Fact]
    public void Errors_of_the_rates_that_all_pull_one_way_nearly_reach_the_bound()
    {
        // Each true rate up is a billion roundings larger than the stored one, and each rate down as much smaller.
        const int N = 20;
        const double E = 1e9;
        Rational skew = 1 + (E * Rational.Pow(2, -53));
        Rational up = skew;
        Rational down = 1024 / skew;
        using ReductionSolver<WideDouble> solver = Solver(WithRoundings(Line<WideDouble>(N, 1, 1024), E), SolverMethod.Banded);
        Rational[] steady = LineDistribution(N, up / down);
        NearlyReachesBound(solver.Stationary(), N - 1, steady[^1]);

        // The mean time from the bottom to the top: each step up takes the weight below it over the flow across.
        Rational time = Oracle.Sum(Enumerable.Range(0, N - 1).Select(k => Oracle.Sum(steady.Take(k + 1)) / (steady[k] * up)));
        NearlyReachesBound(solver.SolveRight([.. Enumerable.Repeat(WideDouble.One, N)]), 0, time);

        // The time at the bottom on that way: the resistances of all steps, in series.
        Rational atBottom = Oracle.Sum(Enumerable.Range(0, N - 1).Select(k => steady[0] / (steady[k] * up)));
        NearlyReachesBound(solver.SolveLeft([1, .. new WideDouble[N - 1]]), 0, atBottom);
    }

    [Fact]
    public void Roundings_that_pile_up_along_a_line_need_the_counts_of_the_reduction()
    {
        const int N = 150;
        SparseMatrix<Coarse<Inflated24>> matrix = Line<Coarse<Inflated24>>(N, 3, 7);
        using ReductionSolver<Coarse<Inflated24>> solver = Solver(matrix, SolverMethod.Banded);
        Solution<Coarse<Inflated24>> found = solver.Stationary();
        WideDouble worst =
            LineDistribution(N, Q("3/7")).Select((truth, state) => RelativeError(found.Values[state], truth)).Max();
        WideDouble halfForEachState = N / 2 * Coarse<Inflated24>.UnitRoundoff;
        Between(worst, halfForEachState, found.Provenance.RelativeBound<Coarse<Inflated24>>());
    }

    [Fact]
    public void The_bound_holds_when_every_rounding_errs_the_same_way() =>
        Gen.OneOf(TestChains.Random(Shape.Sparse, 9, orders: 4), TestChains.Random(Shape.Dense, 7, orders: 4)).ForAll(15, rates =>
        {
            Oracle oracle = OracleOf(rates);
            Rational[] steady = oracle.Stationary();
            Rational[] times = oracle.Gather(rates.Count - 1, _ => 1);
            HoldsBound<Coarse<Inflated24>>(rates, steady, times);
            HoldsBound<Coarse<Deflated24>>(rates, steady, times);
        });

    private static void HoldsBound<T>(Rates rates, Rational[] steady, Rational[] times) where T : struct, IScalar<T>
    {
        using ReductionSolver<T> solver = Solver(rates.Ctmc<T>().Sparse(new Work()), SolverMethod.Sparse);
        Solution<T> stationary = solver.Stationary();
        Solution<T> passage = solver.SolveRight([.. Enumerable.Repeat(T.One, rates.Count)]);
        Assert.True(passage.Provenance.RelativeBound<T>() < 1e-3);
        AllNear(steady, stationary.Values, stationary.Provenance.RelativeBound<T>());
        AllNear(times, passage.Values, passage.Provenance.RelativeBound<T>());
    }

    private static void NearlyReachesBound(Solution<WideDouble> found, int state, Rational truth)
    {
        WideDouble bound = found.Provenance.RelativeBound<WideDouble>();
        Between(RelativeError(found.Values[state], truth), 0.9 * bound, bound);
    }

    private static Rational[] LineDistribution(int count, Rational ratio)
    {
        Rational bottom = (1 - ratio) / (1 - Rational.Pow(ratio, count));
        return [.. Enumerable.Range(0, count).Select(state => bottom * Rational.Pow(ratio, state))];
    }

    /// <summary>A birth–death chain with exact rates, as a plain sparse matrix.</summary>
    private static SparseMatrix<T> Line<T>(int count, long up, long down) where T : struct, IScalar<T>
    {
        var builder = new SparseMatrixBuilder<T>(entryRoundings: 0);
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

    private static EliminationPlan Plan<T>(SparseMatrix<T> matrix, SolverMethod method) where T : struct, IScalar<T> =>
        new Planner(matrix.Pattern, keepsLast: true, new Work(new() { Method = method })).Plan;

    private static ReductionSolver<T> Solver<T>(SparseMatrix<T> matrix, SolverMethod method) where T : struct, IScalar<T> =>
        new(matrix, Plan(matrix, method), isAbsorbing: true, new Work(new() { Certify = false }));
}

using CsCheck;
using static MarkovSolver.Tests.KernelChecks;

namespace MarkovSolver.Tests;

/// <summary>
/// The parts of iteration. A fault in them gives no wrong answer, only a slow one, so each is held to a plain loop.
/// </summary>
public class KrylovTests
{
    [Fact]
    public void Entrywise_kernels_match_a_plain_loop_and_keep_to_their_range() =>
        Gen.Select(Gen.Int[0, 9], Gen.Int[0, 47]).ForAll(60, range =>
        {
            HoldKernels<double>(range.Item1, range.Item1 + range.Item2);
            HoldKernels<float>(range.Item1, range.Item1 + range.Item2);
        });

    [Fact]
    public void A_short_basis_projects_and_subtracts_as_a_plain_loop_does() =>
        Gen.Select(Gen.Int[1, 40], Gen.Int[1, 9]).ForAll(60, shape => HoldBasis(shape.Item1, shape.Item2));

    [Fact]
    public void A_basis_of_several_strips_and_chunks_does_too() => HoldBasis((1 << 15) + 2048 + 13, count: 5);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Sweeps_match_a_plain_loop_in_every_order(bool fromLeft)
    {
        // Long enough for several checkpoints.
        SparseMatrix<WideDouble> rates = Circulation.Grid(35, 1).Matrix();
        int n = rates.StateCount;
        const int Held = 40;
        var matrix = new SweepMatrix(rates, n, fromLeft, new Work());
        ILookup<int, (int Other, double Rate)> terms = (
            from state in Enumerable.Range(0, n)
            from entry in Enumerable.Range(rates.Pattern.RowStart[state], rates.Pattern.Row(state).Length)
            select (From: state, To: rates.Pattern.Columns[entry], Rate: (rates.Values[entry] / matrix.RateUnit).ToDouble()))
            .ToLookup(edge => fromLeft ? edge.To : edge.From, edge => (fromLeft ? edge.From : edge.To, edge.Rate));
        int[] up = Indices.Identity(n);
        int[] down = [.. up.Select(state => n - 1 - state)];
        (SweepOrder, int[])[] orders =
            [(SweepOrder.Forward, up), (SweepOrder.Backward, down), (SweepOrder.Symmetric, [.. up, .. down])];
        foreach ((SweepOrder order, int[] states) in orders)
        {
            double[] b = [.. Vector(n, 1).Select(Math.Abs)];
            double[] x = [.. Vector(n, 2).Select(Math.Abs)];
            double[] expected = [.. x];
            foreach (int state in states.Where(state => state != Held))
            {
                double exit = (rates.ExitRate(state) / matrix.RateUnit).ToDouble();
                expected[state] = (b[state] + terms[state].Sum(term => term.Rate * expected[term.Other])) / exit;
            }

            matrix.Sweep(x, b, order, Held);
            Assert.DoesNotContain(up, state => !(Math.Abs(x[state] - expected[state]) <= 1e-12 * expected[state]));
        }

        Assert.Equal(4, matrix.Sweeps);
    }

    [Fact]
    public void The_small_problem_has_the_least_squares_solution()
    {
        // For H = [1 2; 1 0; 0 1] and a norm of 3, the normal equations give y = (1/2, 1), with the residual (1/2, −1/2, −1).
        var problem = new HessenbergLeastSquares(3, norm: 3);
        Assert.True(problem.TryAdd([1], below: 1));
        Close(3 / Math.Sqrt(2), problem.Residual, 1e-15);
        Assert.True(problem.TryAdd([2, 0], below: 1));
        Assert.False(problem.TryAdd([0, 0, 0], below: 0));
        Assert.False(problem.TryAdd([0, 0, 0], below: double.PositiveInfinity));
        Close(Math.Sqrt(1.5), problem.Residual, 1e-15);
        Close(0.5, problem.Solve()[0], 1e-15);
        Close(1, problem.Solve()[1], 1e-15);
    }

    [Fact]
    public void One_cycle_solves_a_system_of_fewer_unknowns_than_steps()
    {
        // The return to the last state is certain, so the solution is 1.
        SparseMatrix<WideDouble> rates = Circulation.Grid(4, 0).Matrix();
        const int Last = 15;
        var matrix = new SweepMatrix(rates, Last, fromLeft: false, new Work());
        double[] b = [.. Enumerable.Range(0, Last + 1).Select(state => (rates.Flow(state, to => to == Last ? 1 : 0) / matrix.RateUnit).ToDouble())];
        double[] x = [.. Vector(Last, 1), 0];
        double[] units = [.. Vector(Last + 1, 2).Select(value => value + 20)];
        foreach (Gmres gmres in new Gmres[] { new Gmres<double>(matrix, 20, new Work()), new Gmres<float>(matrix, 20, new Work()) })
        {
            (double[] correction, double reduction) = gmres.Cycle(x, b, units, SweepOrder.Forward, gmres.MostSteps, 0);
            Assert.InRange(reduction, 0, gmres.IsLean ? 1e-4 : 1e-7);
            Assert.All(Enumerable.Range(0, Last), state => Close(1, x[state] + correction[state], gmres.IsLean ? 1e-1 : 1e-4));

            long before = matrix.Sweeps;
            Assert.InRange(gmres.Cycle(x, b, units, SweepOrder.Forward, steps: 2, 0).Reduction, 1e-6, 1);
            Assert.Equal(3, matrix.Sweeps - before);
        }
    }

    [Fact]
    public void A_chain_that_looks_costly_is_iterated_if_that_proves_every_entry()
    {
        Circulation chain = Circulation.Grid(12, 1);
        Solution<WideDouble> found = Adaptive(chain.Matrix(), predictedSeconds: 10, new());
        Assert.Equal(SolverMethod.Iterative, found.Provenance.Method);
        Between(found.Provenance.RelativeBound<WideDouble>(), chain.ErrorOf(found.Values), 1e-9);
    }

    [Fact]
    public void An_absolute_bound_is_accepted_only_if_factoring_is_out_of_reach()
    {
        Circulation chain = Circulation.Grid(12, 100);
        Assert.True(chain.ErrorOf(Adaptive(chain.Matrix(), predictedSeconds: 10, new()).Values) < 1e-13);
        Assert.Equal(SolverMethod.Iterative, Adaptive(chain.Matrix(), predictedSeconds: 1e6, new()).Provenance.Method);
    }

    [Fact]
    public void When_iteration_fails_the_chain_is_factored_with_a_note_or_refused_with_the_cure()
    {
        Circulation chain = Circulation.Grid(30, 400);
        SparseMatrix<WideDouble> matrix = chain.Matrix();
        List<string> notes = [];
        Assert.True(chain.ErrorOf(Adaptive(matrix, predictedSeconds: 1e6, new() { OnNote = notes.Add }).Values) < 1e-13);
        Assert.Contains("is factored", Assert.Single(notes), StringComparison.Ordinal);

        var tight = new SolverOptions { MaxMemory = 1_000_000, Method = SolverMethod.Dense };
        AccuracyException failure = Assert.Throws<AccuracyException>(() => Adaptive(matrix, predictedSeconds: 10, tight));
        Assert.Contains("SolverOptions.MaxMemory", failure.Message, StringComparison.Ordinal);
    }

    private static Solution<WideDouble> Adaptive(SparseMatrix<WideDouble> matrix, double predictedSeconds, SolverOptions options)
    {
        var work = new Work(options);
        using var solver =
            new AdaptiveSolver(matrix, new Planner(matrix.Pattern, keepsLast: false, work), predictedSeconds, work);
        return solver.Stationary();
    }

    /// <summary>Small whole numbers of both signs, so that every order of summing is exact.</summary>
    private static double[] Vector(int length, int salt) =>
        [.. Enumerable.Range(0, length).Select(i => (double)(((i * (salt + 2)) + (i / 7) + salt) % 19) - 9)];

    /// <summary>The units are powers of two, so that every result is exact in floats too.</summary>
    private static void HoldKernels<T>(int from, int to) where T : unmanaged, System.Numerics.IBinaryFloatingPointIeee754<T>
    {
        const int Length = 60;
        double[] x = Vector(Length, 1);
        double[] swept = Vector(Length, 2);
        double[] units = [.. Vector(Length, 3).Select(value => Math.ScaleB(1, (int)value / 2))];
        IEnumerable<double> Expected(Func<int, double> inside) => x.Select((_, i) => i >= from && i < to ? inside(i) : 0);
        T[] v = [.. x.Select(T.CreateChecked)];
        var result = new T[Length];
        KrylovKernels<T>.Difference(swept, x, 3, units, result, from, to);
        Assert.Equal(Expected(i => (swept[i] - x[i]) / units[i] * 3), result.Select(double.CreateChecked));
        KrylovKernels<T>.Complement(v, swept, 3, units, result, from, to);
        Assert.Equal(Expected(i => (x[i] - (swept[i] / units[i])) * 3), result.Select(double.CreateChecked));
        double[] unscaled = new double[Length];
        KrylovKernels<T>.Unscale(v, 5, units, unscaled, from, to);
        Assert.Equal(Expected(i => x[i] * 5 * units[i]), unscaled);
    }

    private static void HoldBasis(int length, int count)
    {
        double[][] vectors = [.. Enumerable.Range(0, count).Select(k => Vector(length, k))];
        double[] source = Vector(length, 11);
        double[] weights = Vector(count, 5);
        double[] products = [.. vectors.Select(vector => vector.Zip(source, (a, b) => a * b).Sum())];
        double[] sum = [.. source.Select((value, i) => value + weights.Select((weight, k) => weight * vectors[k][i]).Sum())];
        var basis = new KrylovBasis<double>(length, new Work(new() { Threads = 2 }));
        for (int k = 0; k < count; k++)
            vectors[k].CopyTo(basis[k], 0);
        double[] v = new double[length];
        double[] handedOn = new double[length];
        Assert.Equal(products, basis.Project(v, count, (from, to) => Array.Copy(source, from, v, from, to - from)));
        double norm = basis.Add(v, weights, null, (from, to) => Array.Copy(v, from, handedOn, from, to - from));
        Assert.True(sum.AsSpan().SequenceEqual(handedOn));
        Assert.Equal(Math.Sqrt(sum.Sum(value => value * value)), norm);
    }
}

using MathNet.Numerics.LinearAlgebra;

namespace MarkovSolver.Tests;

/// <summary>Limits and cancellation, told by how much work was done and not by a clock.</summary>
public class BuilderLimitTests
{
    private const int Limit = 2_000_000;

    private static readonly SolverOptions Small = new() { MaxMemory = Limit };

    [Fact]
    public void Exploring_stops_before_its_states_pass_the_limit()
    {
        // Each argument is the least that a state and its transition can take.
        static void Check<TState>(Func<int, TState> make, int leastBytes)
        {
            int made = 0;
            IsRefused(() => Ctmc.Explore(make(0), (_, to) => to.Add(make(++made), 1), Small));
            Assert.InRange((double)made * leastBytes, Limit / 5, Limit);
        }

        Check(n => n, 36);
        Check(n => $"{n,500}", 1000);
        Check(n => Enumerable.Repeat(n, 250).ToArray(), 2000);
        Check(n => (Index: n, Name: $"{n,500}"), 1000);
        Check(n => new Named($"{n,500}"), 1000);
    }

    [Fact]
    public void Long_numbers_and_long_rows_count_too()
    {
        int added = 0;
        IsRefused(() => Ctmc.Explore<int, Rational>(0, (n, to) => to.Add(++added, Rational.Pow(2, 8000) + n), Small));
        Assert.InRange(added, Limit / 5000, Limit / 1000);
        IsRefused(() => Ctmc.Explore(0, (_, to) =>
        {
            for (int repeat = 0; repeat < Limit / 16; repeat++)
                to.Add(0, 1);
        }, Small));
    }

    [Fact]
    public void What_states_share_is_not_counted_for_each()
    {
        string shared = new('x', 100_000);
        var chain = Ctmc.Explore(
            (Jobs: 0, Model: shared),
            EqualityComparer<(int Jobs, string Model)>.Create((a, b) => a.Jobs == b.Jobs, state => state.Jobs),
            (state, to) => to.Add(((state.Jobs + 1) % 5000, shared), 1),
            Small);
        Assert.Equal(5000, chain.StateCount);
    }

    [Fact]
    public void Storage_keeps_to_the_limit_of_its_caller()
    {
        var triplets = new Triplets<WideDouble>(new Work(Small));
        IsRefused(() => Enumerable.Range(0, Limit).ToList().ForEach(n => triplets.Add(n, 0, 1)));
        Assert.InRange(triplets.Count * 20, Limit / 3, Limit);
        IsRefused(() => _ = new SparseMatrixBuilder<WideDouble>(1, Limit / 15, new Work(Small)));
    }

    [Fact]
    public void Time_and_levels_keep_to_the_limit()
    {
        IsRefused(() => BirthDeath.Finite(20_000, _ => 1, _ => 2).Transient(0, 1, Small));
        IsRefused(
            () =>
                BirthDeath.Finite(400, _ => 1, _ => 2).Transient(0, 1, Small with { Method = SolverMethod.Squaring }));
        IsRefused(() => Levels(100).Stationary(Small));
    }

    [Fact]
    public void A_slow_rule_is_not_asked_again_after_cancellation()
    {
        static void Check(Action<Func<int, int>, CancellationToken> build)
        {
            using var source = new CancellationTokenSource();
            int latest = 0;
            int Ask(int n)
            {
                latest = n;
                if (n == 10)
                    source.Cancel();
                return n;
            }

            Assert.ThrowsAny<OperationCanceledException>(() => build(Ask, source.Token));
            Assert.Equal(10, latest);
        }

        Check((ask, token) => Ctmc.Explore(0, (n, to) => to.Add(ask(n) + 1, 1), null, token));
        Check((ask, token) => BirthDeath.Finite(1000, n => ask(n), _ => 1, token));
    }

    [Fact]
    public void Each_long_step_has_a_checkpoint_of_its_own()
    {
        var token = new CancellationToken(canceled: true);
        var work = new Work(null, token);
        SparseMatrix<Quad> line = Perturbed.Matrix<Quad>(Perturbed.Line(5, 1, 2), 1);
        var square = DenseMatrix<Quad>.Identity(3);
        Action[] steps =
        [
            () => Levels(3).IsStable(token),
            () => square.FromLeft([1, 1, 1], work),
            () => square.Plus(square, work),
            () => BlockInverse.Sojourn(square, [1, 1, 1], work),
            () => CountDistribution.Poisson(1).Table<Quad>(5, work),
            () => StrongComponents.Of(line.Pattern, work),
            () => ClassFacts.Of(line, ChainKind.Ctmc, StrongComponents.Of(line.Pattern, new Work()), work),
            () => JumpMatrix<Quad>.Of(line, ChainKind.Ctmc, 4, Direction.Backward, work),
            () => line.Pattern.Transpose(work),
            () => HessenbergSolver.TrySolve(line, work),
        ];
        Assert.All(steps, step => Assert.ThrowsAny<OperationCanceledException>(step));
    }

    private static QuasiBirthDeath Levels(int phases)
    {
        Matrix<double> one = Matrix<double>.Build.SparseIdentity(phases);
        Matrix<double> ring =
            Matrix<double>.Build.Sparse(phases, phases, (from, to) => to == (from + 1) % phases ? 1 : 0);
        return new(ring, one, 2 * one, one, ring, 2 * one);
    }

    private static void IsRefused(Action call)
    {
        string message = Assert.Throws<LimitExceededException>(call).Message;
        Assert.Contains("memory limit", message, StringComparison.Ordinal);
        Assert.Contains("SolverOptions.MaxMemory", message, StringComparison.Ordinal);
    }

    private sealed record Named(string Name);
}

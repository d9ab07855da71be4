using MathNet.Numerics.LinearAlgebra;

namespace MarkovSolver.Tests;

public class BuilderTests
{
    [Fact]
    public void Exploring_adds_repeats_and_skips_zeros()
    {
        var chain = Ctmc.Explore("a", (state, to) =>
        {
            to.Add(state == "a" ? "b" : "a", 1);
            to.Add("b", 2);
            to.Add("never", 0);
        });
        Assert.Equal(["a", "b"], chain.States);
        Assert.Equal([new(0, 1, 3), new(1, 0, 1), new(1, 1, 2)], chain.Transitions());
        Near(Q("1/4"), chain.Stationary()["a"], 1e-15);
    }

    [Fact]
    public void MathNet_matrices_go_in_and_out()
    {
        Matrix<double> generator =
            Matrix<double>.Build.DenseOfArray(new double[,] { { -3, 1, 2 }, { 0, -1, 1 }, { 4, 0, -4 } });
        Assert.Equal(generator, Ctmc.FromMatrix(generator).ToMatrix());
        Matrix<double> jumps = Matrix<double>.Build.SparseOfArray(new[,] { { 0.5, 0.5 }, { 1, 0 } });
        Assert.Equal(jumps, Dtmc.FromMatrix(jumps).ToMatrix());
        Assert.True((Ctmc.FromMatrix(generator).Stationary().ToVector() * generator).L1Norm() < 1e-15);
        Assert.Contains(
            "transpose",
            Assert.Throws<InvalidChainException>(() => Ctmc.FromMatrix(generator.Transpose())).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void A_vector_does_not_underflow_unasked()
    {
        var steady = BirthDeath.Finite(400, _ => 1, _ => 10).Stationary();
        Assert.Throws<OverflowException>(() => steady.ToVector());
        Assert.Equal(0, steady.ToVector(allowUnderflow: true)[400]);
    }

    [Fact]
    public void Faulty_input_is_refused()
    {
        Assert.Throws<InvalidChainException>(() => Ctmc.FromTriplets(2, [(0, 1, -1)]));
        Assert.Throws<InvalidChainException>(() => Ctmc.FromTriplets(2, [(0, 1, double.NaN)]));
        Assert.Throws<InvalidChainException>(() => Ctmc.FromTriplets(2, [(0, 2, 1)]));
        Assert.Throws<InvalidChainException>(() => Dtmc.FromTriplets(2, [(0, 1, 0.8), (1, 0, 1)]));
        Assert.Throws<InvalidChainException>(() => BirthDeath.Infinite(0, _ => 1, _ => 1));
        Assert.Throws<LimitExceededException>(() => BirthDeath.Finite(int.MaxValue, _ => 1, _ => 1));
        Assert.Throws<LimitExceededException>(
            () => Ctmc.Explore(0, (n, to) => to.Add(n + 1, 1), new() { MaxStates = 1000 }));
    }

    [Fact]
    public void A_constant_tail_is_summed_exactly()
    {
        // M/M/2 with λ = 3 and μ = 2.
        var steady = BirthDeath.Infinite<Rational>(2, _ => 3, n => 2 * Math.Min(n, 2)).Stationary();
        Assert.Equal(Q("1/7"), steady.ProbabilityAt(0));
        Assert.Equal(Q("24/7"), steady.Expect(n => n));
        Assert.Equal(Q("2/7") * Rational.Pow(0.75, 50), steady.ProbabilityAt(50));
        Assert.Equal(Q("24"), steady.Expect(n => n * n, degree: 2));
        Assert.Throws<ArgumentException>(() => steady.Expect(n => n * n));
        Near(
            Rational.Pow(0.75, 5001),
            BirthDeath.Infinite(0, _ => 3, _ => 4).Stationary().Probability(n => n > 5000),
            1e-14);
    }

    [Fact]
    public void Long_work_reports_progress_and_can_be_cancelled()
    {
        using var source = new CancellationTokenSource();
        var chain = TestChains.Cyclic(150, 1, 2, 3).Rates.Ctmc<WideDouble>();
        var progress = new Watcher(report =>
        {
            if (report.Stage == "Eliminating states")
                source.Cancel();
        });
        Assert.ThrowsAny<OperationCanceledException>(
            () => chain.Stationary(new() { Progress = progress }, source.Token));
    }

    private sealed class Watcher(Action<SolverProgress> watch) : IProgress<SolverProgress>
    {
        public void Report(SolverProgress value) => watch(value);
    }
}

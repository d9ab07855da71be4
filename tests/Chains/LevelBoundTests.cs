using CsCheck;

namespace MarkovSolver.Tests;

/// <summary>
/// The bound of the matrix-geometric solution. The tree theorem makes it far larger than any error that can be provoked,
/// so it is both held against closed forms and pinned to its formula.
/// </summary>
public class LevelBoundTests
{
    [Fact]
    public void A_single_server_is_within_its_bounds() =>
        Gen.Select(Gen.Int[1, 60], Gen.Int[1, 400]).ForAll(10, drawn =>
    {
        Rational load = new(drawn.Item1, 101);
        void Check<TWork, T>() where TWork : struct, IScalar<TWork> where T : struct, IScalar<T>
        {
            LevelDistribution<T> steady = MatrixGeometric<TWork>.Solve<T>(Queue(load), new Work());
            Holds(load / (1 - load), steady.MeanLevel);
            Holds((1 - load) * Rational.Pow(load, drawn.Item2), steady.LevelProbability(drawn.Item2));
            Holds(Rational.Pow(load, drawn.Item2), steady.TailProbability(drawn.Item2));
        }

        Check<Coarse<Inflated24>, WideDouble>();
        Check<Coarse<Down24>, WideDouble>();
        Check<Quad, WideDouble>();
    });

    [Fact]
    public void The_count_is_as_derived()
    {
        // At this load the third round of reduction is the last, and R^8 the first negligible power.
        const int LastRound = 2, Powers = 4, Phases = 1;
        Rational load = Rational.Pow(2, -20);
        double stay = Sojourn(Phases + 2);
        double g = 2 * Phases * ((2 * stay) + (4 * Phases)) * (1 << (LastRound + 2));
        double returns = g + Phases + 2;
        double head = StationarySolver.Solve(
            Perturbed.Matrix<Quad>(Perturbed.Line(2, load, 1), returns), new Work()).Provenance.Roundings;
        double rate = Sojourn(returns) + Phases + 1;
        double perLevel = rate + (2 * Phases) + 2;
        double atZero = (2 * head) + (3 * perLevel * (1 << Powers)) + 100;

        LevelDistribution<Quad> steady = MatrixGeometric<Quad>.Solve<Quad>(Queue(load), new Work());
        Assert.Equal((atZero * (1 + 1e-6)) + 1, steady.MeanLevel.Roundings, 0.01);
        Assert.Equal(((atZero + (7 * perLevel)) * (1 + 1e-6)) + 1, steady.TailProbability(7).Roundings, 0.01);

        // State reduction's own count, for one phase whose rate of leaving is a sum.
        static double Sojourn(double entryRoundings)
        {
            SparseMatrix<Quad> matrix = Perturbed.Matrix<Quad>(new(2, [new(0, 1, 1)]), entryRoundings + Phases);
            using var system = new AbsorbingSystem<Quad>(matrix, new Work());
            return system.SolveLeft([1, 0]).Provenance.Roundings;
        }
    }

    [Fact]
    public void A_drift_too_small_for_floats_is_decided_in_fractions()
    {
        Rational tiny = Rational.Pow(10, -60);
        Assert.Null(LevelDrift.FindUnstable(Queue(1 - tiny), new Work()));
        Assert.Equal((1 + tiny, 1), LevelDrift.FindUnstable(Queue(1 + tiny), new Work()));
    }

    private static LevelBlocks Queue(Rational load) =>
        new(1, 1, [], [new(0, 0, load)], [new(0, 0, 1)], [new(0, 0, load)], [], [new(0, 0, 1)]);

    private static void Holds<T>(Rational exact, Estimate<T> found) where T : struct, IScalar<T> =>
        Near(exact, found.Value, WideDouble.Min(found.RelativeErrorBound, 1e-3));
}

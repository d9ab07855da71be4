using CsCheck;

namespace MarkovSolver.Tests;

/// <summary>The bound of the matrix-geometric solution, in scalars so coarse that their errors show.</summary>
public class LevelBoundTests
{
    [Fact]
    public void A_single_server_is_within_its_bounds() =>
        Gen.Select(Gen.Int[1, 60], Gen.Int[1, 100]).ForAll(10, drawn =>
    {
        Rational load = new(drawn.Item1, 101);
        void Check<T>() where T : struct, IScalar<T>
        {
            LevelDistribution<T> steady = LevelSolver.Stationary<T>(LevelLayout.Of(Queue(load)), new Work());
            Holds(load / (1 - load), steady.MeanLevel);
            Holds((1 - load) * Rational.Pow(load, drawn.Item2), steady.LevelProbability(drawn.Item2));
            Holds(Rational.Pow(load, drawn.Item2), steady.TailProbability(drawn.Item2));
        }

        Check<Coarse<Inflated24>>();
        Check<Coarse<Down24>>();
        Check<Quad>();
        Check<WideDouble>();
    });

    /// <summary>R = 1/2 solves R = (1 + 2R²)/3. The other root is 1.</summary>
    [Theory]
    [InlineData(0.5, 1e-9, 0.5001, true)]
    [InlineData(0.5, 1e-3, 0.5001, false)]
    [InlineData(0.5, 1e-9, 0.4999, false)]
    [InlineData(1.0, 1e-9, 1.0001, false)]
    public void An_enclosure_is_proved_only_above_the_least_root_and_with_room_for_the_residual(
        double root, double residual, double upper, bool isProved)
    {
        SparseBlock<Quad> Block(int rate) => SparseBlock<Quad>.Of(1, [new(0, 0, rate)]);
        DenseMatrix<Quad> Matrix(double entry) => new(1, 1) { [0, 0] = Quad.FromRational(entry) };
        var equation = new QuadraticEquation<Quad>(Block(1), Block(0), Block(2), new([3], 0));
        WideDouble Enclose() => LeastSolution<Quad>.Enclose(equation, Matrix(root), residual, Matrix(upper), new Work());

        if (isProved)
            Assert.InRange(Enclose().ToDouble(), 2e-4, 2.1e-4);
        else
            Assert.Throws<AccuracyException>(() => Enclose());
    }

    [Fact]
    public void A_geometric_sum_is_within_its_bound_and_one_that_diverges_is_refused()
    {
        GeometricSum<Coarse<Up24>> Series(Rational back) => new(SparseBlock<Coarse<Up24>>.Of(2, [new(0, 1, 3), new(1, 0, back)]));
        var source = new EstimateVector<Coarse<Up24>>([1, 0], 0);

        Holds(10, Series(Q("0.3")).OfRow(source, new Work())[0]);
        Holds(30, Series(Q("0.3")).OfRow(source, new Work())[1]);
        Holds(3, Series(Q("0.3")).OfColumn(source, new Work())[1]);
        Assert.Throws<AccuracyException>(() => Series(Q("0.4")).OfRow(source, new Work()));
    }

    [Fact]
    public void Products_of_blocks_are_within_their_count_however_wide_the_entries_spread() =>
        Gen.Select(Gen.Int[13, 40], Gen.OneOfConst(1, 60, 3000), Gen.Int).ForAll(6, drawn =>
    {
        (int order, int spread, int seed) = drawn;
        var random = new Random(seed);
        Rational Entry() => random.Next(5) == 0 ? 0 : Rational.Pow(2, -random.Next(spread)) * random.NextInt64(1L << 52);
        Rational[] left = [.. Enumerable.Range(0, order * order).Select(_ => Entry())];
        Rational[] right = [.. Enumerable.Range(0, order * order).Select(_ => Entry())];
        Rational Exact(int row, int column) =>
            Oracle.Sum(Enumerable.Range(0, order).Select(k => left[(row * order) + k] * right[(k * order) + column]));

        void Check<T>() where T : struct, IScalar<T>
        {
            DenseMatrix<T> Matrix(Rational[] entries)
            {
                var matrix = new DenseMatrix<T>(order, order);
                Array.ConvertAll(entries, T.FromRational).CopyTo(matrix.Entries, 0);
                return matrix;
            }

            DenseMatrix<T> product = Matrix(left).Multiply(Matrix(right), new Work());
            for (int row = 0; row < order; row++)
            {
                int column = (7 * row) % order;
                Holds(Exact(row, column), new Estimate<T>(product[row, column], BlockProduct.Roundings<T>(order)));
            }
        }

        Check<WideDouble>();
        Check<WidePair>();
        Check<Quad>();
        Check<BigFloat<Bits256>>();
    });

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

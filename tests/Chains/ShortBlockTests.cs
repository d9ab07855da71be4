using CsCheck;
using static MarkovSolver.Tests.KernelChecks;

namespace MarkovSolver.Tests;

/// <summary>The upper factor in 32 bits: each entry keeps its count, and so does a whole solve.</summary>
public class ShortBlockTests
{
    private const double Unit = 1.0 / (1L << 53);

    [Theory]
    [InlineData(0, 1 << 22)]
    [InlineData(60, 1 << 26)]
    [InlineData(1012, 1 << 30)]
    public unsafe void Entries_keep_their_count_and_zeros_stay(int binades, double mostRoundings)
    {
        const int Stride = 48;
        Gen<double> positive = Gen.Select(Gen.Double[0.5, 1], Gen.Int[0, binades], (x, down) => Math.ScaleB(x, 512 - down));
        Gen<double> entry = Gen.Frequency((5, positive), (1, Gen.Const(0.0)), (1, Gen.Const(WideDouble.Radix)));
        Gen.Select(Gen.Int[1, 5], Gen.Int[1, 37], entry.Array[5 * Stride]).ForAll(200, drawn =>
        {
            (int rows, int columns, double[] entries) = drawn;
            double[] sums = new double[Stride + 16];
            fixed (double* block = entries, target = sums, ones = Enumerable.Repeat(1.0, rows).ToArray())
            fixed (double* room = new double[ShortBlock.Length(rows, columns) + DoubleKernels.Padding])
            {
                ShortBlock stored = ShortBlock.Fit(block, Stride, rows, columns).Store(block, Stride, rows, room, default);
                stored.AddRows(target, rows, ones, default);
                Between(stored.Roundings, 1, mostRoundings);
                for (int column = 0; column < columns; column++)
                {
                    double sum = 0;
                    for (int row = 0; row < rows; row++)
                    {
                        double given = entries[(row * Stride) + column];
                        Between(Math.Abs(stored[row, column] - given), 0, stored.Roundings * Unit * given);
                        sum += stored[row, column];
                    }

                    Assert.Equal(sum, sums[column]);
                }
            }
        });
    }

    /// <summary>Wide vectors take the path in wide range. The error is far above the plan's count, so its term is needed.</summary>
    [Theory]
    [InlineData(1e12, 0, true)]
    [InlineData(1e12, 0, false)]
    [InlineData(1e12, 3000, true)]
    [InlineData(1e8, 0, true)]
    public void A_solve_keeps_the_count_of_its_short_blocks(double spareRoundings, int binades, bool fromLeft)
    {
        var work = new Work(new() { Method = SolverMethod.Sparse });
        SparseMatrix<WideDouble> matrix = TestChains.Cyclic(24, [1, Q("1.1"), Q("1.3")]).Item1.Ctmc<WideDouble>().Sparse(work);
        EliminationPlan plan = new Planner(matrix.Pattern, keepsLast: false, work).Plan;
        (WideDouble[] Values, double Roundings) Solved(double spare)
        {
            EliminationPlan anchored = plan.Anchored(state: 0, entry: 0, spare, work);
            using Factorization<WideDouble> factors = Factorization.Of(matrix, anchored, keepsUpper: true, work);
            IEnumerable<int> places = Enumerable.Range(0, factors.Tree.PositionCount);
            WideDouble[] vector = [.. places.Select(place => WideDouble.ScaleB(1, place % 7 == 0 ? 0 : -binades))];
            factors.SolveByPosition([vector], fromLeft, work);
            return (vector[..^1], factors.ShortRoundings);
        }

        (WideDouble[] whole, double none) = Solved(0);
        (WideDouble[] rough, double roundings) = Solved(spareRoundings);
        WideDouble error = whole.Zip(rough, (truth, found) => WideDouble.Abs(found - truth) / truth).Max();
        Assert.Equal(0, none);
        Between(roundings, 1, spareRoundings);
        Between(error / Unit, plan.SolveRoundings, roundings);
    }
}

using CsCheck;

namespace MarkovSolver.Tests;

/// <summary>The vector paths of substitution against the scalar ones, on vectors that doubles cannot hold.</summary>
public class SubstitutionTests
{
    [Theory]
    [InlineData(SolverMethod.Dense, 4, 3000)]
    [InlineData(SolverMethod.Sparse, 300, 0)]
    [InlineData(SolverMethod.Sparse, 300, 900)]
    [InlineData(SolverMethod.Banded, 900, 900)]
    public void Every_pass_keeps_its_small_entries_and_its_zeros(SolverMethod method, int rateBits, int vectorBits)
    {
        Gen<WideDouble> entry = Gen.Select(
            Gen.Int[-3, 3], Gen.Int[-vectorBits, vectorBits], (size, bits) => WideDouble.ScaleB(Math.Max(size, 0), bits));
        Gen.Select(Circulation.Random(50, rateBits), entry.Array[50], Gen.Bool).ForAll(60, drawn =>
        {
            (Circulation chain, WideDouble[] entries, bool fromLeft) = drawn;
            SparseMatrix<WideDouble> matrix = chain.Matrix();
            WideDouble[] Solved(bool usesKernels)
            {
                var work = new Work(new() { Method = method, UseDoubleKernels = usesKernels });
                EliminationPlan plan = new Planner(matrix.Pattern, keepsLast: true, work).Plan;
                using Factorization<WideDouble> factors = Factorization.Of(matrix, plan, keepsUpper: true, work);
                return factors.Solve(entries[..chain.Count], fromLeft, work);
            }

            foreach ((WideDouble expected, WideDouble actual) in Solved(usesKernels: false).Zip(Solved(usesKernels: true)))
                Assert.True(WideDouble.Abs(expected - actual) <= 1e-13 * expected, $"Expected {expected}, but got {actual}.");
        });
    }
}

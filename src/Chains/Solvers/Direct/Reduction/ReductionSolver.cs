namespace MarkovSolver.Chains;

/// <summary>The balance equations by state reduction, with the bound that docs/accuracy.md derives.</summary>
/// <param name="matrix">The rates.</param>
/// <param name="plan">A plan for the matrix's pattern.</param>
/// <param name="isAbsorbing">Whether the last state is a sink, and the questions are about the passage to it.</param>
/// <param name="work">For threads, limits and cancellation.</param>
/// <param name="kernels">The double kernels, if they are used; by default the widest.</param>
internal sealed class ReductionSolver<T>(
    SparseMatrix<T> matrix, EliminationPlan plan, bool isAbsorbing, Work work, DoubleKernels? kernels = null)
    : IBalanceSolver<T>
    where T : struct, IScalar<T>
{
    private readonly Factorization<T> factors = Factorization.Of(matrix, plan, keepsUpper: isAbsorbing, work, kernels);

    /// <summary>The factors are exact for a chain with slightly other rates. This is what that can do to a result.</summary>
    private double Perturbation => plan.EliminationRoundings + matrix.InheritedRoundings;

    public Solution<T> Stationary()
    {
        var substitution = new Provenance(plan.Method, plan.Reason, plan.SubstitutionRoundings);
        Solution<T> normalized = Solution<T>.Normalized(factors.NullVector(work), substitution, work);

        // The tree theorem bounds the normalised result directly, so its share is not doubled as the substitution's is.
        return normalized.Plus(Perturbation);
    }

    public Solution<T> SolveLeft(T[] c) => AfterTwoPasses(factors.SolveLeft(c, work));

    public Solution<T> SolveRight(T[] b) => AfterTwoPasses(factors.SolveRight(b, work));

    public void Dispose() => factors.Dispose();

    /// <summary>
    /// The forward pass acts as one more row or column of the elimination, so it counts twice, and the back pass once.
    /// </summary>
    private Solution<T> AfterTwoPasses(T[] values) =>
        new(values, new(plan.Method, plan.Reason, (3 * plan.SubstitutionRoundings) + Perturbation));
}

namespace MarkovSolver.Chains;

/// <summary>The balance equations by state reduction, with the bound that docs/accuracy.md derives.</summary>
internal sealed class ReductionSolver<T>(SparseMatrix<T> matrix, EliminationPlan analysis, bool isAbsorbing, Work work) : IBalanceSolver<T>
    where T : struct, IScalar<T>
{
    private readonly Factorization<T> factors = Factorization.Of(matrix, analysis, keepsUpper: isAbsorbing, work);

    /// <summary>The tree theorem bounds the normalised result directly, so its share is not doubled as the substitution's is.</summary>
    public Solution<T> Stationary() => Solution<T>.Normalized(factors.NullVector(work), Passes(1), work).Plus(Perturbation);

    public Solution<T> SolveLeft(T[] c) => new(factors.SolveLeft(c, work), Passes(2).Plus(Perturbation));

    public Solution<T> SolveRight(T[] b) => new(factors.SolveRight(b, work), Passes(2).Plus(Perturbation));

    public void Dispose() => factors.Dispose();

    private double Perturbation => analysis.EliminationRoundings + matrix.InheritedRoundings;

    /// <summary>A forward pass acts as one more row or column of the elimination, so it is counted twice as well.</summary>
    private Provenance Passes(int count) => new(analysis.Method, analysis.Reason, ((2 * count) - 1) * analysis.SubstitutionRoundings);
}

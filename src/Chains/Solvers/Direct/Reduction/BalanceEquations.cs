namespace MarkovSolver.Chains;

/// <summary>x M = c or M h = b, where M is −Q. An unknown that is zero is known to be so.</summary>
/// <param name="Matrix">The rates.</param>
/// <param name="Given">c or b; null for zeros.</param>
/// <param name="FromLeft">Which of the two.</param>
internal sealed record BalanceEquations(SparseMatrix<WideDouble> Matrix, WideDouble[]? Given, bool FromLeft)
{
    /// <summary>
    /// The states where a run ends. From the left each gets what flows into it, and from the right its value is known.
    /// </summary>
    public bool[]? IsEnd { get; init; }
}

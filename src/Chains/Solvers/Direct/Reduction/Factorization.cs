using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>
/// The factors that state reduction leaves: for each eliminated state its exit rate (the pivot), the rates into it (lower) and its
/// jump probabilities (upper), all in the chain censored to the later states. Every entry is non-negative.
/// </summary>
internal sealed class Factorization<T>(EliminationPlan analysis, bool keepsUpper) : IDisposable where T : struct, IField<T>
{
    public AssemblyTree Tree { get; } = analysis.Tree;

    public int LargestFront => analysis.LargestFront;

    /// <summary>Holds the blocks that the double kernels make.</summary>
    public Arena Arena { get; } = new((long)(1.1 * analysis.Slots(keepsUpper)) + 100_000);

    /// <summary>By position.</summary>
    public T[] Pivots { get; } = LargeArray.Uninitialized<T>(analysis.Tree.States.Length - 1);

    /// <summary>For each front, its rows by its pivots; only the part below the diagonal counts.</summary>
    public Block<T>[] Lower { get; } = new Block<T>[analysis.Tree.FrontCount];

    /// <summary>For each front, its pivots by its columns; only the part above the diagonal counts. A null vector does not need it.</summary>
    public Block<T>[]? Upper { get; } = keepsUpper ? new Block<T>[analysis.Tree.FrontCount] : null;

    /// <summary>The state that was not eliminated.</summary>
    public int LastState => Tree.States[^1];

    public void Dispose() => Arena.Dispose();
}

internal static class Factorization
{
    /// <summary>Below this many flops, compiling the vector kernels would take longer than the elimination.</summary>
    private const double WorthKernels = 2e5;

    /// <summary>The largest order of a front in one managed array.</summary>
    private const int MaxFront = 46_000;

    /// <summary>Eliminates all states but one, which every state must be able to reach.</summary>
    public static Factorization<T> Of<T>(SparseMatrix<T> matrix, EliminationPlan analysis, bool keepsUpper, Work work) where T : struct, IScalar<T>
    {
        if (matrix is SparseMatrix<WideDouble> wide && !wide.Largest.IsZero && (work.Options.UseDoubleKernels ?? analysis.Flops > WorthKernels))
        {
            Admit(analysis, sizeof(double), keepsUpper, work);
            return (Factorization<T>)(object)Multifrontal<WideDouble>.Run(analysis, wide.Values, keepsUpper, work, DoubleFronts.For(wide));
        }

        Admit(analysis, Scalar.Bytes<T>(), keepsUpper, work);
        work.Spend(((analysis.Flops / 2) + (10.0 * analysis.FactorEntries)) * Scalar.Seconds<T>());
        return Multifrontal<T>.Run(analysis, matrix.Values, keepsUpper, work, job => new PlainFronts<T>(job));
    }

    public static bool Fits(EliminationPlan analysis, double bytesPerEntry, bool keepsUpper, Work work) =>
        analysis.Bytes(bytesPerEntry, keepsUpper) <= work.MemoryLimit && analysis.LargestFront <= MaxFront;

    /// <summary>Refuses, with the figures, a factorisation that cannot fit.</summary>
    public static void Admit(EliminationPlan analysis, double bytesPerEntry, bool keepsUpper, Work work)
    {
        if (Fits(analysis, bytesPerEntry, keepsUpper, work))
            return;
        double bytes = analysis.Bytes(bytesPerEntry, keepsUpper);
        throw new LimitExceededException(
            Invariant($"State reduction ({analysis.Method.Name()}: {analysis.Pattern.StateCount:N0} states, {analysis.FactorEntries:N0} factor entries, {Limits.Roughly(analysis.Flops)} flops) needs ")
            + (bytes > work.MemoryLimit ? $"about {Limits.Bytes(bytes)}, but the memory limit is {Limits.Bytes(work.MemoryLimit)}" : Invariant($"a dense block of order {analysis.LargestFront:N0}, but the limit is {MaxFront:N0}"))
            + $". Allow more memory, or try the iterative method, which needs about {Limits.Bytes(CostModel.IterationBytes(analysis.Pattern))}.");
    }
}

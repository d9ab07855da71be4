using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>
/// Starts state reduction: it refuses what cannot fit, and chooses between the double kernels and plain fronts.
/// </summary>
internal static class Factorization
{
    /// <summary>Below this many flops, a front in the scalar itself is about as quick, and there is less to compile.</summary>
    private const double WorthKernels = 2e3;

    /// <summary>The largest order of a front in one managed array.</summary>
    private const int MaxFront = 46_000;

    /// <summary>Eliminates all states but one, which every state must be able to reach.</summary>
    /// <param name="matrix">The rates.</param>
    /// <param name="plan">A plan for the matrix's pattern.</param>
    /// <param name="keepsUpper">Whether the upper factor is wanted.</param>
    /// <param name="work">For threads, limits and cancellation.</param>
    /// <param name="kernels">The double kernels, if they are used; by default the widest.</param>
    /// <exception cref="LimitExceededException">The factors would pass the memory limit.</exception>
    public static Factorization<T> Of<T>(
        SparseMatrix<T> matrix, EliminationPlan plan, bool keepsUpper, Work work, DoubleKernels? kernels = null)
        where T : struct, IScalar<T>
    {
        bool wantsKernels = work.Options.UseDoubleKernels ?? plan.Flops > WorthKernels;
        if (wantsKernels && matrix is SparseMatrix<WideDouble> { Largest.IsZero: false } wide)
        {
            Admit(plan, sizeof(double), keepsUpper, work);
            object factors = Multifrontal<WideDouble>.Run(
                plan, wide.Values, keepsUpper, work, DoubleFronts.For(wide), kernels);
            return (Factorization<T>)factors;
        }

        Admit(plan, Scalar.Bytes<T>(), keepsUpper, work);
        double products = (plan.Flops / 2) + (10.0 * plan.FactorEntries);
        work.Spend(products * Scalar.Seconds<T>());
        return Multifrontal<T>.Run(plan, matrix.Values, keepsUpper, work, job => new PlainFronts<T>(job));
    }

    public static bool Fits(EliminationPlan plan, double bytesPerEntry, bool keepsUpper, Work work) =>
        plan.Bytes(bytesPerEntry, keepsUpper) <= work.MemoryLimit && plan.LargestFront <= MaxFront;

    public static bool HasRoomForAnchor(EliminationPlan plan) => plan.LargestFront < MaxFront;

    /// <summary>The work and its size, as the subject of a sentence.</summary>
    public static string Describe(EliminationPlan plan)
    {
        string size = Invariant($"{plan.Pattern.StateCount:N0} states, {plan.FactorEntries:N0} factor entries");
        return $"State reduction ({plan.Method.Name()}: {size}, {Limits.Roughly(plan.Flops)} flops)";
    }

    /// <summary>Refuses, with the figures, a factorisation that cannot fit.</summary>
    public static void Admit(EliminationPlan plan, double bytesPerEntry, bool keepsUpper, Work work)
    {
        if (Fits(plan, bytesPerEntry, keepsUpper, work))
            return;
        string subject = Describe(plan);
        string iterationBytes = Limits.Bytes(CostModel.IterationBytes(plan.Pattern));
        string iteration = $"SolverOptions.Method = Iterative, which works in doubles and needs about {iterationBytes}";

        double bytes = plan.Bytes(bytesPerEntry, keepsUpper);
        if (bytes > work.MemoryLimit)
        {
            throw new LimitExceededException(
                $"{subject} needs about {Limits.Bytes(bytes)}, but the memory limit is {Limits.Bytes(work.MemoryLimit)}. "
                + $"Raise SolverOptions.MaxMemory, or try {iteration}.");
        }

        throw new LimitExceededException(Invariant(
            $"{subject} needs a dense block of order {plan.LargestFront:N0}, but the limit is {MaxFront:N0}. Try {iteration}."));
    }
}

namespace MarkovSolver.Chains;

/// <summary>The balance equations by state reduction, with the bounds that docs/accuracy.md derives.</summary>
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
    private const string Without = "So the answer has the looser, counted bound.";

    private readonly Factorization<T>? factors =
        isAbsorbing ? Factorization.Of(matrix, plan, keepsUpper: true, work, kernels) : null;

    private bool? certifies;

    /// <summary>Whether the certificate is wanted, and there is room for it.</summary>
    private bool Certifies => certifies ??= Correction.IsWanted<T>(work) && matrix.StateCount > 1 && HasRoom();

    private Provenance TwoPasses => new(plan.Method, plan.Reason, plan.SolveRoundings + matrix.InheritedRoundings);

    public Solution<T> Stationary()
    {
        if (matrix is SparseMatrix<WideDouble> wide && Certifies && TryAnchored(wide) is { } certified)
            return (Solution<T>)(object)certified;

        using Factorization<T> lower = Factorization.Of(matrix, plan, keepsUpper: false, work, kernels);
        var substitution = new Provenance(plan.Method, plan.Reason, plan.SubstitutionRoundings);
        Solution<T> normalized = Solution<T>.Normalized(lower.NullVector(work), substitution, work);

        // The tree theorem bounds the normalised result directly, so its share is not doubled as the substitution's is.
        return normalized.Plus(plan.EliminationRoundings + matrix.InheritedRoundings);
    }

    public Solution<T> SolveLeft(T[] c) => Solve(c, fromLeft: true);

    public Solution<T> SolveRight(T[] b) => Solve(b, fromLeft: false);

    public Solution<T> SolveRough(T[] given, bool fromLeft) => new(factors!.Solve(given, fromLeft, work), TwoPasses);

    public void Dispose() => factors?.Dispose();

    /// <summary>Null if the answer without an anchor is the better one, or the only one that fits.</summary>
    private Solution<WideDouble>? TryAnchored(SparseMatrix<WideDouble> wide)
    {
        try
        {
            Solution<WideDouble> anchored = AnchoredStationary.Solve(wide, plan, work, kernels, out bool isProved);

            // The anchor adds a little to the count, which a quick factorisation without it takes off again.
            return isProved || plan.Seconds > CostModel.Quick ? anchored : null;
        }
        catch (LimitExceededException)
        {
            // Fronts in wide range take twice what the plan foresaw.
            work.Options.OnNote?.Invoke($"The certificate would pass SolverOptions.MaxMemory. {Without}");
            return null;
        }
    }

    private Solution<T> Solve(T[] given, bool fromLeft)
    {
        Solution<T> rough = SolveRough(given, fromLeft);
        if (matrix is not SparseMatrix<WideDouble> wide || !Certifies)
            return rough;

        var wideFactors = (Factorization<WideDouble>)(object)factors!;
        var pair = new VectorPair(matrix.StateCount, wideFactors.Tree.Position);
        double counted = rough.Provenance.Roundings;
        double SolvePair()
        {
            wideFactors.SolveByPosition([pair.Gains, pair.Losses], fromLeft, work);
            return counted;
        }

        var equations = new BalanceEquations(wide, (WideDouble[])(object)given, fromLeft);
        return Correction.Apply(equations, (WideDouble[])(object)rough.Values, counted, pair, SolvePair, work) is double proved
            ? new(rough.Values, new(plan.Method, plan.Reason, proved + Correction.Inherited(wide, work)))
            : rough;
    }

    /// <summary>
    /// An answer with a counted bound is better than none, so a chain that fits only without the certificate goes without.
    /// But an analysis that the caller offers has told what it needs, and is held to that.
    /// </summary>
    private bool HasRoom()
    {
        if (plan.CertifiedBytes <= work.MemoryLimit)
            return Factorization.HasRoomForAnchor(plan);
        Factorization.Admit(plan, sizeof(double), isAbsorbing, work);

        string need = $"{Factorization.Describe(plan)} needs about {Limits.Bytes(plan.CertifiedBytes)} with its certificate, "
            + $"but the memory limit is {Limits.Bytes(work.MemoryLimit)}.";
        if (plan.ForeseesCertificate && work.Options.Analysis?.Plan == plan)
            throw new LimitExceededException($"{need} Raise SolverOptions.MaxMemory, or turn SolverOptions.Certify off.");
        work.Options.OnNote?.Invoke($"{need} {Without}");
        return false;
    }
}

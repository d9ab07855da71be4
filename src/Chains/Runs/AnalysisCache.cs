namespace MarkovSolver.Chains;

/// <summary>Remembers recent plans, so that a sweep over rates analyses its chain once. Safe for several threads.</summary>
internal sealed class AnalysisCache
{
    private readonly Entry?[] recent = new Entry?[4];
    private int added;

    /// <summary>The plans that were made with these settings, for whichever chains.</summary>
    public IEnumerable<IEliminationPlan> Find(bool keepsLast, SolverMethod method) => recent
        .OfType<Entry>()
        .Where(entry => entry.KeepsLast == keepsLast && entry.Method == method)
        .Select(entry => entry.Plan);

    public TPlan Add<TPlan>(bool keepsLast, SolverMethod method, TPlan plan) where TPlan : IEliminationPlan
    {
        recent[(uint)Interlocked.Increment(ref added) % recent.Length] = new(keepsLast, method, plan);
        return plan;
    }

    private sealed record Entry(bool KeepsLast, SolverMethod Method, IEliminationPlan Plan);
}

namespace MarkovSolver.Chains;

/// <summary>Remembers recent analyses, so that a sweep over rates analyses its chain once. Safe for several threads.</summary>
internal sealed class AnalysisCache
{
    private readonly Entry?[] recent = new Entry?[4];
    private int added;

    public SymbolicAnalysis? Find(SparsePattern pattern, bool keepsLast, SolverMethod method) =>
        Array.Find(recent, entry => entry is not null && entry.KeepsLast == keepsLast && entry.Method == method && entry.Analysis.Pattern.SameAs(pattern))?.Analysis;

    public SymbolicAnalysis Add(bool keepsLast, SolverMethod method, SymbolicAnalysis analysis)
    {
        recent[(uint)Interlocked.Increment(ref added) % recent.Length] = new(keepsLast, method, analysis);
        return analysis;
    }

    private sealed record Entry(bool KeepsLast, SolverMethod Method, SymbolicAnalysis Analysis);
}

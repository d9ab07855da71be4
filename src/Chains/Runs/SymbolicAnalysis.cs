namespace MarkovSolver.Chains;

/// <summary>
/// The plan for eliminating a chain's states, with its predicted work and memory. It depends only on which transitions exist,
/// so one analysis serves every chain that differs in its rates alone. Immutable.
/// </summary>
public sealed class SymbolicAnalysis
{
    internal SymbolicAnalysis(IEliminationPlan plan) => Plan = plan;

    /// <summary>The kind of state reduction planned: banded, dense or sparse.</summary>
    public SolverMethod Method => Plan.Method;

    /// <summary>Why this plan was chosen, in a sentence.</summary>
    public string Reason => Plan.Reason;

    /// <summary>The entries below the diagonal of the lower factor.</summary>
    public long FactorEntries => Plan.FactorEntries;

    /// <summary>The floating-point operations of the elimination.</summary>
    public double Flops => Plan.Flops;

    /// <summary>The memory that the stationary distribution will take in doubles, beyond the chain itself.</summary>
    public long MemoryBytes => Plan.MemoryBytes;

    internal IEliminationPlan Plan { get; }
}

/// <summary>What the options know of a plan that they carry from one solver to the next.</summary>
internal interface IEliminationPlan
{
    SolverMethod Method { get; }

    string Reason { get; }

    long FactorEntries { get; }

    double Flops { get; }

    long MemoryBytes { get; }
}

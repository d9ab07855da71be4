namespace MarkovSolver.Formats;

/// <summary>What to write of a chain.</summary>
public sealed record ExportOptions
{
    /// <summary>
    /// Whether to write the embedded DTMC, which has a step for each jump to another state.
    /// Each state's reward becomes what one visit earns, so the reward until a target is reached stays the same.
    /// </summary>
    public bool Embedded { get; init; }

    /// <summary>The limit on memory, and where to report progress.</summary>
    public SolverOptions? Solver { get; init; }
}

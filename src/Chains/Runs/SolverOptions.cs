namespace MarkovSolver.Chains;

/// <summary>How a chain is built and solved. The defaults suit nearly every chain.</summary>
public sealed record SolverOptions
{
    /// <summary>The method to use; by default the chain's structure picks it.</summary>
    public SolverMethod Method { get; init; }

    /// <summary>The most bytes that a solver may take; by default four fifths of what the process may use.</summary>
    public long? MaxMemory { get; init; }

    /// <summary>The most threads to use; by default one for each core. Results do not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>
    /// Whether the rule of an exploration may be called from several threads at once, and more than once for a state; false by
    /// default. It pays for a costly rule. The states get the same numbers either way.
    /// </summary>
    public bool ParallelRule { get; init; }

    /// <summary>The most states to find while exploring, which stops a rule whose state space has no end.</summary>
    public int MaxStates { get; init; } = 30_000_000;

    /// <summary>
    /// The absolute error of a probability allowed to the methods that approximate: iteration, and answers about a finite time.
    /// Direct methods need none.
    /// </summary>
    public double Tolerance { get; init; } = 1e-9;

    /// <summary>
    /// Whether an answer in doubles is corrected by its residual, which proves nearly its last bit; true by default. Without
    /// that, state reduction is a little quicker and needs less memory, and its bound grows with the size of the chain.
    /// </summary>
    public bool Certify { get; init; } = true;

    /// <summary>
    /// An analysis from <see cref="MarkovChain{TState, T}.Analyze"/>. It is reused if the chain has the same transitions,
    /// whatever their rates.
    /// </summary>
    public SymbolicAnalysis? Analysis { get; init; }

    /// <summary>Receives reports during long work, possibly from several threads.</summary>
    public IProgress<SolverProgress>? Progress { get; init; }

    /// <summary>Is told what a person should know while the work goes on, such as that it will be long.</summary>
    public Action<string>? OnNote { get; init; }

    /// <summary>Limits a repeat in more bits; null for work that was asked for.</summary>
    internal Budget? Budget { get; init; }

    /// <summary>The answer will be rounded to doubles, so a step that can prove their last bit need do no more.</summary>
    internal bool IsForDoubles { get; init; }

    /// <summary>Keeps the latest analysis for the next chain of a sweep.</summary>
    internal AnalysisCache? Cache { get; init; }

    /// <summary>Lets tests force or forbid the double kernels, which small problems skip.</summary>
    internal bool? UseDoubleKernels { get; init; }

    /// <summary>Lets tests force an ordering.</summary>
    internal OrderingKind? Ordering { get; init; }
}

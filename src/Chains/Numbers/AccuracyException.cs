namespace MarkovSolver.Chains;

/// <summary>The accuracy asked for cannot be proved.</summary>
public sealed class AccuracyException : MarkovException
{
    internal AccuracyException(string message, WideDouble? reachedBound = null) : base(message) =>
        ReachedBound = reachedBound;

    /// <summary>
    /// The best absolute error bound that was proved, or the least that could be if the refusal came at once; or null.
    /// </summary>
    public WideDouble? ReachedBound { get; }
}

namespace MarkovSolver.Chains;

/// <summary>A request that cannot be answered. The message names the cause and, where there is one, the cure.</summary>
public abstract class MarkovException : Exception
{
    private protected MarkovException(string message) : base(message) { }
}

/// <summary>
/// The chain is malformed, or the question has no answer on it: a negative rate, an unstable tail, a method that does
/// not apply.
/// </summary>
public sealed class InvalidChainException : MarkovException
{
    internal InvalidChainException(string message) : base(message) { }

    /// <summary>Whether the trouble is that the long run depends on the start.</summary>
    public bool HasSeveralClosedClasses { get; internal init; }
}

/// <summary>The work would pass a limit on states, memory or range.</summary>
public sealed class LimitExceededException : MarkovException
{
    internal LimitExceededException(string message) : base(message) { }
}

/// <summary>A fraction was asked for, but the answer is not one.</summary>
public sealed class IrrationalResultException : MarkovException
{
    internal IrrationalResultException(string message) : base(message) { }
}

namespace MarkovSolver.Verification;

/// <summary>How a check ended.</summary>
public enum CheckStatus
{
    /// <summary>The two routes agree.</summary>
    Passed,

    /// <summary>They do not.</summary>
    Failed,

    /// <summary>The formula claims only to be close, and its error is reported.</summary>
    Approximation,
}

namespace MarkovSolver.Models;

/// <summary>The values that a parameter may take.</summary>
public enum ParameterDomain
{
    /// <summary>Any finite number.</summary>
    Real,

    /// <summary>A number above 0.</summary>
    Positive,

    /// <summary>A number from 0.</summary>
    NonNegative,

    /// <summary>A number strictly between 0 and 1.</summary>
    Probability,

    /// <summary>A whole number from 0.</summary>
    Count,

    /// <summary>A whole number from 1.</summary>
    PositiveCount,

    /// <summary>Not a number but a probability law, such as a <see cref="ServiceTime"/>. A study holds it fixed.</summary>
    Law,
}

namespace MarkovSolver.Verification;

/// <summary>One approximation at one point. A number that could not be had is null, and the note says why. Immutable.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class ComparisonCell<T> where T : struct, IScalar<T>
{
    internal ComparisonCell(ModelArguments parameters, Approximation approximation)
    {
        Parameters = parameters;
        Approximation = approximation;
    }

    /// <summary>The point.</summary>
    public ModelArguments Parameters { get; }

    /// <summary>The approximation.</summary>
    public Approximation Approximation { get; }

    /// <summary>The measure itself.</summary>
    public Bounded<T>? Exact { get; internal init; }

    /// <summary>The approximation's value.</summary>
    public Bounded<T>? Value { get; internal init; }

    /// <summary>The value less the measure.</summary>
    public Bounded<T>? Error { get; internal init; }

    /// <summary>The error over the measure.</summary>
    public Bounded<T>? RelativeError { get; internal init; }

    /// <summary>Whether the approximation was not made for this queue.</summary>
    public bool IsOutsideDomain { get; internal init; }

    /// <summary>
    /// Whether no other approximation is proved to be closer at this point. One with no error anywhere is the measure itself,
    /// and takes no part while there are others.
    /// </summary>
    public bool IsBest { get; internal set; }

    /// <summary>Why a number is missing; null if none is.</summary>
    public string? Note { get; internal init; }
}

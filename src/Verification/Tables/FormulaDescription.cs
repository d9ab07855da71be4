namespace MarkovSolver.Verification;

/// <summary>What an <see cref="ErrorTable"/> of one approximation shows. Immutable.</summary>
public sealed class FormulaDescription
{
    private readonly PaperFormula approximation;

    internal FormulaDescription(PaperFormula approximation) => this.approximation = approximation;

    /// <summary>Its number in the paper.</summary>
    public int Number => approximation.Number;

    /// <summary>What it approximates.</summary>
    public string Subject => approximation.Subject;

    /// <summary>Where the exact value comes from.</summary>
    public string Route => approximation.Route;

    /// <summary>What its limit is called: m or m_q.</summary>
    public string LimitName => approximation.Limit;

    /// <summary>The limits that suit it, which a table has unless it is given others.</summary>
    public IReadOnlyList<Rational> Limits => [.. approximation.M];

    /// <summary>Whether arrivals are regular. Then there are no stages, and limits are whole numbers.</summary>
    public bool IsRegular => approximation.Stages is null;
}

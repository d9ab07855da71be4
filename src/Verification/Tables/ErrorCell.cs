namespace MarkovSolver.Verification;

/// <summary>An approximation and the truth at one point. Immutable.</summary>
public sealed class ErrorCell
{
    internal ErrorCell(GridPoint point, PaperFormula formula, string? printed)
    {
        Rho = point.Rho;
        Stages = formula.Stages is null ? null : point.Stages;
        M = point.M;
        Printed = printed;
        var deviation = new Deviation(formula.Exact(point), formula.Formula(point), formula.IsExactAt(point));
        (Exact, Approximation) = (deviation.Exact, deviation.Value);
        Error = 100 * deviation.Error;
        RelativeError = deviation.RelativeError;
    }

    /// <summary>The load.</summary>
    public Rational Rho { get; }

    /// <summary>The stages of the arrivals; null where they are regular.</summary>
    public int? Stages { get; }

    /// <summary>The limit, m or m_q.</summary>
    public Rational M { get; }

    /// <summary>The value from the chain.</summary>
    public Real Exact { get; }

    /// <summary>The value of the formula.</summary>
    public Real Approximation { get; }

    /// <summary>100 (approximation − exact), which the paper calls the percentage error: percentage points.</summary>
    public Real Error { get; }

    /// <summary>(approximation − exact) / exact; −1 where the formula gives zero.</summary>
    public Real RelativeError { get; }

    /// <summary>The cell of Table I as it is printed, such as "-0.00"; null if the paper has none here.</summary>
    public string? Printed { get; }

    /// <summary>Whether the error, rounded to two decimals, is what is printed; null if nothing is.</summary>
    public bool? MatchesPrinted =>
        Printed is null ? null : Math.Abs(Error.ToDouble() - Rational.Parse(Printed).ToDouble()) <= 0.005;
}

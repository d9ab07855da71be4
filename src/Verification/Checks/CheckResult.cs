namespace MarkovSolver.Verification;

/// <summary>The outcome of holding one result of a paper against an independent route. Immutable.</summary>
public sealed class CheckResult
{
    private readonly Check check;

    internal CheckResult(Check check, int points, WideDouble worstError, string worstAt, CheckStatus status)
    {
        this.check = check;
        Points = points;
        WorstError = worstError;
        WorstAt = worstAt;
        Status = status;
    }

    /// <summary>The paper, by its authors.</summary>
    public string Paper => check.Paper;

    /// <summary>The result's number or name there.</summary>
    public string Formula => check.Formula;

    /// <summary>What it gives.</summary>
    public string Subject => check.Subject;

    /// <summary>What it was held against.</summary>
    public string Route => check.Route;

    /// <summary>The parameters that were tried.</summary>
    public string Grid => check.Grid;

    /// <summary>How many comparisons were made.</summary>
    public int Points { get; }

    /// <summary>The largest relative difference between the two routes, as each was computed and rounded to 53 bits.</summary>
    public WideDouble WorstError { get; }

    /// <summary>Where it occurred.</summary>
    public string WorstAt { get; }

    /// <summary>The verdict.</summary>
    public CheckStatus Status { get; }

    /// <summary>What else the reader should know, if anything.</summary>
    public string? Note => check.Note;
}

namespace MarkovSolver.Models;

/// <summary>A point that was solved, and is not known to miss a target. One search at a time works on it.</summary>
/// <param name="values">The value of each axis.</param>
internal sealed class Candidate(Rational[] values)
{
    public Rational[] Values => values;

    /// <summary>Null while it is open, or while the objective has no bound.</summary>
    public bool? IsFeasible { get; set; }

    public Reading<WideDouble> Objective { get; set; }

    /// <summary>Where the second axis is an interval, how much better its true optimum may be than this point on it.</summary>
    public WideDouble Slack { get; set; }

    /// <summary>For each axis that is an interval, how far the true optimum may be.</summary>
    public Rational[] Resolution { get; } = new Rational[values.Length];

    /// <summary>Where the second axis is listed, its other values that are as good.</summary>
    public IReadOnlyList<Candidate> InnerTies { get; set; } = [];

    /// <summary>Whether this, or the true optimum that it stands for, may be as good as another.</summary>
    public bool MayMatch(Candidate other) =>
        (Objective with { Rest = Objective.Rest.Widen(Slack) }).Compare(other.Objective) is null or <= 0;
}

namespace MarkovSolver.Formats;

/// <summary>What an evaluation met on its way, apart from its value. Only the first of each kind is kept.</summary>
internal sealed class Findings
{
    /// <summary>A comparison or a rounding that the bounds left open, and how it was settled.</summary>
    public string? Tie { get; set; }

    /// <summary>Where an infinite or undefined number came from.</summary>
    public (Place Place, string Cause)? Fault { get; set; }

    /// <summary>A note that an undefined number was compared.</summary>
    public string? UndefinedComparison { get; set; }

    /// <summary>A root or a logarithm that is no fraction.</summary>
    public string? Irrational { get; set; }

    public void Include(Findings other)
    {
        Tie ??= other.Tie;
        Fault ??= other.Fault;
        UndefinedComparison ??= other.UndefinedComparison;
        Irrational ??= other.Irrational;
    }

    /// <summary>The error for a number that had to be finite.</summary>
    public ChainFormatException NoValue(Place place) =>
        Fault is var (origin, cause) ? origin.Error(cause) : place.Error("This is infinite, but it must be finite here.");
}

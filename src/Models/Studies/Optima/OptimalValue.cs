namespace MarkovSolver.Models;

/// <summary>The best value of one parameter. Immutable.</summary>
public sealed class OptimalValue
{
    internal OptimalValue(string name, Rational value, Rational resolution, bool isOnEdge)
    {
        Name = name;
        Value = value;
        Resolution = resolution;
        IsOnEdge = isOnEdge;
    }

    /// <summary>The parameter's name.</summary>
    public string Name { get; }

    /// <summary>A value that was solved, and proved to meet the targets.</summary>
    public Rational Value { get; }

    /// <summary>
    /// For an interval, how far the true optimum can be from the value, unless a better dip hides between two scanned points.
    /// Zero for listed values.
    /// </summary>
    public Rational Resolution { get; }

    /// <summary>Whether it is an end of its range, so that a wider range may hold a better one.</summary>
    public bool IsOnEdge { get; }

    /// <summary>Such as <c>servers = 199</c>.</summary>
    public override string ToString() => $"{Name} = {Value.ToShortString()}";
}

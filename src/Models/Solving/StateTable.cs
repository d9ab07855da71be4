using System.Globalization;

namespace MarkovSolver.Models;

/// <summary>A model's stationary distribution, read state by state.</summary>
/// <param name="Count">Null if infinite.</param>
/// <param name="Provenance">How it was found.</param>
/// <param name="ProbabilityAt">Null if the model has no countable states to list.</param>
internal sealed record StateTable<T>(long? Count, Provenance Provenance, Func<long, Estimate<T>>? ProbabilityAt)
    where T : struct, IScalar<T>
{
    public Func<long, string> NameAt { get; init; } = index => index.ToString(CultureInfo.InvariantCulture);

    /// <summary>The distribution as arrivals see it, for the models that give it.</summary>
    public Func<long, Estimate<T>>? SeenAt { get; init; }

    /// <summary>How many states a finite computation covered, among which the likeliest lies.</summary>
    public int HeadCount { get; init; }

    /// <summary>Finds the first of those with the largest probability.</summary>
    public Func<long> Likeliest { get; init; } = () => 0;
}

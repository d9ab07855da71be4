namespace MarkovSolver.Formats;

/// <summary>What each state earns per unit of time, or per step.</summary>
/// <param name="Name">The reward's name; null if it was given none.</param>
/// <param name="Rates">An exact number for each state, by index.</param>
public sealed record NamedReward(string? Name, IReadOnlyList<Rational> Rates);

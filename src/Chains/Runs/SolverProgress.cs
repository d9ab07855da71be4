namespace MarkovSolver.Chains;

/// <summary>A report on long work.</summary>
/// <param name="Stage">What is being done, in a few words for a person to read.</param>
/// <param name="Fraction">How much of the stage is done, from 0 to 1; null where the end is not known.</param>
public readonly record struct SolverProgress(string Stage, double? Fraction);

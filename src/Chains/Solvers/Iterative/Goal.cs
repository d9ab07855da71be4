namespace MarkovSolver.Chains;

/// <summary>What an iteration works towards.</summary>
/// <param name="Tolerance">A bound above this is a failure.</param>
/// <param name="Enough">A bound below this is not worth improving.</param>
/// <param name="IsAbsolute">Whether the bound is the summed one, which asks less of the small entries.</param>
internal readonly record struct Goal(double Tolerance, double Enough, bool IsAbsolute);

namespace MarkovSolver.Chains;

/// <summary>Which way a vector moves through a chain.</summary>
internal enum Direction
{
    /// <summary>A distribution, v P(t). Errors are measured in the 1-norm.</summary>
    Forward,

    /// <summary>The mean of a function from each start, P(t) v. Errors are measured in the maximum norm.</summary>
    Backward,
}

/// <summary>
/// A non-negative vector moved over one stretch of time. The errors are those added on the way, for a vector of norm 1.
/// </summary>
/// <param name="Point">The vector at the end.</param>
/// <param name="Integral">
/// Its integral over the stretch, or its sum over the steps before the last; null if not asked for.
/// </param>
/// <param name="Roundings">The relative error of each entry, apart from the floor.</param>
/// <param name="Floor">What may be missing altogether.</param>
/// <param name="Absolute">A bound on the whole error, which may be better than those two give.</param>
internal sealed record Stretch<T>(T[] Point, T[]? Integral, double Roundings, WideDouble Floor, WideDouble Absolute)
    where T : struct, IScalar<T>;

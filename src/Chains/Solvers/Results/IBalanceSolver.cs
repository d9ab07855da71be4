namespace MarkovSolver.Chains;

/// <summary>
/// Solves the balance equations of one block of states. An irreducible block has a stationary distribution. In an absorbing one
/// the last state is a sink that all others reach, and M is −Q without it; vectors include a place for the sink, and are
/// non-negative.
/// </summary>
internal interface IBalanceSolver<T> : IDisposable where T : struct, IScalar<T>
{
    Solution<T> Stationary();

    /// <summary>The x with x M = c.</summary>
    Solution<T> SolveLeft(T[] c);

    /// <summary>The h with M h = b.</summary>
    Solution<T> SolveRight(T[] b);

    /// <summary>Either of those as cheaply as may be, with a counted bound and no certificate.</summary>
    Solution<T> SolveRough(T[] given, bool fromLeft) => fromLeft ? SolveLeft(given) : SolveRight(given);
}

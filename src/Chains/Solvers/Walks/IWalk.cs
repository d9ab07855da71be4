namespace MarkovSolver.Chains;

/// <summary>A random walk with phases, whose step is a count less a constant, and which drifts down.</summary>
internal interface IWalk
{
    int PhaseCount { get; }

    /// <summary>The constant.</summary>
    int Fall { get; }

    /// <summary>The stationary law of the phase.</summary>
    IReadOnlyList<Rational> PhaseShares { get; }

    /// <summary>From each phase, the probability of each count below this one with each next phase; and their error.</summary>
    (BlockSequence<T> Counts, double Roundings) Table<T>(int length, Work work) where T : struct, IScalar<T>;

    /// <summary>For n = 0, 1, 2, …, a bound on the probability of a count of n or more, from any phase.</summary>
    /// <returns>Also a bound on the ratio of each later bound to the one before it.</returns>
    IEnumerable<(WideDouble Tail, WideDouble Ratio)> TailBounds();
}

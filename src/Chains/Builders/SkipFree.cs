namespace MarkovSolver.Chains;

/// <summary>
/// Builds discrete-time chains that move by single steps in one direction and by a random count in the other.
/// Their rows are never written out, so a million states take linear time and memory.
/// </summary>
/// <example>
/// <code>
/// var departures = SkipFree.Downward&lt;WideDouble&gt;(1000, CountDistribution.Poisson(0.9));
/// WideDouble leftEmpty = departures.Stationary()[0];
/// </code>
/// </example>
public static class SkipFree
{
    /// <summary>
    /// The chain of M/G/1 type on 0 to <paramref name="capacity"/>: i moves to min(max(i − 1, 0) + A, capacity).
    /// </summary>
    /// <param name="capacity">The last state.</param>
    /// <param name="rise">The law of A.</param>
    /// <param name="firstRise">The law of A in state 0, if it differs.</param>
    public static MarkovChain<int, T> Downward<T>(
        int capacity, CountDistribution rise, CountDistribution? firstRise = null)
        where T : struct, IScalar<T> =>
        Build<T>(capacity, rise, firstRise, isMirrored: false);

    /// <summary>
    /// The chain of GI/M/1 type on 0 to <paramref name="capacity"/>: i moves to max(min(i + 1, capacity) − Z, 0).
    /// </summary>
    /// <param name="capacity">The last state.</param>
    /// <param name="fall">The law of Z.</param>
    /// <param name="lastFall">The law of Z in the last state, if it differs.</param>
    public static MarkovChain<int, T> Upward<T>(
        int capacity, CountDistribution fall, CountDistribution? lastFall = null)
        where T : struct, IScalar<T> =>
        Build<T>(capacity, fall, lastFall, isMirrored: true);

    private static MarkovChain<int, T> Build<T>(
        int capacity, CountDistribution jump, CountDistribution? firstJump, bool isMirrored)
        where T : struct, IScalar<T>
    {
        ArgumentNullException.ThrowIfNull(jump);
        Limits.CheckStates(capacity + 1L);
        var matrix = new SkipFreeMatrix<T>(capacity + 1, jump, firstJump ?? jump, isMirrored);
        return new(ChainKind.Dtmc, StateSpace.Numbered(capacity + 1), matrix) { Origin = CallerOrigin.OfLaws(matrix) };
    }
}

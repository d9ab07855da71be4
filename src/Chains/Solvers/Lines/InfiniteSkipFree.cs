using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>
/// The stationary distribution of an infinite chain of M/G/1 type: state i &gt; 0 moves to i − 1 + A, and state 0 to B.
/// The balance of each cut gives the probabilities in turn. Summed over all cuts, plainly and weighted by level, it gives
/// the normaliser and the mean from the first two moments of A and B, so a heavy tail needs no truncation.
/// </summary>
internal sealed class InfiniteSkipFree<T> where T : struct, IScalar<T>
{
    public const int MaxIndex = 1_000_000;

    private readonly CountDistribution jump;
    private readonly CountDistribution firstJump;
    private Prefix known = new([T.One], 0);

    public InfiniteSkipFree(CountDistribution jump, CountDistribution firstJump)
    {
        this.jump = jump;
        this.firstJump = firstJump;
        Rational drift = 1 - jump.Mean;
        if (drift.Sign <= 0)
        {
            throw new InvalidChainException(
                "The chain rises by at least one step on average for each step down, so it has no stationary distribution.");
        }

        // Σ x(d) and Σ d x(d) over d ≥ 1, where x(0) = 1.
        Rational above = firstJump.Mean / drift;
        Rational fromEmpty = firstJump.SecondFactorialMoment + (2 * firstJump.Mean);
        Rational moment = (fromEmpty + (above * jump.SecondFactorialMoment)) / (2 * drift);
        EmptyProbability = 1 / (1 + above);
        Mean = moment * EmptyProbability;
    }

    public Rational EmptyProbability { get; }

    public Rational Mean { get; }

    public Estimate<T> ProbabilityAt(long index, Work work)
    {
        if (index > MaxIndex)
        {
            throw new LimitExceededException(
                Invariant($"This distribution is computed state by state, up to index {MaxIndex:N0}. Ask for earlier states."));
        }

        Prefix prefix = known;
        if (index >= prefix.Weights.Length)
        {
            // Growing by half keeps a walk through the states at a constant factor of one pass.
            int count = (int)Math.Min(Math.Max(index + 1, prefix.Weights.Length * 3L / 2), MaxIndex + 1);
            (T[] weights, double roundings) = SkipFreeSolver.Weights<T>(count, jump, firstJump, work)!.Value;
            prefix = new(weights, roundings);
            known = prefix;
        }

        return new Estimate<T>(prefix.Weights[index], prefix.Roundings) * EmptyProbability;
    }

    private sealed record Prefix(T[] Weights, double Roundings);
}

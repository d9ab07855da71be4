using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>Collects the transitions out of the state that a rule is looking at. It is valid only during that call.</summary>
/// <typeparam name="TPhase">What a phase is.</typeparam>
public sealed class LevelSuccessors<TPhase> where TPhase : notnull
{
    private readonly Action<int, TPhase, Rational> add;
    private bool isClosed;

    private LevelSuccessors(Action<int, TPhase, Rational> add) => this.add = add;

    /// <summary>
    /// Adds a transition with the given rate or probability. Repeats add up; a zero is ignored, and its target is not explored.
    /// </summary>
    /// <exception cref="InvalidChainException">The rate or the level is negative.</exception>
    public void Add(int level, TPhase phase, Rational rate)
    {
        if (isClosed)
            throw new InvalidOperationException("Transitions can be added only during the rule's call.");
        if (rate.IsZero)
            return;
        if (phase is null)
            throw new ArgumentNullException(nameof(phase));
        if (rate.Sign < 0)
            throw new InvalidChainException(Invariant($"The rule gives the rate {rate}. Rates must not be negative."));
        if (level < 0)
            throw new InvalidChainException(Invariant($"The rule leads to level {level}. Levels start at 0."));
        add(level, phase, rate);
    }

    internal static void Collect(Action<LevelSuccessors<TPhase>> rule, Action<int, TPhase, Rational> add)
    {
        var successors = new LevelSuccessors<TPhase>(add);
        rule(successors);
        successors.isClosed = true;
    }
}

using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>Collects the transitions out of the state that a rule is looking at. It is valid only during that call.</summary>
/// <typeparam name="TState">What a state is.</typeparam>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Successors<TState, T>
    where TState : notnull
    where T : struct, IScalar<T>
{
    private readonly Exploration<TState, T>? exploration;
    private readonly Action<TState, T>? record;

    internal Successors(Exploration<TState, T> exploration) => this.exploration = exploration;

    internal Successors(Action<TState, T> record) => this.record = record;

    /// <summary>
    /// Adds a transition with the given rate or probability. Repeats add up; a zero is ignored, and its target is not explored.
    /// A target that is an array is copied, so the rule may go on to change it.
    /// </summary>
    /// <exception cref="InvalidChainException">The value is negative or infinite.</exception>
    /// <exception cref="LimitExceededException">
    /// The chain passes <see cref="SolverOptions.MaxStates"/> or <see cref="SolverOptions.MaxMemory"/>.
    /// </exception>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Add(TState target, T value)
    {
        if (exploration is not null)
            exploration.Add(target, value);
        else
            record!(target, value);
    }

    /// <summary>Explores a model's own rule, whose entries have so many roundings.</summary>
    internal static MarkovChain<TState, T> Explore(
        ChainKind kind, TState initial, Action<TState, Successors<TState, T>> rule, double entryRoundings, Work work) =>
        Exploration<TState, T>.Run(
            new(kind, initial, rule, work) { EntryRoundings = entryRoundings, IsCallers = false });

    /// <summary>Explores a caller's rule.</summary>
    internal static MarkovChain<TState, T> Explore(
        ChainKind kind,
        TState initial,
        IEqualityComparer<TState>? comparer,
        Action<TState, Successors<TState, T>> rule,
        Work work)
    {
        if (initial is null)
            throw new ArgumentNullException(nameof(initial));
        ArgumentNullException.ThrowIfNull(rule);
        return Exploration<TState, T>.Run(new(kind, initial, rule, work) { Comparer = comparer });
    }
}

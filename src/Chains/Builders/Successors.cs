using System.Runtime.InteropServices;
using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>Collects the transitions out of the state that a rule is looking at. It is valid only during that call.</summary>
/// <typeparam name="TState">What a state is.</typeparam>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Successors<TState, T>
    where TState : notnull
    where T : struct, IScalar<T>
{
    private readonly Dictionary<TState, int> indices = [];
    private readonly List<TState> states = [];
    private readonly SparseMatrixBuilder<T> builder;
    private readonly int maxStates;

    private Successors(double entryRoundings, int maxStates)
    {
        builder = new(entryRoundings);
        this.maxStates = Math.Min(maxStates, Limits.MaxStates);
    }

    /// <summary>Adds a transition with the given rate or probability. Repeats add up; a zero is ignored, and its target is not explored.</summary>
    /// <exception cref="InvalidChainException">The value is negative or infinite.</exception>
    /// <exception cref="LimitExceededException">There are more than <see cref="SolverOptions.MaxStates"/> states.</exception>
    public void Add(TState target, T value)
    {
        if (builder.RowCount == states.Count)
            throw new InvalidOperationException("The chain is already built. Add transitions only while the rule is being called.");
        EntryCheck.Require(value, states[builder.RowCount], target);
        if (!value.IsZero)
            builder.Add(Register(target), value);
    }

    /// <summary>Numbers the states breadth first from the initial one.</summary>
    internal static MarkovChain<TState, T> Explore(ChainKind kind, TState initial, Action<TState, Successors<TState, T>> rule, double entryRoundings, Work work)
    {
        ArgumentNullException.ThrowIfNull(rule);
        var found = new Successors<TState, T>(entryRoundings, work.Options.MaxStates);
        found.Register(initial);
        for (int index = 0; index < found.states.Count; index++)
        {
            if ((index & 0x3FFF) == 0x3FFF)
                work.Report(Invariant($"Exploring: {found.states.Count:N0} states"));
            rule(found.states[index], found);
            found.builder.EndRow();
        }

        TState[] all = [.. found.states];
        return new(kind, new StateSpace<TState>(all.Length, index => all[index]), EntryCheck.RequireRows(found.builder.Build(), kind, all));
    }

    private int Register(TState state)
    {
        ref int index = ref CollectionsMarshal.GetValueRefOrAddDefault(indices, state, out bool isKnown);
        if (isKnown)
            return index;
        if (states.Count >= maxStates)
            throw new LimitExceededException(Invariant($"The chain has more than {maxStates:N0} states; the latest found is {state}. Bound the state space, or raise the limit on states."));
        states.Add(state);
        return index = states.Count - 1;
    }
}

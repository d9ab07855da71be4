using System.Text.Json;

namespace MarkovSolver.Chains;

/// <summary>Checks on a result that is read back from JSON.</summary>
internal static class Stored
{
    /// <exception cref="JsonException">A list is missing, or the two differ in length.</exception>
    public static StateSpace<TState> States<TState, TValue>(IReadOnlyList<TState>? states, IReadOnlyList<TValue>? values)
        where TState : notnull
    {
        if (states is null || values is null || states.Count != values.Count)
            throw new JsonException("A stored result needs its states, and a value for each of them.");
        return new(states.Count, index => states[index]);
    }
}

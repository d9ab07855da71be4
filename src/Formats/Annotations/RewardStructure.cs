namespace MarkovSolver.Formats;

/// <summary>A reward for being in each state, and one for leaving it. They are worked out when first needed.</summary>
/// <param name="name">Null if it has none.</param>
/// <param name="compute">Gives both. The second is each transition's reward times its rate or probability, summed by state; null if there are none.</param>
/// <param name="roundings">Their error.</param>
internal sealed class RewardStructure<T>(string? name, Func<(T[] InStates, T[]? OnTransitions)> compute, double roundings) where T : struct, IScalar<T>
{
    private readonly Lazy<(T[] InStates, T[]? OnTransitions)> vectors = new(compute);

    public string? Name => name;

    public double Roundings => roundings + 1;

    public T[] InStates => vectors.Value.InStates;

    /// <summary>What is earned per unit of time, or per step, in each state.</summary>
    public T[] Rates => vectors.Value.OnTransitions is { } moves ? [.. InStates.Zip(moves, (stay, move) => stay + move)] : InStates;
}

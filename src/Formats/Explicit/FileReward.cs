namespace MarkovSolver.Formats;

/// <summary>One reward structure of a file, as far as it has been read. A state's own reward is a line to state 0.</summary>
internal sealed class FileReward(string? name)
{
    public string? Name { get; set; } = name;

    public ValueLines? InStates { get; set; }

    public ValueLines? OnTransitions { get; set; }
}

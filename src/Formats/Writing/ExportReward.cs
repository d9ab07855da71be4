namespace MarkovSolver.Formats;

/// <summary>
/// A reward structure as it is written: a reward for each state, and one that all the transitions out of it share.
/// </summary>
/// <param name="Name">Null if it has none.</param>
/// <param name="InState">The text of a state's reward; null for zero.</param>
/// <param name="OnLeaving">The text of the reward on each transition out of a state; null for zero.</param>
/// <param name="Earns">Whether each of the two is there, which is quicker to tell than its text.</param>
internal sealed record ExportReward(
    string? Name, Func<int, string?> InState, Func<int, string?> OnLeaving,
    Func<int, (bool InState, bool OnLeaving)> Earns);

namespace MarkovSolver.Formats;

/// <summary>A guarded command, ready to run. Rates are indices into the model's table of numbers.</summary>
internal sealed record GuardedCommand(Place Place, Func<int[], bool> Guard, Update[] Updates);

internal sealed record Update(Place Place, Func<int[], long> Rate, Assignment[] Assignments);

internal sealed record Assignment(Place Place, Variable Target, Func<int[], long> Value);

/// <summary>One way for an action to happen: a move takes one enabled command from each party.</summary>
/// <param name="Action">The action's index among the model's.</param>
/// <param name="Parties">The commands of each module, or of several modules that do not wait for each other.</param>
internal sealed record Synchronisation(int Action, GuardedCommand[][] Parties);

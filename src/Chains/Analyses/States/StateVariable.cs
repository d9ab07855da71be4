namespace MarkovSolver.Chains;

/// <summary>A named whole number that each state of a chain has, such as the number of jobs in a queue.</summary>
/// <param name="Name">What formulas call it.</param>
/// <param name="ValueAt">Its value in the state with this index.</param>
/// <param name="IsBoolean">Whether it is a truth value, with 0 for false and 1 for true.</param>
public sealed record StateVariable(string Name, Func<int, int> ValueAt, bool IsBoolean = false);

namespace MarkovSolver.Chains;

/// <summary>One entry of a chain's matrix.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
/// <param name="From">The index of the state that is left.</param>
/// <param name="To">The index of the state that is entered.</param>
/// <param name="Value">The rate in a CTMC, the probability in a DTMC.</param>
public readonly record struct Transition<T>(int From, int To, T Value) where T : struct, IScalar<T>;

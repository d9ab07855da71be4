namespace MarkovSolver.Models;

/// <summary>Leaves out the one measure that is being computed, for the reason given. It never reaches a caller.</summary>
internal sealed class OutOfReachException(string why) : Exception(why);

namespace MarkovSolver.Cli;

internal static class Counting
{
    /// <summary>0, 1, … up to but not including the count.</summary>
    public static IEnumerable<long> Below(long count) => count > 0 ? Enumerable.Sequence(0, count - 1, 1) : [];
}

using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>The size limits, checked before memory is taken.</summary>
internal static class Limits
{
    public const int MaxStates = 200_000_000;
    public const int MaxTransitions = 2_000_000_000;

    /// <summary>Four fifths of what the process may use: the machine's memory, or its container's.</summary>
    public static long DefaultMemory { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 5 * 4;

    public static void CheckStates(long count)
    {
        if (count < 1)
            throw new InvalidChainException("A chain needs at least one state.");
        CheckCount(count, MaxStates, "states");
    }

    public static void CheckTransitions(long count) => CheckCount(count, MaxTransitions, "transitions");

    public static void CheckMemory(double bytes, long? allowed, string work)
    {
        long limit = allowed ?? DefaultMemory;
        if (bytes > limit)
            throw OutOfMemory($"{work} needs about {Bytes(bytes)}", limit);
    }

    public static LimitExceededException OutOfMemory(string need, long limit) =>
        new($"{need}, but the memory limit is {Bytes(limit)}. Raise SolverOptions.MaxMemory or use a smaller chain.");

    public static string Roughly(double count) => count < 1e6 ? Invariant($"{count:N0}") : Invariant($"{count:0.#e0}");

    public static string Bytes(double bytes) => bytes switch
    {
        < 1e3 => Invariant($"{bytes:0} B"),
        < 1e6 => Invariant($"{bytes / 1e3:0.#} kB"),
        < 1e9 => Invariant($"{bytes / 1e6:0.#} MB"),
        < 1e12 => Invariant($"{bytes / 1e9:0.#} GB"),
        _ => Invariant($"{bytes / 1e12:#,0.#} TB"),
    };

    private static void CheckCount(long count, int limit, string things)
    {
        if (count > limit)
        {
            throw new LimitExceededException(
                Invariant($"{count:N0} {things} are more than the limit of {limit:N0}. Use a smaller chain."));
        }
    }
}

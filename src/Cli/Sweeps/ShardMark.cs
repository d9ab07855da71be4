namespace MarkovSolver.Cli;

/// <summary>The two columns by which a merge knows a shard.</summary>
internal static class ShardMark
{
    public static readonly string[] Columns = ["shard", "sweep"];

    /// <summary>Reads I and N with a separator between them; null if that is not a shard.</summary>
    public static Shard? TryParse(string text, string separator)
    {
        if (text.Split(separator).Select(Typed.Index).ToArray() is not [long index, long count])
            return null;
        return index >= 1 && index <= count && count <= int.MaxValue ? new((int)index, (int)count) : null;
    }

    /// <summary>"2 of 4", which no spreadsheet takes for a date; and the sweep's fingerprint with its number of points.</summary>
    public static Cell[] Of(Shard shard, SweepPlan plan) =>
        [Invariant($"{shard.Index} of {shard.Count}"), Invariant($"s{plan.Fingerprint}-{plan.Grid.Count}")];
}

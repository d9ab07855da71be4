namespace MarkovSolver.Cli;

/// <summary>Every N-th point of a sweep, from the I-th, so that cheap and costly points are shared out alike.</summary>
internal readonly record struct Shard(int Index, int Count)
{
    /// <summary>The two columns by which a merge knows a shard.</summary>
    public static readonly string[] Columns = ["shard", "sweep"];

    public static Shard Whole => new(1, 1);

    public static Shard? TryParse(string text, string separator) =>
        text.Split(separator).Select(Typed.Index).ToArray() is [long index, long count] && index >= 1 && index <= count && count <= int.MaxValue ? new((int)index, (int)count) : null;

    public long RowCount(long points) => (points - Index + Count) / Count;

    public long Point(long row) => (row * Count) + Index - 1;

    /// <summary>"2 of 4", which no spreadsheet takes for a date; and the sweep's fingerprint with its number of points.</summary>
    public Cell[] Mark(Sweep sweep) => [Invariant($"{Index} of {Count}"), Invariant($"s{sweep.Fingerprint}-{sweep.Count}")];
}

namespace MarkovSolver.Models;

/// <summary>
/// Every N-th point of a sweep, from the I-th, so that cheap and costly points are shared out alike. Taking one row from each
/// shard in turn gives the whole sweep back. The default is the whole sweep.
/// </summary>
public readonly record struct Shard
{
    private readonly int before;
    private readonly int others;

    /// <summary>The I-th of N shards, counted from 1.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The index is not from 1 to the count.</exception>
    public Shard(int index, int count)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(index, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(index, count);
        before = index - 1;
        others = count - 1;
    }

    /// <summary>I, from 1.</summary>
    public int Index => before + 1;

    /// <summary>N.</summary>
    public int Count => others + 1;

    /// <summary>How many of so many points are this shard's.</summary>
    public long RowCount(long points) => (points - Index + Count) / Count;

    /// <summary>The point of the whole sweep that is this shard's row, both counted from 0.</summary>
    public long PointOf(long row) => (row * Count) + before;
}

namespace MarkovSolver.Models;

/// <summary>
/// The departures that an admitted arrival waits for. By PASTA it finds level n with the stationary probability, given that
/// there is room, and then needs max(n − free, 0) of them.
/// </summary>
/// <param name="levels">The stationary distribution.</param>
/// <param name="free">The highest level at which it would not wait; −1 to count its own service too.</param>
/// <param name="admitted">The probability that there is room.</param>
internal sealed class QueueStages<T>(Levels<T> levels, long free, Estimate<T> admitted) : IStageCursor<T>
    where T : struct, IScalar<T>
{
    private readonly long end = levels.End == Levels<T>.Unbounded ? levels.End : levels.End - 1;
    private IEnumerator<T>? walk;
    private long level = free - 1;

    public double Roundings => levels.Provenance.Roundings + admitted.Roundings + (2.0 * (level - free)) + 3;

    public long Largest => end == Levels<T>.Unbounded ? long.MaxValue : Math.Max(end - 1 - free, 0);

    public bool IsAtEnd => level >= end - 1;

    public T Next()
    {
        level++;
        if (level == free)
            return levels.Mass(0, Math.Min(free + 1, end)).Value / admitted.Value;
        walk ??= levels.From(level).GetEnumerator();
        walk.MoveNext();
        return walk.Current / admitted.Value;
    }

    public (Estimate<T> Mass, Estimate<T> Excess) Rest() =>
        (levels.Mass(level + 1, end) / admitted, levels.Excess(level, end) / admitted);
}

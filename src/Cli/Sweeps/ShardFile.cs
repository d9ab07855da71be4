namespace MarkovSolver.Cli;

/// <summary>A finished shard that was read through and found whole.</summary>
/// <param name="Path">The file.</param>
/// <param name="Shard">Which shard it is.</param>
/// <param name="Sweep">The sweep's fingerprint and size.</param>
/// <param name="Columns">Its columns, without the mark.</param>
internal sealed record ShardFile(string Path, Shard Shard, string Sweep, string[] Columns)
{
    public static ShardFile Inspect(string path, CancellationToken cancellation)
    {
        if (!File.Exists(path))
        {
            throw new UsageException(File.Exists(path + ".partial")
                ? $"The shard '{path}' is not finished. Run its sweep again with --resume."
                : $"There is no file '{path}'.");
        }

        using var reader = new StreamReader(path, Terminal.Utf8);
        using IEnumerator<Cell[]> rows = SweepRows.Read(reader).GetEnumerator();
        string[] columns = rows.MoveNext() ? [.. rows.Current.Select(cell => cell.Text)] : [];
        if (!columns.AsSpan().EndsWith(ShardMark.Columns)
            || !rows.MoveNext()
            || rows.Current is not [.., var place, var sweep]
            || ShardMark.TryParse(place.Text, " of ") is not { } shard
            || Typed.Index(sweep.Text.Split('-')[^1]) is not long points)
        {
            throw new UsageException(
                $"'{path}' is not a finished shard. Give the CSV files that 'markov sweep --shard I/N' wrote.");
        }

        long count = 0;
        do
        {
            cancellation.ThrowIfCancellationRequested();
            count++;
            if (rows.Current.Length != columns.Length || rows.Current[^2] != place || rows.Current[^1] != sweep)
            {
                throw new UsageException(
                    Invariant($"'{path}', line {count + 1}: the row is cut short, or is from another shard. ")
                    + Invariant($"Run shard {shard.Index} again."));
            }
        }
        while (rows.MoveNext());

        if (count != shard.RowCount(points))
        {
            throw new UsageException(Invariant(
                $"'{path}' has {count:N0} rows, but shard {place.Text} has {shard.RowCount(points):N0}. Run it again."));
        }

        return new(path, shard, sweep.Text, columns[..^ShardMark.Columns.Length]);
    }

    /// <summary>The rows, with some of the columns.</summary>
    public IEnumerable<Cell[]> Rows(string[] wanted)
    {
        int[] places = wanted.Length == Columns.Length && wanted.SequenceEqual(Columns)
            ? [.. Enumerable.Range(0, Columns.Length)]
            : Array.ConvertAll(wanted, name => Array.IndexOf(Columns, name));
        using var reader = new StreamReader(Path, Terminal.Utf8);
        foreach (Cell[] row in SweepRows.Read(reader).Skip(1))
            yield return Array.ConvertAll(places, place => row[place]);
    }
}

using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>markov merge: the shards of a sweep as the one table that it would have given.</summary>
internal sealed class MergeCommand
{
    private readonly Argument<string[]> files = new("FILES") { Arity = ArgumentArity.OneOrMore, Description = "The CSV files that 'markov sweep --shard' wrote, in any order" };

    public MergeCommand(Context context)
    {
        Command.Arguments.Add(files);
        var output = new OutputOptions(Command);
        context.Help[Command] = () => HelpWithExamples.Examples("merge part-1.csv part-2.csv --output all.csv");
        Command.SetAction(parsed =>
        {
            Part[] parts = Arrange([.. parsed.GetValue(files)!.Select(Inspect)]);
            using Destination destination = output.Open(parsed, context, forFiles: OutputFormat.Csv, forScreen: OutputFormat.Csv);
            return SweepCommand.Deliver(destination, parts[0].Columns[..^Shard.Columns.Length], Interleave(parts), null);
        });
    }

    public Command Command { get; } = new("merge", "Join the shards of a sweep, and refuse if any is missing, repeated or cut short");

    /// <summary>Reads a file through once, so that nothing is written unless all are sound.</summary>
    private static Part Inspect(string path)
    {
        if (!File.Exists(path))
            throw new UsageException(File.Exists(path + ".partial") ? $"The shard '{path}' is not finished. Run its sweep again with --resume." : $"There is no file '{path}'.");
        using var reader = new StreamReader(path, Terminal.Utf8);
        using IEnumerator<Cell[]> rows = SweepRows.Read(reader).GetEnumerator();
        string[] columns = rows.MoveNext() ? [.. rows.Current.Select(cell => cell.Text)] : [];
        if (!columns.AsSpan().EndsWith(Shard.Columns) || !rows.MoveNext() || rows.Current is not [.., var place, var sweep]
            || Shard.TryParse(place.Text, " of ") is not { } shard || Typed.Index(sweep.Text.Split('-')[^1]) is not long points)
        {
            throw new UsageException($"'{path}' is not a finished shard. Give the CSV files that 'markov sweep --shard I/N' wrote.");
        }

        long count = 1;
        for (; rows.MoveNext(); count++)
        {
            if (rows.Current.Length != columns.Length || rows.Current[^2] != place || rows.Current[^1] != sweep)
                throw new UsageException(Invariant($"'{path}', line {count + 2}: the row is cut short, or is from another shard. Run shard {shard.Index} again."));
        }

        return count == shard.RowCount(points) ? new(path, shard, sweep.Text, columns)
            : throw new UsageException(Invariant($"'{path}' has {count:N0} rows, but shard {place.Text} has {shard.RowCount(points):N0}. Run it again."));
    }

    private static Part[] Arrange(Part[] parts)
    {
        foreach (Part other in parts.Where(part => part.Sweep != parts[0].Sweep || part.Shard.Count != parts[0].Shard.Count))
            throw new UsageException($"'{other.Path}' and '{parts[0].Path}' are from different sweeps, or from different numbers of shards. Merge one sweep at a time.");
        foreach (Part[] twice in parts.GroupBy(part => part.Shard.Index).Select(group => group.ToArray()).Where(group => group.Length > 1))
            throw new UsageException(Invariant($"Shard {twice[0].Shard.Index} is repeated: in '{twice[0].Path}' and in '{twice[1].Path}'. Give each once."));
        int[] missing = [.. Enumerable.Range(1, parts[0].Shard.Count).Except(parts.Select(part => part.Shard.Index)).Take(21)];
        return missing.Length == 0 ? [.. parts.OrderBy(part => part.Shard.Index)]
            : throw new UsageException(Invariant($"Of {parts[0].Shard.Count} shards, these are missing: {string.Join(", ", missing.Take(20))}{(missing.Length > 20 ? ", ..." : "")}. Run them, and merge again."));
    }

    private static IEnumerable<Cell[]> Interleave(Part[] parts)
    {
        StreamReader[] readers = [.. parts.Select(part => new StreamReader(part.Path, Terminal.Utf8))];
        try
        {
            IEnumerator<Cell[]>[] rows = [.. readers.Select(reader => SweepRows.Read(reader).Skip(1).GetEnumerator())];
            for (int next = 0; rows[next].MoveNext(); next = (next + 1) % rows.Length)
                yield return rows[next].Current[..^Shard.Columns.Length];
        }
        finally
        {
            Array.ForEach(readers, reader => reader.Dispose());
        }
    }

    private sealed record Part(string Path, Shard Shard, string Sweep, string[] Columns);
}

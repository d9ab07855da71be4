using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>markov merge: the shards of a sweep as the one table that it would have given.</summary>
internal sealed class MergeCommand
{
    private const int MostListed = 20;

    private readonly Context context;
    private readonly OutputOptions output;

    private readonly Argument<string[]> files = new("FILES")
    {
        Arity = ArgumentArity.OneOrMore,
        Description = "The CSV files that 'markov sweep --shard' wrote, in any order",
    };

    public MergeCommand(Context context)
    {
        this.context = context;
        Command.Arguments.Add(files);
        output = new(Command);
        context.Help[Command] = () => HelpWithExamples.Examples("merge part-1.csv part-2.csv --output all.csv");
        Command.SetAction(Run);
    }

    public Command Command { get; } =
        new("merge", "Join the shards of a sweep, and refuse if any is missing, repeated or cut short");

    private static ShardFile[] Arrange(ShardFile[] parts)
    {
        ShardFile first = parts[0];
        bool IsForeign(ShardFile part) => part.Sweep != first.Sweep || part.Shard.Count != first.Shard.Count;
        if (parts.FirstOrDefault(IsForeign) is { } other)
        {
            throw new UsageException(
                $"'{other.Path}' and '{first.Path}' are from different sweeps, or from different numbers of shards. "
                + "Merge one sweep at a time.");
        }

        Dictionary<int, ShardFile> byIndex = [];
        foreach (ShardFile part in parts)
        {
            int index = part.Shard.Index;
            if (!byIndex.TryAdd(index, part))
            {
                throw new UsageException(Invariant(
                    $"Shard {index} is repeated: in '{byIndex[index].Path}' and in '{part.Path}'. Give each once."));
            }
        }

        int[] missing = [.. Enumerable.Range(1, first.Shard.Count).Except(byIndex.Keys).Take(MostListed + 1)];
        if (missing.Length > 0)
        {
            string list = string.Join(", ", missing.Take(MostListed)) + (missing.Length > MostListed ? ", ..." : "");
            throw new UsageException(
                Invariant($"Of {first.Shard.Count} shards, these are missing: {list}. Run them, and merge again."));
        }

        return [.. parts.OrderBy(part => part.Shard.Index)];
    }

    /// <summary>One row from each shard in turn.</summary>
    private static IEnumerable<Cell[]> Interleave(ShardFile[] parts, string[] columns)
    {
        IEnumerator<Cell[]>[] rows = [.. parts.Select(part => part.Rows(columns).GetEnumerator())];
        try
        {
            for (int next = 0; rows[next].MoveNext(); next = (next + 1) % rows.Length)
                yield return rows[next].Current;
        }
        finally
        {
            Array.ForEach(rows, reader => reader.Dispose());
        }
    }

    /// <summary>Every file is read through first, so that nothing is written unless all are sound.</summary>
    private int Run(ParseResult parsed)
    {
        ShardFile[] parts =
            Arrange([.. parsed.GetValue(files)!.Select(path => ShardFile.Inspect(path, context.Cancellation))]);
        string[] columns = CommonColumns(parts);
        using Destination destination =
            output.Open(parsed, context, forFiles: OutputFormat.Csv, forScreen: OutputFormat.Csv);
        return SweepRows.Deliver(destination, columns, Interleave(parts, columns), chart: null);
    }

    /// <summary>Shards of one sweep differ in their columns if the model gained measures between their runs.</summary>
    private string[] CommonColumns(ShardFile[] parts)
    {
        string[] narrowest = parts.MinBy(part => part.Columns.Length)!.Columns;
        string[] common = [.. narrowest.Where(name => parts.All(part => part.Columns.Contains(name)))];
        string[] others = [.. parts.SelectMany(part => part.Columns).Except(common)];
        if (others.Length > 0)
            context.Note($"Left out, as only the shards from a later release have them: {string.Join(", ", others)}.");
        return common;
    }
}

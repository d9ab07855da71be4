using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>--states: which states a report lists.</summary>
internal sealed class StateSelection(string? text, OutputFormat format)
{
    private const int MostForPeople = 30;
    private const int MostInJson = 1000;
    private const int ShortList = 20;

    public bool IsGiven => text is not null;

    public bool IsNone => text == "none";

    public bool IsAll => text == "all" || (text is null && format == OutputFormat.Csv);

    /// <summary>How many of something are listed in full.</summary>
    public int Most => IsNone ? 0 : IsAll ? int.MaxValue : format == OutputFormat.Json ? MostInJson : MostForPeople;

    public static Option<string> Option() => OptionKit.Text("--states", "none|all|LIST", "States to list, by index, such as 0,5,100..110; by default a short table");

    /// <summary>A list of indices and ranges, each as its first and its last; null if the text is not one.</summary>
    public static (long First, long Last)[]? ParseRanges(string list)
    {
        (long, long)?[] ranges = [.. list.Split(',').Select(item => item.Split("..", StringSplitOptions.TrimEntries).Select(Typed.Index).ToArray() switch
        {
            [long only] => (only, only),
            [long first, long last] when first <= last => (first, last),
            _ => ((long, long)?)null,
        })];
        return ranges.Contains(null) ? null : [.. ranges.OfType<(long, long)>()];
    }

    /// <param name="count">The number of states; null if it is infinite.</param>
    /// <param name="notable">States that a short list should show, such as the likeliest.</param>
    /// <param name="report">Is told what was left out.</param>
    /// <param name="bulk">For an infinite chain: how many states hold nearly all the probability.</param>
    public IEnumerable<long> Pick(long? count, Func<IEnumerable<long>> notable, Report report, Func<long>? bulk = null)
    {
        if (IsNone)
            return [];
        if (text is not (null or "all"))
        {
            (long First, long Last)[] ranges = ParseRanges(text) ?? throw new UsageException($"--states: {Typed.Quote(text)} is not none, all, or a list of indices such as 0,5,100..110.");
            return ranges.Max(range => range.Last) is var last && last >= count
                ? throw new UsageException(Invariant($"--states: there is no state {last}. The indices run from 0 to {count - 1}."))
                : ranges.SelectMany(range => Counting.Below(range.Last - range.First + 1).Select(offset => range.First + offset));
        }

        if (count is null && text is not null)
        {
            long listed = bulk!();
            report.Notes.Add(Invariant($"The chain is infinite, so 'all' lists its first {listed:N0} states. For others, give --states a range."));
            return Counting.Below(listed);
        }

        if (count <= Most)
            return Counting.Below(count.Value);
        long[] shown = [.. Counting.Below(count is null ? ShortList : ShortList / 2)
            .Concat(notable().Take(ShortList / 2)).Concat(count is { } n ? [n - 2, n - 1] : []).Where(index => index >= 0 && !(index >= count)).Distinct().Order()];
        string footer = Invariant($"{shown.Length} of {(count is { } all ? Invariant($"{all:N0}") : "infinitely many")} states are listed; --states chooses others.");
        if (!report.Footer.Contains(footer))
            report.Footer.Add(footer);
        return shown;
    }

    /// <summary>The likeliest state and its neighbours.</summary>
    public static IEnumerable<long> AroundLargest<T>(T[] values) where T : struct, IScalar<T>
    {
        int best = 0;
        for (int index = 1; index < values.Length; index++)
            best = values[index] > values[best] ? index : best;
        return [best - 2, best - 1, best, best + 1, best + 2];
    }
}

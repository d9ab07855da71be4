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
    public int Most => this switch
    {
        { IsNone: true } => 0,
        { IsAll: true } => int.MaxValue,
        _ => format == OutputFormat.Json ? MostInJson : MostForPeople,
    };

    public static Option<string> Option() =>
        OptionKit.Text("--states", "none|all|LIST", "States to list, by index, such as 0,5,100..110; by default a short table");

    /// <summary>A state and its neighbours.</summary>
    public static IEnumerable<long> Around(long state) => [state - 2, state - 1, state, state + 1, state + 2];

    /// <summary>The likeliest state and its neighbours.</summary>
    public static IEnumerable<long> AroundLargest<T>(IReadOnlyList<T> values) where T : struct, IScalar<T>
    {
        int best = 0;
        T largest = values[0];
        for (int index = 1; index < values.Count; index++)
        {
            if (values[index] <= largest)
                continue;
            best = index;
            largest = values[index];
        }

        return Around(best);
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
            return Chosen(text, count);
        if (count is null && text is not null)
        {
            long listed = bulk!();
            report.Notes.Add(Invariant(
                $"The chain is infinite, so 'all' lists its first {listed:N0} states. For others, give --states a range."));
            return Counting.Below(listed);
        }

        if (count <= Most)
            return Counting.Below(count.Value);

        IEnumerable<long> first = Counting.Below(count is null ? ShortList : ShortList / 2);
        long[] last = count is { } end ? [end - 2, end - 1] : [];
        IEnumerable<long> candidates = first.Concat(notable().Take(ShortList / 2)).Concat(last);
        long[] shown = [.. candidates.Where(index => index >= 0 && !(index >= count)).Distinct().Order()];
        string all = count is null ? "infinitely many" : Invariant($"{count:N0}");
        report.Footer.Add(Invariant($"{shown.Length} of {all} states are listed; --states chooses others."));
        return shown;
    }

    private static IEnumerable<long> Chosen(string list, long? count)
    {
        (long First, long Last) Range(string item) =>
            item.Split("..", StringSplitOptions.TrimEntries).Select(Typed.Index).ToArray() switch
            {
                [long only] => (only, only),
                [long first, long last] when first <= last => (first, last),
                _ => throw new UsageException(
                    $"--states: {Typed.Quote(list)} is not none, all, or a list of indices such as 0,5,100..110."),
            };

        (long First, long Last)[] ranges = Array.ConvertAll(list.Split(','), Range);
        long highest = ranges.Max(range => range.Last);
        if (highest >= count)
            throw new UsageException(Invariant($"--states: there is no state {highest}. The indices run from 0 to {count - 1}."));
        return ranges.SelectMany(range => Enumerable.Sequence(range.First, range.Last, 1));
    }
}

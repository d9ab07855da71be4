using System.Globalization;

namespace MarkovSolver.Formats;

/// <summary>The states of a list, and the two that each of its rows joins.</summary>
internal sealed class Transitions
{
    private readonly Work work;
    private int? pairCount;

    /// <summary>
    /// Numbered states keep their order; named ones come as they are first left, then as they are first entered.
    /// </summary>
    public Transitions(Row[] rows, int from, int to, Work work)
    {
        this.work = work;
        Dictionary<string, int> indices = [];
        From = Index(rows, from, indices);
        To = Index(rows, to, indices);
        Names = [.. indices.Keys];
        Limits.CheckStates(Names.Length);
        if (!Array.TrueForAll(Names, name => CellText.Index(name) is not null))
            return;

        // 1 and 1.0 are one state, but 1 and 01 are codes for two.
        long[] numbers = Array.ConvertAll(Names, name => CellText.Index(name)!.Value);
        long[] sorted = [.. numbers.Distinct().Order()];
        if (sorted.Length < Names.Length && sorted.Length != Names.DistinctBy(name => name.Split('.')[0]).Count())
            return;
        int[] places = Array.ConvertAll(numbers, number => Array.BinarySearch(sorted, number));
        From = Indices.Gather(places, From);
        To = Indices.Gather(places, To);
        Names = Array.ConvertAll(sorted, number => number.ToString(CultureInfo.InvariantCulture));
        AreNumbered = true;
        HasGaps = sorted[^1] - sorted[0] >= sorted.Length;
    }

    public string[] Names { get; }

    public int[] From { get; }

    public int[] To { get; }

    public int Count => From.Length;

    public bool AreNumbered { get; }

    public bool HasGaps { get; }

    /// <summary>How many different transitions there are.</summary>
    public int PairCount => pairCount ??= CountPairs();

    public bool HasRepeats => PairCount < Count;

    public bool HasSelfLoops => Enumerable.Range(0, Count).Any(row => From[row] == To[row]);

    /// <summary>How many states are both left and entered.</summary>
    public int Through => From.Intersect(To).Count();

    public long Pair(int row) => ((long)From[row] << 32) | (uint)To[row];

    /// <summary>What the values out of each state sum to, if that is 1, 100 or 0.</summary>
    public int? CommonSum(Func<int, double> value, bool isReversed = false, IEnumerable<int>? rows = null)
    {
        int[] owners = isReversed ? To : From;
        var tallies = new (double Sum, double Largest)[Names.Length];
        foreach (int row in rows ?? Enumerable.Range(0, Count))
        {
            work.Step("Weighing the columns", row, Count);
            double entry = value(row);
            ref (double Sum, double Largest) tally = ref tallies[owners[row]];
            tally = (tally.Sum + entry, Math.Max(tally.Largest, Math.Abs(entry)));
        }

        return Evidence.CommonSum(tallies);
    }

    /// <summary>Whether transitions, taken either way, join all the states.</summary>
    public bool AreJoined()
    {
        int[] parents = Indices.Identity(Names.Length);
        int Root(int state)
        {
            while (parents[state] != state)
            {
                parents[state] = parents[parents[state]];
                state = parents[state];
            }

            return state;
        }

        for (int row = 0; row < Count; row++)
            parents[Root(From[row])] = Root(To[row]);
        return Enumerable.Range(0, Names.Length).Count(state => parents[state] == state) == 1;
    }

    private int[] Index(Row[] rows, int column, Dictionary<string, int> indices)
    {
        int[] states = new int[rows.Length];
        for (int row = 0; row < rows.Length; row++)
        {
            work.Step("Naming the states", row, rows.Length);
            string name = rows[row][column];
            states[row] = indices.TryGetValue(name, out int state) ? state : indices.Count;
            if (states[row] == indices.Count)
                indices.Add(name, states[row]);
        }

        return states;
    }

    /// <summary>Groups the rows by their first state, and counts the different second states in each group.</summary>
    private int CountPairs()
    {
        int[] latest = new int[Names.Length];
        int[] before = new int[Count];
        Array.Fill(latest, -1);
        for (int row = 0; row < Count; row++)
        {
            before[row] = latest[From[row]];
            latest[From[row]] = row;
        }

        int pairs = 0;
        int[] seenFrom = new int[Names.Length];
        for (int state = 0; state < Names.Length; state++)
        {
            work.Step("Counting the transitions", state, Names.Length);
            for (int row = latest[state]; row >= 0; row = before[row])
            {
                pairs += seenFrom[To[row]] == state + 1 ? 0 : 1;
                seenFrom[To[row]] = state + 1;
            }
        }

        return pairs;
    }
}

using Solver = System.Func<MarkovSolver.Chains.WideDouble[], MarkovSolver.Chains.CountedVector>;

namespace MarkovSolver.Chains;

/// <summary>
/// A passage problem whose sink may be too rare for a residual to prove anything. A drain is one more transition to the
/// sink, from a busy state k at a rate κ, which makes runs short. If N′ solves the drained equations, the solution is
/// a + p · a(k)/e, where a = N′b, p = N′(κ at k), and e is the chance that a run from k escapes by a true transition.
/// Nothing is subtracted. Several drains are undone one after another. See docs/accuracy.md.
/// </summary>
/// <param name="matrix">The rates, with the sink as the last state.</param>
/// <param name="equations">Their equations, which get the drains.</param>
/// <param name="fromLeft">Whether the unknown is a row vector.</param>
/// <param name="work">With the tolerance.</param>
internal sealed class DrainedSystem(SparseMatrix<WideDouble> matrix, SweepMatrix equations, bool fromLeft, Work work)
{
    private readonly List<(int State, WideDouble Rate)> drains = [];

    // What undoes each drain. It is the same for every right-hand side, and whatever drains follow.
    private readonly Dictionary<int, (CountedVector Return, Estimate<WideDouble> Escape)> cycles = [];

    public SweepMatrix Equations => equations;

    /// <summary>By how much the error of a result can exceed that of the solves behind it.</summary>
    public double ErrorGrowth => Math.Pow(3, drains.Count);

    /// <summary>Drains those of a growing list of states that are new.</summary>
    public void Drain(IReadOnlyList<int> states)
    {
        for (int next = drains.Count; next < states.Count; next++)
            drains.Add((states[next], equations.Drain(states[next])));
    }

    /// <summary>The solution without drains.</summary>
    /// <param name="given">The right-hand side.</param>
    /// <param name="solveDrained">Solves the equations with all of them.</param>
    public CountedVector Solve(WideDouble[] given, Solver solveDrained) => Solve(given, kept: 0, solveDrained);

    /// <summary>The solution with the first few drains.</summary>
    private CountedVector Solve(WideDouble[] given, int kept, Solver solveDrained)
    {
        if (kept == drains.Count)
            return solveDrained(given);
        CountedVector SolveWithNext(WideDouble[] vector) => Solve(vector, kept + 1, solveDrained);
        if (!cycles.ContainsKey(kept))
            cycles[kept] = Cycle(kept, SolveWithNext);
        (CountedVector returns, Estimate<WideDouble> escape) = cycles[kept];

        CountedVector first = SolveWithNext(given);
        Estimate<WideDouble> atDrain = first.At(drains[kept].State) / escape;
        WideDouble[] values = first.Values;
        for (int state = 0; state < values.Length; state++)
        {
            work.Tick<WideDouble>(state);
            values[state] += returns.Values[state] * atDrain.Value;
        }

        // Every entry has the same count.
        return new(values, (first.At(0) + (returns.At(0) * atDrain)).Roundings);
    }

    /// <summary>The p and the e of one drain.</summary>
    private (CountedVector Return, Estimate<WideDouble> Escape) Cycle(int drain, Solver solve)
    {
        (int busiest, WideDouble rate) = drains[drain];
        var source = new WideDouble[matrix.StateCount];
        source[busiest] = rate;
        CountedVector leaks = Leaks(drain);
        if (!fromLeft)
        {
            // This is the solve that can run out of range, so it comes first.
            Estimate<WideDouble> escape = solve(leaks.Values).At(busiest).Plus(leaks.Roundings);
            return (solve(source), escape);
        }

        // From the left, p/κ is the time that a run from k spends in each state. The sum is in pairs of doubles, so a
        // term is rounded as a product, with the total, and far less than once in between. κ is a power of two.
        CountedVector spent = solve(source);
        Twofold flow = default;
        for (int state = 0; state < equations.Count; state++)
        {
            work.Tick<WideDouble>(state);
            if (!leaks.Values[state].IsZero)
                flow += new Twofold(spent.Values[state] * leaks.Values[state], 0);
        }

        return (spent, new(flow.High / rate, spent.Roundings + leaks.Roundings + 2.01));
    }

    /// <summary>Each state's rate into the sink, with the first few drains.</summary>
    private CountedVector Leaks(int kept)
    {
        double roundings = matrix.EntryRoundings;
        bool needsLowParts = roundings > 1 && Roundoff.ToBound<WideDouble>(roundings) > work.Options.Tolerance / 64;
        LowParts? lowParts = needsLowParts ? matrix.LowParts(work) : null;
        if (lowParts is not null)
            roundings = lowParts.Roundings + 1.01;

        var rates = new WideDouble[matrix.StateCount];
        for (int state = 0; state < equations.Count; state++)
        {
            work.Tick<WideDouble>(state);
            int entry = matrix.Pattern.Find(state, equations.Count);
            if (entry >= 0)
                rates[state] = Twofold.Of(matrix.Values[entry], lowParts?[entry] ?? 0).High;
        }

        foreach ((int state, WideDouble rate) in drains.Take(kept))
            rates[state] += rate;
        return new(rates, kept == 0 ? roundings : roundings + 1);
    }
}

/// <summary>Non-negative values that are each within so many roundings.</summary>
internal readonly record struct CountedVector(WideDouble[] Values, double Roundings)
{
    public Estimate<WideDouble> At(int index) => new(Values[index], Roundings);
}

using System.Runtime.CompilerServices;

namespace MarkovSolver.Chains;

/// <summary>
/// A short walk on the jump chain, to find a state that is visited often. It is only a guess, on which no bound rests.
/// The seed is fixed, so a chain always gets the same one.
/// </summary>
/// <param name="Busiest">The state that was visited most.</param>
/// <param name="IsTrapped">Whether it was visited many times, the later half of them without a fall into a sink.</param>
internal readonly record struct JumpWalk(int Busiest, bool IsTrapped)
{
    private const int MostExits = 16;

    /// <summary>Walks from state 0. That costs no more than reading a few entries for each state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static JumpWalk On(SparseMatrix<WideDouble> matrix, Work work)
    {
        int count = matrix.StateCount;

        // A large chain can afford to see through a weak drift, which holds a walk near its start for a while.
        int enough = Math.Min(24 + (count / 256), ushort.MaxValue);
        ushort[] visits = new ushort[count];
        ulong random = 0;
        int busiest = 0;
        int state = 0;
        int previous = 0;
        int exits = 0;
        long budget = Math.Min(4096, 64L * count) + Math.Min(matrix.Pattern.EntryCount, 4L * count);
        while (budget > 0)
        {
            work.Check();
            EntryValues<WideDouble> rates = matrix.RowValues(state);
            if (rates.IsEmpty)
            {
                // The start may lie next to a sink that is rare from anywhere else, so the walk steps back and goes on.
                exits++;
                if (exits > MostExits || 2 * visits[busiest] > enough)
                    return new(busiest, IsTrapped: false);
                state = previous;
                continue;
            }

            visits[state]++;
            if (visits[state] > visits[busiest])
                busiest = state;
            if (visits[state] == enough)
                return new(busiest, IsTrapped: true);

            // Knuth's linear congruential generator, of which only the high bits are used.
            random = (random * 6364136223846793005) + 1442695040888963407;
            previous = state;
            state = matrix.Pattern.Row(state)[Choose(rates, (long)(random >> 11) * (1.0 / (1L << 53)))];
            budget -= rates.Length;
        }

        return new(busiest, IsTrapped: false);
    }

    /// <summary>
    /// The state with the largest flow out of it, given the time spent in each, and how many times that of another it is.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (int State, WideDouble Lead) BusiestBy(
        SparseMatrix<WideDouble> matrix, WideDouble[] times, int other, Work work)
    {
        int busiest = other;
        WideDouble otherFlow = times[other] * matrix.ExitRate(other);
        WideDouble most = otherFlow;
        WideDouble fastest = matrix.Largest * matrix.Pattern.LongestRow;
        for (int state = 0; state < matrix.StateCount; state++)
        {
            work.Tick<WideDouble>(state);
            if (times[state] * fastest <= most)
                continue;
            WideDouble flow = times[state] * matrix.ExitRate(state);
            if (flow > most)
            {
                most = flow;
                busiest = state;
            }
        }

        return (busiest, otherFlow.IsZero ? WideDouble.PositiveInfinity : most / otherFlow);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Choose(EntryValues<WideDouble> rates, double uniform)
    {
        WideDouble total = 0;
        foreach (WideDouble rate in rates)
            total += rate;
        WideDouble goal = total * uniform;
        WideDouble passed = rates[0];
        int chosen = 0;
        while (passed < goal && chosen + 1 < rates.Length)
            passed += rates[++chosen];
        return chosen;
    }
}

using System.Numerics;

namespace MarkovSolver.Formats;

/// <summary>
/// What the graph alone decides: whether some run satisfies a path formula (Clarke, Emerson and Sistla, 1986),
/// and whether its probability is positive. A state with no transition stays where it is.
/// </summary>
internal sealed class PathGraph(SparsePattern pattern, Func<int, bool> hasSelfLoop, ChainKind kind, Work work)
{
    private const int Never = -1;

    private SparsePattern Reversed => field ??= pattern.Transpose(work);

    private int StateCount => pattern.StateCount;

    /// <summary>The states from which one of these can be reached, themselves included, by way of allowed states.</summary>
    public bool[] Reaching(bool[] states, bool[]? allowed = null) => Reversed.Reach(states, allowed, work);

    /// <summary>The states from which one transition can lead into these.</summary>
    public bool[] Before(bool[] states)
    {
        bool[] before = new bool[StateCount];
        for (int state = 0; state < before.Length; state++)
        {
            work.Check();
            bool leadsIn = states[state] && CanStay(state);
            foreach (int next in pattern.Row(state))
                leadsIn |= states[next];
            before[state] = leadsIn;
        }

        return before;
    }

    /// <summary>The states from which the formula has a positive probability.</summary>
    public bool[] Possible(Until formula) => Satisfiable(formula, countsEveryRun: false);

    /// <summary>
    /// The states from which some run satisfies it, even one of probability zero. For a CTMC it has no time bounds.
    /// </summary>
    public bool[] Exists(Until formula) => Satisfiable(formula, countsEveryRun: true);

    private bool CanStay(int state) => hasSelfLoop(state) || pattern.Row(state).IsEmpty;

    private bool[] Satisfiable(Until formula, bool countsEveryRun)
    {
        (bool[] safe, _, TimeWindow window, bool holds) = formula;
        if (window.IsEmpty)
            return Array.ConvertAll(safe, _ => !holds);
        bool[] opened = FromOpening(formula, countsEveryRun);
        if (window.Low.IsZero)
            return opened;

        // Until the window opens the run must stay safe.
        if (kind == ChainKind.Dtmc)
            return Repeat(opened, window.Low, states => WhileSafe(Before(states), formula));
        return Reaching(WhileSafe(opened, formula), safe);
    }

    private static bool[] WhileSafe(bool[] states, Until formula)
    {
        for (int state = 0; state < states.Length; state++)
            states[state] = formula.Safe[state] ? states[state] : !formula.Holds;
        return states;
    }

    /// <summary>For the window moved to start at zero.</summary>
    private bool[] FromOpening(Until formula, bool countsEveryRun)
    {
        (bool[] safe, bool[] goal, TimeWindow window, bool holds) = formula;
        Rational? length = window.High - window.Low;
        if (length is { } time && kind == ChainKind.Ctmc)
            return holds && !time.IsZero ? Reaching(goal, safe) : Array.ConvertAll(goal, isGoal => isGoal == holds);
        if (length is null && !holds && !countsEveryRun)
            return Reaching(Until.Not(Reaching(goal, safe)), Until.Not(goal));

        int most = length is { } steps && steps < int.MaxValue ? (int)steps.Numerator : int.MaxValue;
        int[] needed = StepsToGoal(safe, goal, onEveryRun: !holds);
        return Array.ConvertAll(needed, count => (count != Never && count <= most) == holds);
    }

    /// <summary>
    /// The steps that the quickest safe run takes to the goal, or else the slowest of all runs, which must all be safe.
    /// </summary>
    private int[] StepsToGoal(bool[] safe, bool[] goal, bool onEveryRun)
    {
        int[] steps = Indices.Filled(StateCount, Never);
        int[] arrived = new int[onEveryRun ? StateCount : 0];
        int[] queue = LargeArray.Uninitialized<int>(StateCount);
        int tail = 0;
        foreach (int state in ChainAnnotations.IndicesOf(goal))
        {
            steps[state] = 0;
            queue[tail++] = state;
        }

        for (int head = 0; head < tail; head++)
        {
            work.Check();
            foreach (int earlier in Reversed.Row(queue[head]))
            {
                if (steps[earlier] != Never || !safe[earlier])
                    continue;
                if (onEveryRun)
                {
                    arrived[earlier]++;
                    if (arrived[earlier] < pattern.Row(earlier).Length || hasSelfLoop(earlier))
                        continue;
                }

                steps[earlier] = steps[queue[head]] + 1;
                queue[tail++] = earlier;
            }
        }

        return steps;
    }

    /// <summary>
    /// Applies a step so many times. Once the sets come round again, whole rounds are skipped, by Brent's method.
    /// </summary>
    private static bool[] Repeat(bool[] states, Rational times, Func<bool[], bool[]> step)
    {
        BigInteger left = times.Numerator;
        bool[] saved = states;
        long sinceSaved = 0;
        for (long done = 1; left > 0; done++)
        {
            states = step(states);
            left--;
            sinceSaved++;
            if (states.AsSpan().SequenceEqual(saved))
                left %= sinceSaved;
            if (!long.IsPow2(done))
                continue;
            saved = states;
            sinceSaved = 0;
        }

        return states;
    }
}

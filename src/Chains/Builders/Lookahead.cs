namespace MarkovSolver.Chains;

/// <summary>
/// Asks a rule about the waiting states on all threads, and keeps its answers. They are then added in order, so the states get
/// the numbers that they would on one thread.
/// </summary>
/// <param name="rule">It must be safe for several threads.</param>
/// <param name="found">The states so far, which do not change while the rule is asked.</param>
/// <param name="copy">Makes a state that its holder may change.</param>
/// <param name="work">For threads and cancellation.</param>
internal sealed class Lookahead<TState, T>(
    Action<TState, Successors<TState, T>> rule, FoundStates<TState> found, Func<TState, TState> copy, Work work)
    where TState : notnull
    where T : struct, IScalar<T>
{
    private const int StatesPerTask = 32;
    private const int TasksPerThread = 64;

    /// <summary>
    /// The answers are not counted as memory, so a task with more than these is left to the exploration itself.
    /// </summary>
    private const int MostAnswers = 1 << 12;

    private Answers[] tasks = [];
    private int first;
    private int end;

    /// <summary>The transitions out of a state, which is the next in turn; false if the rule must be asked for them.</summary>
    public bool TryGet(int state, out ReadOnlySpan<Answer> transitions)
    {
        if (state >= end && found.Count - state >= 2 * StatesPerTask)
            Ask(state);
        transitions = default;
        if (state >= end)
            return false;
        (int task, int place) = Math.DivRem(state - first, StatesPerTask);
        Answers answers = tasks[task];
        if (place + 1 >= answers.Starts.Count)
            return false;
        transitions = System.Runtime.InteropServices.CollectionsMarshal.AsSpan(
            answers.All)[answers.Starts[place]..answers.Starts[place + 1]];
        return true;
    }

    private void Ask(int state)
    {
        (first, end) = (state, (int)Math.Min(found.Count, state + ((long)StatesPerTask * TasksPerThread * work.Threads)));
        tasks = work.OverRanges(end - first, StatesPerTask, (from, to) => AskAbout(first + from, first + to));
    }

    private Answers AskAbout(int from, int to)
    {
        var answers = new Answers([], [0]);
        bool isOpen = true;
        var successors = new Successors<TState, T>((target, value) =>
        {
            if (!isOpen || answers.All.Count >= MostAnswers)
                throw new InvalidOperationException("Add transitions only while the rule is being called.");
            int index = found.Find(target);
            answers.All.Add(new(index >= 0 || target is null ? target! : copy(target), index, value));
        });
        try
        {
            for (int state = from; state < to; state++)
            {
                work.Check();
                rule(copy(found[state]), successors);
                answers.Starts.Add(answers.All.Count);
            }
        }
#pragma warning disable CA1031 // The exploration meets the same fault in its turn, so the first one is reported.
        catch (Exception)
#pragma warning restore CA1031
        {
            // The states from this one on have no answers.
        }

        isOpen = false;
        return answers;
    }

    /// <summary>The index is that of the target if it was known, and else −1.</summary>
    public readonly record struct Answer(TState Target, int Index, T Value);

    private sealed record Answers(List<Answer> All, List<int> Starts);
}

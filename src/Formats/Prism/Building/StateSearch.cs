using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>
/// Finds a model's reachable states breadth first. Where many wait, threads list the successors that are not known yet, and
/// one thread then adds them in order. So the order, and with it every note and fault, is that of one thread alone.
/// </summary>
internal sealed class StateSearch
{
    private const int StatesPerReport = 1 << 14;
    private const int StatesPerTask = 256;
    private const int TasksPerThread = 32;

    /// <summary>
    /// Fewer states than this are not worth copies of the model, and fewer waiting ones are not worth waking threads.
    /// </summary>
    private const int WorthCopies = 20_000, WorthThreads = 768;

    private readonly MoveGenerator own;
    private readonly Crew crew;
    private readonly MemoryAccount memory;
    private readonly Action<int, long> checkSize;
    private readonly int width;
    private readonly int maxStates;
    private readonly KeyList waiting;
    private readonly List<Finds> finds = [];
    private ulong[] hashes = [];
    private int nextReport = StatesPerReport;

    /// <param name="own">The model's own generator.</param>
    /// <param name="crew">Those for other threads.</param>
    /// <param name="checkSize">Is told the states and the moves so far, now and then, and may refuse them.</param>
    public StateSearch(MoveGenerator own, Crew crew, Action<int, long> checkSize)
    {
        (this.own, this.crew, this.checkSize) = (own, crew, checkSize);
        CompiledModel model = own.Model;
        memory = model.Memory;
        width = model.Layout.Width;
        maxStates = (int)Math.Min(memory.Work.Options.MaxStates, Limits.MaxStates);
        Found = new(model.Layout, memory);
        Initial = new(width);
        waiting = new(width);
        AddInitialStates(model);
        Search();
        waiting.Release(memory);
    }

    public StateSet Found { get; }

    public KeyList Initial { get; }

    /// <summary>The moves to other states, before those to one state are merged.</summary>
    public long MoveCount { get; private set; }

    /// <summary>Adds a state's moves to the generator's, each with its target's hash. Returns how many leave it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Expand(MoveGenerator generator, ReadOnlySpan<ulong> state, ref ulong[] targetHashes)
    {
        int first = generator.Count;
        generator.AddMoves(state);
        if (generator.Count > targetHashes.Length)
            LargeArray.Resize(ref targetHashes, first, 2 * generator.Count, generator.Model.Memory);
        int leaving = 0;
        for (int move = first; move < generator.Count; move++)
        {
            ReadOnlySpan<ulong> target = generator.Target(move);
            targetHashes[move] = Found.Prepare(target);
            leaving += target[^1] == state[^1] && target.SequenceEqual(state) ? 0 : 1;
        }

        return leaving;
    }

    private void AddInitialStates(CompiledModel model)
    {
        ulong[] key = new ulong[width];
        foreach (int[] values in InitialStates.Of(model, memory.Work))
        {
            model.Layout.Pack(values, key);
            Add(key, Found.Prepare(key));
            Initial.Add(key, memory);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Search()
    {
        while (!waiting.IsEmpty)
        {
            int count = waiting.Count;
            if (count >= WorthThreads && Found.Count >= WorthCopies && crew.IsUseful)
                ExpandTogether(Math.Min(count, StatesPerTask * TasksPerThread * crew.Size));
            else
                ExpandAlone(Math.Min(count, StatesPerTask));
            if (Found.Count >= nextReport)
                Report();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ExpandAlone(int count)
    {
        for (; count > 0; count--)
        {
            memory.Work.Check();
            own.Clear();
            MoveCount += Expand(own, waiting[0], ref hashes);
            waiting.Drop(1);
            for (int move = 0; move < own.Count; move++)
                Add(own.Target(move), hashes[move]);
            if (MoveCount > Limits.MaxTransitions)
                Limits.CheckTransitions(MoveCount);
        }
    }

    private void ExpandTogether(int count)
    {
        int tasks = ((count - 1) / StatesPerTask) + 1;
        int Length(int task) => Math.Min(StatesPerTask, count - (task * StatesPerTask));
        while (finds.Count < tasks)
            finds.Add(new(width));
        crew.Run(tasks, (_, generator, task) => Scout(generator, task * StatesPerTask, Length(task), finds[task]));
        for (int task = 0; task < tasks; task++)
        {
            // The model's own generator must meet whatever there is to say.
            if (finds[task].IsEventful)
                ExpandAlone(Length(task));
            else
                Accept(finds[task], Length(task));
        }
    }

    private void Scout(MoveGenerator generator, int first, int count, Finds result)
    {
        int remarks = generator.Remarks;
        result.Unknown.Clear();
        try
        {
            result.IsEventful = !TryList(generator, first..(first + count), result) || generator.Remarks != remarks;
        }
        catch (MarkovException)
        {
            result.IsEventful = true;
        }
    }

    /// <summary>Several states' moves are listed before any is looked up, so that their slots have arrived by then.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryList(MoveGenerator generator, Range states, Finds result)
    {
        const int MostWords = 1 << 17, MovesAhead = 48;
        long moves = 0;
        for (int index = states.Start.Value; index < states.End.Value;)
        {
            memory.Work.Check();
            for (generator.Clear(); index < states.End.Value && generator.Count < MovesAhead; index++)
                moves += Expand(generator, waiting[index], ref result.Hashes);
            for (int move = 0; move < generator.Count; move++)
            {
                ReadOnlySpan<ulong> target = generator.Target(move);
                if (!Found.Contains(target, result.Hashes[move]))
                    result.Unknown.Add(target, generator.Model.Memory);
            }

            if (result.Unknown.Count * width > MostWords)
                return false;
        }

        result.MoveCount = moves;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Accept(Finds result, int expanded)
    {
        const int Ahead = 16;
        waiting.Drop(expanded);
        MoveCount += result.MoveCount;
        Limits.CheckTransitions(MoveCount);
        Span<ulong> ahead = stackalloc ulong[Ahead];
        KeyList unknown = result.Unknown;
        for (int index = 0, count = unknown.Count; index < count + Ahead; index++)
        {
            if (index >= Ahead)
                Add(unknown[index - Ahead], ahead[index % Ahead]);
            if (index < count)
                ahead[index % Ahead] = Found.Prepare(unknown[index]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(ReadOnlySpan<ulong> key, ulong hash)
    {
        if (!Found.Add(key, hash))
            return;
        if (Found.Count > maxStates)
            throw TooMany();
        waiting.Add(key, memory);
    }

    private void Report()
    {
        nextReport = Found.Count + StatesPerReport;
        memory.Work.Report(Invariant($"Exploring: {Found.Count:N0} states"));
        checkSize(Found.Count, MoveCount);
    }

    private LimitExceededException TooMany() => new(
        Invariant($"The model has more than {maxStates:N0} states, which is the limit. ")
        + "Use smaller constants, or raise it with SolverOptions.MaxStates.");

    /// <summary>What one task found.</summary>
    private sealed class Finds(int width)
    {
        public ulong[] Hashes = [];

        public KeyList Unknown { get; } = new(width);

        public long MoveCount { get; set; }

        /// <summary>Whether it met a note or a fault, or too many states to list.</summary>
        public bool IsEventful { get; set; }
    }
}

using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>
/// Finds a model's reachable states breadth first, and then numbers them as PRISM does: in the order of their variables.
/// All that it takes is counted, and a chain whose matrix cannot fit is refused as soon as that is certain.
/// </summary>
internal sealed class Explorer<T> where T : struct, IScalar<T>
{
    private const int StatesPerReport = 1 << 14;

    private readonly CompiledModel model;
    private readonly MemoryAccount memory;
    private readonly Work work;
    private readonly KeyTable found;
    private readonly int maxStates;
    private readonly PagedList<int> rowStart = new();
    private readonly PagedList<Move> moves = new();
    private readonly PagedList<int> stuck = new();
    private int selfLoopCount;

    public Explorer(CompiledModel model, MoveGenerator generator)
    {
        this.model = model;
        memory = model.Memory;
        work = memory.Work;
        found = new(model.Layout.Width);
        maxStates = (int)Math.Min(work.Options.MaxStates, Limits.MaxStates);
        AddInitialStates();
        int initialCount = found.Count;
        Search(generator);
        found.ReleaseIndex(memory);
        CheckMatrixFits();

        int[] order = StateSorter.Sort(found, memory);
        Keys = LargeArray.Uninitialized<ulong>(order.Length * found.Width, memory);
        int[] rank = LargeArray.Uninitialized<int>(order.Length, memory);
        Renumber(order, rank);
        found.ReleaseKeys(memory);

        memory.Take(2.0 * order.Length);
        IsInitial = new bool[order.Length];
        IsDeadlock = new bool[order.Length];
        for (int state = 0; state < initialCount; state++)
            IsInitial[rank[state]] = true;
        for (int index = 0; index < stuck.Count; index++)
            IsDeadlock[rank[stuck[index]]] = true;

        Matrix = new MatrixAssembler<T>(model.Numbers, moves, rowStart, selfLoopCount).Assemble(order, rank);
        moves.Release(memory);
        rowStart.Release(memory);
    }

    /// <summary>The packed states, in their final order.</summary>
    public ulong[] Keys { get; }

    public bool[] IsInitial { get; }

    /// <summary>The states with no move, each of which got a self-loop.</summary>
    public bool[] IsDeadlock { get; }

    public SparseMatrix<T> Matrix { get; }

    private void AddInitialStates()
    {
        ulong[] key = new ulong[found.Width];
        foreach (int[] values in InitialStates.Of(model, work))
        {
            model.Layout.Pack(values, key);
            found.FindOrAdd(key, memory);
            CheckCount();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Search(MoveGenerator generator)
    {
        rowStart.Add(0, memory);
        for (int state = 0; state < found.Count; state++)
        {
            work.Check();
            if (state % StatesPerReport == StatesPerReport - 1)
                Report();
            generator.Expand(found[state]);
            if (moves.Count + (long)generator.Count >= Limits.MaxTransitions)
                Limits.CheckTransitions(moves.Count + generator.Count + 1L);
            for (int move = 0; move < generator.Count; move++)
                found.Prefetch(generator.Target(move));
            for (int move = 0; move < generator.Count; move++)
                Add(state, found.FindOrAdd(generator.Target(move), memory), generator.Weight(move));
            if (generator.Count == 0)
            {
                stuck.Add(state, memory);
                Add(state, state, NumberTable.One);
            }

            rowStart.Add(moves.Count, memory);
            CheckCount();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int state, int target, int weight)
    {
        moves.Add(new(target, weight), memory);
        if (target == state)
            selfLoopCount++;
    }

    private void Report()
    {
        work.Report(Invariant($"Exploring: {found.Count:N0} states"));
        CheckMatrixFits();
    }

    /// <summary>What is held while the matrix is assembled, if the model had no more than is known by now.</summary>
    private void CheckMatrixFits()
    {
        double perState = (8 * found.Width) + (3 * sizeof(int)) + 2;
        double bytes = (perState * found.Count)
            + ((double)Unsafe.SizeOf<Move>() * moves.Count)
            + MatrixAssembler<T>.Bytes(found.Count, moves.Count, selfLoopCount);
        if (bytes <= work.MemoryLimit)
            return;
        throw Limits.OutOfMemory(
            Invariant($"The model has at least {found.Count:N0} states and {moves.Count:N0} transitions, ")
            + Invariant($"which need over {Limits.Bytes(bytes)}"),
            work.MemoryLimit);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Renumber(int[] order, int[] rank)
    {
        int width = found.Width;
        for (int state = 0; state < order.Length; state++)
        {
            work.Check();
            rank[order[state]] = state;
            ReadOnlySpan<ulong> key = found[order[state]];
            for (int word = 0; word < key.Length; word++)
                Keys[(state * width) + word] = key[word];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CheckCount()
    {
        if (found.Count > maxStates)
            throw TooMany();
    }

    private LimitExceededException TooMany() => new(
        Invariant($"The model has more than {maxStates:N0} states, which is the limit. ")
        + "Use smaller constants, or raise it with SolverOptions.MaxStates.");
}

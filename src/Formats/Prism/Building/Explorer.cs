namespace MarkovSolver.Formats;

/// <summary>
/// Finds a model's reachable states, and numbers them as PRISM does: in the order of their variables. All that it takes is
/// counted, and a chain whose matrix cannot fit is refused as soon as that is certain.
/// </summary>
internal sealed class Explorer<T> where T : struct, IScalar<T>
{
    private readonly CompiledModel model;

    public Explorer(CompiledModel model, MoveGenerator generator)
    {
        this.model = model;
        var crew = new Crew(model);
        var search = new StateSearch(generator, crew, CheckMatrixFits);
        CheckMatrixFits(search.Found.Count, search.MoveCount);
        Keys = search.Found.TakeSorted();
        IsInitial = Mark(search.Initial, search.Found.Count);
        model.Memory.GiveBack();

        var assembler = new MatrixAssembler<T>(generator, crew, Keys, (int)search.MoveCount);
        Matrix = assembler.Assemble();
        IsDeadlock = assembler.IsDeadlock;
    }

    /// <summary>The packed states, in their final order.</summary>
    public ulong[] Keys { get; }

    public bool[] IsInitial { get; }

    /// <summary>The states with no move, each of which got a self-loop.</summary>
    public bool[] IsDeadlock { get; }

    public SparseMatrix<T> Matrix { get; }

    private bool[] Mark(KeyList states, int stateCount)
    {
        model.Memory.Take(stateCount);
        bool[] isMarked = new bool[stateCount];
        var index = new StateIndex(Keys, model.Layout.Width);
        for (int next = 0, state = 0, count = states.Count; next < count; next++)
        {
            model.Memory.Work.Check();
            state = index.Find(states[next], state);
            isMarked[state] = true;
        }

        states.Release(model.Memory);
        return isMarked;
    }

    /// <summary>What is held once the matrix is assembled, if the model had no more than is known by now.</summary>
    private void CheckMatrixFits(int stateCount, long moveCount)
    {
        double bytes = (((8.0 * model.Layout.Width) + 1) * stateCount) + MatrixAssembler<T>.Bytes(stateCount, moveCount);
        long limit = model.Memory.Work.MemoryLimit;
        if (bytes <= limit)
            return;
        throw Limits.OutOfMemory(
            Invariant($"The model has at least {stateCount:N0} states and {moveCount:N0} transitions, ")
            + Invariant($"which need over {Limits.Bytes(bytes)}"),
            limit);
    }
}

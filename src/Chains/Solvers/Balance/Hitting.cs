namespace MarkovSolver.Chains;

/// <summary>
/// First-passage quantities on vectors. The run stops in a target or an avoided state; it is trapped if it enters any other closed class.
/// What is exactly 0, 1 or infinite is decided on the graph, not from rounded numbers.
/// </summary>
internal sealed class Hitting<T> : IDisposable where T : struct, IScalar<T>
{
    private readonly AbsorbingSystem<T> system;
    private readonly SparsePattern reversed;
    private readonly bool[] isStopped;
    private Solution<T>? probability;
    private Solution<T>? timeToEnd;

    public Hitting(SparseMatrix<T> matrix, ChainKind kind, bool[] isTarget, bool[]? isAvoided, Work work)
    {
        (Kind, IsTarget, Work) = (kind, isTarget, work);
        isStopped = isAvoided is null ? isTarget : [.. isTarget.Zip(isAvoided, (target, avoided) => target || avoided)];
        system = new(matrix.Stop(isStopped, kind), work);
        reversed = Stopped.Pattern.Transpose();
        CanMiss = reversed.Reach(Mark(state => !system.IsTransient(state) && !isTarget[state]));
    }

    public ChainKind Kind { get; }

    public Work Work { get; }

    public bool[] IsTarget { get; }

    /// <summary>The states from which the target is reached with a probability below 1.</summary>
    public bool[] CanMiss { get; }

    /// <summary>The chain with the target and the avoided states made absorbing.</summary>
    public SparseMatrix<T> Stopped => system.Matrix;

    public Solution<T> Probability() =>
        probability ??= system.SolveRight(Vector(state => CanMiss[state] ? T.Zero : T.One), isKnown: Mark(state => !CanMiss[state]));

    /// <summary>Its complement, as a sum of positives too.</summary>
    public Solution<T> MissProbability()
    {
        bool[] canHit = reversed.Reach(IsTarget);
        return system.SolveRight(Vector(state => canHit[state] ? T.Zero : T.One), isKnown: Mark(state => !canHit[state]));
    }

    /// <summary>Until the run stops or is trapped, which it surely does.</summary>
    public Solution<T> TimeToEnd() => timeToEnd ??= Gather(_ => T.One);

    public Solution<T> MeanTime() => InfiniteWhere(CanMiss, TimeToEnd());

    /// <summary>E[time; reached] solves the same equations with the probability as its rate. It is infinite where the target cannot be reached.</summary>
    public Solution<T> MeanTimeIfReached()
    {
        Solution<T> reached = Probability(), weighted = Gather(state => reached.Values[state]);
        return new(Vector(state => reached.Values[state].IsZero ? T.PositiveInfinity : weighted.Values[state] / reached.Values[state]),
            weighted.Provenance.Plus((2 * reached.Provenance.Roundings) + 1));
    }

    /// <summary>A non-negative reward rate gathered until the run stops; infinite where it can be trapped among states that keep earning.</summary>
    public Solution<T> Reward(T[] rate) => InfiniteWhere(reversed.Reach(Mark(state => IsTrap(state) && !rate[state].IsZero)), Gather(state => rate[state]));

    /// <summary>The mean time in each state before the run stops: infinite in a trap that it can enter.</summary>
    public Solution<T> TimeSpent(T[] initial)
    {
        Solution<T> spent = system.SolveLeft(initial).Plus(EntryCheck.InitialRoundings);
        bool[] reached = Stopped.Pattern.Reach(Mark(state => !initial[state].IsZero));
        return spent with { Values = Vector(state => isStopped[state] ? T.Zero : IsTrap(state) && reached[state] ? T.PositiveInfinity : spent.Values[state]) };
    }

    /// <summary>The mean number of stays in each state; in discrete time each step is one. A state that stops the run gets the probability of that.</summary>
    public Solution<T> Visits(T[] initial)
    {
        Solution<T> spent = system.SolveLeft(initial).Plus(EntryCheck.InitialRoundings + Stopped.RowRoundings);
        bool[] reached = Stopped.Pattern.Reach(Mark(state => !initial[state].IsZero));
        bool IsFinal(int state) => isStopped[state] || (Kind == ChainKind.Ctmc && Stopped.Pattern.Row(state).IsEmpty);
        return spent with
        {
            Values = Vector(state => IsFinal(state) ? spent.Values[state] : IsTrap(state) && reached[state] ? T.PositiveInfinity
                : Kind == ChainKind.Ctmc ? spent.Values[state] * Stopped.ExitRate(state) : spent.Values[state]),
        };
    }

    /// <summary>Solves for a non-negative rate on the transient states, less those skipped.</summary>
    public Solution<T> Gather(Func<int, T> rate, bool[]? skip = null) =>
        system.SolveRight(Vector(state => system.IsTransient(state) && skip?[state] != true ? rate(state) : T.Zero), skip);

    public Solution<T> InfiniteWhere(bool[] isInfinite, Solution<T> finite) => finite with { Values = Vector(state => isInfinite[state] ? T.PositiveInfinity : finite.Values[state]) };

    public void Dispose() => system.Dispose();

    private bool IsTrap(int state) => !system.IsTransient(state) && !isStopped[state];

    private bool[] Mark(Func<int, bool> predicate) => StateSpace.Numbered(IsTarget.Length).Tabulate(predicate);

    private T[] Vector(Func<int, T> value) => StateSpace.Numbered(IsTarget.Length).Tabulate(value);
}

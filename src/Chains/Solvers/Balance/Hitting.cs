namespace MarkovSolver.Chains;

/// <summary>
/// First-passage quantities on vectors. The run stops in a target or an avoided state; it is trapped if it enters any other
/// closed class. What is exactly 0, 1 or infinite is decided on the graph, not from rounded numbers.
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
        Kind = kind;
        IsTarget = isTarget;
        Work = work;
        isStopped = isAvoided is null ? isTarget : Mark(state => isTarget[state] || isAvoided[state]);
        system = new(matrix.Stop(isStopped, kind, work), work);
        work.Report("Finding the states that can miss the target");
        reversed = Stopped.Pattern.Transpose(work);
        CanMiss = reversed.Reach(Mark(state => !system.IsTransient(state) && !isTarget[state]), work: work);
    }

    public ChainKind Kind { get; }

    public Work Work { get; }

    public bool[] IsTarget { get; }

    /// <summary>The states from which the target is reached with a probability below 1.</summary>
    public bool[] CanMiss { get; }

    /// <summary>The chain with the target and the avoided states made absorbing.</summary>
    public SparseMatrix<T> Stopped => system.Matrix;

    /// <summary>The states from which the target is reached with a probability above 0.</summary>
    public bool[] CanHit => field ??= reversed.Reach(IsTarget, work: Work);

    public Solution<T> Probability() => probability ??= ProbabilityOfEntering(Mark(state => !CanMiss[state]));

    /// <summary>Its complement, as a sum of positives too.</summary>
    public Solution<T> MissProbability() => ProbabilityOfEntering(Mark(state => !CanHit[state]));

    /// <summary>Until the run stops or is trapped, which it surely does.</summary>
    public Solution<T> TimeToEnd() => timeToEnd ??= Gather(_ => T.One);

    public Solution<T> MeanTime() => InfiniteWhere(CanMiss, TimeToEnd());

    /// <summary>
    /// E[time; reached] solves the same equations with the probability as its rate. It is infinite where the target cannot be
    /// reached.
    /// </summary>
    public Solution<T> MeanTimeIfReached()
    {
        Solution<T> reached = Probability();
        Solution<T> weighted = Gather(state => reached.Values[state]);
        T[] means = Vector(state => CanHit[state] ? weighted.Values[state] / reached.Values[state] : T.PositiveInfinity);
        return new(means, weighted.Provenance.Plus((2 * reached.Provenance.Roundings) + 1));
    }

    /// <summary>
    /// A non-negative reward rate gathered until the run stops; infinite where it can be trapped among states that keep earning.
    /// </summary>
    public Solution<T> Reward(T[] rate)
    {
        bool[] earnsForEver = reversed.Reach(Mark(state => IsTrap(state) && !rate[state].IsZero), work: Work);
        return InfiniteWhere(earnsForEver, Gather(state => rate[state]));
    }

    /// <summary>The mean time in each state before the run stops: infinite in a trap that it can enter.</summary>
    public Solution<T> TimeSpent(T[] initial)
    {
        Solution<T> spent = system.SolveLeft(initial).Plus(EntryCheck.InitialRoundings);
        Solution<T> running = spent with { Values = Vector(state => isStopped[state] ? T.Zero : spent.Values[state]) };
        bool[] reached = Reached(initial);
        return InfiniteWhere(Mark(state => reached[state] && IsTrap(state)), running);
    }

    /// <summary>
    /// The mean number of stays in each state; in discrete time each step is one. A state that stops the run gets the probability
    /// of that.
    /// </summary>
    public Solution<T> Visits(T[] initial)
    {
        Solution<T> spent = system.SolveLeft(initial).Plus(EntryCheck.InitialRoundings + Stopped.RowRoundings);
        bool IsFinal(int state) => isStopped[state] || (Kind == ChainKind.Ctmc && Stopped.Pattern.Row(state).IsEmpty);
        T StaysPerTime(int state) => Kind == ChainKind.Dtmc || IsFinal(state) ? T.One : Stopped.ExitRate(state);
        Solution<T> stays = spent with { Values = Vector(state => spent.Values[state] * StaysPerTime(state)) };
        bool[] reached = Reached(initial);
        return InfiniteWhere(Mark(state => reached[state] && IsTrap(state) && !IsFinal(state)), stays);
    }

    /// <summary>Solves for a non-negative rate on the transient states, less those skipped.</summary>
    public Solution<T> Gather(Func<int, T> rate, bool[]? skip = null) =>
        system.SolveRight(Vector(state => system.IsTransient(state) && skip?[state] != true ? rate(state) : T.Zero), skip);

    public Solution<T> InfiniteWhere(bool[] isInfinite, Solution<T> finite) =>
        finite with { Values = Vector(state => isInfinite[state] ? T.PositiveInfinity : finite.Values[state]) };

    /// <summary>The states that a run from this start can enter.</summary>
    public bool[] Reached(T[] initial) => Stopped.Pattern.Reach(Mark(state => !initial[state].IsZero), work: Work);

    public void Dispose() => system.Dispose();

    /// <summary>For a set that is never left.</summary>
    private Solution<T> ProbabilityOfEntering(bool[] isInSet) =>
        system.SolveRight(Vector(state => isInSet[state] ? T.One : T.Zero), isKnown: isInSet);

    private bool IsTrap(int state) => !system.IsTransient(state) && !isStopped[state];

    private bool[] Mark(Func<int, bool> predicate) => StateSpace.Numbered(IsTarget.Length).Tabulate(predicate);

    private T[] Vector(Func<int, T> value) => StateSpace.Numbered(IsTarget.Length).Tabulate(value, Work);
}

namespace MarkovSolver.Chains;

/// <summary>
/// The long run of any finite chain: each closed class's own stationary distribution, weighted by the probability of ending
/// there. These are time averages, so periods do not matter.
/// </summary>
internal sealed class LongRun<T>(SparseMatrix<T> matrix, Work work) : IDisposable where T : struct, IScalar<T>
{
    private static readonly Solution<T> Absorbed =
        new([T.One], new(SolverMethod.BirthDeath, "The class is a single absorbing state.", 0));

    private readonly AbsorbingSystem<T> system = new(matrix, work);
    private readonly Dictionary<int, Solution<T>> solved = [];

    public int[] Closed => system.Closed;

    public ReadOnlySpan<int> Members(int component) => system.Classes.Members(component);

    /// <summary>The stationary distribution of a closed class, on its members.</summary>
    public Solution<T> Within(int component)
    {
        work.Cancellation.ThrowIfCancellationRequested();
        if (Members(component).Length == 1)
            return Absorbed;
        if (solved.TryGetValue(component, out Solution<T>? known))
            return known;
        SparseMatrix<T> block = system.Classes.Count == 1
            ? matrix
            : matrix.Restrict(Members(component), system.Classes.Rank, work);
        return solved[component] = StationarySolver.SolveIrreducible(block, work);
    }

    public Solution<T> From(T[] initial)
    {
        if (Closed is [int only])
            return Within(only) with { Values = Indices.Scatter(Within(only).Values, Members(only).ToArray(), initial.Length) };

        Solution<T> entered = system.SolveLeft(initial);
        var values = new T[initial.Length];
        Provenance worst = Absorbed.Provenance;
        foreach (int component in Closed)
        {
            int[] members = Members(component).ToArray();
            T weight = Summation<T>.Of(Indices.Gather(entered.Values, members));
            if (weight.IsZero)
                continue;
            Solution<T> within = Within(component);
            worst = Worse(worst, within.Provenance);
            for (int i = 0; i < members.Length; i++)
                values[members[i]] = weight * within.Values[i];
        }

        double weighting = EntryCheck.InitialRoundings + Summation<T>.Roundings(initial.Length) + 1;
        Provenance provenance = entered.Provenance.Then(weighting).And<T>(worst);
        string reason = "Each closed class is weighted by the probability of ending there. " + provenance.Reason;
        return new(values, provenance with { Reason = reason });
    }

    /// <summary>From each state, the long-run average of a non-negative reward rate.</summary>
    public Solution<T> Average(T[] reward)
    {
        var gains = new T[reward.Length];
        Provenance worst = Absorbed.Provenance;
        foreach (int component in Closed)
        {
            int[] members = Members(component).ToArray();
            if (Array.TrueForAll(members, state => reward[state].IsZero))
                continue;
            Solution<T> within = Within(component);
            worst = Worse(worst, within.Provenance);
            T gain = Summation<T>.Of([.. members.Select((state, i) => within.Values[i] * reward[state])]);
            foreach (int state in members)
                gains[state] = gain;
        }

        Solution<T> spread = Closed is [int only]
            ? new([.. Enumerable.Repeat(gains[Members(only)[0]], gains.Length)], Absorbed.Provenance)
            : system.SolveRight(gains);
        Provenance provenance = spread.Provenance.And<T>(worst.Then(Summation<T>.Roundings(reward.Length) + 1));
        WideDouble largest = reward.Max().ToWideDouble();
        WideDouble ErrorAt(int state) => provenance.ErrorOf(spread.Values[state], largest);
        return new(spread.Values, provenance) { Errors = provenance.AbsoluteError is null ? null : ErrorAt };
    }

    /// <summary>
    /// The mean time from one entry into a state to the next: the reciprocal of the long-run rate of entries, by Kac's lemma.
    /// In discrete time every step counts as an entry. It is infinite for a state that is transient, or is never left in
    /// continuous time.
    /// </summary>
    public Solution<T> MeanReturnTimes(ChainKind kind)
    {
        Solution<T>[] classes = Array.ConvertAll(Closed, Within);
        Dictionary<int, Solution<T>> ofClass = Closed.Zip(classes).ToDictionary();
        Bounded<T> ReturnTime(int state)
        {
            work.Step("Finding return times", state, matrix.StateCount);
            if (system.IsTransient(state) || (kind == ChainKind.Ctmc && matrix.Pattern.Row(state).IsEmpty))
                return new(T.PositiveInfinity, 0);
            Bounded<T> entries = ofClass[system.Classes.ClassOf[state]].At(system.Classes.Rank[state]);
            if (kind == ChainKind.Ctmc)
                entries *= new Estimate<T>(matrix.ExitRate(state), matrix.RowRoundings);
            return Rational.One / entries;
        }

        Provenance worst = classes.Select(within => within.Provenance).Aggregate(Absorbed.Provenance, Worse);
        return Solution<T>.Of(matrix.StateCount, ReturnTime, worst.Then(matrix.RowRoundings + 2));
    }

    public void Dispose() => system.Dispose();

    /// <summary>Covers both classes.</summary>
    private static Provenance Worse(Provenance left, Provenance right)
    {
        bool isDirect = left.AbsoluteError is null && right.AbsoluteError is null;
        return (right.Outweighs(left) ? right : left) with
        {
            AbsoluteError = isDirect ? null : WideDouble.Max(left.ErrorOf(T.One), right.ErrorOf(T.One)),
            LaterRoundings = 0,
        };
    }
}

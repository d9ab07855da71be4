using System.Runtime.CompilerServices;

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
        if ((system.Classes.Count == 1 ? matrix.StateCount : Members(component).Length) == 1)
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
        Provenance worst = Absorbed.Provenance;
        T GainOf(int component)
        {
            int[]? members = system.Classes.Count == 1 ? null : Members(component).ToArray();
            T[] own = members is null ? reward : Indices.Gather(reward, members);
            if (Largest(own).IsZero)
                return T.Zero;
            Solution<T> within = Within(component);
            worst = Worse(worst, within.Provenance);
            var gain = default(Summation<T>);
            for (int member = 0; member < own.Length; member++)
                gain.Add(within.Values[member] * own[member]);
            return gain.Total;
        }

        Solution<T> spread = Closed is [int only] ? new(Everywhere(GainOf(only)), Absorbed.Provenance) : Spread(GainOf);
        Provenance provenance = spread.Provenance.And<T>(worst.Then(Summation<T>.Roundings(reward.Length) + 1));
        WideDouble largest = Largest(reward).ToWideDouble();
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T Largest(T[] values)
    {
        T largest = T.Zero;
        foreach (T value in values)
            largest = value > largest ? value : largest;
        return largest;
    }

    private T[] Everywhere(T value)
    {
        T[] values = LargeArray.Uninitialized<T>(matrix.StateCount);
        Array.Fill(values, value);
        return values;
    }

    /// <summary>From each state, the mean gain of the closed class that it ends in.</summary>
    private Solution<T> Spread(Func<int, T> gainOf)
    {
        var gains = new T[matrix.StateCount];
        foreach (int component in Closed)
        {
            T gain = gainOf(component);
            foreach (int state in Members(component))
                gains[state] = gain;
        }

        return system.SolveRight(gains);
    }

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

namespace MarkovSolver.Chains;

/// <summary>
/// A stationary mean with its derivatives with respect to the rates. In a DTMC the probability is taken from staying put.
/// A derivative that has cancelled is worked out again in more bits. Immutable.
/// </summary>
/// <example>
/// <code>
/// var downtime = machine.Sensitivity(state => state == "Down" ? 1 : 0);
/// foreach (RateEffect&lt;WideDouble&gt; effect in downtime.LargestEffects(3))
///     Console.WriteLine($"{machine.States[effect.From]} to {machine.States[effect.To]}: {effect.Elasticity}");
/// </code>
/// </example>
/// <typeparam name="TState">What a state is.</typeparam>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Sensitivity<TState, T>
    where TState : notnull
    where T : struct, IScalar<T>
{
    private readonly StateSpace<TState> states;
    private readonly SparseMatrix<T> matrix;
    private readonly Work work;
    private readonly Bias<T> bias;
    private readonly Refinement<T, IBias> refinement;
    private readonly Bounded<T> mean;

    internal Sensitivity(StateSpace<TState> states, SparseMatrix<T> matrix, ExactChain chain, ExactVector reward, Work work)
    {
        this.states = states;
        this.matrix = matrix;
        this.work = work;
        bias = Bias<T>.Of(matrix, chain.Kind, reward, work);
        refinement = new(new Recipe(chain, reward), work);
        mean = refinement.Sharpen(bias.Mean, bias.InputBound, refined => refined.ReadMean<T>());
    }

    /// <summary>The stationary mean.</summary>
    public T Value => mean.Value;

    /// <summary>The method that did most of the work.</summary>
    public SolverMethod Method => bias.Method;

    /// <summary>A proven bound on the absolute error of <see cref="Value"/>.</summary>
    public WideDouble ValueErrorBound => mean.AbsoluteErrorBound;

    /// <summary>The derivative of the mean with respect to the rate between two states, which may now be zero.</summary>
    public T Derivative(TState from, TState to) => DerivativeAt(states.Require(from), states.Require(to)).Value;

    /// <summary>A proven bound on the error of that derivative.</summary>
    public WideDouble AbsoluteErrorBound(TState from, TState to) =>
        DerivativeAt(states.Require(from), states.Require(to)).AbsoluteErrorBound;

    /// <summary>The effect of each transition that leaves a state.</summary>
    public IReadOnlyList<RateEffect<T>> Effects(TState from)
    {
        int index = states.Require(from);
        return [.. Entries(index).Select(entry => Effect(index, entry))];
    }

    /// <summary>The transitions with the largest elasticities in size, largest first.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The count is negative.</exception>
    public IReadOnlyList<RateEffect<T>> LargestEffects(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        var candidates = new PriorityQueue<(int From, int Entry), WideDouble>(NegatedMostInfluences());
        var largest = new PriorityQueue<RateEffect<T>, WideDouble>();

        // A derivative that has cancelled may be anywhere below its bound, so they are taken in the order of those.
        while (count > 0 && candidates.TryDequeue(out (int From, int Entry) next, out WideDouble negatedMost))
        {
            work.Cancellation.ThrowIfCancellationRequested();
            if (largest.Count == count && largest.TryPeek(out _, out WideDouble least) && -negatedMost <= least)
                break;
            RateEffect<T> effect = Effect(next.From, next.Entry);
            largest.Enqueue(effect, (effect.Rate * effect.Derivative).Size);
            if (largest.Count > count)
                largest.Dequeue();
        }

        return
        [
            .. largest.UnorderedItems
                .OrderByDescending(item => item.Priority)
                .ThenBy(item => (item.Element.From, item.Element.To))
                .Select(item => item.Element),
        ];
    }

    private IEnumerable<int> Entries(int from) =>
        Enumerable.Range(matrix.Pattern.RowStart[from], matrix.Pattern.Row(from).Length);

    private IEnumerable<((int From, int Entry), WideDouble)> NegatedMostInfluences()
    {
        for (int from = 0; from < states.Count; from++)
        {
            work.Step("Ranking the transitions", from, states.Count);
            for (int entry = matrix.Pattern.RowStart[from]; entry < matrix.Pattern.RowStart[from + 1]; entry++)
            {
                WideDouble most = bias.MostDerivative(from, matrix.Pattern.Columns[entry]);
                yield return ((from, entry), -Bounds.Times(most, matrix.Values[entry].ToWideDouble()));
            }
        }
    }

    private Bounded<T> DerivativeAt(int from, int to) =>
        refinement.Sharpen(bias.Derivative(from, to), bias.InputBound, refined => refined.ReadDerivative<T>(from, to));

    private RateEffect<T> Effect(int from, int entry)
    {
        int to = matrix.Pattern.Columns[entry];
        Bounded<T> rate = new Estimate<T>(matrix.Values[entry], matrix.EntryRoundings);
        Bounded<T> derivative = DerivativeAt(from, to);
        bool isMeanSigned = mean.Compare(default) is not (null or 0);
        return new(from, to, rate, derivative, isMeanSigned ? derivative * rate / mean : null);
    }

    private sealed class Recipe(ExactChain chain, ExactVector reward) : IRecipe<IBias>
    {
        public IBias In<TRefined>(Work work) where TRefined : struct, IScalar<TRefined> =>
            Bias<TRefined>.Of(chain.In<TRefined>(work), chain.Kind, reward, work);
    }
}

/// <summary>What one transition does to a stationary mean.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
/// <param name="From">The index of the state that is left.</param>
/// <param name="To">The index of the state that is entered.</param>
/// <param name="Rate">The transition's rate or probability.</param>
/// <param name="Derivative">The derivative of the mean with respect to that.</param>
/// <param name="Elasticity">The mean's relative change for a relative change of the rate; null if the mean may be zero.</param>
public readonly record struct RateEffect<T>(int From, int To, Bounded<T> Rate, Bounded<T> Derivative, Bounded<T>? Elasticity)
    where T : struct, IScalar<T>;

namespace MarkovSolver.Chains;

/// <summary>A stationary mean and its derivatives in whichever scalar, read in the scalar of the one who asks.</summary>
internal interface IBias
{
    Bounded<TOut> ReadMean<TOut>() where TOut : struct, IScalar<TOut>;

    Bounded<TOut> ReadDerivative<TOut>(int from, int to) where TOut : struct, IScalar<TOut>;
}

/// <summary>
/// A stationary mean g = π·r, and the bias h: what r − g gathers on the way to a fixed state. Raising the rate from i to j
/// changes g at the rate π(i) (h(j) − h(i)).
/// </summary>
internal sealed class Bias<T> : IBias where T : struct, IScalar<T>
{
    /// <summary>The fixed state must be visited often, or h would be a difference of huge numbers.</summary>
    private const double LeastShare = 0.01;

    private readonly Solution<T> steady;
    private readonly Solution<T> bias;

    private Bias(Solution<T> steady, Hitting<T> toPinned, ExactVector reward)
    {
        (T[] rates, double roundings) = reward.In<T>();
        Solution<T> time = toPinned.TimeToEnd();
        Solution<T> gathered = Solution<T>.BySign(rates, toPinned.Reward, roundings);
        Bounded<T> mean = steady.Weigh(rates, roundings);
        this.steady = steady;
        Mean = mean;
        bias = Solution<T>.Of(rates.Length, state => gathered.At(state) - (mean * time.At(state)), time.Provenance);
        InputBound = Roundoff.ToBound<T>(steady.Provenance.Roundings + gathered.Provenance.Roundings);
    }

    public Bounded<T> Mean { get; }

    public SolverMethod Method => steady.Provenance.Method;

    /// <summary>The relative bound of a result that has not cancelled.</summary>
    public WideDouble InputBound { get; }

    /// <exception cref="InvalidChainException">The chain has several closed classes.</exception>
    public static Bias<T> Of(SparseMatrix<T> matrix, ChainKind kind, ExactVector reward, Work work)
    {
        var classes = StrongComponents.Of(matrix.Pattern, work);
        if (classes.Closed(matrix.Pattern) is not [int closed])
        {
            throw new InvalidChainException(
                "The chain has several closed classes, "
                + "so its stationary measures depend on where it starts and have no derivatives. "
                + "Study one class at a time.");
        }

        int pinned = classes.Members(closed)[0];
        while (true)
        {
            using var toPinned = new Hitting<T>(matrix, kind, Indices.Scatter([true], [pinned], matrix.StateCount), null, work);
            Solution<T> cycle = TimeInCycle(matrix, pinned, toPinned);
            T most = cycle.Values.Max();
            if (Scalar.IsExact<T>() || most.ToWideDouble() * LeastShare <= 1)
                return new(Solution<T>.Normalized(cycle.Values, cycle.Provenance, work), toPinned, reward);
            pinned = Array.IndexOf(cycle.Values, most);
        }
    }

    public Bounded<T> Derivative(int from, int to) => from == to ? default : steady.At(from) * (bias.At(to) - bias.At(from));

    /// <summary>A cheap bound on the size of that derivative, good to a few digits.</summary>
    public WideDouble MostDerivative(int from, int to)
    {
        WideDouble gap = WideDouble.Abs((bias.Values[to] - bias.Values[from]).ToWideDouble());
        return Bounds.Times(Bounds.Add(gap, Bounds.Add(bias.Errors!(to), bias.Errors(from))), steady.Values[from].ToWideDouble());
    }

    Bounded<TOut> IBias.ReadMean<TOut>() => Mean.In<TOut>();

    Bounded<TOut> IBias.ReadDerivative<TOut>(int from, int to) => Derivative(from, to).In<TOut>();

    /// <summary>
    /// The factors for the times to the fixed state also give the stationary weights: the time spent between two visits.
    /// </summary>
    private static Solution<T> TimeInCycle(SparseMatrix<T> matrix, int pinned, Hitting<T> toPinned)
    {
        T[] leaving =
            Indices.Scatter(matrix.RowValues(pinned).ToArray(), matrix.Pattern.Row(pinned).ToArray(), matrix.StateCount);
        Solution<T> cycle = toPinned.TimeSpent(leaving).Plus(matrix.EntryRoundings);
        cycle.Values[pinned] = T.One;
        return cycle;
    }
}

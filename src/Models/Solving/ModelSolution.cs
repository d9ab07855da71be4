using System.Collections.ObjectModel;

namespace MarkovSolver.Models;

/// <summary>
/// A solved model: its measures and its stationary distribution, with the method and a bound on the error. Immutable.
/// </summary>
/// <example>
/// <code>
/// ModelSolution&lt;WideDouble&gt; solution = new MM1K(lambda: 0.9, mu: 1, capacity: 10).Solve();
/// Estimate&lt;WideDouble&gt; jobs = solution.Measures["meanInSystem"];
/// Estimate&lt;WideDouble&gt; full = solution.ProbabilityAt(10);
/// </code>
/// </example>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class ModelSolution<T> where T : struct, IScalar<T>
{
    /// <summary>How far the bulk of an infinite chain is followed into its tail.</summary>
    private const int MostOfTail = 20_000;

    internal ModelSolution(
        OrderedDictionary<string, Estimate<T>> measures, StateTable<T> states, IReadOnlyList<string> notes)
    {
        Measures = new ReadOnlyDictionary<string, Estimate<T>>(measures);
        States = states;
        Notes = notes;
        double roundings = states.Provenance.Roundings;
        foreach (Estimate<T> measure in measures.Values)
            roundings = Math.Max(roundings, measure.Roundings);
        RelativeErrorBound = Roundoff.ToBound<T>(roundings);
    }

    /// <summary>The measures by name, such as <c>meanInSystem</c>, each with its own bound.</summary>
    public IReadOnlyDictionary<string, Estimate<T>> Measures { get; }

    /// <summary>
    /// The same with absolute bounds, which are finite also where a method that is not direct proves no relative one.
    /// </summary>
    public IReadOnlyDictionary<string, Bounded<T>> BoundedMeasures => field ??= AllBounded();

    /// <summary>Which measures were left out, and why.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>The number of states; null if it is infinite.</summary>
    public long? StateCount => States.Count;

    /// <summary>Whether there are states to list. There are none if the model's state is continuous.</summary>
    public bool HasStates => States.ProbabilityAt is not null;

    /// <summary>The method that solved the chain.</summary>
    public SolverMethod Method => States.Provenance.Method;

    /// <summary>Why that method was chosen.</summary>
    public string Reason => States.Provenance.Reason;

    /// <summary>A proven bound on the relative error of every measure, and of every probability of a finite chain.</summary>
    public WideDouble RelativeErrorBound { get; }

    /// <summary>A proven bound on the sum of the errors of all probabilities, if the method is not direct; else null.</summary>
    public WideDouble? AbsoluteErrorBound =>
        States.Provenance.AbsoluteError is null ? (WideDouble?)null : States.Provenance.ErrorOf(T.One);

    /// <summary>The law of an admitted job's time in the system; null for a model that does not give it.</summary>
    public TimeDistribution<T>? Sojourn => SojournLaw?.Value;

    /// <summary>The law of an admitted job's wait; null for a model that does not give it.</summary>
    public TimeDistribution<T>? Wait => WaitLaw?.Value;

    /// <summary>Whether <see cref="ArrivalProbabilityAt"/> is given.</summary>
    public bool HasArrivalProbabilities => States.SeenAt is not null;

    /// <summary>How long it took to build the chain.</summary>
    public TimeSpan BuildTime { get; internal init; }

    /// <summary>How long the rest took.</summary>
    public TimeSpan SolveTime { get; internal init; }

    internal StateTable<T> States { get; }

    internal Lazy<TimeDistribution<T>>? SojournLaw { get; init; }

    internal Lazy<TimeDistribution<T>>? WaitLaw { get; init; }

    /// <summary>The absolute errors of the measures that were held against a direct method.</summary>
    internal IReadOnlyDictionary<string, WideDouble>? MeasuredErrors { get; init; }

    /// <summary>The value of a measure.</summary>
    /// <exception cref="KeyNotFoundException">The solution has no such measure.</exception>
    public T this[string measure]
    {
        get
        {
            if (Measures.TryGetValue(measure, out Estimate<T> estimate))
                return estimate.Value;
            string known = string.Join(", ", Measures.Keys);
            throw new KeyNotFoundException(
                $"There is no measure '{measure}'. This solution has {known}. {string.Join(' ', Notes)}".TrimEnd());
        }
    }

    /// <summary>
    /// The stationary probability of the state with this index, which for most models is the number in the system.
    /// </summary>
    /// <exception cref="IrrationalResultException">Fractions were asked for, and this is not one.</exception>
    /// <exception cref="InvalidOperationException">The model's state is continuous.</exception>
    public Estimate<T> ProbabilityAt(long index)
    {
        if (States.ProbabilityAt is not { } probabilityAt)
            throw new InvalidOperationException("This model's state is continuous, so it has no states to list.");
        return probabilityAt(Checked(index));
    }

    /// <summary>The same with an absolute bound, which is finite also where the method proves no relative one.</summary>
    /// <inheritdoc cref="ProbabilityAt" path="/exception"/>
    public Bounded<T> BoundedProbabilityAt(long index)
    {
        Estimate<T> estimate = ProbabilityAt(index);
        Bounded<T> probability = estimate;
        if (AbsoluteErrorBound is not { } absolute)
            return Vanishing.IsValue(estimate) ? new(T.Zero, Vanishing.Bound) : probability;
        return new(probability.Value, WideDouble.Min(probability.AbsoluteErrorBound, absolute));
    }

    /// <summary>The probability that an arriving job, admitted or not, finds so many ahead of it.</summary>
    /// <exception cref="InvalidOperationException">The model does not give it.</exception>
    public Estimate<T> ArrivalProbabilityAt(long jobs) => States.SeenAt is { } seenAt
        ? seenAt(Checked(jobs))
        : throw new InvalidOperationException("This model does not give the distribution that arrivals see.");

    /// <summary>The name of the state with this index.</summary>
    public string StateAt(long index) => States.NameAt(Checked(index));

    /// <summary>
    /// The index of the first state with the largest computed probability; 0 where states are computed one by one.
    /// </summary>
    public long LikeliestState() => States.Likeliest();

    /// <summary>
    /// How many of the first states hold the bulk of an infinite chain: those up to where the probabilities have fallen
    /// to a share of their peak, but at most 20,000 of its tail. Of a finite chain, all.
    /// </summary>
    /// <inheritdoc cref="ProbabilityAt" path="/exception"/>
    public long BulkCount(double shareOfPeak, CancellationToken cancellationToken = default)
    {
        if (StateCount is { } count)
            return count;
        WideDouble peak = 0;
        long index = 0;
        for (; index < States.HeadCount + MostOfTail; index++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            WideDouble probability = ProbabilityAt(index).Value.ToWideDouble();
            peak = WideDouble.Max(peak, probability);
            if (index >= States.HeadCount / 2 && probability < peak * shareOfPeak)
                break;
        }

        return index + 1;
    }

    internal Bounded<T> Bounded(string measure)
    {
        Estimate<T> estimate = Measures[measure];
        if (MeasuredErrors is not null && MeasuredErrors.TryGetValue(measure, out WideDouble error))
            return new(estimate.Value, error);
        return estimate;
    }

    private ReadOnlyDictionary<string, Bounded<T>> AllBounded()
    {
        OrderedDictionary<string, Bounded<T>> all = [];
        foreach (string name in Measures.Keys)
            all.Add(name, Bounded(name));
        return new(all);
    }

    private long Checked(long index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, StateCount ?? long.MaxValue);
        return index;
    }
}

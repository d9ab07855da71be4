namespace MarkovSolver.Models;

/// <summary>
/// The wait at exponential servers where waiting jobs give up at a constant rate. A phase is a place in the line.
/// </summary>
/// <param name="queue">The queue.</param>
/// <param name="found">The probability that an admitted job finds each number.</param>
/// <param name="omitted">Bounds the probability of finding more.</param>
/// <param name="work">The options.</param>
internal sealed class ExponentialPatience<T>(QueueSpec queue, EstimateVector<T> found, WideDouble omitted, Work work)
    where T : struct, IScalar<T>
{
    private readonly Rational giveUp = 1 / queue.Patience!.Mean;
    private readonly Estimate<T> atOnce = found.Sum(0, queue.Servers);
    private readonly EstimateVector<T> places = found[queue.Servers..];

    /// <summary>Given that a job is served, it leaves each place at the whole rate of leaving it.</summary>
    private PhaseLaw<T> Served => field ??= Line(
        EstimateVector<T>.Of(ByPlace(place => places[place] * (queue.FullRate / Advance(place + 1)))), place =>
            Advance(place + 1), 0);

    private PhaseLaw<T> Waiting => field ??= Line(places, Advance, giveUp);

    public Bounded<T> SquaredWait() => Waiting.SecondMoment.Plus(1);

    public Bounded<T> WaitOfServed() => Served.Mean.Plus(1);

    public Bounded<T> ServedBy(Rational time) => Served.At(time).Below.Widen(omitted);

    public TimeDistribution<T> Wait() => Widened(Waiting);

    /// <summary>Service is one more phase, which only the front of the line leads to.</summary>
    public TimeDistribution<T> Stay()
    {
        int service = places.Length;
        Transition<T> start = new(0, service, T.FromRational(queue.FullRate));
        return Widened(new PhaseLaw<T>(
            default,
            places.Concat(EstimateVector<T>.Of([atOnce])),
            new(service + 1, Waiting.Moves.Entries.Append(start), 1),
            EstimateVector<T>.Of(ByPlace(_ => giveUp).Append(queue.Mu)),
            work));
    }

    /// <summary>The rate at which a job with so many waiting ahead of it moves up.</summary>
    private Rational Advance(int ahead) => queue.FullRate + (ahead * giveUp);

    private IEnumerable<TValue> ByPlace<TValue>(Func<int, TValue> value) => Enumerable.Range(0, places.Length).Select(value);

    private PhaseLaw<T> Line(EstimateVector<T> initial, Func<int, Rational> advance, Rational leaving) => new(
        atOnce,
        initial,
        SparseBlock<T>.Of(places.Length, ByPlace(place => new Transition<Rational>(place, place - 1, advance(place))).Skip(1)),
        EstimateVector<T>.Of(ByPlace(place => place == 0 ? leaving + advance(0) : leaving)),
        work);

    private TimeDistribution<T> Widened(PhaseLaw<T> law) => omitted.IsZero
        ? law
        : FormulaLaw<T>.Widened(law, omitted, ((1 / giveUp) + queue.Service.Mean).ToWideDouble(), Advance(1).ToWideDouble());
}

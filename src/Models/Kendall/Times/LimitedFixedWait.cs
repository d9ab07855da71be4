namespace MarkovSolver.Models;

/// <summary>
/// The wait in M/D/1/K. A job is admitted if it would wait at most (K − 1)D, so the law is that of the queue without a limit,
/// cut there. For x in the period k, P(W &gt; x) = P(Q + A ≥ k), where A arrives in kD − x, and Q is the number found waiting.
/// </summary>
internal sealed class LimitedFixedWait<T> where T : struct, IScalar<T>
{
    private readonly QueueSpec queue;
    private readonly Work work;
    private readonly int periods;

    /// <summary>P(Q = j), P(Q ≤ j) and P(Q &gt; j).</summary>
    private readonly EstimateVector<T> waiting, upTo, above;

    /// <param name="queue">The queue.</param>
    /// <param name="found">The probability that an admitted job finds each number.</param>
    /// <param name="work">The options.</param>
    public LimitedFixedWait(QueueSpec queue, EstimateVector<T> found, Work work)
    {
        (this.queue, this.work, periods) = (queue, work, found.Length - 1);
        waiting = EstimateVector<T>.Of([found.Sum(0, 2)]).Concat(found[2..]);
        (T[] below, T[] beyond) = ([.. waiting.Values], new T[periods]);
        for (int j = 1; j < periods; j++)
        {
            below[j] += below[j - 1];
            beyond[^(j + 1)] = beyond[^j] + waiting.Values[^j];
        }

        upTo = new(below, waiting.Roundings + periods);
        above = new(beyond, waiting.Roundings + periods);
    }

    public TimeDistribution<T> Law => new FormulaLaw<T>(At);

    private TimePoint<T> At(Rational time)
    {
        Rational service = queue.Service.Mean;
        if (time >= service * periods)
            return FormulaLaw<T>.Over;
        int period = (int)(time / service).Floor() + 1;
        Rational left = (period * service) - time;
        CountTable<T> table = new PoissonTerms<T>(queue.Lambda * left).Table(period + 1, work);
        var arrivals = new EstimateVector<T>(table.Probabilities, table.Roundings(period));
        Estimate<T> With(EstimateVector<T> sequence) => arrivals.Convolve(sequence, period - 1, work);

        // By level crossing, a whole period k holds as much as the last one, and P(W > kD) / λ more.
        Bounded<T> Excess() =>
            (Within(period, left) + (Within(periods, service) * (Rational)(periods - period))
                + above.Sum(period, periods)) / queue.Lambda;
        return FormulaLaw<T>.Point(
            With(upTo), With(above)
                + new Estimate<T>(table.Tails[period], arrivals.Roundings), With(waiting) * queue.Lambda, Excess);
    }

    /// <summary>λ times the integral of P(W &gt; x) over the last part of a period.</summary>
    private Estimate<T> Within(int period, Rational part)
    {
        var law = CountDistribution.Poisson(queue.Lambda * part);
        CountTable<T> table = law.Table<T>(period + 1, work);
        var timeAt = new EstimateVector<T>(table.Tails[1..], table.Roundings(period));
        return timeAt.Convolve(above, period - 1, work) + CountExcess.Table<T>(law, period + 1, work)[period];
    }
}

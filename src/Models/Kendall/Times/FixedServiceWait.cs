namespace MarkovSolver.Models;

/// <summary>
/// Franx's wait in MAP/D/c. For x in the period k, a job waits longer than x if Z ≥ kc, where Z is the number that was waiting
/// kD − x before it came, and the arrivals since.
/// </summary>
internal sealed class FixedServiceWait<T> where T : struct, IScalar<T>
{
    private readonly QueueSpec queue;
    private readonly Work work;

    public FixedServiceWait(QueueSpec queue, Work work)
    {
        Elementary.BitsOf<T>(() => "a sum of exponentials");
        (this.queue, this.work) = (queue, work);
        Walk = new(queue);
        Waiting = new(Walk, work);
    }

    public ArrivalWalk Walk { get; }

    /// <summary>The law of the number waiting, with the phase of the arrivals.</summary>
    public ReflectedWalk<T> Waiting { get; }

    public TimeDistribution<T> Law => new FormulaLaw<T>(At);

    /// <summary>Σ rows[last − a] counts[a], over as many counts as there are rows up to the last.</summary>
    public static Func<int, EstimateVector<T>> Convolver(
        EstimateVector<T>[] rows, (BlockSequence<T> Counts, double Roundings) table, Work work)
    {
        int phases = table.Counts.Rows;
        var sequence = new BlockSequence<T>(1, phases, rows.Length);
        for (int index = 0; index < rows.Length; index++)
            sequence.Set(index, DenseMatrix<T>.Of(1, phases, (_, phase) => rows[index].Values[phase]));
        double roundings = rows.Max(row => row.Roundings) + table.Roundings + rows.Length + phases + 1;
        return last => new(sequence.Convolve(0, table.Counts, last, last + 1, work).Entries, roundings);
    }

    private TimePoint<T> At(Rational time)
    {
        Rational period = (time / queue.Service.Mean).Floor() + 1;
        if (period * queue.Servers > long.MaxValue / 2)
            throw new LimitExceededException("So long a wait means over 1e18 jobs ahead. Ask for a shorter time.");
        int reach = Waiting.Reach;
        EstimateVector<T>[] window = Waiting.Window(((long)period.Numerator * queue.Servers) - 1, reach + 1);
        var tails = new EstimateVector<T>[reach + 1];
        var excesses = new EstimateVector<T>[reach + 1];
        (tails[reach], excesses[reach]) = Waiting.Beyond(window);
        for (int index = reach - 1; index >= 0; index--)
            (tails[index], excesses[index]) = (tails[index + 1] + window[index + 1], excesses[index + 1] + tails[index + 1]);

        (BlockSequence<T>, double) table = Walk.Table<T>((period * queue.Service.Mean) - time, reach + 1, work);
        Bounded<T> Weigh(EstimateVector<T> row, Rational[] weights)
        {
            Bounded<T> sum =
                weights.Select((weight, phase) => (Bounded<T>)row[phase] * (weight / queue.Lambda)).Aggregate((a, b) => a + b);
            WideDouble heaviest = (weights.Max(Rational.Abs) / queue.Lambda).ToWideDouble();

            // The counts beyond the reach weigh less than one rounding of the whole row.
            return sum.Widen(2 * T.UnitRoundoff * heaviest * row.Sum().Value.ToWideDouble());
        }

        ArrivalPhases phases = queue.Arrivals.Phases;
        Rational[] rates = phases.Rates;
        Rational[] Flow(IEnumerable<Transition<Rational>> moves, Func<Transition<Rational>, Rational> gain) =>
            phases.RowSums(moves.Select(move => new Transition<Rational>(move.From, move.To, move.Value * gain(move))));
        EstimateVector<T> over = Convolver(tails, table, work)(reach);
        EstimateVector<T> justUnder = Convolver(window, table, work)(reach);
        Bounded<T> survival = Weigh(over, rates);
        Bounded<T> density = Weigh(justUnder, Flow(phases.Arrivals, move => rates[move.To]))
            + Weigh(over, Flow(phases.Hidden.Concat(phases.Arrivals), move => rates[move.To] - rates[move.From]));
        density = density.Widen(2 * T.UnitRoundoff * (rates.Max() * rates.Max() / queue.Lambda).ToWideDouble()
            * window[^1].Sum().Value.ToWideDouble());
        return FormulaLaw<T>.Point(
            Rational.One - survival,
            survival,
            density,
            () => Weigh(Convolver(excesses, table, work)(reach), Array.ConvertAll(rates, _ => Rational.One)));
    }
}

namespace MarkovSolver.Models;

/// <summary>M/G/1/K with batches, of which as many jobs are admitted as there is room for.</summary>
internal sealed class FiniteSingleServerQueue(QueueSpec queue) : QueueFamily
{
    private readonly CountDistribution batches = queue.Service.Arrivals(queue.Lambda);
    private readonly int capacity = queue.Capacity!.Value;

    public override bool HasLaws => queue.Service.IsFixed && queue.Batch.IsSingle;

    public override QueueAnswer<T> Solve<T>(Work work)
    {
        work.CheckMemory(16.0 * capacity * Scalar.Bytes<T>(), "The distribution");
        (CountDistribution jump, CountDistribution firstJump) = SingleServerQueue.Jumps(queue, batches);
        (T[] weights, double roundings) = SkipFreeSolver.Weights<T>(capacity, jump, firstJump, work)!.Value;
        var left = new EstimateVector<T>(weights, roundings);
        left /= left.Sum();

        // In units of the time between batches, the time between departures.
        Estimate<T> cycle = left[0] + (queue.Lambda * queue.Service.Mean);
        var sums = new BatchSums<T>(queue.Batch, capacity, work);
        EstimateVector<T> starts = SingleServerQueue.Starts(jobs => left[jobs], sums, capacity - 1) / cycle;
        Estimate<T>[] present =
            [left[0] / cycle, .. Between(left / cycle, starts, sums, work), Full(left[0] / cycle, starts, sums, work)];
        Estimate<T> admitted = Rational.One / (cycle * queue.Batch.Mean);
        Estimate<T> blocked = Total(present.Select((share, jobs) => share * sums.Excess(capacity - jobs))) / queue.Batch.Mean;
        var wait = new Lazy<TimeDistribution<T>>(() => new LimitedFixedWait<T>(queue, left, work).Law);
        return new()
        {
            Method = SolverMethod.SkipFree,
            Reason = SkipFreeSolver.Reason,
            Present = new(present),
            Seen = jobs => jobs == capacity ? blocked : left[(int)jobs] * admitted,
            Offered = queue.JobRate,
            Admitted = admitted,
            Delayed = left.Sum(1, capacity),
            SquaredWait = () => SquaredWait(present, starts, sums, work) / (admitted * queue.Batch.Mean),
            Wait = () => wait.Value,
            Stay = () => FormulaLaw<T>.Shifted(wait.Value, queue.Service.Mean),
        };
    }

    /// <summary>The shares of time with 1 to K − 1 jobs.</summary>
    private IEnumerable<Estimate<T>> Between<T>(EstimateVector<T> left, EstimateVector<T> starts, BatchSums<T> sums, Work work)
        where T : struct, IScalar<T>
    {
        if (queue.Batch.IsSingle)
            return left.Estimates.Skip(1);
        EstimateVector<T> timeAt = BatchArrivals.TimeAt(batches, sums, capacity, work);
        return Enumerable.Range(0, capacity - 1).Select(below => starts.Convolve(timeAt, below, work));
    }

    /// <summary>The share of time with K, from what is left of each service once its arrivals have filled the room.</summary>
    private Estimate<T> Full<T>(Estimate<T> empty, EstimateVector<T> starts, BatchSums<T> sums, Work work)
        where T : struct, IScalar<T>
    {
        EstimateVector<T> excesses = CountExcess.Table<T>(batches, capacity, work);
        EstimateVector<T> timeAbove = sums.Crossing(sums.Compound(excesses[1..]));
        return starts.Convolve(timeAbove, capacity - 2, work) + (empty * sums.Above(capacity - 1) * excesses[0]);
    }

    /// <summary>
    /// Summed over the admitted jobs of a batch. A job waits for the rest R of one service, and for whole ones. The moments
    /// E[Rʳ; N = n] follow from balance: Rʳ falls at the rate rRʳ⁻¹, and is carried in and out by arrivals and new services.
    /// </summary>
    private Bounded<T> SquaredWait<T>(Estimate<T>[] present, EstimateVector<T> starts, BatchSums<T> sums, Work work)
        where T : struct, IScalar<T>
    {
        ServiceTime service = queue.Service;
        int reach = queue.Batch.Continuation.IsZero ? queue.Batch.Listed : capacity;
        Bounded<T>[] fresh = [Rational.One, service.Mean, service.SecondMoment];
        Bounded<T>[] fall = [default, 1 / queue.Lambda, 2 / queue.Lambda];
        Bounded<T>[][] moments = [new Bounded<T>[capacity], new Bounded<T>[capacity], new Bounded<T>[capacity]];
        Bounded<T> total = default;
        for (int jobs = 1; jobs < capacity; jobs++)
        {
            work.Check();
            for (int order = 0; order <= 2; order++)
            {
                Bounded<T> carried = default;
                Bounded<T> found = present[0] * sums.Above(jobs) * fresh[order];
                for (int size = 1; size < Math.Min(jobs, reach + 1); size++)
                {
                    carried += moments[order][jobs - size] * sums.Next(size - 1);
                    found += moments[order][jobs - size] * sums.Above(size);
                }

                moments[order][jobs] = order == 0
                    ? present[jobs]
                    : carried + (starts[jobs - 1] * fresh[order]) - (fall[order] * moments[order - 1][jobs]);
                Bounded<T> whole = (Rational)(jobs - 1);
                Bounded<T> factor = order switch
                {
                    0 => whole * (fresh[2] + ((Rational)(jobs - 2) * fresh[1] * fresh[1])),
                    1 => (whole + whole) * fresh[1],
                    _ => fresh[0],
                };
                total += (found + moments[order][jobs]) * factor;
            }
        }

        return total;
    }
}

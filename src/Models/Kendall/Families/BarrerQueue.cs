namespace MarkovSolver.Models;

/// <summary>
/// M/M/c with a fixed patience τ. Above c, P(N = c + j) = P(N = c) ρʲ P(X ≥ j), where X is Poisson of mean cμτ.
/// </summary>
internal sealed class BarrerQueue(QueueSpec queue) : QueueFamily
{
    public override QueueAnswer<T> Solve<T>(Work work)
    {
        int servers = queue.Servers;
        var departures = new PoissonTerms<T>(queue.FullRate * queue.Patience!.Mean);
        CountTable<T> table = departures.Table(64, work);
        Estimate<T> load = queue.Load;
        Estimate<T> Ratio(int jobs)
        {
            int waiting = jobs - servers;
            if (waiting <= 0)
                return load * new Rational(servers, jobs);
            if (waiting >= table.Tails.Length)
            {
                work.CheckMemory(32.0 * waiting * Scalar.Bytes<T>(), "The distribution");
                table = departures.Table(2 * waiting, work);
            }

            return load * new Estimate<T>(table.Tails[waiting] / table.Tails[waiting - 1], (2 * table.Roundings(waiting)) + 1);
        }

        if (queue.Load > 0.999 && queue.Lambda * queue.Patience.Mean > ModelParameter.DefaultMaxCount)
            throw new LimitExceededException(
                "So long a patience gives over 100 million likely states. Shorten it, or lower the load.");
        var line = new LineWeights<T>(Ratio, work);
        (EstimateVector<T> weights, _) = line.UntilNegligible(servers);
        Estimate<T> total = weights.Sum().Plus(2);
        EstimateVector<T> present = weights / total;
        var occupancy = new Occupancy<T>([.. present.Estimates], default, jobs => line.At(jobs) / total);
        var wait = new FixedPatience<T>(queue, present.Sum(0, servers), present[servers]);
        return new()
        {
            Method = SolverMethod.BirthDeath,
            Reason = BirthDeathQueue.Reason,
            Present = occupancy,
            Seen = occupancy.At,
            Offered = queue.Lambda,
            Delayed = occupancy.AtLeast(servers),
            Abandoning = wait.Abandoning,
            SquaredWait = wait.SquaredWait,
            WaitOfServed = wait.WaitOfServed,
            ServedBy = wait.ServedBy,
            Wait = wait.Wait,
            Stay = wait.Stay,
        };
    }
}

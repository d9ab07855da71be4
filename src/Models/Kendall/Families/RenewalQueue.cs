namespace MarkovSolver.Models;

/// <summary>
/// GI/M/c and GI/M/c/K, from the chain of what arrivals find. Shares of time follow by balance: λπ(n − 1) = μₙp(n).
/// </summary>
internal sealed class RenewalQueue(QueueSpec queue) : QueueFamily
{
    private const string Reason =
        "Arrivals raise the number by single steps, so the flow across each cut gives the next probability.";

    /// <summary>The time grows with their square.</summary>
    private const int MaxServers = 20_000;

    public override QueueAnswer<T> Solve<T>(Work work)
    {
        if (queue.Servers > MaxServers)
            throw new LimitExceededException(
                "With arrivals that are not of phase type, a queue may have at most 20,000 servers.");
        return queue.Capacity is { } capacity ? Finite<T>(capacity, work) : Infinite<T>(work);
    }

    private QueueAnswer<T> Infinite<T>(Work work) where T : struct, IScalar<T>
    {
        int servers = queue.Servers;
        (Estimate<T> ratio, Estimate<T> complement) = new RenewalRoot<T>(queue, work).Find();
        (Estimate<T>[] low, Func<Estimate<T>> empty) = new FreeServerLevels<T>(
            queue, more => Power(ratio, more), more => Power(ratio, more + 1) / complement, (ratio, complement), work).Solve();
        Estimate<T> total = Total(low) + (Rational.One / complement);
        Estimate<T> Seen(long jobs) => (jobs < low.Length ? low[jobs] : Power(ratio, jobs - low.Length)) / total;
        Estimate<T> InTime(long jobs) => Balanced(Seen(jobs - 1), jobs);
        var tail = TailMoments<T>.Geometric(InTime(servers), ratio, complement);
        Estimate<T>[] some = [.. Enumerable.Range(1, servers - 1).Select(jobs => InTime(jobs))];
        Estimate<T> delayed = Seen(servers) / complement;
        var wait = new PhaseLaw<T>(
            (Total(low) + Rational.One) / total,
            EstimateVector<T>.Of([delayed]),
            new(1, [], 0),
            EstimateVector<T>.Of([complement * queue.FullRate]),
            work);
        return new()
        {
            Method = SolverMethod.SkipFree,
            Reason = Reason,
            Present = new([Empty(Total(some) + tail.Mass, () => empty() / total), .. some], tail, InTime),
            Seen = Seen,
            Offered = queue.Lambda,
            Delayed = delayed,
            SquaredWait = () => wait.SecondMoment,
            Wait = () => wait,
            Stay = () => wait.Then(queue.Service.Form.Phases!().Law<T>(work)),
        };
    }

    private QueueAnswer<T> Finite<T>(int capacity, Work work) where T : struct, IScalar<T>
    {
        work.CheckMemory(12.0 * capacity * Scalar.Bytes<T>(), "The distribution");
        CountDistribution departures = queue.Arrivals.Gap!.Arrivals(queue.FullRate);
        int room = capacity - queue.Servers;
        (T[] weights, double roundings) = SkipFreeSolver.Weights<T>(room + 2, departures, departures, work)!.Value;
        Array.Reverse(weights);
        var top = new EstimateVector<T>(weights, roundings);
        Estimate<T> Start(int more) => more < room ? top[more] : more == room ? top.Sum(room, room + 2) : default;
        (Estimate<T>[] low, Func<Estimate<T>> empty) =
            new FreeServerLevels<T>(
                queue, Start, more => more < room ? top.Sum(more + 1, room + 2) : default, null, work).Solve();
        EstimateVector<T> all = EstimateVector<T>.Of(low).Concat(top);
        EstimateVector<T> seen = all / all.Sum();
        Estimate<T>[] some = [.. Enumerable.Range(1, capacity).Select(jobs => Balanced(seen[jobs - 1], jobs))];
        Estimate<T> admitted = seen.Sum(0, capacity);
        var servers = new ExponentialServers<T>(queue, seen[..capacity] / admitted, work);
        return new()
        {
            Method = SolverMethod.SkipFree,
            Reason = Reason,
            Present = new([Empty(Total(some), () => empty() / all.Sum()), .. some]),
            Seen = jobs => seen[(int)jobs],
            Offered = queue.Lambda,
            Admitted = admitted,
            Delayed = servers.Delayed,
            SquaredWait = servers.SquaredWait,
            Wait = servers.Wait,
            Stay = servers.Stay,
        };
    }

    private Estimate<T> Balanced<T>(Estimate<T> seenBelow, long jobs) where T : struct, IScalar<T> =>
        seenBelow * (queue.Lambda / (queue.Mu * Math.Min(jobs, queue.Servers)));

    /// <summary>By subtraction, unless that cancels and the sum of positives does better.</summary>
    private static Estimate<T> Empty<T>(Estimate<T> occupied, Func<Estimate<T>> bySum) where T : struct, IScalar<T>
    {
        Estimate<T> rest = (Rational.One - (Bounded<T>)occupied).ToEstimate();
        return rest.Roundings <= 1000 * occupied.Roundings ? rest : new[] { bySum(), rest }.MinBy(estimate => estimate.Roundings);
    }
}

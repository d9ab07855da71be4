namespace MarkovSolver.Models;

/// <summary>MAP/D/c. The jobs present are those that were waiting one service time ago, and the arrivals since.</summary>
internal sealed class FixedServiceQueue(QueueSpec queue) : QueueFamily
{
    private const string Reason = "Watched once in each service time, the number waiting is a random walk that is held at 0.";

    /// <summary>The time grows with their square.</summary>
    private const int MaxServers = 200_000;

    public override QueueAnswer<T> Solve<T>(Work work)
    {
        int servers = queue.Servers;
        double size = servers * Math.Pow(queue.Arrivals.PhaseCount, 1.5);
        if (size > MaxServers)
            throw new LimitExceededException(
                "With fixed service, the servers times the arrival phases to the power 1.5 may be at most 200,000.");

        var wait = new FixedServiceWait<T>(queue, work);
        ReflectedWalk<T> waiting = wait.Waiting;
        Func<int, EstimateVector<T>> convolve =
            FixedServiceWait<T>.Convolver(waiting.Window(servers, servers + 1), wait.Walk.Table<T>(servers + 1, work), work);
        EstimateVector<T>[] head = [.. Enumerable.Range(0, servers + 1).Select(convolve)];
        EstimateVector<T> At(long jobs) => jobs <= servers ? head[jobs] : waiting.Window(jobs - servers, 1)[0];
        (EstimateVector<T> queued, EstimateVector<T> excess) = waiting.Beyond(waiting.Window(0, waiting.Reach));
        (EstimateVector<T> first, EstimateVector<T> second) = waiting.FactorialMoments();
        var tail = new TailMoments<T>(queued.Sum(), excess.Sum(), () => ((Bounded<T>)second.Sum() - excess.Sum()).ToEstimate());
        var rates = EstimateVector<T>.Of(queue.Arrivals.Phases.Rates.Select(rate => rate / queue.Lambda));
        return new()
        {
            Method = SolverMethod.WienerHopf,
            Reason = Reason,
            Present = new([.. head.Select(phases => phases.Sum())], tail, jobs => At(jobs).Sum()),
            Seen = jobs => At(jobs).Dot(rates),
            Offered = queue.Lambda,
            Delayed = (head[servers] + queued).Dot(rates),
            SquaredWait = () => SquaredWait(first, second),
            Wait = () => wait.Law,
            Stay = () => FormulaLaw<T>.Shifted(wait.Law, queue.Service.Mean),
            FarRoundings = second.Roundings,
        };
    }

    /// <summary>
    /// Those waiting when a service starts are the arrivals during its wait. For independent gaps this gives
    /// λ² E[W²] = E[Q(Q − 1)] + 2 E[Q (1 − λm)], where m is the mean time from the present phase to the next arrival.
    /// </summary>
    private Bounded<T> SquaredWait<T>(EstimateVector<T> first, EstimateVector<T> second) where T : struct, IScalar<T>
    {
        if (queue.Arrivals.Gap is null)
            throw new OutOfReachException(NoExactMethod);
        Bounded<T> sum = second.Sum();
        foreach ((int phase, Rational time) in queue.Arrivals.Phases.TimesToArrival().Index())
            sum += (Bounded<T>)first[phase] * (2 * (1 - (queue.Lambda * time)));
        return sum / (queue.Lambda * queue.Lambda);
    }
}

namespace MarkovSolver.Models;

/// <summary>
/// Poisson arrivals, from a finite population or not, where the number present has the law of a birth–death chain: with
/// exponential service, or with any if no job waits. Jobs that wait are patient, or give up at a constant rate.
/// </summary>
internal sealed class BirthDeathQueue(QueueSpec queue) : QueueFamily
{
    public const string Reason = "The number of jobs has the law of a birth–death chain, a product of rate ratios.";

    private readonly Rational giveUp = queue.Patience is { } patience ? 1 / patience.Mean : 0;

    public override bool HasChain => queue.Capacity is not null && queue.Service.IsExponential;

    public override MarkovChain<string, T> Chain<T>(Work work)
    {
        if (!HasChain)
            return base.Chain<T>(work);
        int count = queue.Capacity!.Value + 1;
        var rates = BirthDeathMatrix<T>.FromRates(
            count, jobs => T.FromRational(Birth(jobs)), jobs => T.FromRational(Death(jobs)), 1, work);
        return new(ChainKind.Ctmc, StateSpace.NumberedAsText(count), BirthDeath.Of(rates).Matrix);
    }

    public override QueueAnswer<T> Solve<T>(Work work)
    {
        if (queue.Capacity is null && Death(ModelParameter.DefaultMaxCount) <= queue.Lambda)
            throw new LimitExceededException(
                "This queue has over 100 million likely states. Lower the load, or give it a capacity.");
        if (queue.Capacity is null && queue.Servers == QueueSpec.Unlimited)
            return WithoutLimit<T>(work);
        if (queue.Capacity is null && giveUp.IsZero)
            return WithGeometricTail<T>(work);

        var line = new LineWeights<T>(Ratio<T>(), work);
        (EstimateVector<T> weights, WideDouble omitted) = queue.Capacity is { } full ? (line.Upto(full), 0) : Cut(line, work);
        Estimate<T> total = weights.Sum().Plus(1);
        EstimateVector<T> present = (weights with { Roundings = weights.Roundings + 1 }) / total;
        EstimateVector<T> arriving = queue.Population is { } sources
            ? new([.. present.Values.Select((share, jobs) => share * (sources - jobs))], present.Roundings + 1)
            : present;
        EstimateVector<T> seen = arriving / arriving.Sum();
        int room = queue.Capacity ?? seen.Length;
        Estimate<T> admitted = seen.Sum(0, room);
        EstimateVector<T> found = seen[..room] / admitted;
        var occupancy =
            new Occupancy<T>([.. present.Estimates], default, queue.Capacity is null ? jobs => line.At(jobs) / total : null);
        var patient = new ExponentialServers<T>(queue, found, work);
        ExponentialPatience<T>? impatient = giveUp.IsZero || !queue.HasWaiting ? null : new(queue, found, omitted, work);
        Estimate<T> offered = arriving.Sum() * queue.Lambda;
        return new()
        {
            Method = SolverMethod.BirthDeath,
            Reason = Reason,
            Present = occupancy,
            Seen = jobs => jobs < seen.Length ? seen[(int)jobs] : queue.Population is null ? occupancy.At(jobs) : default,
            Offered = offered,
            Admitted = admitted,
            Delayed = patient.Delayed,
            Abandoning = impatient is null ? default : occupancy.Excess(queue.Servers) * giveUp / (offered * admitted),
            SquaredWait = impatient is null ? patient.SquaredWait : impatient.SquaredWait,
            WaitOfServed = impatient is null ? null : impatient.WaitOfServed,
            ServedBy = impatient is null ? null : impatient.ServedBy,
            Wait = impatient is null ? patient.Wait : impatient.Wait,
            Stay = impatient is null ? patient.Stay : impatient.Stay,
        };
    }

    /// <summary>
    /// Where jobs give up, what one more job in the line adds to any question about a time falls like the terms of a Poisson law
    /// of mean λ/θ. So a cut past those costs one rounding. If that is too far, the omitted probability is returned instead.
    /// </summary>
    private (EstimateVector<T> Weights, WideDouble Omitted) Cut<T>(LineWeights<T> line, Work work) where T : struct, IScalar<T>
    {
        const int Affordable = 3000;
        int length = line.UntilNegligible(queue.Servers).Weights.Length;
        Rational mean = queue.Lambda / giveUp;
        if (mean > Math.Max(Affordable, 4.0 * length))
            return line.UntilNegligible(queue.Servers, isFar: true);
        int places = new LineWeights<T>(place => mean / place, work).UntilNegligible(0).Weights.Length;
        return (line.Upto(Math.Max(length - 1, queue.Servers + places)), 0);
    }

    private Rational Birth(int jobs) => queue.Lambda * (queue.Population - jobs ?? 1);

    private Rational Death(int jobs) => (queue.Mu * Math.Min(jobs, queue.Servers)) + (giveUp * Math.Max(jobs - queue.Servers, 0));

    /// <summary>Of the probability of so many jobs to that of one fewer, without a fraction's cost for each.</summary>
    private Func<int, Estimate<T>> Ratio<T>() where T : struct, IScalar<T>
    {
        (T lambda, T mu, T theta) = (T.FromRational(queue.Lambda), T.FromRational(queue.Mu), T.FromRational(giveUp));
        T Up(int jobs) => lambda * (queue.Population - jobs ?? 1);
        T Down(int jobs) => (mu * Math.Min(jobs, queue.Servers)) + (theta * Math.Max(jobs - queue.Servers, 0));
        return jobs => new(Up(jobs - 1) / Down(jobs), 6);
    }

    /// <summary>M/G/∞, whose number is Poisson.</summary>
    private QueueAnswer<T> WithoutLimit<T>(Work work) where T : struct, IScalar<T>
    {
        Rational mean = queue.Lambda / queue.Mu;
        var empty = new Estimate<T>(Elementary.Exp<T>(-mean), Elementary.Roundings);
        var line = new LineWeights<T>(Ratio<T>(), work);
        (EstimateVector<T> weights, _) = line.UntilNegligible(0);
        var occupancy = new Occupancy<T>([.. (weights * empty.Plus(1)).Estimates], default, jobs => line.At(jobs) * empty);
        return new()
        {
            Method = SolverMethod.BirthDeath,
            Reason = Reason,
            Present = occupancy,
            Seen = occupancy.At,
            Offered = queue.Lambda,
            Delayed = default,
            SquaredWait = () => default,
            Wait = () => FormulaLaw<T>.None,
            Stay = () => ServiceLaws<T>.Of(queue.Service, work),
        };
    }

    /// <summary>Erlang's delay system.</summary>
    private QueueAnswer<T> WithGeometricTail<T>(Work work) where T : struct, IScalar<T>
    {
        int servers = queue.Servers;
        EstimateVector<T> weights = new LineWeights<T>(Ratio<T>(), work).Upto(servers);
        EstimateVector<T> present = weights / (weights.Sum(0, servers) + (weights[servers] / (1 - queue.Load)));
        var tail = TailMoments<T>.Geometric(present[servers], queue.Load, 1 - queue.Load);
        var occupancy = new Occupancy<T>(
            [.. present[..servers].Estimates], tail, jobs => present[servers] * Power<T>(queue.Load, jobs - servers));
        Estimate<T> atOnce = present.Sum(0, servers);
        Rational rate = queue.FullRate - queue.Lambda;
        return new()
        {
            Method = SolverMethod.BirthDeath,
            Reason = Reason,
            Present = occupancy,
            Seen = occupancy.At,
            Offered = queue.Lambda,
            Delayed = tail.Mass,
            SquaredWait = () => tail.Mass * (2 / (rate * rate)),
            Wait = () => new ErlangMixture<T>(rate, () => new SingleStage<T>(atOnce, tail.Mass), work),
            Stay = () => new DelayedService<T>(atOnce, tail.Mass, rate, queue.Mu),
        };
    }
}

namespace MarkovSolver.Models;

/// <summary>
/// The measures of a queue in Kendall's notation that need no law of a time, and how each follows from its answer.
/// </summary>
internal static class QueueMeasures
{
    public static ModelMeasure Waiting { get; } = new("waitProbability", "Share of admitted jobs that must wait");

    public static ModelMeasure InSystemVariance { get; } = new("varianceInSystem", "Variance of the number of jobs");

    public static ModelMeasure InQueueVariance { get; } = new("varianceInQueue", "Variance of the number waiting");

    public static ModelMeasure SojournVariance { get; } =
        new("varianceSojourn", "Variance of an admitted job's time in the system");

    public static ModelMeasure WaitVariance { get; } = new("varianceWait", "Variance of its wait");

    public static ModelMeasure BusyPeriod { get; } =
        new("meanBusyPeriod", "Mean time from an arrival at the empty system until it is empty again");

    public static ModelMeasure[] All { get; } =
    [
        ModelMeasure.Empty, ManyServers.AllBusy, Waiting, ModelMeasure.Blocking, ModelMeasure.Utilization, ModelMeasure.Throughput,
        ModelMeasure.InSystem, ModelMeasure.InQueue, ModelMeasure.Sojourn, ModelMeasure.Wait,
        InSystemVariance, InQueueVariance, SojournVariance, WaitVariance, BusyPeriod, ManyServers.Abandon,
    ];

    public static Bounded<T> Of<T>(ModelMeasure measure, QueueSpec queue, QueueAnswer<T> answer) where T : struct, IScalar<T>
    {
        Occupancy<T> present = answer.Present;
        int servers = queue.Servers;
        bool isUnlimited = servers == QueueSpec.Unlimited;
        Estimate<T> Busy() => isUnlimited ? present.Excess(0) : present.Capped(servers);
        Estimate<T> InQueue() => queue.HasWaiting ? present.Excess(servers) : default;
        Estimate<T> Wait() => InQueue() / (answer.Offered * answer.Admitted);
        Bounded<T> VarianceOfWait() => answer.SquaredWait() - (Wait() * Wait());
        return measure switch
        {
            _ when measure == ModelMeasure.Empty => present.At(0),
            _ when measure == ManyServers.AllBusy => isUnlimited ? default : present.AtLeast(servers),
            _ when measure == Waiting => answer.Delayed,
            _ when measure == ModelMeasure.Blocking => queue.Capacity is { } full ? answer.Seen(full) : default,
            _ when measure == ModelMeasure.Utilization => isUnlimited ? default : Busy() / (Rational)servers,
            _ when measure == ModelMeasure.Throughput => Busy() * queue.Mu,
            _ when measure == ModelMeasure.InSystem => present.Excess(0),
            _ when measure == ModelMeasure.InQueue => InQueue(),
            _ when measure == ModelMeasure.Sojourn => present.Excess(0) / (answer.Offered * answer.Admitted),
            _ when measure == ModelMeasure.Wait => Wait(),
            _ when measure == InSystemVariance => present.Variance(0),
            _ when measure == InQueueVariance => queue.HasWaiting ? present.Variance(servers) : default,
            _ when measure == WaitVariance => VarianceOfWait(),
            _ when measure == SojournVariance => VarianceOfWait() + AddedByService(queue.Service, answer, Wait()),
            _ when measure == BusyPeriod => present.AtLeast(1) / (answer.Offered * answer.Seen(0)),
            _ when measure == ManyServers.Abandon => answer.Abandoning,
            _ => throw new ArgumentOutOfRangeException(nameof(measure)),
        };
    }

    /// <summary>To the variance of the wait. Where jobs give up, being served depends on the wait.</summary>
    private static Bounded<T> AddedByService<T>(ServiceTime service, QueueAnswer<T> answer, Bounded<T> wait)
        where T : struct, IScalar<T>
    {
        if (answer.WaitOfServed is not { } waitOfServed)
            return service.Variance;
        Bounded<T> served = Rational.One - (Bounded<T>)answer.Abandoning;
        Bounded<T> mean = served * service.Mean;
        Bounded<T> covariance = (waitOfServed() * service.Mean) - (wait * mean);
        return (served * service.SecondMoment) - (mean * mean) + covariance + covariance;
    }
}

using System.Diagnostics.CodeAnalysis;

namespace MarkovSolver.Models;

/// <summary>
/// A first-come, first-served queue of the kind that Kendall's notation names. For a name such as <c>M/D/10</c>, see
/// <see cref="BuiltInModels.Get"/>.
/// </summary>
/// <example>
/// <code>
/// var queue = new KendallQueue(ArrivalProcess.Poisson(8), ServiceTime.Deterministic(1), servers: 10);
/// Estimate&lt;WideDouble&gt; longWait = queue.Solve().Wait!.Survival(2);
/// </code>
/// </example>
[SuppressMessage("Naming", "CA1711", Justification = "It is a queue in the sense of queueing theory.")]
public sealed class KendallQueue : QueueModel
{
    internal static readonly ModelParameter PopulationParameter = new(
        "population",
        ParameterDomain.PositiveCount,
        "Number of sources, each of which sends jobs only while it has none present",
        isRequired: false);

    private static readonly ModelMeasure WaitQuantile =
        new("waitQuantile", "Time within which that share of admitted jobs has stopped waiting", ModelParameter.Quantile);

    private readonly QueueSpec queue;
    private readonly QueueFamily family;

    /// <summary>The queue with these parts.</summary>
    /// <param name="arrivals">The arrivals; with a population, those from one idle source.</param>
    /// <param name="service">The service time.</param>
    /// <param name="servers">The number of servers; null for one to every job.</param>
    /// <param name="capacity">The most jobs in the system, service included; null for no limit.</param>
    /// <param name="patience">How long a job waits before it gives up; null for ever.</param>
    /// <param name="population">The number of sources; null for unlimited.</param>
    /// <param name="batch">The jobs in each arrival, of which as many are admitted as there is room for; null for one.</param>
    /// <exception cref="ModelParameterException">The queue is unstable, or has no exact method.</exception>
    public KendallQueue(
        ArrivalProcess arrivals,
        ServiceTime service,
        int? servers = 1,
        int? capacity = null,
        ServiceTime? patience = null,
        int? population = null,
        BatchSize? batch = null)
    {
        ArgumentNullException.ThrowIfNull(arrivals);
        ArgumentNullException.ThrowIfNull(service);
        (Servers, Capacity) = (ManyServers.Servers.CheckCount(servers), ModelParameter.Capacity.CheckCount(capacity));
        if (capacity < servers)
        {
            throw new ModelParameterException(
                FormattableString.Invariant($"The capacity is {capacity}, below the {servers} servers. ")
                + "It counts the jobs in service too, so it must be at least that.");
        }

        int? room = PopulationParameter.CheckCount(population) < (capacity ?? int.MaxValue) ? population : capacity;
        queue = new(
            arrivals, service, servers ?? capacity ?? QueueSpec.Unlimited, room, patience, population, batch ?? BatchSize.Single);
        family = QueueFamilies.For(queue);
    }

    /// <summary>The arrivals.</summary>
    public ArrivalProcess Arrivals => queue.Arrivals;

    /// <summary>The service time.</summary>
    public ServiceTime Service => queue.Service;

    /// <summary>The number of servers; null if there is one for every job.</summary>
    public int? Servers { get; }

    /// <inheritdoc cref="MM1K.Capacity"/>
    public int? Capacity { get; }

    /// <summary>A time, which adds the service level of the wait and the lateness of the whole stay.</summary>
    public Rational? LeadTime { get; init => field = ModelParameter.LeadTime.Check(value); }

    /// <summary>A probability, which adds that quantile of the wait and of the stay.</summary>
    public Rational? Quantile { get; init => field = ModelParameter.Quantile.Check(value); }

    /// <inheritdoc/>
    public override bool HasFiniteChain => family.HasChain;

    /// <inheritdoc/>
    public override EndlessModel? Endless => family is BirthDeathQueue && queue.Capacity is null && Servers is { } servers
        ? new MMC(queue.Lambda, queue.Mu, servers, null, 1 / queue.Patience?.Mean ?? 0).Endless
        : null;

    /// <inheritdoc/>
    public override IReadOnlyList<StateVariable> Variables => [new("n", family.JobsIn)];

    internal static IEnumerable<ModelMeasure> AllMeasures =>
        [.. QueueMeasures.All, ManyServers.ServiceLevel, ManyServers.LongWait, WaitQuantile, .. Lateness.Measures];

    internal QueueSpec Spec => queue;

    internal override bool ClimbsByItself => true;

    private protected override MarkovChain<string, T> BuildChain<T>(Work work) => family.Chain<T>(work);

    private protected override StateTable<T> Evaluate<T>(Evaluation<T> evaluation)
    {
        if (evaluation.Work.Options.Method is SolverMethod.Lu or SolverMethod.Iterative)
            throw new ModelParameterException(
                "A queue in Kendall's notation is solved only by direct methods. Leave out {method}.");
        var ladder = new QueueLadder<T>(queue, family, evaluation.Work);
        QueueView<T> head = ladder.Read(view => view, view => view.FarBound);
        Remark(evaluation, "gaps between arrivals", queue.Arrivals.Gap);
        Remark(evaluation, "service times", queue.Service);
        foreach (ModelMeasure measure in QueueMeasures.All)
            evaluation.Set(measure, () => ladder.ReadBounded(view => view.Measure(measure)));
        SetTimes(evaluation, ladder);

        Estimate<T> Read(Func<QueueView<T>, Estimate<T>> read, long jobs) =>
            jobs < head.HeadCount ? read(head) : ladder.Read(read);
        return new(queue.Capacity + 1L, head.Provenance, jobs => Read(view => view.InTime(jobs), jobs))
        {
            SeenAt = jobs => Read(view => view.Seen(jobs), jobs),
            HeadCount = head.HeadCount,
            Likeliest = () => Enumerable.Range(0, head.HeadCount).MaxBy(jobs => head.InTime(jobs).Value),
        };
    }

    private static void Remark<T>(Evaluation<T> evaluation, string times, ServiceTime? law) where T : struct, IScalar<T>
    {
        if (law?.Fit is { } kind)
            evaluation.Remark(
                $"The law of the {times} is a fit to two moments: {kind}. Other laws with those moments give other values.");
    }

    private void SetTimes<T>(Evaluation<T> evaluation, QueueLadder<T> ladder) where T : struct, IScalar<T>
    {
        TimeDistribution<T> Law(bool isWait) =>
            family.HasLaws ? ladder.Law(isWait, isForMeasures: true) : throw new OutOfReachException(QueueFamily.NoExactMethod);
        if (LeadTime is { } time)
        {
            var point = new Lazy<TimePoint<T>>(() => Law(isWait: true).At(time));
            bool givesUp = queue.Patience is not null;
            evaluation.Set(
                ManyServers.ServiceLevel, () => givesUp ? ladder.ReadBounded(view => view.ServedBy(time)) : point.Value.Cdf);
            evaluation.Set(ManyServers.LongWait, () => Vanishing.InRange(point.Value).Survival);
        }

        if (Quantile is { } probability)
            evaluation.Set(WaitQuantile, () => Law(isWait: true).Quantile(probability));
        Lateness.Set(evaluation, () => Law(isWait: false), LeadTime, Quantile, queue.Service.IsExponential);
        evaluation.Wait = family.HasLaws ? new(ladder.Law(isWait: true)) : null;
        evaluation.Sojourn = family.HasLaws ? new(ladder.Law(isWait: false)) : null;
    }
}

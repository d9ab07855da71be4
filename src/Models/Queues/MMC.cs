namespace MarkovSolver.Models;

/// <summary>
/// M/M/c: Poisson arrivals and c exponential servers. It is Erlang C as it stands, Erlang B with a capacity of c,
/// and Erlang A when waiting jobs give up at an exponential rate.
/// </summary>
/// <example><code>WideDouble level = new MMC(190, 1, servers: 200) { LeadTime = 0.1 }.Solve()["serviceLevel"];</code></example>
public sealed class MMC : QueueModel
{
    private const string Example = "--lambda 190 --mu 1 --servers 200 --lead-time 0.1";

    private static readonly ModelParameter AbandonParameter =
        new("abandon-rate", ParameterDomain.NonNegative, "Rate at which each waiting job gives up", isRequired: false);

    /// <summary>
    /// The queue with these rates and so many servers, with room for so many jobs or any number, which may give up.
    /// </summary>
    public MMC(Rational lambda, Rational mu, int servers, int? capacity = null, Rational abandonRate = default)
    {
        Lambda = ModelParameter.Lambda.Check(lambda);
        Mu = ManyServers.Mu.Check(mu);
        Servers = ManyServers.Servers.CheckCount((Rational)servers);
        Capacity = ModelParameter.Capacity.CheckCount(capacity);
        AbandonRate = AbandonParameter.Check(abandonRate);
        if (capacity < servers)
        {
            throw new ModelParameterException(
                FormattableString.Invariant($"{{capacity}} is {capacity}, below {{servers}} = {servers}. ")
                + "It counts the jobs in service too, so it must be at least that.");
        }

        if (capacity is null && abandonRate.IsZero && lambda >= FullRate)
            throw Stability.Unstable(lambda, "{servers} × {mu}", FullRate);
    }

    /// <inheritdoc cref="MM1K.Lambda"/>
    public Rational Lambda { get; }

    /// <summary>The service rate of one server.</summary>
    public Rational Mu { get; }

    /// <summary>The number of servers.</summary>
    public int Servers { get; }

    /// <inheritdoc cref="MM1K.Capacity"/>
    public int? Capacity { get; }

    /// <summary>The rate at which each waiting job gives up.</summary>
    public Rational AbandonRate { get; }

    /// <summary>
    /// A time, which adds the service level of the wait and, if no job gives up, the lateness of the whole stay.
    /// </summary>
    public Rational? LeadTime { get; init => field = ModelParameter.LeadTime.Check(value); }

    /// <inheritdoc cref="MM1K.Quantile"/>
    public Rational? Quantile { get; init => field = ModelParameter.Quantile.Check(value); }

    /// <inheritdoc/>
    public override bool HasFiniteChain => Capacity is not null;

    /// <inheritdoc/>
    public override EndlessModel? Endless => Capacity is null ? WithTail() : null;

    internal static ModelDeclaration Declaration { get; } = new(
        "mmc",
        "M/M/c, with optional capacity and abandonment: Erlang B, C and A",
        Example,
        [
            ModelParameter.Lambda, ManyServers.Mu, ManyServers.Servers, ModelParameter.Capacity,
            AbandonParameter, ManyServers.LeadTime, ModelParameter.Quantile,
        ],
        [
            ModelMeasure.Empty, ManyServers.AllBusy, ModelMeasure.Blocking, ModelMeasure.Utilization, ModelMeasure.Throughput,
            ModelMeasure.InSystem, ModelMeasure.InQueue, ModelMeasure.Sojourn, ModelMeasure.Wait,
            ManyServers.Abandon, ManyServers.ServiceLevel, ManyServers.LongWait, .. Lateness.Measures,
        ],
        Create)
    {
        FiniteExample = Example + " --capacity 250",
    };

    /// <summary>The rate of all servers together.</summary>
    internal Rational FullRate => Mu * Servers;

    internal override double Size
    {
        get
        {
            if (Capacity is not null || AbandonRate.IsZero)
                return Capacity ?? Servers;
            double likeliestQueue = Math.Max(0, ((Lambda - FullRate) / AbandonRate).ToDouble());
            return Servers + likeliestQueue + (12 * Math.Sqrt((Lambda / AbandonRate).ToDouble()));
        }
    }

    /// <summary>The chain up to so many jobs, in a unit of time that suits only its stationary distribution.</summary>
    internal MarkovChain<int, T> Build<T>(int top, Work work) where T : struct, IScalar<T> =>
        Build<T>(top, Clock.Whole(top, Lambda, Mu, AbandonRate), work);

    private protected override MarkovChain<string, T> BuildChain<T>(Work work) =>
        Named(Build<T>(Capacity ?? throw NeedsCapacity(), Clock.Real, work));

    private protected override StateTable<T> Evaluate<T>(Evaluation<T> evaluation)
    {
        if (Quantile is not null && !AbandonRate.IsZero)
        {
            throw new ModelParameterException(
                "{quantile} is of the sojourn time of served jobs, which is not given with an {abandon-rate}. "
                + "Use {lead-time} for the service level.");
        }

        Abandonment<T>? abandonment = AbandonRate.IsZero ? null : new(this, evaluation);
        Levels<T> jobs = abandonment?.Jobs ?? SolvePatient(evaluation);
        Estimate<T> admitted = jobs.Mass(0, Capacity ?? Levels<T>.Unbounded);
        SetAverages(evaluation, jobs, admitted);
        if (abandonment is not null)
        {
            if (LeadTime is { } patience)
                SetServiceLevel(
                    evaluation, () => abandonment.ServedBy(patience), () => abandonment.WaitingAt(patience));
            return abandonment.Table;
        }

        if (LeadTime is { } time)
        {
            var wait = new Lazy<TimePoint<T>>(() => PatientWait(jobs, admitted, evaluation.Work).At(time));
            SetServiceLevel(evaluation, () => wait.Value.Cdf, () => Vanishing.InRange(wait.Value).Survival);
        }

        Lateness.Set(evaluation, () => Stay(jobs, admitted, evaluation.Work), LeadTime, Quantile);
        return jobs.Table;
    }

    private static MMC Create(ModelArguments given) => new(
        given.Number(ModelParameter.Lambda),
        given.Number(ManyServers.Mu),
        given.Count(ManyServers.Servers),
        given.OptionalCount(ModelParameter.Capacity),
        given.Optional(AbandonParameter) ?? 0)
    {
        LeadTime = given.Optional(ModelParameter.LeadTime),
        Quantile = given.Optional(ModelParameter.Quantile),
    };

    /// <summary>If jobs give up, the tail starts a standard deviation past the likeliest state, where it drifts down.</summary>
    private EndlessModel WithTail()
    {
        Rational queued = 0;
        if (!AbandonRate.IsZero)
        {
            Rational spread = (long)Math.Min(Math.Sqrt((Lambda / AbandonRate).ToDouble()), int.MaxValue);
            queued = Scalar.Max(0, ((Lambda - FullRate) / AbandonRate) + spread).Floor() + 1;
        }

        if (!queued.IsZero && Servers + queued >= ModelParameter.DefaultMaxCount)
            throw Abandonment<WideDouble>.TooManyStates();
        int headCount = Servers + (int)queued.Numerator + 1;
        Rational down = FullRate + (AbandonRate * (headCount - Servers));
        return new(
            Lambda, down, headCount, room => new MMC(Lambda, Mu, Servers, room, AbandonRate))
        { Growth = AbandonRate };
    }

    private Levels<T> SolvePatient<T>(Evaluation<T> evaluation) where T : struct, IScalar<T>
    {
        Work work = evaluation.Work;
        MarkovChain<int, T> chain = evaluation.Build(() => Build<T>(Capacity ?? Servers, work));
        return Capacity is null ? Levels<T>.Of(chain, Lambda, FullRate, work) : Levels<T>.Of(chain, work);
    }

    private void SetAverages<T>(Evaluation<T> evaluation, Levels<T> jobs, Estimate<T> admitted)
        where T : struct, IScalar<T>
    {
        Estimate<T> blocked = Capacity is { } full ? jobs.At(full) : Rational.Zero;
        Estimate<T> entering = admitted * Lambda;
        Estimate<T> allBusy = jobs.Mass(Servers);
        Estimate<T> busy = jobs.Excess(0, Servers) + (allBusy * (Rational)Servers);
        Estimate<T> waiting = jobs.Excess(Servers);
        evaluation.Set(ModelMeasure.Empty, jobs.At(0));
        evaluation.Set(ManyServers.AllBusy, allBusy);
        evaluation.Set(ModelMeasure.Blocking, blocked);
        evaluation.Set(ModelMeasure.Utilization, busy / (Rational)Servers);
        evaluation.Set(ModelMeasure.Throughput, busy * Mu);
        evaluation.Set(ModelMeasure.InSystem, busy + waiting);
        evaluation.Set(ModelMeasure.InQueue, waiting);
        evaluation.Set(ModelMeasure.Sojourn, () => (busy + waiting) / entering);
        evaluation.Set(ModelMeasure.Wait, () => waiting / entering);
        evaluation.Set(ManyServers.Abandon, () => waiting * AbandonRate / entering);
        if (evaluation.Readings is not { } readings)
            return;

        Estimate<T> unused = jobs.Expect(n => Servers - n, 0, Servers) * Mu;
        FlowBalance.AddLimits(
            readings, Lambda, FullRate, unserved: (blocked * Lambda) + (waiting * AbandonRate), unused);
        readings.Below(ManyServers.AllBusy, 1, () => jobs.Mass(0, Servers));
        if (!AbandonRate.IsZero)
            return;
        readings.Above(ModelMeasure.Blocking, 1 - (FullRate / Lambda), () => unused / Lambda);
        readings.Above(ModelMeasure.Sojourn, 1 / Mu, () => waiting / entering);
        if (Capacity is null)
            readings.Above(ModelMeasure.InSystem, Lambda / Mu, () => waiting);
    }

    private void SetServiceLevel<T>(Evaluation<T> evaluation, Func<Estimate<T>> served, Func<Estimate<T>> waiting)
        where T : struct, IScalar<T>
    {
        evaluation.Set(ManyServers.ServiceLevel, served);
        evaluation.Set(ManyServers.LongWait, waiting);
        if (evaluation.Readings is not { } readings)
            return;

        if (Capacity == Servers)
        {
            readings.Offer(ManyServers.ServiceLevel.Name, 1, default);
            readings.Offer(ManyServers.LongWait.Name, 0, default);
            return;
        }

        readings.StrictlyBetween(ManyServers.ServiceLevel, 0, 1);
        readings.StrictlyBetween(ManyServers.LongWait, 0, 1);
        if (AbandonRate.IsZero)
            readings.Below(ManyServers.ServiceLevel, 1, waiting);
    }

    /// <summary>The law of an admitted job's wait, if none gives up.</summary>
    private ErlangMixture<T> PatientWait<T>(Levels<T> jobs, Estimate<T> admitted, Work work)
        where T : struct, IScalar<T>
    {
        if (Capacity is not null)
            return new(FullRate, () => new QueueStages<T>(jobs, free: Servers - 1, admitted), work);
        return new(FullRate - Lambda, () => new SingleStage<T>(jobs.Mass(0, Servers), jobs.Mass(Servers)), work);
    }

    /// <summary>That of its whole stay.</summary>
    private TimeDistribution<T> Stay<T>(Levels<T> jobs, Estimate<T> admitted, Work work) where T : struct, IScalar<T>
    {
        if (Capacity is null)
            return new DelayedService<T>(jobs.Mass(0, Servers), jobs.Mass(Servers), FullRate - Lambda, Mu);
        if (Servers == 1)
            return new ErlangMixture<T>(Mu, () => new QueueStages<T>(jobs, free: -1, admitted), work);
        return new LimitedStay<T>(() => new QueueStages<T>(jobs, free: Servers - 1, admitted), Servers, Mu, work);
    }

    private MarkovChain<int, T> Build<T>(int top, Clock clock, Work work) where T : struct, IScalar<T>
    {
        work.Spend(3.0 * top * Scalar.Seconds<T>());
        T lambda = clock.Rate<T>(Lambda);
        T mu = clock.Rate<T>(Mu);
        T theta = clock.Rate<T>(AbandonRate);
        T Death(int jobs)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            return (mu * Math.Min(jobs, Servers)) + (theta * Math.Max(jobs - Servers, 0));
        }

        var rates = BirthDeathMatrix<T>.FromRates(top + 1, _ => lambda, Death, clock.Roundings, work);
        rates.Origin = new Origin(this, top, clock);
        return BirthDeath.Of(rates);
    }

    private sealed class Origin(MMC queue, int top, Clock clock) : ChainOrigin
    {
        protected override TransitionMatrix<T> Build<T>(Work work) => queue.Build<T>(top, clock, work).Matrix;
    }
}

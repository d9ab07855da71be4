namespace MarkovSolver.Models;

/// <summary>
/// M/M/c: Poisson arrivals and c exponential servers. It is Erlang C as it stands, Erlang B with a capacity of c,
/// and Erlang A when waiting jobs give up at an exponential rate.
/// </summary>
public sealed class MMC : QueueModel
{
    private static readonly ModelParameter MuParameter = new("mu", ParameterDomain.Positive, "Service rate of one server");
    private static readonly ModelParameter ServersParameter = new("servers", ParameterDomain.PositiveCount, "Number of servers");
    private static readonly ModelParameter AbandonParameter = new("abandon-rate", ParameterDomain.NonNegative, "Rate at which each waiting job gives up", isRequired: false);
    private static readonly ModelParameter LeadTimeParameter = ModelParameter.LeadTime.Described("Time promised; adds the service level of the wait, and the lateness of the whole stay");
    private static readonly ModelMeasure AllBusy = new("allBusyProbability", "Share of time with every server busy (Erlang B, C or A)");
    private static readonly ModelMeasure Abandon = new("abandonProbability", "Share of admitted jobs that give up");
    private static readonly ModelMeasure ServiceLevel = new("serviceLevel", "Share of admitted jobs whose service starts within the lead time", LeadTimeParameter);
    private static readonly ModelMeasure LongWait = new("longWaitProbability", "Share of admitted jobs still waiting at the lead time", LeadTimeParameter);

    /// <summary>The queue with these rates and so many servers, with room for so many jobs or any number, which may give up waiting.</summary>
    public MMC(Rational lambda, Rational mu, int servers, int? capacity = null, Rational abandonRate = default)
    {
        (Lambda, Mu, Servers) = (ModelParameter.Lambda.Check(lambda), MuParameter.Check(mu), ServersParameter.CheckCount((Rational)servers));
        (Capacity, AbandonRate) = (ModelParameter.Capacity.CheckCount(capacity), AbandonParameter.Check(abandonRate));
        if (capacity < servers)
            throw new ModelParameterException(FormattableString.Invariant($"{{capacity}} is {capacity}, below {{servers}} = {servers}. It counts the jobs in service too, so it must be at least that."));
        if (capacity is null && abandonRate.IsZero && lambda >= mu * servers)
            throw Stability.Unstable(lambda, "{servers} × {mu}", mu * servers);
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

    /// <summary>A time, which adds the service level of the wait and, if no job gives up, the lateness of the whole stay.</summary>
    public Rational? LeadTime { get; init => field = ModelParameter.LeadTime.Check(value); }

    /// <inheritdoc cref="MM1K.Quantile"/>
    public Rational? Quantile { get; init => field = ModelParameter.Quantile.Check(value); }

    /// <inheritdoc/>
    public override bool HasFiniteChain => Capacity is not null;

    internal static ModelDeclaration Declaration { get; } = new(
        "mmc", "M/M/c, with optional capacity and abandonment: Erlang B, C and A", "--lambda 190 --mu 1 --servers 200 --lead-time 0.1",
        [ModelParameter.Lambda, MuParameter, ServersParameter, ModelParameter.Capacity, AbandonParameter, LeadTimeParameter, ModelParameter.Quantile],
        [ModelMeasure.Empty, AllBusy, ModelMeasure.Blocking, ModelMeasure.Utilization, ModelMeasure.Throughput, ModelMeasure.InSystem, ModelMeasure.InQueue, ModelMeasure.Sojourn, ModelMeasure.Wait, Abandon, ServiceLevel, LongWait, .. Lateness.Measures],
        given => new MMC(given.Number(ModelParameter.Lambda), given.Number(MuParameter), given.Count(ServersParameter), given.OptionalCount(ModelParameter.Capacity), given.Optional(AbandonParameter) ?? 0)
        {
            LeadTime = given.Optional(ModelParameter.LeadTime),
            Quantile = given.Optional(ModelParameter.Quantile),
        })
    {
        FiniteExample = "--lambda 190 --mu 1 --servers 200 --lead-time 0.1 --capacity 250",
    };

    private protected override MarkovChain<string, T> BuildChain<T>(Work work) => Named(Build<T>(Capacity ?? throw NeedsCapacity(), Clock.Real, work));

    /// <summary>The chain up to so many jobs, in a unit of time that suits only its stationary distribution.</summary>
    internal MarkovChain<int, T> Build<T>(int top, Work work) where T : struct, IScalar<T> => Build<T>(top, Clock.Whole(top, Lambda, Mu, AbandonRate), work);

    private protected override StateTable<T> Evaluate<T>(Evaluation<T> evaluation)
    {
        Work work = evaluation.Work;
        Abandonment<T>? abandonment = AbandonRate.IsZero ? null : new(this, evaluation);
        Levels<T> jobs = abandonment?.Jobs ?? (Capacity is { } room
            ? Levels<T>.Of(evaluation.Build(() => Build<T>(room, work)), work)
            : Levels<T>.Of(evaluation.Build(() => Build<T>(Servers, work)), Lambda, Mu * Servers, work));
        Estimate<T> admitted = jobs.Mass(0, Capacity ?? Levels<T>.Unbounded), entering = admitted * Lambda, allBusy = jobs.Mass(Servers);
        Estimate<T> busy = jobs.Excess(0, Servers) + (allBusy * (Rational)Servers), waiting = jobs.Excess(Servers);
        evaluation.Set(ModelMeasure.Empty, jobs.At(0));
        evaluation.Set(AllBusy, allBusy);
        evaluation.Set(ModelMeasure.Blocking, Capacity is { } full ? jobs.At(full) : Rational.Zero);
        evaluation.Set(ModelMeasure.Utilization, busy / (Rational)Servers);
        evaluation.Set(ModelMeasure.Throughput, busy * Mu);
        evaluation.Set(ModelMeasure.InSystem, busy + waiting);
        evaluation.Set(ModelMeasure.InQueue, waiting);
        evaluation.Set(ModelMeasure.Sojourn, () => (busy + waiting) / entering);
        evaluation.Set(ModelMeasure.Wait, () => waiting / entering);
        evaluation.Set(Abandon, () => waiting * AbandonRate / entering);

        IStageCursor<T> Departures() => new QueueStages<T>(jobs, free: Servers - 1, admitted);
        if (LeadTime is { } time)
        {
            (Estimate<T>, Estimate<T>) PatientWait()
            {
                TimePoint<T> point = new ErlangMixture<T>(Mu * Servers, Departures, work).At(time);
                return (point.Cdf, point.Survival);
            }

            var wait = new Lazy<(Estimate<T> Served, Estimate<T> Waiting)>(() => abandonment?.WaitAt(time) ?? PatientWait());
            evaluation.Set(ServiceLevel, () => wait.Value.Served);
            evaluation.Set(LongWait, () => wait.Value.Waiting);
        }

        if (abandonment is null)
            Lateness.Set(evaluation, () => new ErlangMixture<T>(Mu * Servers, () => new WaitThenService<T>(Departures(), Servers), work), LeadTime, Quantile);
        else if (Quantile is not null)
            throw new ModelParameterException("{quantile} is of the sojourn time of served jobs, which is not given with an {abandon-rate}. Use {lead-time} for the service level.");
        return abandonment?.Table ?? jobs.Table;
    }

    private MarkovChain<int, T> Build<T>(int top, Clock clock, Work work) where T : struct, IScalar<T>
    {
        (T lambda, T mu, T theta) = (clock.Rate<T>(Lambda), clock.Rate<T>(Mu), clock.Rate<T>(AbandonRate));
        return BirthDeath.Of(BirthDeathMatrix<T>.FromRates(top + 1, _ => lambda, n => (mu * Math.Min(n, Servers)) + (theta * Math.Max(n - Servers, 0)), clock.Roundings, work));
    }
}

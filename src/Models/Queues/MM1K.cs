namespace MarkovSolver.Models;

/// <summary>
/// M/M/1/K: Poisson arrivals, one exponential server, first come first served, and room for K jobs. Lateness and its penalty
/// follow Albana, Hammami and Frein (2017). With a capacity, any load is allowed.
/// </summary>
/// <example><code>WideDouble late = new MM1K(0.9, 1, capacity: 10) { LeadTime = 5 }.Solve()["lateProbability"];</code></example>
public sealed class MM1K : QueueModel
{
    private const string Example = "--lambda 0.9 --mu 1 --capacity 10 --lead-time 5";

    private static readonly ModelParameter MuParameter = new("mu", ParameterDomain.Positive, "Service rate");

    private static readonly ModelParameter PenaltyParameter = new(
        "penalty", ParameterDomain.NonNegative, "Cost for each job and unit of time past the lead time", isRequired: false);

    private static readonly ModelMeasure PenaltyRate =
        new("penaltyRate", "Lateness penalty per unit of time", PenaltyParameter);

    /// <summary>The queue with these rates, and room for so many jobs, or for any number.</summary>
    public MM1K(Rational lambda, Rational mu, int? capacity = null)
    {
        Lambda = ModelParameter.Lambda.Check(lambda);
        Mu = MuParameter.Check(mu);
        Capacity = ModelParameter.Capacity.CheckCount(capacity);
        if (capacity is null && lambda >= mu)
            throw Stability.Unstable(lambda, "{mu}", mu);
    }

    /// <summary>The arrival rate.</summary>
    public Rational Lambda { get; }

    /// <summary>The service rate.</summary>
    public Rational Mu { get; }

    /// <summary>The most jobs in the system; null for no limit.</summary>
    public int? Capacity { get; }

    /// <summary>The time promised for a job's stay, which adds the measures of lateness.</summary>
    public Rational? LeadTime { get; init => field = ModelParameter.LeadTime.Check(value); }

    /// <summary>The cost for each job and unit of time past the lead time, which adds the penalty rate.</summary>
    public Rational? Penalty { get; init => field = PenaltyParameter.Check(value); }

    /// <summary>A probability, which adds that quantile of the sojourn time.</summary>
    public Rational? Quantile { get; init => field = ModelParameter.Quantile.Check(value); }

    /// <inheritdoc/>
    public override bool HasFiniteChain => Capacity is not null;

    /// <inheritdoc/>
    public override EndlessModel? Endless =>
        Capacity is null ? new(Lambda, Mu, headCount: 1, room => new MM1K(Lambda, Mu, room)) : null;

    internal static ModelDeclaration Declaration { get; } = new(
        "mm1k",
        "M/M/1/K: one server and room for K jobs, with lateness against a lead time",
        Example,
        [
            ModelParameter.Lambda, MuParameter, ModelParameter.Capacity,
            ModelParameter.LeadTime, PenaltyParameter, ModelParameter.Quantile,
        ],
        [
            ModelMeasure.Empty, ModelMeasure.Blocking, ModelMeasure.Utilization, ModelMeasure.Throughput,
            ModelMeasure.InSystem, ModelMeasure.InQueue, ModelMeasure.Sojourn, ModelMeasure.Wait,
            .. Lateness.Measures, PenaltyRate,
        ],
        Create)
    {
        FiniteExample = Example,
    };

    internal override double Size => Capacity ?? 0;

    private protected override MarkovChain<string, T> BuildChain<T>(Work work) =>
        Named(Clock.Real.Line<T>((Capacity ?? throw NeedsCapacity(), Lambda, Mu)));

    private protected override StateTable<T> Evaluate<T>(Evaluation<T> evaluation)
    {
        if (Penalty is not null && LeadTime is null)
            throw new ModelParameterException("{penalty} is charged on the time past a lead time, so it needs {lead-time} too.");
        Work work = evaluation.Work;
        MarkovChain<int, T> chain =
            evaluation.Build(() => Clock.Whole(1, Lambda, Mu).Line<T>((Capacity ?? 0, Lambda, Mu)));
        Levels<T> jobs = Capacity is null ? Levels<T>.Of(chain, Lambda, Mu, work) : Levels<T>.Of(chain, work);
        Estimate<T> blocked = Capacity is { } full ? jobs.At(full) : Rational.Zero;
        Estimate<T> admitted = jobs.Mass(0, Capacity ?? Levels<T>.Unbounded);
        Estimate<T> throughput = admitted * Lambda;
        Estimate<T> waiting = jobs.Excess(1);

        // What is admitted is served, which gives the busy share without another pass over the states.
        Estimate<T> busy = throughput / Mu;
        evaluation.Set(ModelMeasure.Empty, jobs.At(0));
        evaluation.Set(ModelMeasure.Blocking, blocked);
        evaluation.Set(ModelMeasure.Utilization, busy);
        evaluation.Set(ModelMeasure.Throughput, throughput);
        evaluation.Set(ModelMeasure.InSystem, busy + waiting);
        evaluation.Set(ModelMeasure.InQueue, waiting);
        evaluation.Set(ModelMeasure.Sojourn, () => (busy + waiting) / throughput);
        evaluation.Set(ModelMeasure.Wait, () => waiting / throughput);

        ErlangMixture<T> Sojourn() => Capacity is null
            ? new(Mu - Lambda, () => new SingleStage<T>(none: default, one: new(T.One, 0)), work)
            : new(Mu, () => new QueueStages<T>(jobs, free: -1, admitted), work);
        Lazy<Estimate<T>> lateness = Lateness.Set(evaluation, Sojourn, LeadTime, Quantile);
        if (Penalty is { } penalty && evaluation.Readings?.IsGivenUp != true)
            evaluation.Set(PenaltyRate, () => throughput * lateness.Value * penalty);
        if (evaluation.Readings is { } readings)
            AddLimits(readings, jobs.At(0), blocked, admitted);
        return jobs.Table;
    }

    private static MM1K Create(ModelArguments given) => new(
        given.Number(ModelParameter.Lambda),
        given.Number(MuParameter),
        given.OptionalCount(ModelParameter.Capacity))
    {
        LeadTime = given.Optional(ModelParameter.LeadTime),
        Penalty = given.Optional(PenaltyParameter),
        Quantile = given.Optional(ModelParameter.Quantile),
    };

    /// <summary>
    /// The balance of the flow, and of the mean number, says how far each measure is from its value with no limit.
    /// </summary>
    private void AddLimits<T>(Readings<T> readings, Estimate<T> empty, Estimate<T> blocked, Estimate<T> admitted)
        where T : struct, IScalar<T>
    {
        Rational rho = Lambda / Mu;
        FlowBalance.AddLimits(readings, Lambda, Mu, unserved: blocked * Lambda, unused: empty * Mu);
        readings.Above(ModelMeasure.Empty, 1 - rho, () => blocked * rho);
        readings.Above(ModelMeasure.Blocking, 1 - (1 / rho), () => empty / rho);
        if (rho >= 1)
            return;
        Rational room = Capacity ?? 0;
        Rational odds = rho / (1 - rho);
        Rational stay = 1 / (Mu - Lambda);
        readings.Below(ModelMeasure.InSystem, odds, () => blocked * (odds * (room + 1)));
        readings.Below(ModelMeasure.InQueue, odds * rho, () => blocked * (odds * (room + rho)));
        readings.Below(ModelMeasure.Sojourn, stay, () => blocked / admitted * (stay * room));
        readings.Below(ModelMeasure.Wait, stay * rho, () => blocked / admitted * (stay * room));
    }
}

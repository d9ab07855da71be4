namespace MarkovSolver.Models;

/// <summary>
/// M/G/1 under an N-policy (Yadin and Naor, 1963): the server switches off when the system empties, and on when N jobs are
/// present. The chain counts the jobs that a departure leaves behind, which have the same law as those at a random time.
/// </summary>
/// <example>
/// <code>
/// var queue = new NPolicy(lambda: 1, ServiceTime.Deterministic(0.5), n: 5) { HoldingCost = 1, SetupCost = 20 };
/// Rational cost = queue.Solve&lt;Rational&gt;()["costRate"];
/// </code>
/// </example>
public sealed class NPolicy : QueueModel
{
    /// <summary>Later states are left to doubles, whose kernel is far quicker, with the bound that those prove.</summary>
    private const int StatesInPairs = 5000;

    private static readonly ModelParameter ServiceParameter =
        new("service", ParameterDomain.Law, "Service time: " + ServiceSyntax.Forms);

    private static readonly ModelParameter NParameter =
        new("n", ParameterDomain.PositiveCount, "Jobs that must be present for the server to switch on");

    private static readonly ModelParameter HoldingParameter =
        new("holding-cost", ParameterDomain.NonNegative, "Cost for each job in the system and unit of time", isRequired: false);

    private static readonly ModelParameter SetupParameter =
        new("setup-cost", ParameterDomain.NonNegative, "Cost of switching the server on", isRequired: false);

    private static readonly ModelMeasure Cycle = new("meanCycle", "Mean time from one switch-off to the next");
    private static readonly ModelMeasure BusyPeriod = new("meanBusyPeriod", "Mean time that the server stays on");
    private static readonly ModelMeasure SetupRate = new("setupRate", "Switch-ons per unit of time");

    private static readonly ModelMeasure CostRate =
        new("costRate", "Holding and setup cost per unit of time", HoldingParameter, SetupParameter);

    /// <summary>The queue with this arrival rate and service time, whose server waits for n jobs.</summary>
    public NPolicy(Rational lambda, ServiceTime service, int n)
    {
        ArgumentNullException.ThrowIfNull(service);
        Lambda = ModelParameter.Lambda.Check(lambda);
        Service = service;
        N = NParameter.CheckCount((Rational)n);
        Rational load = lambda * service.Mean;
        if (load >= 1)
        {
            throw new ModelParameterException(
                $"The queue is unstable: {{lambda}} times the mean of {{service}} is {load.ToString(15)}, "
                + "which is not below 1. Lower the load.");
        }
    }

    /// <inheritdoc cref="MM1K.Lambda"/>
    public Rational Lambda { get; }

    /// <summary>The law of the service time.</summary>
    public ServiceTime Service { get; }

    /// <summary>The jobs that must be present for the server to switch on.</summary>
    public int N { get; }

    /// <summary>The cost for each job in the system and unit of time. Either cost adds the cost rate.</summary>
    public Rational? HoldingCost { get; init => field = HoldingParameter.Check(value); }

    /// <summary>The cost of switching the server on.</summary>
    public Rational? SetupCost { get; init => field = SetupParameter.Check(value); }

    internal static ModelDeclaration Declaration { get; } = new(
        "n-policy",
        "M/G/1 with a server that waits for N jobs before it starts",
        "--lambda 1 --service det:0.5 --n 5 --holding-cost 1 --setup-cost 20",
        [ModelParameter.Lambda, ServiceParameter, NParameter, HoldingParameter, SetupParameter],
        [
            ModelMeasure.Empty, ModelMeasure.Utilization, ModelMeasure.InSystem, ModelMeasure.InQueue,
            ModelMeasure.Sojourn, ModelMeasure.Wait, Cycle, BusyPeriod, SetupRate, CostRate,
        ],
        given => new NPolicy(
            given.Number(ModelParameter.Lambda), given.Service(ServiceParameter), given.Count(NParameter))
        {
            HoldingCost = given.Optional(HoldingParameter),
            SetupCost = given.Optional(SetupParameter),
        });

    private protected override MarkovChain<string, T> BuildChain<T>(Work work) => throw new ModelParameterException(
        "This question needs a finite chain, but that of the N-policy queue is infinite. "
        + "Write a truncated model in the PRISM language instead.");

    private protected override StateTable<T> Evaluate<T>(Evaluation<T> evaluation)
    {
        if (evaluation.Work.Options.Method is not (SolverMethod.Auto or SolverMethod.SkipFree))
            throw new ModelParameterException("The chain of the N-policy queue is infinite, so skip-free is its only {method}.");

        // After an empty system the first departure leaves the other N − 1 jobs, and those that came during its service.
        CountDistribution arrivals = Service.Arrivals(Lambda);
        InfiniteSkipFree<T> chain = evaluation.Build(() => new InfiniteSkipFree<T>(arrivals, arrivals.Shift(N - 1)));

        // Departures come at the arrival rate, and each that leaves the system empty ends a cycle.
        Rational setupRate = Lambda * chain.EmptyProbability;
        Rational busy = arrivals.Mean;
        evaluation.Set(ModelMeasure.Empty, chain.EmptyProbability);
        evaluation.Set(ModelMeasure.Utilization, busy);
        evaluation.Set(ModelMeasure.InSystem, chain.Mean);
        evaluation.Set(ModelMeasure.InQueue, chain.Mean - busy);
        evaluation.Set(ModelMeasure.Sojourn, chain.Mean / Lambda);
        evaluation.Set(ModelMeasure.Wait, (chain.Mean - busy) / Lambda);
        evaluation.Set(Cycle, 1 / setupRate);
        evaluation.Set(BusyPeriod, busy / setupRate);
        evaluation.Set(SetupRate, setupRate);
        if (HoldingCost is not null || SetupCost is not null)
            evaluation.Set(CostRate, ((HoldingCost ?? 0) * chain.Mean) + ((SetupCost ?? 0) * setupRate));
        string reason = SkipFreeSolver.Reason + " Summed over all cuts, that balance gives the means exactly.";
        var far = new Lazy<InfiniteSkipFree<WideDouble>>(() => new(arrivals, arrivals.Shift(N - 1)));
        Estimate<T> ProbabilityAt(long index) => typeof(T) == typeof(WidePair) && index >= StatesInPairs
            ? (Estimate<T>)(object)Pairs.Widen(far.Value.ProbabilityAt(index, evaluation.Work))
            : chain.ProbabilityAt(index, evaluation.Work);
        return new(null, new(SolverMethod.SkipFree, reason, 1), ProbabilityAt);
    }
}

namespace MarkovSolver.Verification;

/// <summary>What the classic formulas know of a queue.</summary>
/// <param name="Arrivals">The arrivals, of batches if there are any.</param>
/// <param name="Service">The service time.</param>
/// <param name="Servers">Null if unlimited.</param>
/// <param name="Capacity">Likewise.</param>
/// <param name="IsPlain">Whether Kendall's four parts say all: no batches, population, impatience or control.</param>
internal sealed record QueueFacts(ArrivalProcess Arrivals, ServiceTime Service, int? Servers, int? Capacity, bool IsPlain)
{
    /// <summary>The rate of jobs.</summary>
    public Rational Lambda { get; init; } = Arrivals.Rate;

    public Rational Mu => 1 / Service.Mean;

    public Rational Rho => Lambda / (Mu * (Servers ?? 1));

    /// <summary>That of the gaps between jobs.</summary>
    public Rational ArrivalScv { get; init; } = Arrivals.SquaredCoefficientOfVariation;

    public Rational ServiceScv => Service.SquaredCoefficientOfVariation;

    /// <summary>Whether it is GI/G/c, with unlimited room.</summary>
    public bool IsDelay => IsPlain && Arrivals.Gap is not null && Servers is not null && Capacity is null;

    /// <summary>Whether it is GI/G/1/K.</summary>
    public bool IsLimited => IsPlain && Arrivals.Gap is not null && Servers == 1 && Capacity is not null;

    /// <summary>Null for a model with no single rate of service.</summary>
    public static QueueFacts? Of(QueueModel? model) => model switch
    {
        KendallQueue { Spec: var spec } queue => new(
            spec.Arrivals, spec.Service, queue.Servers, queue.Capacity,
            spec is { Patience: null, Population: null, Batch.IsSingle: true })
        {
            Lambda = spec.JobRate * (spec.Population ?? 1),
            ArrivalScv = (spec.Batch.Mean * (spec.Arrivals.SquaredCoefficientOfVariation + 1)) - 1,
        },
        MM1K queue => new(ArrivalProcess.Poisson(queue.Lambda), ServiceTime.Exponential(1 / queue.Mu), 1, queue.Capacity, true),
        MMC queue => new(
            ArrivalProcess.Poisson(queue.Lambda), ServiceTime.Exponential(1 / queue.Mu), queue.Servers, queue.Capacity,
            queue.AbandonRate.IsZero),
        NPolicy queue => new(ArrivalProcess.Poisson(queue.Lambda), queue.Service, 1, null, queue.N == 1),
        DM1 queue => new(
            ArrivalProcess.Renewal(ServiceTime.Deterministic(1)), ServiceTime.Exponential(queue.Rho), 1, null, false),
        EkM1 queue =>
            new(ArrivalProcess.Renewal(ServiceTime.Erlang(queue.Stages, 1)), ServiceTime.Exponential(queue.Rho), 1, null, false),
        _ => null,
    };

    /// <summary>By the names that formulas use, as far as the queue has them.</summary>
    public IEnumerable<(string Name, Rational Value)> Named()
    {
        (string Name, Rational? Value)[] all =
        [
            ("rho", Rho), ("lambda", Lambda), ("mu", Mu), ("c", Servers), ("K", Capacity), ("ca2", ArrivalScv),
            ("cs2", ServiceScv),
        ];
        return all.Where(fact => fact.Value is not null).Select(fact => (fact.Name, fact.Value!.Value));
    }
}

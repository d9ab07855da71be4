namespace MarkovSolver.Models;

/// <summary>
/// An M/M/1 queue whose server is fast whenever more than a threshold of jobs is present (Hübl and Altendorfer).
/// </summary>
/// <example><code>WideDouble fast = new TwoSpeed(0.9, 0.9, 1.1, threshold: 12).Solve()["highSpeedFraction"];</code></example>
public sealed class TwoSpeed : QueueModel
{
    private const string Example = "--lambda 0.9 --mu-low 0.9 --mu-high 1.1 --threshold 12";

    private static readonly ModelParameter ThresholdParameter =
        new("threshold", ParameterDomain.Count, "The server is fast when more than this many jobs are present");

    private readonly SpeedRule rule;

    /// <summary>The queue with these rates and this threshold, and room for so many jobs, or for any number.</summary>
    public TwoSpeed(Rational lambda, Rational muLow, Rational muHigh, int threshold, int? capacity = null)
    {
        ThresholdParameter.Check((Rational)threshold);
        rule = new SpeedRule(lambda, muLow, muHigh, threshold, threshold, capacity).Checked();
    }

    /// <inheritdoc cref="MM1K.Lambda"/>
    public Rational Lambda => rule.Lambda;

    /// <summary>The service rate at low speed.</summary>
    public Rational MuLow => rule.MuLow;

    /// <summary>The service rate at high speed.</summary>
    public Rational MuHigh => rule.MuHigh;

    /// <summary>The most jobs that are served at low speed.</summary>
    public int Threshold => rule.SwitchUp;

    /// <inheritdoc cref="MM1K.Capacity"/>
    public int? Capacity => rule.Capacity;

    /// <inheritdoc cref="MM1K.LeadTime"/>
    public Rational? LeadTime { get; init => field = ModelParameter.LeadTime.Check(value); }

    /// <inheritdoc cref="MM1K.Quantile"/>
    public Rational? Quantile { get; init => field = ModelParameter.Quantile.Check(value); }

    /// <inheritdoc/>
    public override bool HasFiniteChain => Capacity is not null;

    /// <inheritdoc/>
    public override EndlessModel? Endless => Capacity is null
        ? new(Lambda, MuHigh, rule.Top + 1, room => new TwoSpeed(Lambda, MuLow, MuHigh, Threshold, room))
        : null;

    internal static ModelDeclaration Declaration { get; } = new(
        "two-speed",
        "M/M/1 with a server that is fast above a threshold",
        Example,
        SpeedRule.Parameters(ThresholdParameter),
        SpeedRule.Measures,
        Create)
    {
        FiniteExample = Example + " --capacity 250",
    };

    internal override double Size => rule.Size(followsJob: (LeadTime ?? Quantile) is not null);

    private int SlowTop => Math.Min(Threshold, rule.Top);

    private protected override MarkovChain<string, T> BuildChain<T>(Work work) =>
        Capacity is null ? throw NeedsCapacity() : Named(Build<T>(Clock.Real));

    private protected override StateTable<T> Evaluate<T>(Evaluation<T> evaluation)
    {
        MarkovChain<int, T> chain = evaluation.Build(() => Build<T>(rule.WholeClock));
        Levels<T> jobs = rule.Solve(chain, evaluation.Work);
        new SpeedMeasures<T>(rule, jobs, index => (index, false), SlowTop + 1).Set(evaluation, LeadTime, Quantile);
        return jobs.Table;
    }

    private static TwoSpeed Create(ModelArguments given) => new(
        given.Number(ModelParameter.Lambda),
        given.Number(SpeedRule.MuLowParameter),
        given.Number(SpeedRule.MuHighParameter),
        given.Count(ThresholdParameter),
        given.OptionalCount(ModelParameter.Capacity))
    {
        LeadTime = given.Optional(ModelParameter.LeadTime),
        Quantile = given.Optional(ModelParameter.Quantile),
    };

    private MarkovChain<int, T> Build<T>(Clock clock) where T : struct, IScalar<T> =>
        clock.Line<T>((SlowTop, Lambda, MuLow), (rule.Top - SlowTop, Lambda, MuHigh));
}

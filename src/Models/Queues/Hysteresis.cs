using static System.FormattableString;

namespace MarkovSolver.Models;

/// <summary>
/// An M/M/1 queue whose server turns fast above one threshold and slow again only at a lower one, which saves switches.
/// Hübl and Altendorfer simulate it. States are ordered by the number of jobs, slow before fast, and named like <c>12:slow</c>.
/// </summary>
/// <example><code>WideDouble switches = new Hysteresis(0.9, 0.9, 1.1, 10, 14).Solve()["switchUpRate"];</code></example>
public sealed class Hysteresis : QueueModel
{
    private const string Example = "--lambda 0.9 --mu-low 0.9 --mu-high 1.1 --switch-down 10 --switch-up 14";

    private static readonly ModelParameter DownParameter =
        new("switch-down", ParameterDomain.Count, "The server turns slow when this many jobs or fewer are present");

    private static readonly ModelParameter UpParameter =
        new("switch-up", ParameterDomain.Count, "The server turns fast when more than this many jobs are present")
        {
            MaxCount = 50_000_000,
        };

    private readonly SpeedRule rule;

    /// <summary>The queue with these rates and thresholds, and room for so many jobs, or for any number.</summary>
    public Hysteresis(
        Rational lambda, Rational muLow, Rational muHigh, int switchDown, int switchUp, int? capacity = null)
    {
        DownParameter.Check((Rational)switchDown);
        UpParameter.Check((Rational)switchUp);
        rule = new SpeedRule(lambda, muLow, muHigh, switchDown, switchUp, capacity).Checked();
        if (switchDown > switchUp)
        {
            throw new ModelParameterException(Invariant(
                $"The thresholds are crossed: {{switch-down}} is {switchDown}, above {{switch-up}} = {switchUp}. Swap them."));
        }
    }

    /// <inheritdoc cref="MM1K.Lambda"/>
    public Rational Lambda => rule.Lambda;

    /// <inheritdoc cref="TwoSpeed.MuLow"/>
    public Rational MuLow => rule.MuLow;

    /// <inheritdoc cref="TwoSpeed.MuHigh"/>
    public Rational MuHigh => rule.MuHigh;

    /// <summary>The server turns slow when this many jobs or fewer are present.</summary>
    public int SwitchDown => rule.SwitchDown;

    /// <summary>The server turns fast when more than this many jobs are present.</summary>
    public int SwitchUp => rule.SwitchUp;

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
        ? new(Lambda, MuHigh, rule.Top + Overlap + 1, WithCapacity) { Overlap = Overlap, NameAt = Name }
        : null;

    /// <inheritdoc/>
    public override IReadOnlyList<StateVariable> Variables =>
    [
        new("n", index => (int)StateAt(index).Jobs),
        new("fast", index => StateAt(index).IsFast ? 1 : 0, IsBoolean: true),
    ];

    internal static ModelDeclaration Declaration { get; } = new(
        "hysteresis",
        "M/M/1 with a server that turns fast at one threshold and slow at a lower one",
        Example,
        SpeedRule.Parameters(DownParameter, UpParameter),
        SpeedRule.Measures,
        Create)
    {
        FiniteExample = Example + " --capacity 250",
    };

    internal override double Size => rule.Size(followsJob: (LeadTime ?? Quantile) is not null);

    /// <summary>How many numbers of jobs occur at both speeds.</summary>
    private int Overlap => rule.CanSpeedUp ? SwitchUp - SwitchDown : 0;

    /// <summary>The jobs present and the speed in the state with this index.</summary>
    internal (long Jobs, bool IsFast) StateAt(long index)
    {
        long past = index - SwitchDown - 1;
        if (past < 0 || !rule.CanSpeedUp)
            return (index, false);
        return past < 2L * Overlap ? (SwitchDown + 1 + (past / 2), past % 2 == 1) : (index - Overlap, true);
    }

    private protected override MarkovChain<string, T> BuildChain<T>(Work work)
    {
        if (Capacity is null)
            throw NeedsCapacity();
        MarkovChain<int, T> chain = Build<T>(Clock.Real, work);
        return new(chain.Kind, new StateSpace<string>(chain.StateCount, index => Name(index)), chain.Matrix);
    }

    private protected override StateTable<T> Evaluate<T>(Evaluation<T> evaluation)
    {
        MarkovChain<int, T> chain = evaluation.Build(() => Build<T>(rule.WholeClock, evaluation.Work));
        Levels<T> steady = rule.Solve(chain, evaluation.Work);
        int mixed = Math.Min(SwitchUp, rule.Top) + Overlap + 1;
        new SpeedMeasures<T>(rule, steady, index => ((int, bool))StateAt(index), mixed)
            .Set(evaluation, LeadTime, Quantile);
        return steady.Table with { NameAt = Name };
    }

    private static Hysteresis Create(ModelArguments given) => new(
        given.Number(ModelParameter.Lambda),
        given.Number(SpeedRule.MuLowParameter),
        given.Number(SpeedRule.MuHighParameter),
        given.Count(DownParameter),
        given.Count(UpParameter),
        given.OptionalCount(ModelParameter.Capacity))
    {
        LeadTime = given.Optional(ModelParameter.LeadTime),
        Quantile = given.Optional(ModelParameter.Quantile),
    };

    private Hysteresis WithCapacity(int room) => new(Lambda, MuLow, MuHigh, SwitchDown, SwitchUp, room);

    private string Name(long index)
    {
        (long jobs, bool isFast) = StateAt(index);
        return Invariant($"{jobs}:{(isFast ? "fast" : "slow")}");
    }

    /// <summary>The state that is reached with so many jobs, from one of this speed.</summary>
    private int IndexOf(int jobs, bool isFast)
    {
        if (jobs <= SwitchDown || !rule.CanSpeedUp)
            return jobs;
        if (jobs > SwitchUp)
            return jobs + Overlap;
        int fast = (2 * jobs) - SwitchDown;
        return isFast ? fast : fast - 1;
    }

    private MarkovChain<int, T> Build<T>(Clock clock, Work work) where T : struct, IScalar<T>
    {
        T lambda = clock.Rate<T>(Lambda);
        T slow = clock.Rate<T>(MuLow);
        T fast = clock.Rate<T>(MuHigh);
        int count = rule.Top + Overlap + 1;
        work.CheckMemory(count * (200 + (3 * Scalar.Bytes<T>())), Invariant($"A chain of {count:N0} states"));
        var rates = new SparseMatrixBuilder<T>(clock.RateRoundings, 2 * count);
        for (int index = 0; index < count; index++)
        {
            work.Tick("Building the chain", index, count);
            (int jobs, bool isFast) = ((int, bool))StateAt(index);
            if (jobs > 0)
                rates.Add(IndexOf(jobs - 1, isFast), isFast ? fast : slow);
            if (jobs < rule.Top)
                rates.Add(IndexOf(jobs + 1, isFast), lambda);
            rates.EndRow();
        }

        return new(ChainKind.Ctmc, StateSpace.Numbered(count), rates.Build()) { Origin = new Origin(this, clock) };
    }

    private sealed class Origin(Hysteresis queue, Clock clock) : ChainOrigin
    {
        protected override TransitionMatrix<T> Build<T>(Work work) => queue.Build<T>(clock, work).Matrix;
    }
}

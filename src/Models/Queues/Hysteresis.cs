using static System.FormattableString;

namespace MarkovSolver.Models;

/// <summary>
/// An M/M/1 queue whose server turns fast above one threshold and slow again only at a lower one, which saves switches.
/// Hübl and Altendorfer simulate it. States are ordered by the number of jobs, slow before fast, and named like <c>12:slow</c>.
/// </summary>
public sealed class Hysteresis : QueueModel
{
    private static readonly ModelParameter DownParameter = new("switch-down", ParameterDomain.Count, "The server turns slow when this many jobs or fewer are present");
    private static readonly ModelParameter UpParameter = new("switch-up", ParameterDomain.Count, "The server turns fast when more than this many jobs are present") { MaxCount = 50_000_000 };

    private readonly SpeedRule rule;

    /// <summary>The queue with these rates and thresholds, and room for so many jobs, or for any number.</summary>
    public Hysteresis(Rational lambda, Rational muLow, Rational muHigh, int switchDown, int switchUp, int? capacity = null)
    {
        rule = new SpeedRule(lambda, muLow, muHigh, DownParameter.CheckCount((Rational)switchDown), UpParameter.CheckCount((Rational)switchUp), capacity).Checked();
        if (switchDown > switchUp)
            throw new ModelParameterException(Invariant($"The thresholds are crossed: {{switch-down}} is {switchDown}, above {{switch-up}} = {switchUp}. Swap them."));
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
    public override IReadOnlyList<StateVariable> Variables =>
    [
        new("n", index => (int)StateAt(index).Jobs),
        new("fast", index => StateAt(index).IsFast ? 1 : 0, IsBoolean: true),
    ];

    internal static ModelDeclaration Declaration { get; } = new(
        "hysteresis", "M/M/1 with a server that turns fast at one threshold and slow at a lower one", "--lambda 0.9 --mu-low 0.9 --mu-high 1.1 --switch-down 10 --switch-up 14",
        [ModelParameter.Lambda, SpeedRule.MuLowParameter, SpeedRule.MuHighParameter, DownParameter, UpParameter, ModelParameter.Capacity, ModelParameter.LeadTime, ModelParameter.Quantile], SpeedRule.Measures,
        given => new Hysteresis(
            given.Number(ModelParameter.Lambda), given.Number(SpeedRule.MuLowParameter), given.Number(SpeedRule.MuHighParameter),
            given.Count(DownParameter), given.Count(UpParameter), given.OptionalCount(ModelParameter.Capacity))
        {
            LeadTime = given.Optional(ModelParameter.LeadTime),
            Quantile = given.Optional(ModelParameter.Quantile),
        })
    {
        FiniteExample = "--lambda 0.9 --mu-low 0.9 --mu-high 1.1 --switch-down 10 --switch-up 14 --capacity 250",
    };

    /// <summary>How many numbers of jobs occur at both speeds.</summary>
    private int Overlap => rule.CanSpeedUp ? SwitchUp - SwitchDown : 0;

    private protected override MarkovChain<string, T> BuildChain<T>(Work work) => Capacity is null ? throw NeedsCapacity() : Build<T>(Clock.Real, work).Relabel(index => Name(index));

    /// <summary>The jobs present and the speed in the state with this index.</summary>
    internal (long Jobs, bool IsFast) StateAt(long index)
    {
        long past = index - SwitchDown - 1;
        return past < 0 || !rule.CanSpeedUp ? (index, false) : past < 2L * Overlap ? (SwitchDown + 1 + (past / 2), past % 2 == 1) : (index - Overlap, true);
    }

    private protected override StateTable<T> Evaluate<T>(Evaluation<T> evaluation)
    {
        MarkovChain<int, T> chain = evaluation.Build(() => Build<T>(rule.WholeClock, evaluation.Work));
        Levels<T> steady = Capacity is null ? Levels<T>.Of(chain, Lambda, MuHigh, evaluation.Work) : Levels<T>.Of(chain, evaluation.Work);
        rule.SetMeasures(evaluation, steady, index => ((int Jobs, bool IsFast))StateAt(index), Math.Min(SwitchUp, rule.Top) + Overlap + 1, LeadTime, Quantile);
        return steady.Table with { NameAt = Name };
    }

    private string Name(long index) => Invariant($"{StateAt(index).Jobs}:{(StateAt(index).IsFast ? "fast" : "slow")}");

    private int IndexOf(int jobs, bool isFast) =>
        jobs <= SwitchDown || !rule.CanSpeedUp ? jobs : jobs <= SwitchUp ? (2 * jobs) - SwitchDown - (isFast ? 0 : 1) : jobs + Overlap;

    private MarkovChain<int, T> Build<T>(Clock clock, Work work) where T : struct, IScalar<T>
    {
        (T lambda, T slow, T fast) = (clock.Rate<T>(Lambda), clock.Rate<T>(MuLow), clock.Rate<T>(MuHigh));
        int count = rule.Top + Overlap + 1;
        work.CheckMemory(count * (200 + (3 * Scalar.Bytes<T>())), Invariant($"A chain of {count:N0} states"));
        var rates = new SparseMatrixBuilder<T>(clock.IsExact ? 0 : 1, 2 * count);
        for (int index = 0; index < count; index++)
        {
            work.Step("Building the chain", index, count);
            (int jobs, bool isFast) = ((int, bool))StateAt(index);
            if (jobs > 0)
                rates.Add(IndexOf(jobs - 1, isFast), isFast ? fast : slow);
            if (jobs < rule.Top)
                rates.Add(IndexOf(jobs + 1, isFast), lambda);
            rates.EndRow();
        }

        return new(ChainKind.Ctmc, StateSpace.Numbered(count), rates.Build());
    }
}

namespace MarkovSolver.Models;

/// <summary>
/// What the two-speed and hysteresis queues share: the server turns fast when more than SwitchUp jobs are present,
/// and slow again when SwitchDown or fewer are.
/// </summary>
internal sealed record SpeedRule(
    Rational Lambda, Rational MuLow, Rational MuHigh, int SwitchDown, int SwitchUp, int? Capacity)
{
    public static readonly ModelParameter MuLowParameter =
        new("mu-low", ParameterDomain.NonNegative, "Service rate at low speed");

    public static readonly ModelParameter MuHighParameter =
        new("mu-high", ParameterDomain.Positive, "Service rate at high speed");

    public static readonly ModelMeasure HighSpeed = new("highSpeedFraction", "Share of time at high speed");
    public static readonly ModelMeasure SwitchUpRate = new("switchUpRate", "Switches to high speed per unit of time");

    public static IReadOnlyList<ModelMeasure> Measures { get; } =
    [
        ModelMeasure.Empty, ModelMeasure.Blocking, ModelMeasure.Throughput, ModelMeasure.InSystem, ModelMeasure.Sojourn,
        HighSpeed, SwitchUpRate, .. Lateness.Measures,
    ];

    /// <summary>Whether there is room for enough jobs to make the server fast.</summary>
    public bool CanSpeedUp => Capacity is null || Capacity > SwitchUp;

    /// <summary>The most jobs in the chain's finite part. An infinite queue has a geometric tail above it.</summary>
    public int Top => Capacity ?? (SwitchUp + 1);

    public Clock WholeClock => Clock.Whole(1, Lambda, MuLow, MuHigh);

    /// <summary>The parameters of a queue with these thresholds.</summary>
    public static ModelParameter[] Parameters(params ModelParameter[] thresholds) =>
    [
        ModelParameter.Lambda, MuLowParameter, MuHighParameter, .. thresholds,
        ModelParameter.Capacity, ModelParameter.LeadTime, ModelParameter.Quantile,
    ];

    /// <summary>The work of a solve, in states. Following a job takes some hundred jumps of a chain of pairs.</summary>
    public double Size(bool followsJob) => followsJob ? 50.0 * Top * (Math.Min(SwitchUp, Top) + 1) : Top;

    public SpeedRule Checked()
    {
        ModelParameter.Lambda.Check(Lambda);
        MuLowParameter.Check(MuLow);
        MuHighParameter.Check(MuHigh);
        ModelParameter.Capacity.CheckCount(Capacity);
        if (Capacity is null && Lambda >= MuHigh)
            throw Stability.Unstable(Lambda, "{mu-high}", MuHigh);
        if (MuLow.IsZero && !CanSpeedUp)
        {
            throw new ModelParameterException(
                "No job is ever served: {mu-low} is 0, and the {capacity} leaves no room to switch to high speed. Raise either.");
        }

        return this;
    }

    /// <summary>The stationary distribution of the chain's finite part, with its tail if the queue has one.</summary>
    public Levels<T> Solve<T>(MarkovChain<int, T> chain, Work work) where T : struct, IScalar<T> =>
        Capacity is null ? Levels<T>.Of(chain, Lambda, MuHigh, work) : Levels<T>.Of(chain, work);
}

namespace MarkovSolver.Models;

/// <summary>
/// What the two-speed and hysteresis queues share: the server turns fast when more than SwitchUp jobs are present,
/// and slow again when SwitchDown or fewer are.
/// </summary>
internal sealed record SpeedRule(Rational Lambda, Rational MuLow, Rational MuHigh, int SwitchDown, int SwitchUp, int? Capacity)
{
    public static readonly ModelParameter MuLowParameter = new("mu-low", ParameterDomain.NonNegative, "Service rate at low speed");
    public static readonly ModelParameter MuHighParameter = new("mu-high", ParameterDomain.Positive, "Service rate at high speed");

    private static readonly ModelMeasure HighSpeed = new("highSpeedFraction", "Share of time at high speed");
    private static readonly ModelMeasure SwitchUpRate = new("switchUpRate", "Switches to high speed per unit of time");

    public static IReadOnlyList<ModelMeasure> Measures { get; } =
        [ModelMeasure.Empty, ModelMeasure.Blocking, ModelMeasure.Throughput, ModelMeasure.InSystem, ModelMeasure.Sojourn, HighSpeed, SwitchUpRate, .. Lateness.Measures];

    /// <summary>Whether there is room for enough jobs to make the server fast.</summary>
    public bool CanSpeedUp => Capacity is null || Capacity > SwitchUp;

    /// <summary>The most jobs in the chain's finite part. An infinite queue has a geometric tail above it.</summary>
    public int Top => Capacity ?? (SwitchUp + 1);

    public Clock WholeClock => Clock.Whole(1, Lambda, MuLow, MuHigh);

    public SpeedRule Checked()
    {
        ModelParameter.Lambda.Check(Lambda);
        MuLowParameter.Check(MuLow);
        MuHighParameter.Check(MuHigh);
        ModelParameter.Capacity.CheckCount(Capacity);
        if (Capacity is null && Lambda >= MuHigh)
            throw Stability.Unstable(Lambda, "{mu-high}", MuHigh);
        return MuLow.IsZero && !CanSpeedUp
            ? throw new ModelParameterException("No job is ever served: {mu-low} is 0, and the {capacity} leaves no room to switch to high speed. Raise either.")
            : this;
    }

    /// <summary>Sets the measures from a distribution whose last states are the fast ones with more than SwitchUp jobs, in order.</summary>
    /// <param name="evaluation">Receives them.</param>
    /// <param name="steady">The distribution, by index.</param>
    /// <param name="stateAt">The jobs and the speed of each state up to those.</param>
    /// <param name="count">How many states come before those.</param>
    /// <param name="leadTime">If given.</param>
    /// <param name="quantile">If given.</param>
    public void SetMeasures<T>(Evaluation<T> evaluation, Levels<T> steady, Func<int, (int Jobs, bool IsFast)> stateAt, int count, Rational? leadTime, Rational? quantile)
        where T : struct, IScalar<T>
    {
        long admittedEnd = Capacity is null ? Levels<T>.Unbounded : steady.End - 1;
        Estimate<T> above = steady.Mass(count), admitted = steady.Mass(0, admittedEnd), throughput = admitted * Lambda;
        Estimate<T> jobs = steady.Expect(index => stateAt(index).Jobs, 0, count) + (above * (Rational)SwitchUp) + steady.Excess(count - 1);
        evaluation.Set(ModelMeasure.Empty, steady.At(0));
        evaluation.Set(ModelMeasure.Blocking, Capacity is null ? Rational.Zero : steady.At(admittedEnd));
        evaluation.Set(ModelMeasure.Throughput, throughput);
        evaluation.Set(ModelMeasure.InSystem, jobs);
        evaluation.Set(ModelMeasure.Sojourn, () => jobs / throughput);
        evaluation.Set(HighSpeed, () => steady.Expect(index => stateAt(index).IsFast ? T.One : T.Zero, 0, count) + above);
        evaluation.Set(SwitchUpRate, () => CanSpeedUp ? steady.Expect(index => stateAt(index).IsFast ? T.Zero : T.One, SwitchDown < SwitchUp ? count - 2 : count - 1, count) * Lambda : Rational.Zero);

        IEnumerable<(int, bool, Estimate<T>)> Found()
        {
            for (int index = 0; index < (Capacity is null ? count : admittedEnd); index++)
            {
                (int present, bool isFast) = index < count ? stateAt(index) : (SwitchUp + 1 + index - count, true);
                yield return (present, isFast, steady.At(index) / admitted);
            }

            if (Capacity is null)
                yield return (SwitchUp + 1, true, above / admitted);
        }

        Lateness.Set(evaluation, () => TaggedJob.Sojourn(this, Found(), evaluation.Work), leadTime, quantile);
    }
}

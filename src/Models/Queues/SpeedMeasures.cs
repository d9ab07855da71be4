namespace MarkovSolver.Models;

/// <summary>
/// The measures of a queue with two speeds, from a distribution whose last states are the fast ones with more than SwitchUp jobs,
/// in order.
/// </summary>
/// <param name="rule">The queue.</param>
/// <param name="steady">The distribution, by index.</param>
/// <param name="stateAt">The jobs and the speed of each state before those.</param>
/// <param name="count">How many states come before those.</param>
internal sealed class SpeedMeasures<T>(
    SpeedRule rule, Levels<T> steady, Func<int, (int Jobs, bool IsFast)> stateAt, int count)
    where T : struct, IScalar<T>
{
    /// <summary>The index of the state that admits no job.</summary>
    private long Full => rule.Capacity is null ? Levels<T>.Unbounded : steady.End - 1;

    public void Set(Evaluation<T> evaluation, Rational? leadTime, Rational? quantile)
    {
        Estimate<T> above = steady.Mass(count);
        Estimate<T> admitted = steady.Mass(0, Full);
        Estimate<T> blocked = rule.Capacity is null ? Rational.Zero : steady.At(Full);
        Estimate<T> throughput = admitted * rule.Lambda;
        Estimate<T> jobsBelow = steady.Expect(index => stateAt(index).Jobs, 0, count);
        Estimate<T> jobs = jobsBelow + (above * (Rational)rule.SwitchUp) + steady.Excess(count - 1);
        evaluation.Set(ModelMeasure.Empty, steady.At(0));
        evaluation.Set(ModelMeasure.Blocking, blocked);
        evaluation.Set(ModelMeasure.Throughput, throughput);
        evaluation.Set(ModelMeasure.InSystem, jobs);
        evaluation.Set(ModelMeasure.Sojourn, () => jobs / throughput);
        evaluation.Set(SpeedRule.HighSpeed, () => MassAt(isFast: true, first: 0) + above);
        evaluation.Set(SpeedRule.SwitchUpRate, SwitchUpRate);
        Lateness.Set(
            evaluation, () => TaggedJob.Sojourn(rule, Found(admitted, above), evaluation.Work), leadTime, quantile);
        if (evaluation.Readings is { } readings)
            AddLimits(readings, blocked);
    }

    /// <summary>The probability of one speed, among the states from first up to the last ones.</summary>
    private Estimate<T> MassAt(bool isFast, int first) =>
        steady.Expect(index => stateAt(index).IsFast == isFast ? T.One : T.Zero, first, count);

    /// <summary>An arrival switches up from the slow state with SwitchUp jobs, which is one of the last two.</summary>
    private Estimate<T> SwitchUpRate()
    {
        if (!rule.CanSpeedUp)
            return Rational.Zero;
        int first = rule.SwitchDown < rule.SwitchUp ? count - 2 : count - 1;
        return MassAt(isFast: false, first) * rule.Lambda;
    }

    private void AddLimits(Readings<T> readings, Estimate<T> blocked)
    {
        readings.Below(SpeedRule.HighSpeed, 1, () => MassAt(isFast: false, first: 0));
        readings.Below(ModelMeasure.Throughput, rule.Lambda, () => blocked * rule.Lambda);
        if (rule.MuHigh < rule.MuLow)
            return;
        Estimate<T> Unused() =>
            (steady.At(0) * rule.MuHigh) + (MassAt(isFast: false, first: 1) * (rule.MuHigh - rule.MuLow));
        readings.Below(ModelMeasure.Throughput, rule.MuHigh, Unused);
        readings.Above(ModelMeasure.Blocking, 1 - (rule.MuHigh / rule.Lambda), () => Unused() / rule.Lambda);
    }

    /// <summary>What an admitted arrival finds. In an infinite queue, SwitchUp + 1 stands for that many or more.</summary>
    private IEnumerable<(int, bool, Estimate<T>)> Found(Estimate<T> admitted, Estimate<T> above)
    {
        long end = rule.Capacity is null ? count : Full;
        for (int index = 0; index < end; index++)
        {
            (int jobs, bool isFast) = index < count ? stateAt(index) : (rule.SwitchUp + 1 + index - count, true);
            yield return (jobs, isFast, steady.At(index) / admitted);
        }

        if (rule.Capacity is null)
            yield return (rule.SwitchUp + 1, true, above / admitted);
    }
}

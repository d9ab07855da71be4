namespace MarkovSolver.Models;

/// <summary>The measures that come from the law of the sojourn time, for every model that has one.</summary>
internal static class Lateness
{
    private static readonly ModelMeasure OnTime = new(
        "onTimeProbability", "Share of admitted jobs done within the lead time (service level)", ModelParameter.LeadTime);

    private static readonly ModelMeasure Late = new(
        "lateProbability", "Share of admitted jobs that take longer than the lead time", ModelParameter.LeadTime);

    private static readonly ModelMeasure IfLate = new(
        "meanLatenessIfLate", "Mean time past the lead time, among late jobs", ModelParameter.LeadTime);

    private static readonly ModelMeasure Mean = new(
        "meanLateness", "Mean time past the lead time, among admitted jobs (tardiness)", ModelParameter.LeadTime);

    private static readonly ModelMeasure Density = new(
        "sojournDensity", "Density of the sojourn time at the lead time", ModelParameter.LeadTime);

    private static readonly ModelMeasure Quantile = new(
        "sojournQuantile", "Time within which that share of admitted jobs is done", ModelParameter.Quantile);

    public static IEnumerable<ModelMeasure> Measures => [OnTime, Late, IfLate, Mean, Density, Quantile];

    /// <summary>Sets the measures. Returns the mean lateness, which is worked out at most once.</summary>
    /// <param name="evaluation">Receives them.</param>
    /// <param name="build">Gives the law.</param>
    /// <param name="leadTime">Null for none.</param>
    /// <param name="quantile">Null for none.</param>
    /// <param name="isExponential">Whether service times are.</param>
    public static Lazy<Estimate<T>> Set<T>(
        Evaluation<T> evaluation, Func<TimeDistribution<T>> build, Rational? leadTime, Rational? quantile, bool isExponential =
            true)
        where T : struct, IScalar<T>
    {
        var law = new Lazy<TimeDistribution<T>>(build);
        var point = new Lazy<TimePoint<T>>(() => law.Value.At(leadTime!.Value));
        TimePoint<T> InRange() => Vanishing.InRange(point.Value);
        var excess = new Lazy<Estimate<T>>(() => InRange().MeanExcess());
        evaluation.Sojourn = law;
        if (isExponential && leadTime is { } promised && evaluation.Readings is { } known && IsHopeless(known, promised))
            return excess;
        if (leadTime is not null)
        {
            evaluation.Set(OnTime, () => point.Value.Cdf);
            evaluation.Set(Late, () => InRange().Survival);
            evaluation.Set(IfLate, () => ExcessIfLate(law.Value, leadTime.Value, point.Value, excess));
            evaluation.Set(Mean, () => excess.Value);
            evaluation.Set(Density, () => InRange().Density);
            evaluation.Readings?.Below(OnTime, 1, () => point.Value.Survival);
            evaluation.Readings?.Below(Late, 1, () => point.Value.Cdf);
        }

        if (quantile is { } probability)
            evaluation.Set(Quantile, () => law.Value.Quantile(probability));
        return excess;
    }

    private static Estimate<T> ExcessIfLate<T>(
        TimeDistribution<T> law, Rational leadTime, TimePoint<T> point, Lazy<Estimate<T>> excess)
        where T : struct, IScalar<T>
    {
        if (Vanishing.Covers(point.Above) && law is IFarTail<T> far)
            return far.MeanExcessIfLate(leadTime);
        if (point.Survival.Value.IsZero && !point.Above.IsExact)
            throw new OutOfReachException("conditional on an event too rare to compute");
        return excess.Value / point.Survival;
    }

    /// <summary>
    /// An exponential service may outlast any lead time, and may end within any but 0. That may settle a target.
    /// </summary>
    private static bool IsHopeless<T>(Readings<T> readings, Rational leadTime) where T : struct, IScalar<T>
    {
        readings.StrictlyBetween(Mean, 0, null);
        if (leadTime.Sign > 0)
        {
            readings.StrictlyBetween(OnTime, 0, 1);
            readings.StrictlyBetween(Late, 0, 1);
        }

        return readings.TryGiveUp();
    }
}

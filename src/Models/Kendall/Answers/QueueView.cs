namespace MarkovSolver.Models;

/// <summary>A queue's answers in the scalar that was asked for, whichever they were worked out in.</summary>
internal abstract class QueueView<T> where T : struct, IScalar<T>
{
    /// <summary>Its count covers every probability of a finite queue, and those of an infinite one's head.</summary>
    public abstract Provenance Provenance { get; }

    /// <summary>The bound of those, and about that of the far tail.</summary>
    public abstract WideDouble FarBound { get; }

    public abstract int HeadCount { get; }

    public abstract Bounded<T> Measure(ModelMeasure measure);

    public abstract Estimate<T> InTime(long jobs);

    public abstract Estimate<T> Seen(long jobs);

    public abstract Bounded<T> ServedBy(Rational time);

    public abstract TimePoint<T> At(bool isWait, Rational time);

    public abstract Estimate<T> Quantile(bool isWait, Rational probability);
}

/// <inheritdoc/>
internal sealed class QueueView<TWork, T> : QueueView<T>
    where TWork : struct, IScalar<TWork>
    where T : struct, IScalar<T>
{
    private readonly QueueSpec queue;
    private readonly QueueAnswer<TWork> answer;
    private readonly Lazy<TimeDistribution<TWork>> wait;
    private readonly Lazy<TimeDistribution<TWork>> stay;

    public QueueView(QueueSpec queue, QueueAnswer<TWork> answer)
    {
        (this.queue, this.answer) = (queue, answer);
        wait = new(() => answer.Wait!());
        stay = new(() => answer.Stay!());
        double roundings = answer.Present.Head.Max(probability => probability.Roundings);
        Provenance = new(answer.Method, answer.Reason, new Estimate<TWork>(TWork.One, roundings).In<T>().Roundings);
        FarBound = Roundoff.ToBound<TWork>(roundings + answer.FarRoundings);
    }

    public override Provenance Provenance { get; }

    public override WideDouble FarBound { get; }

    public override int HeadCount => answer.Present.Head.Length;

    public override Bounded<T> Measure(ModelMeasure measure) => QueueMeasures.Of(measure, queue, answer).In<T>();

    public override Estimate<T> InTime(long jobs) => answer.Present.At(jobs).In<T>();

    public override Estimate<T> Seen(long jobs) => answer.Seen(jobs).In<T>();

    public override Bounded<T> ServedBy(Rational time) => (answer.ServedBy?.Invoke(time) ?? wait.Value.At(time).Below).In<T>();

    public override TimePoint<T> At(bool isWait, Rational time)
    {
        TimePoint<TWork> point = Law(isWait).At(time);
        return new(point.Cdf.In<T>(), point.Survival.In<T>(), point.Density.In<T>(), () => point.MeanExcess().In<T>())
        {
            Below = point.Below.In<T>(),
            Above = point.Above.In<T>(),
        };
    }

    public override Estimate<T> Quantile(bool isWait, Rational probability) => Law(isWait).Quantile(probability).In<T>();

    private TimeDistribution<TWork> Law(bool isWait) => isWait ? wait.Value : stay.Value;
}

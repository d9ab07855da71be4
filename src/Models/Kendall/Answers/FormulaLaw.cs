namespace MarkovSolver.Models;

/// <summary>The law of a time from formulas that carry their own bounds.</summary>
/// <param name="at">The law at a time.</param>
/// <param name="knownQuantile">A quantile that lies in an atom; null for any other.</param>
internal sealed class FormulaLaw<T>(Func<Rational, TimePoint<T>> at, Func<Rational, Estimate<T>?>? knownQuantile = null)
    : TimeDistribution<T>
    where T : struct, IScalar<T>
{
    /// <summary>The time 0.</summary>
    public static FormulaLaw<T> None { get; } = new(_ => Over);

    /// <summary>A law at a time by which it has ended for sure.</summary>
    public static TimePoint<T> Over => Point(Rational.One, default, default, () => default);

    public override Estimate<T> Mean => at(0).MeanExcess();

    public static TimePoint<T> Point(Bounded<T> cdf, Bounded<T> survival, Bounded<T> density, Func<Bounded<T>> excess) =>
        new(Clamped(cdf), Clamped(survival), Clamped(density), () => Clamped(excess())) { Below = cdf, Above = survival };

    /// <summary>The law of a time plus a constant.</summary>
    public static FormulaLaw<T> Shifted(TimeDistribution<T> law, Rational shift) => new(
        time => time >= shift ? law.At(time - shift) : Point(default, Rational.One, default, () => law.Mean + (shift - time)),
        probability => law.Quantile(probability) + shift);

    /// <summary>A law that leaves out so much probability, of times with at most this mean and density.</summary>
    public static FormulaLaw<T> Widened(TimeDistribution<T> law, WideDouble omitted, WideDouble mean, WideDouble density) =>
        new(time =>
    {
        TimePoint<T> point = law.At(time);
        Bounded<T> Widen(Bounded<T> value, WideDouble scale) => value.Widen(Bounds.Times(omitted, scale));
        return Point(
            Widen(point.Below, 1), Widen(point.Above, 1), Widen(point.Density, density), () => Widen(point.MeanExcess(), mean));
    });

    internal override TimePoint<T> At(Rational time) => at(time);

    internal override Estimate<T>? KnownQuantile(Rational probability) => knownQuantile?.Invoke(probability);

    private static Estimate<T> Clamped(Bounded<T> value) => value.Value.Sign < 0 ? Vanishing.Value<T>() : value.ToEstimate();
}

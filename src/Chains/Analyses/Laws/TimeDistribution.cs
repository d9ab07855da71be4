namespace MarkovSolver.Chains;

/// <summary>The law of a random time, such as a passage time or a job's sojourn. Both tails are sums of positives, so both are accurate when small.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public abstract class TimeDistribution<T> where T : struct, IScalar<T>
{
    private protected TimeDistribution() { }

    /// <summary>The mean; infinite if the time may be.</summary>
    public abstract Estimate<T> Mean { get; }

    /// <summary>Whether the time is a number of steps.</summary>
    internal virtual bool IsDiscrete => false;

    /// <summary>The probability that the time is finite.</summary>
    internal virtual Estimate<T> Mass => new(T.One, 0);

    /// <summary>A time of the right order, where a search can start.</summary>
    internal virtual WideDouble Scale => Mean.Value.ToWideDouble();

    /// <summary>P(X ≤ t).</summary>
    public Estimate<T> Cdf(Rational time) => Checked(time).Cdf;

    /// <summary>P(X &gt; t).</summary>
    public Estimate<T> Survival(Rational time) => Checked(time).Survival;

    /// <summary>The density at t; for a number of steps, P(X = t + 1).</summary>
    public Estimate<T> Density(Rational time) => Checked(time).Density;

    /// <summary>E[max(X − t, 0)].</summary>
    public Estimate<T> MeanExcess(Rational time) => Checked(time).MeanExcess();

    /// <summary>The least t with P(X ≤ t) ≥ p; infinite if there is none.</summary>
    /// <exception cref="ArgumentOutOfRangeException">p is not strictly between 0 and 1.</exception>
    public Estimate<T> Quantile(Rational probability)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(probability, Rational.Zero);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(probability, Rational.One);
        return new QuantileSearch<T>(this, probability).Run();
    }

    internal abstract TimePoint<T> At(Rational time);

    private TimePoint<T> Checked(Rational time)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(time, Rational.Zero);
        return At(time);
    }
}

/// <summary>A law at one time. The mean excess may need a solve of its own, so it waits until asked for.</summary>
internal sealed record TimePoint<T>(Estimate<T> Cdf, Estimate<T> Survival, Estimate<T> Density, Func<Estimate<T>> MeanExcess) where T : struct, IScalar<T>
{
    /// <summary>Of the distribution that the point was read from, if one was.</summary>
    public Provenance? Provenance { get; init; }
}

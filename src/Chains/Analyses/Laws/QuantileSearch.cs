using System.Numerics;

namespace MarkovSolver.Chains;

/// <summary>
/// Finds a quantile on whichever tail is the smaller, by Newton's method on its logarithm inside a bracket. The bound is then proved
/// by showing that the tail lies on either side of the target at the two ends of an interval.
/// </summary>
internal sealed class QuantileSearch<T>(TimeDistribution<T> law, Rational probability) where T : struct, IScalar<T>
{
    private const int MaxSteps = 400;

    private readonly bool usesUpperTail = probability > new Rational(1, 2);

    private T Target => T.FromRational(usesUpperTail ? 1 - probability : probability);

    public Estimate<T> Run()
    {
        Estimate<T> mass = law.Mass;
        T wanted = T.FromRational(probability);
        if (mass.Value < wanted || (mass.Value == wanted && mass.Value < T.One && !law.IsDiscrete))
            return new(T.PositiveInfinity, 0);
        if (Probe(0).Shortfall.Sign <= 0)
            return new(T.Zero, 0);
        if (law.IsDiscrete)
            return CountSteps();
        Elementary.BitsOf<T>(() => "the root of a sum of exponentials");
        (T time, WideDouble doubt) = Refine();
        for (WideDouble width = 2 * doubt; width < 0.01; width *= 4)
        {
            Rational offset = time.ToRational() * width.ToRational();
            if (Probe(time.ToRational() - offset) is { IsCertain: true, Shortfall.Sign: > 0 } && Probe(time.ToRational() + offset) is { IsCertain: true, Shortfall.Sign: < 0 })
                return new(time, Roundoff.FromBound<T>(width));
        }

        throw Failure();
    }

    private (T Time, WideDouble Doubt) Refine()
    {
        (T low, T high, T time) = (T.Zero, T.PositiveInfinity, Scalar.Convert<WideDouble, T>(law.Scale));
        for (int step = 0; step < MaxSteps; step++)
        {
            Reading reading = Probe(time.ToRational());
            (low, high) = reading.Shortfall.Sign > 0 ? (time, high) : (low, time);
            T next = T.Zero;
            if (!reading.Density.IsZero && !reading.Tail.IsZero)
            {
                WideDouble doubt = Bounds.Add(Bounds.Times(reading.Noise, 1 / (reading.Density * time).ToWideDouble()), 4 * T.UnitRoundoff);
                if (doubt < 0.01 && Scalar.Abs(reading.Shortfall / (reading.Density * time)).ToWideDouble() <= doubt)
                    return (time + (reading.Shortfall / reading.Density), doubt);
                next = Newton(time, reading);
            }

            time = next > low && next < high && next < 16 * time ? next : !high.IsFinite ? 4 * time : low.IsZero ? high / 16 : (low + high) / 2;
        }

        throw Failure();
    }

    /// <summary>Far from the root, an upper tail is close to an exponential and a lower one to a power.</summary>
    private T Newton(T time, Reading reading)
    {
        double logRatio = WideDouble.Log10((Target / reading.Tail).ToWideDouble()) * Math.Log(10);
        if (Math.Abs(logRatio) < 0.01)
            return time + (reading.Shortfall / reading.Density);
        WideDouble move = logRatio * (reading.Tail / (reading.Density * time)).ToWideDouble();
        return time * Scalar.Convert<WideDouble, T>(usesUpperTail ? 1 - move : Math.Exp(Math.Clamp(move.ToDouble(), -600, 600)));
    }

    /// <summary>A tie within the rounding counts as reached, which is right for a probability such as 1/2 that is met exactly.</summary>
    private Estimate<T> CountSteps()
    {
        bool IsReached(BigInteger steps) => Probe(steps) is var reading && (reading.Shortfall.Sign <= 0 || (!reading.IsCertain && reading.Noise < 1e-12 * Target.ToWideDouble()));
        (BigInteger low, BigInteger high) = (0, 1);
        for (; !IsReached(high); (low, high) = (high, 2 * high))
        {
            if (high.GetBitLength() > MaxSteps)
                throw Failure();
        }

        while (high - low > 1)
        {
            BigInteger middle = (low + high) / 2;
            (low, high) = IsReached(middle) ? (low, middle) : (middle, high);
        }

        // Where one step moves the tail by less than its error, the count is known only as closely as that error allows.
        Reading last = Probe(high - 1);
        WideDouble doubt = last.Noise < last.Density.ToWideDouble() / 4 ? 0 : Bounds.Relative(Bounds.Times(last.Noise, 4), last.Density.ToWideDouble() * ((Rational)high).ToWideDouble());
        return new(T.FromRational(high), Roundoff.FromBound<T>(doubt) + 1);
    }

    private Reading Probe(Rational time)
    {
        TimePoint<T> point = law.At(time);
        Estimate<T> tail = usesUpperTail ? point.Survival : point.Cdf;
        WideDouble noise = Bounds.Times(Roundoff.ToBound<T>(tail.Roundings + 2), Scalar.Max(tail.Value, Target).ToWideDouble());
        return new(tail.Value, usesUpperTail ? tail.Value - Target : Target - tail.Value, point.Density.Value, noise);
    }

    private AccuracyException Failure() => new($"The {probability.ToShortString()} quantile cannot be pinned down, as the distribution is too flat there for the accuracy reached. Ask for more digits.");

    /// <summary>The shortfall is the probability still to be gathered: positive before the quantile.</summary>
    private readonly record struct Reading(T Tail, T Shortfall, T Density, WideDouble Noise)
    {
        public bool IsCertain => Scalar.Abs(Shortfall).ToWideDouble() > Noise;
    }
}

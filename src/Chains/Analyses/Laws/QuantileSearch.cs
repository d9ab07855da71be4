using System.Numerics;

namespace MarkovSolver.Chains;

/// <summary>
/// Finds a quantile on whichever tail is the smaller. The bound is proved by showing that the tail lies on either side of the
/// target at the two ends of an interval. What the bounds leave open is never guessed: it widens the bound, if need be to
/// infinity.
/// </summary>
internal sealed class QuantileSearch<T>(TimeDistribution<T> law, Rational probability) where T : struct, IScalar<T>
{
    private const int MaxSteps = 400;

    /// <summary>A count of steps that is open by no more than this is a tie, and not the noise of a long horizon.</summary>
    private const int Tie = 3;

    private static readonly Bounded<T> Never = new(T.PositiveInfinity, 0);

    private readonly bool usesUpperTail = probability > new Rational(1, 2);
    private readonly Dictionary<Rational, Reading> readings = [];

    /// <summary>The relative bound of the tail where it was last read.</summary>
    private WideDouble tailBound;

    private IEnumerator<TimePoint<T>>? points;
    private Rational probedTime;

    /// <summary>Whether there is a quantile, but no interval around it could be proved.</summary>
    public bool IsTooFlat { get; private set; }

    private Bounded<T> Target => usesUpperTail ? 1 - probability : probability;

    public Bounded<T> Run()
    {
        // The probes are drawn from one sequence, so that a later one can build on the work of the earlier.
        using IEnumerator<TimePoint<T>> sequence = law.Along(ProbedTimes()).GetEnumerator();
        points = sequence;
        return Search();
    }

    private IEnumerable<Rational> ProbedTimes()
    {
        while (true)
            yield return probedTime;
    }

    private Bounded<T> Search()
    {
        (Bounded<T> finite, Bounded<T> infinite) = law.Mass;
        int? surplus = usesUpperTail ? Target.Compare(infinite) : finite.Compare(Target);
        if (surplus < 0)
            return Never;
        if (surplus > 0)
            return law.IsDiscrete ? CountSteps() : FindTime();

        // All the finite mass is needed, and it is gathered only if the time has an end.
        Bounded<T> candidate = Never;
        if (law.Longest is { } longest)
            candidate = (Rational)FirstWhere(steps => Probe(steps).Side is not > 0, -1, longest.Numerator);
        return surplus == 0 ? candidate : new(candidate.Value, WideDouble.PositiveInfinity);
    }

    /// <summary>What a better result than this one is worth.</summary>
    public Effort? Need(Bounded<T> quantile)
    {
        if (!quantile.AbsoluteErrorBound.IsFinite)
            return Effort.Rescue;
        if (!law.IsDiscrete)
            return Refinement<T, Bounded<T>>.Need(quantile, tailBound);

        // A count is exact unless the scalar cannot hold it.
        if (quantile.AbsoluteErrorBound < 0.5 || quantile.RelativeErrorBound <= 4 * T.UnitRoundoff)
            return null;
        return quantile.AbsoluteErrorBound <= Tie || quantile.RelativeErrorBound > 1e-6 ? Effort.Rescue : Effort.Polish;
    }

    /// <summary>The least count above low, and at most high, from which on a condition holds.</summary>
    private static BigInteger FirstWhere(Func<BigInteger, bool> holds, BigInteger low, BigInteger high)
    {
        while (high - low > 1)
        {
            BigInteger middle = (low + high) / 2;
            if (holds(middle))
                high = middle;
            else
                low = middle;
        }

        return high;
    }

    private Bounded<T> CountSteps()
    {
        bool IsReached(BigInteger steps) => Probe(steps).Side <= 0;
        bool MayBeReached(BigInteger steps) => Probe(steps).Side is not > 0;
        BigInteger low = -1;
        BigInteger high = 0;
        while (!IsReached(high))
        {
            if (high.GetBitLength() > MaxSteps)
                return Flat();
            low = MayBeReached(high) ? low : high;
            high = BigInteger.Max(1, 2 * high);
        }

        // The two searches read the same counts, unless one of them is undecided.
        BigInteger latest = FirstWhere(IsReached, low, high);
        BigInteger earliest = MayBeReached(latest - 1 < 0 ? 0 : latest - 1) ? FirstWhere(MayBeReached, low, latest) : latest;
        BigInteger count = latest - earliest <= Tie ? earliest : (earliest + latest) / 2;
        return ((Bounded<T>)(Rational)count).Widen(((Rational)(latest - count)).ToWideDouble());
    }

    private Bounded<T> FindTime()
    {
        int? atOnce = Probe(0).Side;
        if (atOnce <= 0)
            return default;
        if (atOnce is null)
            return Bounded<T>.Unknown;
        Elementary.BitsOf<T>(() => "the root of a sum of exponentials");
        if (Converge() is not (T time, WideDouble doubt))
            return Flat();

        for (WideDouble width = 2 * doubt; width < 0.01; width *= 4)
        {
            Rational centre = time.ToRational();
            Rational offset = centre * width.ToRational();
            if (Probe(centre - offset).Side > 0 && Probe(centre + offset).Side < 0)
                return new(time, Bounds.Times(width, time.ToWideDouble()));
        }

        return Flat();
    }

    /// <summary>
    /// Newton's method inside a bracket. Returns the root, and its relative error as far as the noise lets that be judged.
    /// </summary>
    private (T Time, WideDouble Doubt)? Converge()
    {
        T low = T.Zero;
        T high = T.PositiveInfinity;
        T time = Scalar.Convert<WideDouble, T>(law.Scale);
        for (int step = 0; step < MaxSteps; step++)
        {
            Reading reading = Probe(time.ToRational());
            T shortfall = reading.Shortfall.Value;
            if (shortfall.Sign > 0)
                low = time;
            else
                high = time;

            T next = T.Zero;
            if (!reading.Density.IsZero && !reading.Tail.IsZero)
            {
                WideDouble slope = (reading.Density * time).ToWideDouble();
                WideDouble doubt = Bounds.Add(Bounds.Over(reading.Shortfall.AbsoluteErrorBound, slope), 4 * T.UnitRoundoff);
                if (doubt < 0.01 && reading.Shortfall.Size / slope <= doubt)
                    return (time + (shortfall / reading.Density), doubt);
                next = Newton(time, reading);
            }

            time = next > low && next < high && next < 16 * time ? next : Bisect(low, high);
        }

        return null;
    }

    private static T Bisect(T low, T high)
    {
        if (!high.IsFinite)
            return 4 * low;
        return low.IsZero ? high / 16 : (low + high) / 2;
    }

    /// <summary>Far from the root, an upper tail is close to an exponential and a lower one to a power.</summary>
    private T Newton(T time, Reading reading)
    {
        double logRatio = WideDouble.Log10((Target.Value / reading.Tail).ToWideDouble()) * Math.Log(10);
        if (Math.Abs(logRatio) < 0.01)
            return time + (reading.Shortfall.Value / reading.Density);
        WideDouble move = logRatio * (reading.Tail / (reading.Density * time)).ToWideDouble();
        WideDouble factor = usesUpperTail ? 1 - move : Math.Exp(Math.Clamp(move.ToDouble(), -600, 600));
        return time * Scalar.Convert<WideDouble, T>(factor);
    }

    private Reading Probe(Rational time)
    {
        if (readings.TryGetValue(time, out Reading known))
            return known;
        probedTime = time;
        points!.MoveNext();
        TimePoint<T> point = points.Current;
        Bounded<T> tail = usesUpperTail ? point.Above : point.Below;
        tailBound = tail.RelativeErrorBound;
        return readings[time] = new(tail.Value, usesUpperTail ? tail - Target : Target - tail, point.Density.Value);
    }

    private Bounded<T> Flat()
    {
        IsTooFlat = true;
        return Bounded<T>.Unknown;
    }

    /// <summary>The shortfall is the probability still to be gathered: positive before the quantile.</summary>
    private readonly record struct Reading(T Tail, Bounded<T> Shortfall, T Density)
    {
        /// <summary>The sign of the shortfall; null if that is open.</summary>
        public int? Side => Shortfall.Compare(default);
    }
}

namespace MarkovSolver.Models;

/// <summary>The law of a tagged job's stay: a passage time, whose far tail is taken from a tilted chain.</summary>
/// <param name="passage">The law.</param>
/// <param name="fastest">No state is left at a higher rate.</param>
/// <param name="tail">Is built when a time first needs it.</param>
internal sealed class TaggedStay<T>(TimeDistribution<T> passage, Rational fastest, Lazy<TiltedTail<T>> tail)
    : TimeDistribution<T>, IFarTail<T>
    where T : struct, IScalar<T>
{
    /// <summary>So many jumps are simply taken, which keeps every entry right however small it gets.</summary>
    private const int NearJumps = 2000;

    /// <summary>A tail is far once it is provably below this.</summary>
    private const double FarShare = 1e-6;

    public override Estimate<T> Mean => passage.Mean;

    internal override WideDouble Scale => passage.Scale;

    public Estimate<T> MeanExcessIfLate(Rational time)
    {
        (Estimate<T> survival, _, Estimate<T> excess) = tail.Value.Scaled(time, TiltFor(time)!.Value);
        return excess / survival;
    }

    internal override TimePoint<T> At(Rational time)
    {
        if (TiltFor(time) is { } tilt)
            return Far(time, tilt);
        TimePoint<T> point = passage.At(time);
        if (IsNear(time) || point.Density.Roundings < TiltedTail<T>.NoisyRoundings)
            return point;
        Estimate<T> density = tail.Value.Scaled(time, tilt: 0).Density;
        return density.Roundings < point.Density.Roundings ? point with { Density = density } : point;
    }

    /// <summary>The near times share one trajectory, which reads each only when its point is asked for.</summary>
    internal override IEnumerable<TimePoint<T>> Along(IEnumerable<Rational> times)
    {
        Queue<Rational> asked = [];
        using IEnumerator<TimePoint<T>> near =
            passage.Along(Enumerable.InfiniteSequence(0, 0).Select(_ => asked.Dequeue()))
            .GetEnumerator();
        foreach (Rational time in times)
        {
            if (TiltFor(time) is { } tilt)
            {
                yield return Far(time, tilt);
                continue;
            }

            asked.Enqueue(time);
            near.MoveNext();
            yield return near.Current;
        }
    }

    private bool IsNear(Rational time) => Scalar.IsExact<T>() || fastest * time <= NearJumps;

    private Rational? TiltFor(Rational time) => IsNear(time) ? (Rational?)null : tail.Value.TiltFor(time, FarShare);

    private TimePoint<T> Far(Rational time, Rational tilt)
    {
        if (Vanishing.Decays<T>(tilt * time) && tail.Value.TiltFor(time, Vanishing.Bound / 1e100) is not null)
            return Vanishing.Point<T>();
        (Estimate<T> survival, Estimate<T> density, Estimate<T> excess) = tail.Value.Scaled(time, tilt);
        var decay = new Estimate<T>(Elementary.Exp<T>(-tilt * time), Elementary.Roundings);
        Estimate<T> cdf = (Bounded<T>.Of(Rational.One) - (survival * decay)).ToEstimate();
        return new(cdf, survival * decay, density * decay, () => excess * decay);
    }
}

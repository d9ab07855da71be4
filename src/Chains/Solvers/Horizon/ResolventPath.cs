namespace MarkovSolver.Chains;

/// <summary>
/// Moves a vector through time in Laguerre steps. A step is about as long as the time so far, and far longer once the vector has
/// settled, so the cost does not grow with rate × time. Times count from the vector given, and may be asked for in any order.
/// </summary>
internal sealed class ResolventPath<T> : IDisposable where T : struct, IScalar<T>
{
    /// <summary>The latest stations are kept, so that a search can go back and forth.</summary>
    private const int KeptStations = 8;

    /// <summary>A vector that needs more goes round and round, and does not settle.</summary>
    private const int MostSteps = 5000;

    /// <summary>In discrete time a step must span many moves.</summary>
    private static readonly Rational MostDiscreteShift = new(1, 8);

    /// <summary>A tail is followed in steps over which it falls by no more than e to this power.</summary>
    private const int DecayPerStep = 3;

    private readonly SparseMatrix<T> matrix;
    private readonly ChainKind kind;
    private readonly Direction direction;
    private readonly PathSettings<T> settings;
    private readonly Work work;
    private readonly WideDouble norm;
    private readonly List<Station> stations = [];
    private Resolvent<T>? stepper;
    private Horizon? horizon;
    private Decay? decay;
    private (Station From, LaguerreStep<T> Step)? latest;

    public ResolventPath(
        SparseMatrix<T> matrix, ChainKind kind, Direction direction, T[] vector, PathSettings<T> settings, Work work)
    {
        this.matrix = matrix;
        this.kind = kind;
        this.direction = direction;
        this.settings = settings;
        this.work = new(work.Options with { Cache = work.Options.Cache ?? new() }, work.Cancellation);
        norm = Norms.Of(Norms.Sizes(vector), direction);
        var none = new WideDouble[vector.Length];
        Tally tally = new(new T[vector.Length], none);
        stations.Add(
            new(0, vector, none, LiveError: 0, settings.KeepsIntegral ? tally : null, ShiftFor(settings.FirstLength), Count: 0));
    }

    /// <summary>How many steps led to the time last asked for.</summary>
    public int StepCount => latest!.Value.From.Count + 1;

    /// <summary>
    /// Takes steps until one spans the time. False if they cannot get there within the tolerance, as in a periodic chain.
    /// </summary>
    public bool TryReach(Rational time)
    {
        Prepare(time);
        if (latest is var (known, spanning) && known.Time <= time && time <= known.Time + spanning.Length)
            return true;
        stations.RemoveAll(kept => kept.Time > time);
        while (TryStep(stations[^1], time) is { } step)
        {
            Station station = stations[^1];
            latest = (station, step);
            if (time <= station.Time + step.Length)
                return true;
            Station next = Advance(station, step, step.Length) with { Shift = NextShift(station, step) };
            if (Norms.Of(next.Sources, direction) > settings.MostError || next.Count > MostSteps)
                return false;
            if (stations.Count > KeptStations)
                stations.RemoveAt(1);
            stations.Add(next);
        }

        return false;
    }

    /// <summary>The vector at a time that has just been reached, and its integral if that is kept.</summary>
    public (Enclosure<T> Point, Enclosure<T>? Integral) At(Rational time)
    {
        (Station station, LaguerreStep<T> step) = latest!.Value;
        Station now = Advance(station, step, time - station.Time);
        WideDouble total = Norms.Of(now.Sources, direction) * 1.001;

        // The sources are spread by a resolvent whose images grow no faster than e^(σt) under the chain.
        WideDouble shift = horizon!.Resolvent.Shift.ToWideDouble();
        WideDouble growth = Math.Exp((shift * time.ToWideDouble()).ToDouble()) * 1.05;
        WideDouble[] spread = horizon.Resolvent.Spread(now.Sources);
        WideDouble peak = now.Sources.Zip(spread, (source, image) => source.IsZero ? 0 : source / image).Max();
        WideDouble PointError(int state)
        {
            WideDouble crowding = direction == Direction.Forward
                ? WideDouble.Min(peak, 1 + (matrix.ExitRate(state).ToWideDouble() / shift))
                : peak;
            WideDouble error = WideDouble.Min(total, growth * spread[state] * crowding);
            return decay is null ? error : WideDouble.Min(error, decay.At(state, now.LiveError));
        }

        var point = new Enclosure<T>(now.Point, [.. Enumerable.Range(0, spread.Length).Select(PointError)], total, direction);
        if (now.Integral is not var (sum, own))
            return (point, null);
        WideDouble carried = total * time.ToWideDouble();
        WideDouble[] errors =
            [.. own.Zip(spread, (rounding, image) => rounding + WideDouble.Min(carried, growth * image / shift))];
        return (point, new(sum, errors, carried + (Norms.Of(own, direction) * 1.001), direction));
    }

    public void Dispose()
    {
        stepper?.Dispose();
        horizon?.Resolvent.Dispose();
    }

    /// <summary>The power of two whose step is at most so long, and more than half that.</summary>
    private static Rational ShiftFor(Rational length) =>
        Rational.FromBinary(1, (LaguerreStep<T>.Reach / length).ToWideDouble().BinaryExponent + 1);

    /// <summary>
    /// Looks at the whole horizon: what each entry and each number asked for will come to, and how fast the tails fall.
    /// </summary>
    private void Prepare(Rational time)
    {
        // The shift is a power of four between 1/(2t) and 2/t, so that many times share one.
        long exponent = (1 / Scalar.Max(time, settings.FirstLength)).ToWideDouble().BinaryExponent + 1;
        Rational shift = Rational.FromBinary(1, exponent & ~1);
        if (horizon?.Resolvent.Shift == shift)
            return;
        T[] first = stations[0].Point;
        if (horizon is null)
            decay = Decay.Of(matrix, first, direction, time.ToWideDouble(), work);
        horizon?.Resolvent.Dispose();
        var resolvent = new Resolvent<T>(matrix, shift, direction, work);
        WideDouble[] start = Norms.Sizes(first);
        List<WideDouble[]> influences = [];
        foreach (T[] asked in settings.Focus)
        {
            WideDouble[] influence = Norms.Sizes(resolvent.ApplyOpposite(asked));
            WideDouble whole = Norms.Dot(start, influence);
            if (!whole.IsZero)
                influences.Add(Array.ConvertAll(influence, part => part / whole));
        }

        horizon = new(resolvent, resolvent.Spread(start), influences);
    }

    /// <summary>The longest step from a station that settles.</summary>
    private LaguerreStep<T>? TryStep(Station station, Rational time)
    {
        bool followsTail = decay is not null && decay.Rate * time.ToWideDouble() <= DecayPerStep * settings.SpareSteps;
        WideDouble[]? typical = settings.CaresForEachEntry ? horizon!.Typical : null;
        var gauge = new Gauge<T>(direction, norm, typical, horizon!.Influences, followsTail ? decay : null);
        Rational elapsed = station.Time + settings.FirstLength;
        Rational shift = Scalar.Max(station.Shift, ShiftFor(2 * (time + settings.FirstLength)));
        if (followsTail)
            shift = Scalar.Max(shift, ShiftFor((DecayPerStep / decay!.Rate).ToRational()));
        Rational mostShift = kind == ChainKind.Ctmc ? 16 * LaguerreStep<T>.Reach * settings.Rate : MostDiscreteShift;
        for (; shift <= mostShift; shift = Shorter(shift, elapsed))
        {
            work.Report("Stepping through time", WideDouble.Min(1, (station.Time / time).ToWideDouble()).ToDouble());
            work.Spend(settings.StepSeconds);
            if (stepper?.Shift != shift)
            {
                stepper?.Dispose();
                stepper = new(matrix, shift, direction, work);
            }

            // While that is cheap, a step is shortened for the sake of the smallest entries too.
            LaguerreStep<T>? step = LaguerreStep<T>.TryTake(station.Point, stepper, kind, gauge, work);
            bool canRefine = station.Count < settings.SpareSteps / 4 && 8 * step?.Length > elapsed;
            if (step is not null && !(canRefine && step.Left.Wanted > 3e4))
                return step;
        }

        return null;
    }

    /// <summary>A leap far beyond the time so far is taken back by halves of its logarithm.</summary>
    private static Rational Shorter(Rational shift, Rational elapsed)
    {
        long leap = (LaguerreStep<T>.Reach / shift / elapsed).ToWideDouble().BinaryExponent;
        return shift * Rational.FromBinary(1, Math.Max(1, leap / 2));
    }

    /// <summary>
    /// The fewer terms a step took, the less the vector moves. Once it stands still, each leap is the square of the last.
    /// </summary>
    private Rational NextShift(Station station, LaguerreStep<T> step)
    {
        long lastLeap = (step.Length / (station.Time + settings.FirstLength)).ToWideDouble().BinaryExponent;
        double share = (double)step.TermCount / LaguerreStep<T>.MostTerms;
        long leap = share switch
        {
            < 0.05 => Math.Max(8, 2 * lastLeap),
            < 0.15 => 4,
            < 0.3 => 2,
            < 0.7 => 1,
            _ => 0,
        };
        return LaguerreStep<T>.Reach / step.Length / Rational.FromBinary(1, leap);
    }

    private Station Advance(Station station, LaguerreStep<T> step, Rational duration)
    {
        // An entry that came out negative is set to zero, and that counts as one more error.
        T[] point = step.PointAt(duration);
        WideDouble[] arising = Norms.Add(step.Sources, Norms.Sizes(Array.ConvertAll(point, value => Scalar.Min(value, T.Zero))));
        return station with
        {
            Time = station.Time + duration,
            Point = Array.ConvertAll(point, value => Scalar.Max(value, T.Zero)),
            Sources = Norms.Add(station.Sources, arising),
            LiveError = decay is null ? 0 : Bounds.Add(decay.After(station.LiveError, duration), decay.Weigh(arising)),
            Integral = station.Integral is null || duration.IsZero
                ? station.Integral
                : Accumulate(station.Integral, step, duration),
            Count = station.Count + 1,
        };
    }

    private static Tally Accumulate(Tally before, LaguerreStep<T> step, Rational duration)
    {
        T length = T.FromRational(duration);
        T[] sum = [.. before.Sum.Zip(step.MeanUntil(duration), (earlier, mean) => earlier + (Scalar.Max(mean, T.Zero) * length))];
        WideDouble Own(WideDouble source, T total) =>
            (source * length.ToWideDouble()) + (4 * T.UnitRoundoff * total.ToWideDouble());
        return new(sum, Norms.Add(before.Errors, [.. step.Sources.Zip(sum, Own)]));
    }

    /// <summary>The path at the start of a step.</summary>
    /// <param name="Time">When that is.</param>
    /// <param name="Point">The vector.</param>
    /// <param name="Sources">For each state, all the error that has arisen there, wherever it has gone since.</param>
    /// <param name="LiveError">The error in the transient states, in the norm of their decay.</param>
    /// <param name="Integral">Null if it is not kept.</param>
    /// <param name="Shift">That of the step to try next.</param>
    /// <param name="Count">The steps so far.</param>
    private sealed record Station(
        Rational Time, T[] Point, WideDouble[] Sources, WideDouble LiveError, Tally? Integral, Rational Shift, int Count);

    /// <summary>An integral, and the errors of adding it up.</summary>
    private sealed record Tally(T[] Sum, WideDouble[] Errors);

    private sealed record Horizon(Resolvent<T> Resolvent, WideDouble[] Typical, IReadOnlyList<WideDouble[]> Influences);
}

/// <summary>What a path is asked to do.</summary>
/// <param name="Rate">The fastest rate of the chain.</param>
/// <param name="FirstLength">The time that the vector has already moved for, which is a fair first step.</param>
/// <param name="KeepsIntegral">Whether the integral is wanted.</param>
/// <param name="Focus">The non-negative weights of each number that is asked for.</param>
/// <param name="MostError">The error at which to give up.</param>
/// <param name="StepSeconds">The predicted time of a step.</param>
internal sealed record PathSettings<T>(
    Rational Rate, Rational FirstLength, bool KeepsIntegral, IReadOnlyList<T[]> Focus, WideDouble MostError, double StepSeconds)
    where T : struct, IScalar<T>
{
    public const double CostlyStepSeconds = 0.2;

    /// <summary>Whether small entries are kept right, and not only the numbers asked for.</summary>
    public bool CaresForEachEntry => Focus.Count == 0 || StepSeconds <= CostlyStepSeconds;

    /// <summary>
    /// The steps that may be spent on keeping small numbers right: a few seconds' worth, but a tail down to 1e-40 at least.
    /// </summary>
    public double SpareSteps => Math.Clamp(6 / StepSeconds, 32, 600);
}

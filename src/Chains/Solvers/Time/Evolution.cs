using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>
/// Moves a non-negative vector through time, by whichever of uniformization and squaring is cheaper and can meet the tolerance.
/// The distance to the long-run limit never grows, so once the vector is provably there, any later time costs nothing.
/// </summary>
internal sealed class Evolution<T> where T : struct, IScalar<T>
{
    /// <summary>
    /// Uniformization is looked at for convergence after this many jumps, and then whenever the time has doubled.
    /// </summary>
    private const long FirstLook = 4096;

    /// <summary>Squaring is looked at after this many, and then at rapidly growing times.</summary>
    private const long FirstSquaredLook = 1L << 40;

    /// <summary>The work, in entries visited, that is simply done, as the limit has only an absolute bound.</summary>
    private const double AffordableWork = 2e9;

    /// <summary>Below this work in doubles, uniformization is quick, whatever squaring would cost.</summary>
    private const double WorthSquaring = 3e7;

    /// <summary>Jumps that take less than this are tried to the end before a tolerance is refused.</summary>
    private const double PatientSeconds = 10;

    /// <summary>The vectors that are held at once: the start, the point, the integral, and those of a series.</summary>
    private const int VectorCount = 8;

    private readonly SparseMatrix<T> matrix;
    private readonly ChainKind kind;
    private readonly Direction direction;
    private readonly Work work;
    private readonly T[] start;
    private readonly WideDouble norm;
    private readonly Uniformization<T> uniformization;
    private T[] point;
    private T[]? integral;
    private Rational now;
    private Provenance provenance = new(SolverMethod.Uniformization, "No time has passed.", 0, 0);
    private Solution<T>? limit;
    private bool isSettled;

    public Evolution(
        SparseMatrix<T> matrix, ChainKind kind, Direction direction, T[] start, bool keepsIntegral, Work work)
    {
        if (work.Options.Method is not (SolverMethod.Auto or SolverMethod.Uniformization or SolverMethod.Squaring))
            work = work.With(SolverMethod.Auto);
        double values = (2.0 * matrix.Pattern.EntryCount) + ((double)VectorCount * start.Length);
        work.CheckMemory((values * Scalar.Bytes<T>()) + (8.0 * matrix.Pattern.EntryCount), "Moving through time");
        this.matrix = matrix;
        this.kind = kind;
        this.direction = direction;
        this.work = work;
        this.start = start;
        point = start;
        integral = keepsIntegral ? LargeArray.Zeroed<T>(start.Length, work) : null;
        uniformization = new(matrix, kind, direction, work);
        norm = uniformization.Norm(start);
    }

    /// <summary>The vector now.</summary>
    public Solution<T> Point => Report(point, norm);

    /// <summary>Its integral until now.</summary>
    public Solution<T> Integral =>
        Report(
            integral ?? throw new InvalidOperationException("The integral was not asked for."),
            norm * now.ToWideDouble());

    /// <summary>The weights of the numbers that the tolerance applies to; with none, it applies to the whole vector.</summary>
    public IReadOnlyList<T[]> Focus { get; init; } = [];

    public Rational Now => now;

    /// <summary>Jumps for each unit of time.</summary>
    public Rational Rate => uniformization.Rate;

    public bool CanMove => !norm.IsZero && matrix.Pattern.EntryCount > 0;

    /// <summary>The absolute error so far, for a vector of norm 1.</summary>
    private WideDouble Error => provenance.AbsoluteError!.Value;

    /// <summary>Doubles have vector kernels.</summary>
    private double SecondsPerJump =>
        5e-8 + (((double)matrix.Pattern.EntryCount + matrix.StateCount) * (IsDouble ? 4e-10 : Scalar.Seconds<T>()));

    private static bool IsDouble => typeof(T) == typeof(WideDouble);

    private WideDouble Tolerance => work.Options.Tolerance;

    /// <summary>What it takes to get to a time from the start.</summary>
    public Forecast Foresee(Rational time)
    {
        WideDouble jumps = (Rate * time).ToWideDouble();
        double squaringSeconds = matrix.StateCount > Squaring.MaxStates
            ? double.PositiveInfinity
            : (Squaring.Cost<T>(matrix.Pattern, jumps) * (IsDouble ? 1e-9 : Scalar.Seconds<T>())).ToDouble();
        return new(
            jumps, (jumps * SecondsPerJump).ToDouble(), squaringSeconds, uniformization.PredictedError(jumps) <= Tolerance);
    }

    public void AdvanceTo(Rational time) => Advance(time, double.PositiveInfinity);

    /// <summary>
    /// False if the time is not reached within jumps that are predicted to take so long, or within the tolerance.
    /// </summary>
    public bool TryAdvanceTo(Rational time, double mostSeconds) => Advance(time, mostSeconds);

    /// <exception cref="InvalidChainException">It is no time of this chain.</exception>
    /// <exception cref="AccuracyException">The tolerance is below what the arithmetic can reach at any time.</exception>
    public void RequireTime(Rational time)
    {
        if (time.Sign < 0 || !time.IsFinite)
            throw new InvalidChainException($"The time is {time.ToShortString()}, but it must be finite and not negative.");

        if (kind == ChainKind.Dtmc && !time.IsInteger)
        {
            throw new InvalidChainException(
                $"A DTMC moves in whole steps, and {time.ToShortString()} is not a whole number. "
                + "Round it, or treat the entries as rates.");
        }

        if (Tolerance < 8 * T.UnitRoundoff)
        {
            throw new AccuracyException(
                Invariant($"A tolerance of {Tolerance} is below the rounding of this arithmetic, {T.UnitRoundoff.ToString(2)}. ")
                + "Raise SolverOptions.Tolerance, or ask for more digits.");
        }
    }

    private bool Advance(Rational time, double mostSeconds)
    {
        RequireTime(time);
        if (time < now)
            throw new InvalidChainException($"The time {time.ToShortString()} comes before {now.ToShortString()}.");
        bool mayGiveUp = double.IsFinite(mostSeconds);
        isSettled |= !CanMove;
        while (now < time && !isSettled)
        {
            if (mayGiveUp && Foresee(Scalar.Min(time, Scalar.Max(2 * now, FirstLook / Rate))) is var next
                && (next.JumpSeconds > mostSeconds || !next.MeetsTolerance))
            {
                return false;
            }

            T[] before = point;
            bool isLong = Move(time - now);
            if (Error > Tolerance && AskedError() > Tolerance)
                throw Refusal(time);
            if (isLong && now < time)
                TrySettle(before);
            if (isLong && now < time && !isSettled && !mayGiveUp && IsHopeless(before, time))
                throw Refusal(time);
        }

        if (now < time)
            Rest(time - now);
        return true;
    }

    /// <summary>The largest error of a number asked for, with weights of at most 1.</summary>
    private WideDouble AskedError() => Focus.Count == 0 ? Error : Focus.Max(weights =>
        Bounds.Over(
            Point.Weigh(weights).AbsoluteErrorBound, WideDouble.Max(weights.Max().ToWideDouble(), T.UnitRoundoff) * norm));

    /// <summary>
    /// Whether rounding will use up the tolerance long before the time is reached, and the vector, at the pace it has kept so
    /// far, will not have settled by then. It is asked only where finding out would take long.
    /// </summary>
    private bool IsHopeless(T[] before, Rational time)
    {
        if (provenance.Method == SolverMethod.Squaring || Error.IsZero)
            return false;
        WideDouble lifetimes = Tolerance / WideDouble.Max(AskedError(), T.UnitRoundoff);
        bool runsOut = (time / now).ToWideDouble() > 1.1 * lifetimes;
        if (!runsOut || lifetimes * Foresee(now).JumpSeconds < PatientSeconds)
            return false;

        // The last stretch was the second half of the time so far.
        double decadesGained = -WideDouble.Log10(WideDouble.Min(Distance(before, point), 0.5));
        return 2 * lifetimes * decadesGained < -WideDouble.Log10(Tolerance);
    }

    /// <summary>Covers all or part of the duration, and says whether the rest is worth avoiding.</summary>
    private bool Move(Rational duration)
    {
        WideDouble jumps = (uniformization.Rate * duration).ToWideDouble();
        WideDouble cost = (jumps + 30) * (matrix.Pattern.EntryCount + matrix.StateCount);
        bool missesTolerance = Bounds.Add(Error, uniformization.PredictedError(jumps)) > Tolerance;
        if (PrefersSquaring(jumps, cost, missesTolerance))
        {
            Square(duration, jumps);
            return true;
        }

        bool isLong = missesTolerance || cost > AffordableWork;
        Uniformize(duration, isLong);
        return isLong;
    }

    private bool PrefersSquaring(WideDouble jumps, WideDouble uniformizationCost, bool missesTolerance)
    {
        if (work.Options.Method != SolverMethod.Auto)
            return work.Options.Method == SolverMethod.Squaring;
        if (matrix.StateCount > Squaring.MaxStates)
            return false;
        WideDouble leastCost = typeof(T) == typeof(WideDouble) ? WorthSquaring : 0;
        return missesTolerance
            || WideDouble.Max(Squaring.Cost<T>(matrix.Pattern, jumps), leastCost) < uniformizationCost;
    }

    private void Square(Rational duration, WideDouble jumps)
    {
        Rational elapsed = now * uniformization.Rate;
        Rational most = Squaring.MostJumps<T>(matrix.StateCount);
        if (elapsed >= most && jumps > 100 * most.ToWideDouble())
            throw Refusal(now + duration);
        Rational nextLook = Scalar.Max(FirstSquaredLook, elapsed * elapsed / FirstSquaredLook * 256);
        Rational stretch = Shorten(duration, Scalar.Min(most, nextLook));
        Append(Squaring.Move(matrix, kind, direction, point, stretch, integral is not null, work), stretch);
        provenance = provenance with
        {
            Method = SolverMethod.Squaring,
            Reason = "The chain is small for its horizon, so a short step was squared repeatedly, with guard digits.",
        };
    }

    private void Uniformize(Rational duration, bool isLong)
    {
        Rational nextLook = Scalar.Max(FirstLook, now * uniformization.Rate);
        Rational stretch = isLong ? Shorten(duration, Scalar.Min(Uniformization<T>.MostJumps, nextLook)) : duration;
        Append(uniformization.Move(point, stretch, integral is not null), stretch);
        provenance = provenance with
        {
            Method = SolverMethod.Uniformization,
            Reason = $"The vector was moved jump by jump, at a rate of {uniformization.Rate.ToString(3)} jumps per unit of time.",
        };
    }

    /// <summary>The duration, or the time of so many whole jumps if that is less.</summary>
    private Rational Shorten(Rational duration, Rational jumps) =>
        Scalar.Min(duration, jumps.Floor() / uniformization.Rate);

    /// <summary>Lets time pass for a vector that no longer moves. The duration and the product with it round.</summary>
    private void Rest(Rational duration)
    {
        T length = T.FromRational(duration);
        T[]? spent = integral is null ? null : Vectors.Map(point, value => value * length, work);
        Append(new(point, spent, Roundings: 2, Floor: 0, Absolute: 0), duration);
    }

    /// <summary>Adding to the integral costs one rounding more.</summary>
    private void Append(Stretch<T> stretch, Rational duration)
    {
        integral = stretch.Integral is null ? null : Vectors.Add(integral!, stretch.Integral, work);
        point = stretch.Point;
        now += duration;
        provenance = provenance with
        {
            Roundings = provenance.Roundings + stretch.Roundings + 1,
            Floor = provenance.Floor + stretch.Floor,
            AbsoluteError = Bounds.Add(Error + T.UnitRoundoff, stretch.Absolute),
        };
    }

    /// <summary>The limit costs a solve, so it is found only once the vector has all but stopped moving.</summary>
    private void TrySettle(T[] before)
    {
        if (Scalar.IsExact<T>() || (provenance.Method != SolverMethod.Squaring && Distance(before, point) > 1e-3))
            return;
        limit ??= FindLimit();
        WideDouble limitError = limit.Provenance.ErrorOf(T.One);
        WideDouble distance = Distance(limit.Values, point);

        // The true vector is within distance + error + limitError of the true limit for good, and that within limitError of ours.
        WideDouble total = distance + Error + (2 * limitError);
        if (distance > 2 * (Error + limitError) || total > Tolerance)
            return;
        point = limit.Values;
        isSettled = true;
        string reason = $"By time {now.ToString(3)} the chain is at its long-run limit, and it cannot move away again.";
        provenance = new(provenance.Method, reason, double.PositiveInfinity, total);
    }

    private Solution<T> FindLimit()
    {
        using var longRun = new LongRun<T>(matrix, work.With(SolverMethod.Auto));
        return direction == Direction.Forward ? longRun.From(start) : longRun.Average(start);
    }

    private AccuracyException Refusal(Rational time) => new(
        Invariant($"The tolerance of {Tolerance} cannot be met at time {time.ToString(6)}: ")
        + $"by time {now.ToString(6)} the error bound is {Error.ToString(2)}, "
        + "rounding goes on adding to it, and the chain cannot be shown to have settled. "
        + "Raise SolverOptions.Tolerance, shorten the time, or ask for more digits.",
        Error);

    /// <summary>Where every entry that can be positive stands well above the floor, the bound is wholly relative.</summary>
    private Solution<T> Report(T[] values, WideDouble scale)
    {
        WideDouble floor = provenance.Floor * scale;
        Provenance scaled = provenance with { Floor = floor, AbsoluteError = Bounds.Times(Error, scale) };
        if (floor.IsZero)
            return new(values, scaled);
        WideDouble least = uniformization.Least(start, values);
        if (least.IsZero || floor / least >= 1e-6)
            return new(values, scaled);
        return new(values, scaled.Plus(Roundoff.FromBound<T>(2 * floor / least)) with { Floor = 0 });
    }

    private WideDouble Distance(T[] left, T[] right) =>
        uniformization.Norm(
            Vectors.Tabulate(left.Length, state => Scalar.Abs(left[state] - right[state]), work)) / norm;
}

/// <summary>What it takes to reach a time jump by jump, or by squaring.</summary>
/// <param name="Jumps">Rate × time.</param>
/// <param name="JumpSeconds">The predicted time of the jumps.</param>
/// <param name="SquaringSeconds">That of squaring; infinite for a chain that is too large.</param>
/// <param name="MeetsTolerance">Whether the rounding of so many jumps is within the tolerance.</param>
internal readonly record struct Forecast(WideDouble Jumps, double JumpSeconds, double SquaringSeconds, bool MeetsTolerance);

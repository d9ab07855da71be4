using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>
/// Moves a non-negative vector through time, by whichever of uniformization and squaring is cheaper and can meet the tolerance.
/// The distance to the long-run limit never grows, so once the vector is provably there, any later time costs nothing.
/// </summary>
internal sealed class Evolution<T> where T : struct, IScalar<T>
{
    /// <summary>Uniformization is looked at for convergence after this many jumps, and then whenever the time has doubled.</summary>
    private const long FirstLook = 4096;

    /// <summary>Squaring is looked at after this many, and then at rapidly growing times.</summary>
    private const long FirstSquaredLook = 1L << 40;

    /// <summary>The work, in entries visited, that is simply done, as the limit has only an absolute bound.</summary>
    private const double AffordableWork = 2e9;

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

    public Evolution(SparseMatrix<T> matrix, ChainKind kind, Direction direction, T[] start, bool keepsIntegral, Work work)
    {
        if (work.Options.Method is not (SolverMethod.Auto or SolverMethod.Uniformization or SolverMethod.Squaring))
            work = work.With(SolverMethod.Auto);
        (this.matrix, this.kind, this.direction, this.work, this.start, point) = (matrix, kind, direction, work, start, start);
        integral = keepsIntegral ? new T[start.Length] : null;
        uniformization = new(matrix, kind, direction, work);
        norm = uniformization.Norm(start);
    }

    /// <summary>The vector now.</summary>
    public Solution<T> Point => Report(point, norm);

    /// <summary>Its integral until now.</summary>
    public Solution<T> Integral => Report(integral ?? throw new InvalidOperationException("The integral was not asked for."), norm * now.ToWideDouble());

    public void AdvanceTo(Rational time)
    {
        if (time < now || !time.IsFinite)
            throw new InvalidChainException($"The time {time.ToShortString()} comes before {now.ToShortString()}. Times must be finite, not negative, and in ascending order.");
        if (kind == ChainKind.Dtmc && !time.IsInteger)
            throw new InvalidChainException($"A DTMC moves in whole steps, and {time.ToShortString()} is not a whole number. Round it, or treat the entries as rates.");
        if (work.Options.Tolerance < 8 * T.UnitRoundoff)
            throw new AccuracyException(Invariant($"A tolerance of {(WideDouble)work.Options.Tolerance} is below the rounding of this arithmetic, {T.UnitRoundoff.ToString(2)}. Raise it, or ask for more digits."));
        isSettled |= norm.IsZero || matrix.Pattern.EntryCount == 0;
        while (now < time)
        {
            if (isSettled)
            {
                T duration = T.FromRational(time - now);
                Append(new(point, integral is null ? null : [.. point.Select(value => value * duration)], 2, 0, 0), time - now);
                break;
            }

            T[] before = point;
            bool isLong = Move(time - now);
            if (provenance.AbsoluteError > work.Options.Tolerance)
                throw Refusal(time);
            if (isLong && now < time)
                TrySettle(before);
        }
    }

    /// <summary>Covers all or part of the duration, and says whether the rest is worth avoiding.</summary>
    private bool Move(Rational duration)
    {
        WideDouble jumps = (uniformization.Rate * duration).ToWideDouble();
        WideDouble cost = (jumps + 30) * (matrix.Pattern.EntryCount + matrix.StateCount);
        bool isTooLong = Bounds.Add(provenance.AbsoluteError!.Value, uniformization.PredictedError(jumps)) > work.Options.Tolerance;
        bool squares = work.Options.Method == SolverMethod.Squaring
            || (work.Options.Method == SolverMethod.Auto && matrix.StateCount <= Squaring.MaxStates && (isTooLong || WideDouble.Max(Squaring.Cost<T>(matrix.Pattern, jumps), typeof(T) == typeof(WideDouble) ? 3e7 : 0) < cost));
        bool isLong = isTooLong || cost > AffordableWork;
        Rational elapsed = now * uniformization.Rate, limitOfMethod = squares ? Squaring.MostJumps<T>(matrix.StateCount) : Uniformization<T>.MostJumps;
        Rational most = !squares && !isLong ? duration
            : Scalar.Min(limitOfMethod, squares ? Scalar.Max(FirstSquaredLook, elapsed * elapsed / FirstSquaredLook * 256) : Scalar.Max(FirstLook, elapsed)).Floor() / uniformization.Rate;
        if (squares && elapsed >= limitOfMethod && jumps > 100 * limitOfMethod.ToWideDouble())
            throw Refusal(now + duration);
        Rational stretch = Scalar.Min(duration, most);
        Append(squares ? Squaring.Move(matrix, kind, direction, point, stretch, integral is not null, work) : uniformization.Move(point, stretch, integral is not null), stretch);
        provenance = squares
            ? provenance with { Method = SolverMethod.Squaring, Reason = "The chain is small for its horizon, so a short step was squared repeatedly, with guard digits." }
            : provenance with { Method = SolverMethod.Uniformization, Reason = $"The vector was moved jump by jump, at a rate of {uniformization.Rate.ToString(3)} jumps per unit of time." };
        return squares || isLong;
    }

    private void Append(Stretch<T> stretch, Rational duration)
    {
        point = stretch.Point;
        integral = stretch.Integral is null ? null : [.. integral!.Zip(stretch.Integral, (sum, part) => sum + part)];
        now += duration;
        provenance = provenance with
        {
            Roundings = provenance.Roundings + stretch.Roundings + 1,
            Floor = provenance.Floor + stretch.Floor,
            AbsoluteError = Bounds.Add(provenance.AbsoluteError!.Value + T.UnitRoundoff, stretch.Absolute),
        };
    }

    /// <summary>The limit costs a solve, so it is found only once the vector has all but stopped moving.</summary>
    private void TrySettle(T[] before)
    {
        WideDouble error = provenance.AbsoluteError!.Value;
        if (Scalar.IsExact<T>() || (provenance.Method != SolverMethod.Squaring && Distance(before, point) > 1e-3))
            return;
        if (limit is null)
        {
            using var longRun = new LongRun<T>(matrix, work.With(SolverMethod.Auto));
            limit = direction == Direction.Forward ? longRun.From(start) : longRun.Average(start);
        }

        WideDouble limitError = limit.Provenance.ErrorOf(T.One), distance = Distance(limit.Values, point), total = distance + error + (2 * limitError);
        if (distance > 2 * (error + limitError) || total > work.Options.Tolerance)
            return;
        (point, isSettled) = (limit.Values, true);
        provenance = new(provenance.Method, $"By time {now.ToString(3)} the chain is at its long-run limit, and it cannot move away again.", double.PositiveInfinity, total);
    }

    private AccuracyException Refusal(Rational time) => new(
        Invariant($"The tolerance of {(WideDouble)work.Options.Tolerance} cannot be met at time {time.ToString(6)}: by time {now.ToString(6)} the error bound is {provenance.AbsoluteError!.Value.ToString(2)}, ")
        + "rounding goes on adding to it, and the chain cannot be shown to have settled. Raise the tolerance, shorten the time, or ask for more digits.",
        provenance.AbsoluteError);

    /// <summary>Where every entry that can be positive stands well above the floor, the bound is wholly relative.</summary>
    private Solution<T> Report(T[] values, WideDouble scale)
    {
        Provenance scaled = provenance with { Floor = provenance.Floor * scale, AbsoluteError = Bounds.Times(provenance.AbsoluteError!.Value, scale) };
        if (!scaled.Floor.IsZero && uniformization.Least(start, values) is { IsZero: false } least && scaled.Floor / least < 1e-6)
            scaled = scaled.Plus(Roundoff.FromBound<T>(2 * scaled.Floor / least)) with { Floor = 0 };
        return new(values, scaled);
    }

    private WideDouble Distance(T[] left, T[] right) => uniformization.Norm([.. left.Zip(right, (first, second) => Scalar.Abs(first - second))]) / norm;
}

namespace MarkovSolver.Chains;

/// <summary>A vector at one time, and its integral until then if that is kept.</summary>
internal sealed record Moment<T>(Solution<T> Point, Solution<T>? Integral) where T : struct, IScalar<T>;

/// <summary>
/// A non-negative vector at any time, in any order, by the method that suits the horizon. A near one is reached jump by jump or
/// by squaring, and a far one in steps of a resolvent. If only a few numbers are asked for, a window on a large chain may serve.
/// </summary>
internal sealed class Trajectory<T>(
    SparseMatrix<T> matrix, ChainKind kind, Direction direction, T[] start, bool keepsIntegral, Work work)
    : IDisposable
    where T : struct, IScalar<T>
{
    /// <summary>Below this predicted time, jumps are simply taken.</summary>
    private const double CheapSeconds = 0.15;

    /// <summary>Below this, a chain is squared first, which keeps even the entries that die away right.</summary>
    private const double CheapSquaringSeconds = 0.03;

    /// <summary>The longest that a step may take, where nothing else can meet the tolerance.</summary>
    private const double MostStepSeconds = 120;

    /// <summary>Before steps that take longer than this, jumps are given a chance to reach the limit.</summary>
    private const double SlowStepSeconds = 30;

    /// <summary>A relative bound within this needs no second opinion. In long floats more bits cost less than one.</summary>
    private const double GoodBound = 1e-11;

    private Evolution<T>? near;
    private FarCourse<T>? far;
    private Window<T>? window;
    private bool isFarRuledOut;

    /// <summary>What going back to the start has cost so far.</summary>
    private double wastedSeconds;

    /// <summary>
    /// The non-negative weights of each number that will be taken from a forward vector. If there are any, the tolerance applies
    /// to those numbers, and other entries may get an absolute bound only.
    /// </summary>
    public IReadOnlyList<T[]> Focus { get; init; } = [];

    public bool MayUseWindow { get; set; } = true;

    private Evolution<T> Near => near ??= new(matrix, kind, direction, start, keepsIntegral, work) { Focus = Focus };

    /// <exception cref="AccuracyException">The tolerance cannot be met.</exception>
    public Moment<T> At(Rational time)
    {
        Near.RequireTime(time);
        SolverMethod asked = work.Options.Method;
        if (Scalar.IsExact<T>() || asked is SolverMethod.Uniformization or SolverMethod.Squaring || !Near.CanMove)
            return ByEvolution(time);
        if (asked == SolverMethod.Resolvent)
            return FarCourse<T>.CanServe(kind, time)
                ? Far(double.PositiveInfinity)?.TryAt(time) ?? throw NoSteps(time)
                : ByEvolution(time);

        Forecast forecast = Near.Foresee(time);
        if (forecast.Jumps <= FarCourse<T>.NearJumps && forecast.MeetsTolerance && forecast.JumpSeconds < CheapSeconds)
            return ByEvolution(time);
        if (forecast.SquaringSeconds < CheapSquaringSeconds * Scalar.Seconds<T>() / Scalar.Seconds<WideDouble>())
            return OfSmallChain(time);
        if (forecast.MeetsTolerance && forecast.JumpSeconds + wastedSeconds < CheapSeconds && far is null)
            return ByEvolution(time);
        return ByWindow(time, forecast) ?? BySteps(time, forecast) ?? ByEvolution(time);
    }

    public void Dispose()
    {
        far?.Dispose();
        window?.Dispose();
    }

    private static AccuracyException NoSteps(Rational time) => new(
        $"Steps of a resolvent cannot reach time {time.ToString(6)} within the tolerance: the chain is periodic, "
        + "or too large to factor. Use SolverOptions.Method = Auto.");

    private Moment<T> ByEvolution(Rational time)
    {
        Rewind(time);
        Near.AdvanceTo(time);
        return new(Near.Point, keepsIntegral ? Near.Integral : null);
    }

    private void Rewind(Rational time)
    {
        if (time >= Near.Now)
            return;
        wastedSeconds += Near.Foresee(Near.Now).JumpSeconds;
        near = null;
    }

    /// <summary>
    /// Squaring's bound grows with rate × time, and that of steps does not. Where it has grown, each entry takes the better.
    /// </summary>
    private Moment<T> OfSmallChain(Rational time)
    {
        Moment<T> squared;
        try
        {
            squared = ByEvolution(time);
        }
        catch (AccuracyException)
        {
            near = null;
            if (Far(MostStepSeconds)?.TryAt(time) is { } alone)
                return alone;
            throw;
        }

        bool isGood = squared.Point.Provenance.RelativeBound<T>() <= GoodBound;
        if (isGood || Far(MostStepSeconds)?.TryAt(time) is not { } stepped)
            return squared;
        return new(Better(squared.Point, stepped.Point), keepsIntegral ? Better(squared.Integral!, stepped.Integral!) : null);
    }

    private Solution<T> Better(Solution<T> squared, Solution<T> stepped)
    {
        Bounded<T>[] best = [.. Enumerable.Range(0, start.Length).Select(state =>
            squared.ErrorAt(state) <= stepped.ErrorAt(state) ? squared.At(state) : stepped.At(state))];
        WideDouble[] errors = Array.ConvertAll(best, entry => entry.AbsoluteErrorBound);
        var enclosure = new Enclosure<T>(
            Array.ConvertAll(best, entry => entry.Value), errors, Norms.Of(errors, direction) * 1.001, direction);
        return enclosure.ToSolution(stepped.Provenance, missing: 0);
    }

    private Moment<T>? ByWindow(Rational time, Forecast forecast)
    {
        if (!MayUseWindow || direction != Direction.Forward || Focus.Count == 0 || matrix.StateCount < Window<T>.LeastChain)
            return null;
        window ??= new(matrix, kind, start, Focus, keepsIntegral, work);
        Moment<T>? moment = window.TryAt(time, Math.Min(forecast.JumpSeconds / 4, Window<T>.MostSearchSeconds));
        MayUseWindow = moment is not null;
        return moment;
    }

    private Moment<T>? BySteps(Rational time, Forecast forecast)
    {
        double nearSeconds = Math.Min(forecast.JumpSeconds, forecast.SquaringSeconds) + wastedSeconds;
        double worthStep = forecast.MeetsTolerance
            ? Math.Min(FarCourse<T>.WorthOfStep(forecast.Jumps, nearSeconds), MostStepSeconds)
            : MostStepSeconds;
        bool isNear = forecast.Jumps <= FarCourse<T>.NearJumps && (forecast.MeetsTolerance || kind == ChainKind.Dtmc);
        if (isNear || Far(worthStep) is not { } course)
            return null;

        // A large chain may reach its limit jump by jump for less than a few steps cost.
        Rewind(time);
        if (course.StepSeconds > SlowStepSeconds && Near.TryAdvanceTo(time, 2 * course.StepSeconds))
            return ByEvolution(time);
        Moment<T>? moment = course.TryAt(time);
        if (moment is null)
        {
            course.Dispose();
            far = null;
            isFarRuledOut = true;
        }

        return moment;
    }

    private FarCourse<T>? Far(double mostStepSeconds) =>
        isFarRuledOut
            ? null
            : far ??= FarCourse<T>.TryCreate(matrix, kind, direction, start, new(keepsIntegral, Focus), mostStepSeconds, work);
}

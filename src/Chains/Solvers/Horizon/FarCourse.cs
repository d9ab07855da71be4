namespace MarkovSolver.Chains;

/// <summary>What is wanted of a vector besides itself: its integral, and the numbers with these weights.</summary>
internal sealed record Wanted<T>(bool Integral, IReadOnlyList<T[]> Focus) where T : struct, IScalar<T>;

/// <summary>
/// The way to a far time: some jumps, in which the fastest moves die down, and from there a <see cref="ResolventPath{T}"/>.
/// </summary>
internal sealed class FarCourse<T> : IDisposable where T : struct, IScalar<T>
{
    /// <summary>The jumps that come first. They cost less than the steps that they spare, and add about as much error.</summary>
    public const int NearJumps = 1024;

    /// <summary>
    /// Past this time for a factorisation, iteration would be tried instead, which is not accurate enough here.
    /// </summary>
    private const double IterationSeconds = 2;

    private const int MostHeadJumps = 16 * NearJumps;

    private readonly Rational handover;
    private readonly Moment<T> head;
    private readonly ResolventPath<T> path;
    private readonly WideDouble mostError;
    private readonly Wanted<T> wanted;

    private FarCourse(
        SparseMatrix<T> matrix, ChainKind kind, Direction direction, T[] start, Wanted<T> wanted, double stepSeconds, Work work,
        bool takesJumps)
    {
        this.wanted = wanted;
        var jumps = new Evolution<T>(matrix, kind, direction, start, wanted.Integral, work.With(SolverMethod.Uniformization));
        Moment<T> Now() => new(jumps.Point, wanted.Integral ? jumps.Integral : null);
        head = Now();
        if (kind == ChainKind.Dtmc || takesJumps)
        {
            jumps.AdvanceTo(HeadJumps(jumps, stepSeconds, work) / jumps.Rate);

            // Jumps that leave some entry without a relative bound would cost a rare event its digits.
            if (kind == ChainKind.Dtmc || jumps.Point.Provenance.Floor.IsZero)
            {
                head = Now();
                handover = jumps.Now;
            }
        }

        Rational firstLength = Scalar.Max(handover, 1 / jumps.Rate);
        StepSeconds = stepSeconds;
        mostError = work.Options.Tolerance * Norms.Of(Norms.Sizes(start), direction);
        var settings = new PathSettings<T>(jumps.Rate, firstLength, wanted.Integral, wanted.Focus, mostError, stepSeconds);
        path = new(matrix, kind, direction, head.Point.Values, settings, work);
    }

    /// <summary>The predicted time of one step.</summary>
    public double StepSeconds { get; }

    public static bool CanServe(ChainKind kind, Rational time) => time > (kind == ChainKind.Dtmc ? NearJumps : 0);

    /// <summary>What a step may cost, if so many jumps take so long. Most vectors settle within a dozen doublings.</summary>
    public static double WorthOfStep(WideDouble jumps, double jumpSeconds)
    {
        double DoublingsFrom(int head) => Math.Clamp(WideDouble.Log10(jumps / head) / Math.Log10(2), 0, 12);
        double afterLongHead = DoublingsFrom(MostHeadJumps);
        bool hasLongHead = afterLongHead >= 2 && jumpSeconds > PathSettings<T>.CostlyStepSeconds * afterLongHead;
        return jumpSeconds / (hasLongHead ? afterLongHead : DoublingsFrom(NearJumps) + 3);
    }

    /// <summary>Null if a step would take longer than this, or its factors would not fit in memory.</summary>
    public static FarCourse<T>? TryCreate(
        SparseMatrix<T> matrix, ChainKind kind, Direction direction, T[] start, Wanted<T> wanted, double mostStepSeconds,
        Work work)
    {
        if (Resolvent<T>.Foresee(matrix, mostStepSeconds, work) is not { } cost)
            return null;
        int solves = LaguerreStep<T>.MostTerms;
        double stepSeconds = cost.FactorSeconds + (0.5 * solves * cost.SolveSeconds);

        // Two sets of factors are held at once, and the terms of a step.
        double bytes = (2 * cost.Bytes) + (2.0 * solves * matrix.StateCount * Scalar.Bytes<T>());
        if (stepSeconds > mostStepSeconds || bytes > work.MemoryLimit)
            return null;
        SolverMethod method = cost.FactorSeconds < IterationSeconds ? SolverMethod.Auto : SolverMethod.Sparse;
        bool takesJumps = work.Options.Method != SolverMethod.Resolvent && work.Options.Tolerance > 1e5 * T.UnitRoundoff;
        return new(matrix, kind, direction, start, wanted, stepSeconds, work.With(method), takesJumps);
    }

    /// <summary>Null if the steps cannot get there within the tolerance.</summary>
    public Moment<T>? TryAt(Rational time)
    {
        Rational duration = time - handover;
        if (duration.Sign <= 0 || !path.TryReach(duration))
            return null;
        (Enclosure<T> point, Enclosure<T>? integral) = path.At(duration);
        string reason = FormattableString.Invariant(
            $"The horizon is long for the chain's rates, so it was crossed in {path.StepCount:N0} steps of a resolvent, ")
            + "each of them proved.";
        var provenance = new Provenance(SolverMethod.Resolvent, reason, 0);

        // The path is linear and keeps signs, so a relative error in its first vector stays one, and what is missing stays
        // missing.
        Provenance before = head.Point.Provenance;
        WideDouble inherited = Roundoff.ToBound<T>(before.Roundings);
        WideDouble missing = 2 * before.Floor;
        Solution<T> now = point.Widened(inherited).ToSolution(provenance, missing);
        if (now.Provenance.AbsoluteError > mostError)
            return null;
        if (!wanted.Integral)
            return new(now, null);

        T[] earlier = head.Integral!.Values;
        Enclosure<T> whole = integral! with { Values = [.. earlier.Zip(integral.Values, (first, second) => first + second)] };
        WideDouble summed = Roundoff.ToBound<T>(Math.Max(before.Roundings, head.Integral.Provenance.Roundings) + 1);
        WideDouble missingTime = (2 * head.Integral.Provenance.Floor) + (missing * duration.ToWideDouble());
        return new(now, whole.Widened(summed).ToSolution(provenance, missingTime));
    }

    public void Dispose() => path.Dispose();

    /// <summary>
    /// A step doubles the time, so jumps go on while they do that for less. Only a costly step is worth their rounding.
    /// </summary>
    private static int HeadJumps(Evolution<T> jumps, double stepSeconds, Work work)
    {
        bool IsWorth(int count) =>
            jumps.Foresee(count / jumps.Rate).JumpSeconds < stepSeconds && jumps.Foresee(8 * count / jumps.Rate).MeetsTolerance;

        int count = NearJumps;
        bool isCostly = stepSeconds > PathSettings<T>.CostlyStepSeconds && work.Options.Method != SolverMethod.Resolvent;
        while (isCostly && count < MostHeadJumps && IsWorth(2 * count))
            count *= 2;
        return count;
    }
}

namespace MarkovSolver.Chains;

/// <summary>
/// The states of a large chain that a run is likely to see, with one more that stands for all the others and is never left.
/// The run on it is the true one until it leaves the window, so each entry lacks at most the probability of that.
/// </summary>
internal sealed class Window<T>(
    SparseMatrix<T> matrix, ChainKind kind, T[] start, IReadOnlyList<T[]> focus, bool keepsIntegral, Work work)
    : IDisposable
    where T : struct, IScalar<T>
{
    /// <summary>A smaller chain is taken whole.</summary>
    public const int LeastChain = 8 * FirstSize;

    public const double MostSearchSeconds = 10;

    private const int FirstSize = 512;
    private const double LeastGrowth = 1.25, MostGrowth = 4;

    /// <summary>The run's true loss may be this many times what was foreseen.</summary>
    private const double Slack = 10;

    private int[] members = [];

    /// <summary>The mean number of visits to each member of the latest window.</summary>
    private (int State, WideDouble Visits)[] visits = [];
    private Trajectory<T>? inner;
    private double searchSeconds;

    /// <summary>The share of a number asked for that may be left out.</summary>
    private WideDouble Negligible => WideDouble.Min(work.Options.Tolerance / (2 * Slack), 5e5 * T.UnitRoundoff);

    /// <summary>Null if no window that is much smaller than the chain is found within so long.</summary>
    public Moment<T>? TryAt(Rational time, double mostSearchSeconds)
    {
        while (inner is not null || TryGrow(time, mostSearchSeconds))
        {
            Moment<T> seen = inner!.At(time);
            Bounded<T> outside = seen.Point.At(members.Length);
            WideDouble lost = Bounds.Add(outside.Size, outside.AbsoluteErrorBound);
            Solution<T>? integral = keepsIntegral ? Whole(seen.Integral!, Bounds.Times(lost, time.ToWideDouble())) : null;
            var moment = new Moment<T>(Whole(seen.Point, lost), integral);
            if (Excess(lost, weights => moment.Point.Weigh(weights).Size) <= Slack)
                return moment;
            Dispose();
            searchSeconds += mostSearchSeconds / 3;
        }

        return null;
    }

    public void Dispose()
    {
        inner?.Dispose();
        inner = null;
    }

    /// <summary>The decades by which too much is lost fall about evenly with the size.</summary>
    private static int NextSize((int Size, double Decades) last, (int Size, double Decades) now)
    {
        double gained = last.Decades - now.Decades;
        double needed = double.IsFinite(gained) && gained > 0
            ? now.Size + (1.15 * now.Decades * (now.Size - last.Size) / gained)
            : double.PositiveInfinity;
        return (int)Math.Min(Math.Clamp(needed, LeastGrowth * now.Size, MostGrowth * now.Size), int.MaxValue);
    }

    /// <summary>How many times too much is lost, for the number that can least afford it.</summary>
    private WideDouble Excess(WideDouble lost, Func<T[], WideDouble> asked) =>
        lost.IsZero ? 0 : focus.Max(weights => Bounds.Over(lost * weights.Max().ToWideDouble(), Negligible * asked(weights)));

    /// <summary>
    /// Each size is judged by where the run is at a random time of the same mean, which costs one factorisation.
    /// </summary>
    private bool TryGrow(Rational time, double mostSearchSeconds)
    {
        Rational shift = Rational.FromBinary(1, (1 / time).ToWideDouble().BinaryExponent);
        int mostSize = matrix.StateCount / 3;
        (int Size, double Decades) last = (members.Length, double.PositiveInfinity);
        int leastSize = Math.Max(FirstSize, 2 * start.Count(value => !value.IsZero));
        int size = Math.Max(leastSize, (int)(LeastGrowth * members.Length));
        while (size <= mostSize)
        {
            members = LikelyStates.First(matrix, start, visits, size, work);
            SparseMatrix<T> part = matrix.Within(members, kind, work);

            // Everything that follows factors one pattern.
            var shared = new Work(work.Options with { Cache = new() }, work.Cancellation);
            if (Resolvent<T>.Foresee(part, mostSearchSeconds - searchSeconds, shared) is not { } cost)
                return false;
            searchSeconds += cost.FactorSeconds + (10 * cost.SolveSeconds);
            using var resolvent = new Resolvent<T>(part, shift, Direction.Forward, shared.With(SolverMethod.Auto));
            WideDouble[] typical = resolvent.Spread(Norms.Sizes(Restrict(start)));
            WideDouble VisitsAt(int place) => typical[place] * (1 + (part.ExitRate(place).ToWideDouble() / shift.ToWideDouble()));
            visits = [.. members.Select((state, place) => (state, VisitsAt(place)))];
            WideDouble excess = Excess(typical[^1], weights => Norms.Dot(typical, Norms.Sizes(Restrict(weights))));
            if (excess <= 1)
            {
                inner = new(part, kind, Direction.Forward, Restrict(start), keepsIntegral, shared)
                {
                    Focus = [.. focus.Select(Restrict)],
                    MayUseWindow = false,
                };
                return true;
            }

            if (members.Length < size || size == mostSize)
                return false;
            (int Size, double Decades) now = (size, excess.IsFinite ? WideDouble.Log10(excess) : double.PositiveInfinity);
            size = Math.Min(NextSize(last, now), mostSize);
            last = now;
        }

        return false;
    }

    private T[] Restrict(T[] vector) => [.. Indices.Gather(vector, members), T.Zero];

    private Solution<T> Whole(Solution<T> part, WideDouble lost)
    {
        int count = matrix.StateCount;
        Provenance provenance = part.Provenance with
        {
            Floor = part.Provenance.Floor + lost,
            AbsoluteError = Bounds.Add(part.Provenance.AbsoluteError!.Value, lost),
            Reason = part.Provenance.Reason + FormattableString.Invariant(
                $" Only the {members.Length:N0} likeliest states were followed, and the bound counts the runs that leave them."),
        };
        WideDouble[]? errors = part.Errors is null
            ? null
            : Indices.Scatter([.. members.Select((_, place) => part.Errors(place))], members, count);
        return new(Indices.Scatter(part.Values, members, count), provenance)
        {
            Errors = errors is null ? null : state => errors[state],
            Missing = errors is null ? 0 : Bounds.Add(part.Missing, lost),
            HasSumBound = true,
        };
    }
}

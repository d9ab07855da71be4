namespace MarkovSolver.Chains;

/// <summary>
/// The states of a large chain that a run is likely to see, with one more that stands for all the others and is never left.
/// The run on it is the true one until it leaves the window, so each entry lacks at most the probability of that.
/// </summary>
internal sealed class Window<T>(SparseMatrix<T> matrix, ChainKind kind, T[] start, IReadOnlyList<T[]> focus, bool keepsIntegral, Work work)
    : IDisposable
    where T : struct, IScalar<T>
{
    /// <summary>A smaller chain is taken whole.</summary>
    public const int LeastChain = 8 * FirstSize;

    public const double MostSearchSeconds = 10;

    private const int FirstSize = 512;
    private const double GrowthFactor = 1.4;

    private readonly LikelyStates likely = LikelyStates.Of(matrix, start);
    private int[] members = [];
    private Trajectory<T>? inner;
    private double searchSeconds;

    /// <summary>The share of a number asked for that may be left out.</summary>
    private WideDouble Negligible => WideDouble.Min(work.Options.Tolerance / 100, 1e5 * T.UnitRoundoff);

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
            if (focus.All(weights => IsSmall(lost, moment.Point.Weigh(weights).Size, weights, slack: 10)))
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

    private bool IsSmall(WideDouble lost, WideDouble asked, T[] weights, double slack) =>
        lost * weights.Max().ToWideDouble() <= slack * Negligible * asked;

    /// <summary>Each size is judged by where the run is at a random time of the same mean, which costs one factorisation.</summary>
    private bool TryGrow(Rational time, double mostSearchSeconds)
    {
        Rational shift = Rational.FromBinary(1, (1 / time).ToWideDouble().BinaryExponent);
        for (int size = Next(members.Length); 3L * size <= matrix.StateCount; size = Next(size))
        {
            members = likely.First(size, work);
            SparseMatrix<T> part = matrix.Within(members, kind, work);
            if (Resolvent<T>.Foresee(part, mostSearchSeconds - searchSeconds, work) is not { } cost)
                return false;
            searchSeconds += cost.FactorSeconds + (30 * cost.SolveSeconds);
            using var resolvent = new Resolvent<T>(part, shift, Direction.Forward, work.With(SolverMethod.Auto));
            WideDouble[] typical = Norms.Sizes(resolvent.Apply(Restrict(start)).Values);
            if (focus.All(weights => IsSmall(typical[^1], Norms.Dot(typical, Norms.Sizes(Restrict(weights))), weights, slack: 1)))
            {
                inner = new(part, kind, Direction.Forward, Restrict(start), keepsIntegral, work)
                {
                    Focus = [.. focus.Select(Restrict)],
                    MayUseWindow = false,
                };
                return true;
            }

            if (members.Length < size)
                return false;
        }

        return false;
    }

    private int Next(int size) => Math.Max(Math.Max(FirstSize, 2 * likely.StartCount), (int)(size * GrowthFactor));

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
        WideDouble[]? errors = part.Errors is null ? null : Indices.Scatter([.. members.Select((_, place) => part.Errors(place))], members, count);
        return new(Indices.Scatter(part.Values, members, count), provenance)
        {
            Errors = errors is null ? null : state => errors[state],
            Missing = errors is null ? 0 : Bounds.Add(part.Missing, lost),
            HasSumBound = true,
        };
    }
}

namespace MarkovSolver.Models;

/// <summary>
/// The search along one axis: a scan, and then halving of the gaps beside the best point. It moves between positions, which are
/// the indices of listed values, or the multiples of a power of ten in an interval.
/// </summary>
internal sealed class LineSearch
{
    private const int ScanSteps = 64;

    /// <summary>The digits of an interval that are resolved. A smooth minimum is flat beyond half of a double's digits.</summary>
    private const int MinimumDigits = 7, TargetDigits = 10;

    /// <summary>How often the step may shrink for an optimum that is far smaller than its interval.</summary>
    private const int MostZooms = 3;

    /// <summary>How many points are solved before the rest are held against the best, where that needs no solve.</summary>
    private const int Round = 8;

    private readonly Problem problem;
    private readonly int axis;
    private readonly SearchRange range;
    private readonly Contest contest;
    private readonly Func<Rational[], Candidate?[]> solve;
    private readonly SortedList<Rational, Candidate?> tried = [];
    private Rational step;

    /// <param name="problem">The problem.</param>
    /// <param name="axis">The number of the axis.</param>
    /// <param name="contest">Ranks the points.</param>
    /// <param name="solve">The candidates at some values of the axis; null where there is none.</param>
    public LineSearch(Problem problem, int axis, Contest contest, Func<Rational[], Candidate?[]> solve)
    {
        this.problem = problem;
        this.axis = axis;
        this.contest = contest;
        this.solve = solve;
        range = problem.Axes[axis];
        step = IsInterval ? Decade(range.High - range.Low) * Rational.Pow(10, -Digits) : 1;
    }

    private bool IsInterval => range.Values is null;

    private int Digits => problem.IsObjectiveExact ? TargetDigits : MinimumDigits;

    /// <summary>The best point, with its resolution and its slack, and the other listed points that are as good.</summary>
    public (Candidate? Best, Candidate[] Ties) Run()
    {
        Try(Scan());
        CloseIn();
        for (int zoom = 0; zoom < MostZooms && FinerStep() is { } finer; zoom++)
        {
            step = finer;
            CloseIn();
        }

        if (contest.Best is not { } best)
            return (null, []);
        if (IsInterval)
            return (Resolve(best), []);
        IEnumerable<Candidate> bySlack = tried.Values.OfType<Candidate>().Where(other => IsRivalBySlack(other, best));
        return (best, [.. contest.Leaders.Union(bySlack).Except([best])]);
    }

    /// <summary>The largest power of ten that is not above a positive number.</summary>
    private static Rational Decade(Rational size)
    {
        Rational decade = Rational.Pow(10, (long)Math.Floor(WideDouble.Log10(size.ToWideDouble())) + 1);
        while (decade > size)
            decade /= 10;
        return decade;
    }

    private static Rational RoundDown(Rational value, Rational unit) => unit * (value / unit).Floor();

    private static WideDouble Distance(Candidate left, Candidate right)
    {
        if (!left.Objective.Rest.Value.IsFinite || !right.Objective.Rest.Value.IsFinite)
            return 0;
        return (left.Objective + right.Objective.Times(-1)).Value.Size;
    }

    private static bool IsRivalBySlack(Candidate other, Candidate best) => !other.Slack.IsZero && other.MayMatch(best);

    private Rational ValueAt(Rational position) => range.Values?[(long)position.Numerator] ?? position;

    private Rational[] Scan()
    {
        Rational first = IsInterval ? range.Low : 0;
        Rational last = range.Values is { } values ? values.Count - 1 : range.High;
        int steps = problem.IsShort(range) ? (int)last.Numerator : ScanSteps;
        Rational Inner(int k) => RoundDown(first + ((last - first) * k / steps), step);
        return [first, .. Enumerable.Range(1, steps - 1).Select(Inner), last];
    }

    private void Try(Rational[] positions)
    {
        if (problem.Axes.Length > 1 || !problem.IsObjectiveExact)
        {
            Solve(positions);
            return;
        }

        // The objective is known beforehand, so points are taken best first, and those that cannot win are passed over.
        Rational ObjectiveAt(Rational position) => problem.ExactObjective([ValueAt(position)]);
        foreach (Rational[] round in positions.OrderBy(ObjectiveAt).Chunk(Round))
        {
            Rational? bar = contest.Best?.Objective.Exact;
            Solve([.. round.Where(position => bar is null || ObjectiveAt(position) <= bar)]);
            foreach (Rational position in round)
                tried.TryAdd(position, null);
        }
    }

    private void Solve(Rational[] positions)
    {
        Candidate?[] found = solve([.. positions.Select(ValueAt)]);
        for (int k = 0; k < positions.Length; k++)
            tried[positions[k]] = found[k];
        contest.Enter(found);
    }

    /// <summary>Halves the gaps on both sides of the first leader, and the one after the last.</summary>
    private void CloseIn()
    {
        while (contest.Leaders.Count > 0)
        {
            int first = tried.IndexOfValue(contest.Leaders[0]);
            int last = tried.IndexOfValue(contest.Leaders[^1]);
            int[] gaps = [first - 1, first, last];
            Rational[] middles = [.. gaps.Distinct().SelectMany(Middle)];
            if (middles.Length == 0)
                return;
            Try(middles);
        }
    }

    /// <summary>A position about halfway between a tried one and the next, if there is one.</summary>
    private Rational[] Middle(int gap)
    {
        if (gap < 0 || gap + 1 >= tried.Count)
            return [];
        Rational low = tried.GetKeyAtIndex(gap);
        Rational high = tried.GetKeyAtIndex(gap + 1);
        Rational middle = RoundDown((low + high) / 2, step);
        if (middle <= low)
            middle += step;
        return middle < high ? [middle] : [];
    }

    /// <summary>The step that gives the optimum itself its digits, if the present one gives them only to the interval.</summary>
    private Rational? FinerStep()
    {
        if (!IsInterval || contest.Leaders is not [var best] || IsOnEdge(best) || best.Values[axis].IsZero)
            return null;

        // Next to a zero that the parameter may not take, there is no optimum to come closer to.
        Rational size = Rational.Abs(best.Values[axis]);
        ParameterDomain domain = problem.Model.ParameterNamed(range.Name).Domain;
        if (size <= step && domain is ParameterDomain.Positive or ParameterDomain.Probability)
            return null;
        Rational finer = Decade(size) * Rational.Pow(10, 1 - Digits);
        return finer < step ? finer : (Rational?)null;
    }

    private bool IsOnEdge(Candidate point) => point.Values[axis] == range.Low || point.Values[axis] == range.High;

    private bool IsRival(Candidate? other, Candidate best)
    {
        if (other is null)
            return false;
        bool isOpen = other.IsFeasible is null && other.MayMatch(best);
        return isOpen || contest.Leaders.Contains(other) || IsRivalBySlack(other, best);
    }

    /// <summary>The true optimum lies between the nearest points that are surely infeasible or worse.</summary>
    private Candidate Resolve(Candidate best)
    {
        int[] rivals =
            [.. Enumerable.Range(0, tried.Count).Where(index => IsRival(tried.GetValueAtIndex(index), best))];
        int before = Math.Max(rivals[0] - 1, 0);
        int after = Math.Min(rivals[^1] + 1, tried.Count - 1);
        Rational low = tried.GetKeyAtIndex(before);
        Rational high = tried.GetKeyAtIndex(after);
        Rational Reach(Candidate point) => Scalar.Max(point.Values[axis] - low, high - point.Values[axis]);
        Candidate shown = Reach(best) >= 10 * step && !IsOnEdge(best)
            ? Rounded(best, Decade(Reach(best)), low, high)
            : best;
        shown.Resolution[axis] = Reach(shown);

        Candidate[] near = [.. tried.Values.Skip(before).Take(after - before + 1).OfType<Candidate>()];
        if (axis == 1 && !IsOnEdge(shown))
            shown.Slack = near.Max(other => Distance(other, shown));
        if (axis == 0 && problem.Axes is [_, { Values: null }])
            shown.Resolution[1] =
                near.Max(other => Rational.Abs(other.Values[1] - shown.Values[1]) + other.Resolution[1]);
        return shown;
    }

    /// <summary>A feasible neighbour with no digits finer than a unit, if there is one between two limits.</summary>
    private Candidate Rounded(Candidate best, Rational unit, Rational low, Rational high)
    {
        Rational value = best.Values[axis];
        Rational down = RoundDown(value, unit);
        if (down == value)
            return best;

        // A target's optimum is at the end of the bracket, so rounding to its safe side has to leave that.
        Rational[] both = [down, down + unit];
        bool IsAllowed(Rational rounded) => problem.IsObjectiveExact
            ? rounded >= range.Low && rounded <= range.High
            : rounded > low && rounded < high;
        IEnumerable<Candidate> solved = solve([.. both.Where(IsAllowed)]).OfType<Candidate>();
        return solved.OrderBy(candidate => candidate.Objective.Value.Value).FirstOrDefault(contest.Admits) ?? best;
    }
}

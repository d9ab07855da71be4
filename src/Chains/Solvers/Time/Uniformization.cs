namespace MarkovSolver.Chains;

/// <summary>
/// v P(t) = Σ P(N = k) v P^k, and its integral Σ P(N &gt; k) v P^k / Λ, where N is the Poisson count of jumps; in a DTMC N is the number of steps.
/// Every term is positive. The series goes on past the tolerance while that is cheap, so that small entries are right in their leading digits too.
/// </summary>
internal sealed class Uniformization<T>(SparseMatrix<T> matrix, ChainKind kind, Direction direction, Work work) where T : struct, IScalar<T>
{
    /// <summary>The most jumps in one stretch, which bounds the table of weights.</summary>
    public const int MostJumps = 1 << 21;

    /// <summary>Entries visited that take no noticeable time, in the wide range too.</summary>
    private const double CheapWork = 1e7;

    /// <summary>Entries visited in about a second, in the wide range.</summary>
    private const double AffordableWork = 3e8;

    private JumpMatrix<T>? jumps;
    private SlicedMatrix? sliced;
    private (T[] Start, bool[] Reached)? support;

    public Rational Rate { get; } = JumpMatrix<T>.RateOf(matrix, kind);

    private JumpMatrix<T> Jumps => jumps ??= JumpMatrix<T>.Of(matrix, kind, Rate, direction);

    private double Size => matrix.Pattern.EntryCount + matrix.StateCount;

    /// <summary>
    /// An entry's own error, its share in the diagonal, the gather and the weighted sum. An error in a CTMC's diagonal acts as
    /// a rate of loss of at most that many roundings of Λ, so it too costs a fixed count a jump.
    /// </summary>
    private double JumpRoundings => (2 * matrix.RatioRoundings) + Summation<T>.Roundings(matrix.Pattern.LongestRow) + 1 + Jumps.GatherRoundings + 4;

    public WideDouble PredictedError(WideDouble jumpCount) => T.UnitRoundoff * (JumpRoundings + 6) * jumpCount;

    public WideDouble Norm(T[] vector) => (direction == Direction.Forward ? Summation<T>.Of(vector) : vector.Max()).ToWideDouble();

    /// <summary>The least entry among those that the start can lead to.</summary>
    public WideDouble Least(T[] start, T[] values)
    {
        bool[] reached = Reached(start);
        return values.Where((_, state) => reached[state]).DefaultIfEmpty().Min().ToWideDouble();
    }

    public Stretch<T> Move(T[] vector, Rational duration, bool keepsIntegral)
    {
        double mean = (Rate * duration).ToDouble();
        (int needed, int most) = kind == ChainKind.Dtmc ? ((int)mean, (int)mean) : Horizon(mean);
        work.Spend(2 * needed * Size * Scalar.Seconds<T>());
        if (matrix is SparseMatrix<Rational> exact)
            work.Spend(ExactWork.Seconds(needed * Size, needed * exact.Values.Take(exact.Pattern.EntryCount).Max(ExactWork.Bits)));
        CountTable<T> weights = kind == ChainKind.Dtmc
            ? CountDistribution.Finite(1).Shift(most).Table<T>(most + 2, work)
            : new PoissonTerms<T>(Rate * duration).Table(most + 3, work);
        bool usesDoubles = Jumps is JumpMatrix<WideDouble> && (work.Options.UseDoubleKernels ?? most * Size > 2 * CheapWork);
        Stretch<T> stretch = Sum(Series(vector, keepsIntegral, usesDoubles), vector, weights, needed, most);

        // Where doubles lost the small entries and the wide range is affordable, it is worth a second pass.
        return usesDoubles && !stretch.Floor.IsZero && work.Options.UseDoubleKernels is null && most * Size < AffordableWork
            ? Sum(Series(vector, keepsIntegral, usesDoubles: false), vector, weights, needed, most)
            : stretch;
    }

    private Stretch<T> Sum(IJumpSeries<T> series, T[] vector, CountTable<T> weights, int needed, int most)
    {
        (int k, bool isComplete) = (0, kind == ChainKind.Dtmc);
        for (int nextLook = needed; ; k++)
        {
            if (k % (1 + (int)(1e6 / Size)) == 0)
                work.Report("Moving through time", Math.Min(1, (double)k / Math.Max(needed, 1)));
            series.AddAndJump(weights.Probabilities[k], weights.Tails[k + 1]);
            if (k < nextLook)
                continue;
            isComplete = isComplete || IsNegligible(Missing(weights, k), vector, series);
            if (isComplete || k == most)
                break;
            nextLook = Math.Min(most, nextLook + 8 + ((k - needed) / 2));
        }

        T[] point = series.Point;
        bool isIntact = series.Lost.IsZero || series.Lost * Norm(vector) <= T.UnitRoundoff * Least(vector, point);
        double roundings = (k * JumpRoundings) + (kind == ChainKind.Dtmc ? 0 : weights.Roundings(k + 1)) + 6;
        WideDouble floor = (isComplete ? 0 : Missing(weights, k)) + (isIntact ? 0 : series.Lost);
        T rate = T.FromRational(Rate);
        return new(point, series.Integral?.Select(value => value / rate).ToArray(), roundings, floor, Bounds.Add(Roundoff.ToBound<T>(roundings), floor));
    }

    /// <summary>
    /// Whether the rest of the series is below a rounding of every entry that can be positive. Going forward, what has not yet been
    /// absorbed can only shrink, so it alone bounds what the states that are not absorbing still get.
    /// </summary>
    private bool IsNegligible(WideDouble missing, T[] start, IJumpSeries<T> series)
    {
        bool IsLive(int state) => direction == Direction.Forward && !matrix.Pattern.Row(state).IsEmpty;
        (T[] point, T[] current) = (series.Point, series.Current);
        WideDouble all = direction == Direction.Forward ? Norm(start) : Norm(current), live = Norm([.. current.Select((value, state) => IsLive(state) ? value : T.Zero)]);
        bool[] reached = Reached(start);
        return !point.Where((value, state) => reached[state] && (value.IsZero || missing * (IsLive(state) ? live : all) > T.UnitRoundoff * value.ToWideDouble())).Any();
    }

    private bool[] Reached(T[] start)
    {
        if (support?.Start != start)
            support = (start, (direction == Direction.Forward ? matrix.Pattern : matrix.Pattern.Transpose()).Reach([.. start.Select(value => !value.IsZero)]));
        return support.Value.Reached;
    }

    /// <summary>The integral misses E(N − k − 1)⁺ / Λ, which is at most P(N &gt; k) times the duration; the factor covers the weights' own error.</summary>
    private static WideDouble Missing(CountTable<T> weights, int k) => 1.01 * weights.Tails[k + 1].ToWideDouble();

    /// <summary>The jumps after which the Poisson tail is below one rounding, by Bernstein's inequality, and the most that will be taken.</summary>
    private (int Needed, int Most) Horizon(double mean)
    {
        double logTail = Elementary.BitsOf<T>(() => "the Poisson weights of continuous time") * Math.Log(2) - 20;
        int needed = (int)(mean + (logTail / 3) + Math.Sqrt((logTail * logTail / 9) + (2 * mean * logTail))) + 1;
        return (needed, needed + (int)Math.Min(Math.Max(needed / 2.0, CheapWork / Size), matrix.StateCount + (40 * Math.Sqrt(mean)) + 200 + needed));
    }

    private IJumpSeries<T> Series(T[] vector, bool keepsIntegral, bool usesDoubles) => usesDoubles && Jumps is JumpMatrix<WideDouble> wide
        ? (IJumpSeries<T>)(object)new DoubleJumpSeries(sliced ??= new(wide), (WideDouble[])(object)vector, keepsIntegral, work)
        : new PlainJumpSeries<T>(Jumps, vector, keepsIntegral);
}

namespace MarkovSolver.Chains;

/// <summary>
/// v P(t) = Σ P(N = k) v P^k, and its integral Σ P(N &gt; k) v P^k / Λ, where N is the Poisson count of jumps; in a DTMC N is
/// the number of steps. Every term is positive. The series goes on past the tolerance while that is cheap, so that small entries
/// are right in their leading digits too.
/// </summary>
internal sealed class Uniformization<T>(SparseMatrix<T> matrix, ChainKind kind, Direction direction, Work work)
    where T : struct, IScalar<T>
{
    /// <summary>The most jumps in one stretch, which bounds the table of weights.</summary>
    public const int MostJumps = 1 << 21;

    /// <summary>Entries visited that take no noticeable time, in the wide range too.</summary>
    private const double CheapWork = 1e7;

    /// <summary>Entries visited in about a second, in the wide range.</summary>
    private const double AffordableWork = 3e8;

    /// <summary>The most that each further jump adds to the error of a Poisson weight.</summary>
    private const double WeightRoundings = 6;

    /// <summary>
    /// The product with a weight, the rate and the division by it, and the rest of the series and the underflow.
    /// </summary>
    private const double FinalRoundings = 6;

    private JumpMatrix<T>? jumps;
    private SlicedMatrix? sliced;
    private (T[] Start, bool[] Reached)? support;

    public Rational Rate { get; } = JumpMatrix<T>.RateOf(matrix, kind, work);

    private JumpMatrix<T> Jumps => jumps ??= JumpMatrix<T>.Of(matrix, kind, Rate, direction, work);

    /// <summary>The entries that one jump visits.</summary>
    private double Size => matrix.Pattern.EntryCount + matrix.StateCount;

    /// <summary>
    /// An entry's own error, its share in the diagonal, the gather and the weighted sum. An error in a CTMC's diagonal acts as
    /// a rate of loss of at most that many roundings of Λ, so it too costs a fixed count a jump.
    /// </summary>
    private double JumpRoundings
    {
        get
        {
            double diagonal = matrix.RatioRoundings + Summation<T>.Roundings(matrix.Pattern.LongestRow) + 1;
            return matrix.RatioRoundings + diagonal + Jumps.GatherRoundings + 4;
        }
    }

    public WideDouble PredictedError(WideDouble jumpCount) =>
        T.UnitRoundoff * (JumpRoundings + WeightRoundings) * jumpCount;

    public WideDouble Norm(T[] vector) =>
        (direction == Direction.Forward ? Vectors.Sum(vector, work) : Vectors.Max(vector, work)).ToWideDouble();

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
        Admit(needed, most);
        CountTable<T> weights = kind == ChainKind.Dtmc
            ? CountDistribution.Finite(1).Shift(most).Table<T>(most + 2, work)
            : new PoissonTerms<T>(Rate * duration).Table(most + 3, work);
        bool? forced = work.Options.UseDoubleKernels;
        bool usesDoubles = Jumps is JumpMatrix<WideDouble> && (forced ?? most * Size > 2 * CheapWork);
        Stretch<T> stretch = Sum(Series(vector, keepsIntegral, usesDoubles), vector, weights, needed, most);

        // Where doubles lost the small entries and the wide range is affordable, it is worth a second pass.
        if (usesDoubles && !stretch.Floor.IsZero && forced is null && most * Size < AffordableWork)
            return Sum(Series(vector, keepsIntegral, usesDoubles: false), vector, weights, needed, most);
        return stretch;
    }

    /// <summary>
    /// The integral misses E(N − k − 1)⁺ / Λ, which is at most P(N &gt; k) times the duration.
    /// The factor covers the weights' own error.
    /// </summary>
    private static WideDouble Missing(CountTable<T> weights, int k) => 1.01 * weights.Tails[k + 1].ToWideDouble();

    private void Admit(int needed, int most)
    {
        work.CheckMemory(2.0 * most * Scalar.Bytes<T>(), "The table of weights for the jumps");
        work.Spend(2 * needed * Size * Scalar.Seconds<T>());
        if (matrix is not SparseMatrix<Rational> exact)
            return;
        double entryBits = exact.Values.Take(exact.Pattern.EntryCount).Max(ExactWork.Bits);
        work.Spend(ExactWork.Seconds(needed * Size, needed * entryBits));
    }

    private Stretch<T> Sum(IJumpSeries<T> series, T[] vector, CountTable<T> weights, int needed, int most)
    {
        (int k, bool isComplete) = Run(series, vector, weights, needed, most);
        T[] point = series.Point;
        bool isIntact = series.Lost.IsZero || series.Lost * Norm(vector) <= T.UnitRoundoff * Least(vector, point);
        double weightRoundings = kind == ChainKind.Dtmc ? 0 : weights.Roundings(k + 1);
        double roundings = (k * JumpRoundings) + weightRoundings + FinalRoundings;
        WideDouble truncated = isComplete ? 0 : Missing(weights, k);
        WideDouble underflowed = isIntact ? 0 : series.Lost;
        WideDouble floor = truncated + underflowed;
        T rate = T.FromRational(Rate);
        T[]? integral = series.Integral is { } sums ? Vectors.Map(sums, value => value / rate, work) : null;
        return new(point, integral, roundings, floor, Bounds.Add(Roundoff.ToBound<T>(roundings), floor));
    }

    /// <summary>
    /// Adds terms until the rest is negligible, or the most are taken. Returns the last term's index, and which it was.
    /// </summary>
    private (int Last, bool IsComplete) Run(
        IJumpSeries<T> series, T[] vector, CountTable<T> weights, int needed, int most)
    {
        int jumpsPerReport = 1 + (int)(1e6 / Size);
        int nextLook = needed;
        for (int k = 0; ; k++)
        {
            if (k % jumpsPerReport == 0)
                work.Report("Moving through time", Math.Min(1, (double)k / Math.Max(needed, 1)));
            series.AddAndJump(weights.Probabilities[k], weights.Tails[k + 1]);
            if (k < nextLook)
                continue;
            bool isComplete = kind == ChainKind.Dtmc || IsNegligible(Missing(weights, k), vector, series);
            if (isComplete || k == most)
                return (k, isComplete);
            nextLook = Math.Min(most, nextLook + 8 + ((k - needed) / 2));
        }
    }

    /// <summary>
    /// Whether the rest of the series is below a rounding of every entry that can be positive. Going forward, what has
    /// not yet been absorbed can only shrink, so it alone bounds what the states that are not absorbing still get.
    /// </summary>
    private bool IsNegligible(WideDouble missing, T[] start, IJumpSeries<T> series)
    {
        bool IsLive(int state) => direction == Direction.Forward && !matrix.Pattern.Row(state).IsEmpty;
        T[] point = series.Point;
        T[] current = series.Current;
        WideDouble all = Norm(direction == Direction.Forward ? start : current);
        WideDouble live =
            Norm(Vectors.Tabulate(current.Length, state => IsLive(state) ? current[state] : T.Zero, work));
        bool[] reached = Reached(start);
        for (int state = 0; state < point.Length; state++)
        {
            work.Tick<T>(state);
            if (!reached[state])
                continue;
            WideDouble rest = missing * (IsLive(state) ? live : all);
            if (point[state].IsZero || rest > T.UnitRoundoff * point[state].ToWideDouble())
                return false;
        }

        return true;
    }

    private bool[] Reached(T[] start)
    {
        if (support?.Start == start)
            return support.Value.Reached;
        SparsePattern moves = direction == Direction.Forward ? matrix.Pattern : matrix.Pattern.Transpose(work);
        bool[] reached = moves.Reach(Array.ConvertAll(start, value => !value.IsZero), work: work);
        support = (start, reached);
        return reached;
    }

    /// <summary>
    /// The jumps after which the Poisson tail is below one rounding, by Bernstein's inequality, and the most to take.
    /// </summary>
    private (int Needed, int Most) Horizon(double mean)
    {
        double logTail = (Elementary.BitsOf<T>(() => "the Poisson weights of continuous time") * Math.Log(2)) - 20;
        int needed = (int)(mean + (logTail / 3) + Math.Sqrt((logTail * logTail / 9) + (2 * mean * logTail))) + 1;
        double cheap = Math.Max(needed / 2.0, CheapWork / Size);
        double useful = matrix.StateCount + (40 * Math.Sqrt(mean)) + 200 + needed;
        return (needed, needed + (int)Math.Min(cheap, useful));
    }

    private IJumpSeries<T> Series(T[] vector, bool keepsIntegral, bool usesDoubles)
    {
        if (!usesDoubles || Jumps is not JumpMatrix<WideDouble> wide)
            return new PlainJumpSeries<T>(Jumps, vector, keepsIntegral, work);
        sliced ??= new(wide, work);
        return (IJumpSeries<T>)(object)new DoubleJumpSeries(sliced, (WideDouble[])(object)vector, keepsIntegral, work);
    }
}

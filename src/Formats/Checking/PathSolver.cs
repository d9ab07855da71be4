namespace MarkovSolver.Formats;

/// <summary>
/// The numbers behind P, S and R, for every state at once (Baier, Haverkort, Hermanns and Katoen, 2003).
/// A path formula and its negation are each a sum of positives, so neither is taken from 1.
/// </summary>
/// <param name="getMatrix">Gives the matrix, which a formula about labels and variables alone does not need.</param>
/// <param name="kind">The chain's kind.</param>
/// <param name="work">The options and limits.</param>
internal sealed partial class PathSolver<T>(Func<SparseMatrix<T>> getMatrix, ChainKind kind, Work work) : IDisposable
    where T : struct, IScalar<T>
{
    private LongRun<T>? longRun;

    public PathGraph Graph => field ??= new(Matrix.Pattern, state => !Matrix.SelfLoop(state).IsZero, kind, work);

    private SparseMatrix<T> Matrix => field ??= getMatrix();

    private LongRun<T> LongRun => longRun ??= new(Matrix, work);

    /// <summary>1 in these states, and 0 in the others.</summary>
    public static Solution<T> Now(bool[] states) => new(Indicator(states, true), Provenance.Given);

    /// <summary>The probability of being in these states after the next transition.</summary>
    public Solution<T> Next(bool[] states) => Next(Indicator(states, true));

    public Solution<T> Probability(Until formula)
    {
        (bool[] safe, bool[] goal, TimeWindow window, bool holds) = formula;
        if (window.IsEmpty)
            return new(Indicator(new bool[goal.Length], holds), Provenance.Given);
        bool[] isUnsafe = Until.Not(safe);
        bool[] isDecided = Until.Either(goal, isUnsafe);
        Solution<T> result = window.High is { } high
            ? Evolve(Matrix.Stop(isDecided, kind, work), Indicator(goal, holds), high - window.Low, false)
            : Eventually(goal, isUnsafe, holds);
        if (!window.Low.IsZero)
            result = Delay(result, formula, isUnsafe);
        return window.IsUnbounded ? result : WithExactZeros(result, () => Graph.Possible(formula));
    }

    /// <summary>The share of the long run that is spent in these states.</summary>
    public Solution<T> LongRunShare(bool[] states) => LongRun.Average(Indicator(states, true));

    public Solution<T> LongRunAverage(ExactVector rates) => BySign(rates, LongRun.Average);

    public Solution<T> UntilTarget(ExactVector rates, bool[] target)
    {
        using var hitting = new Hitting<T>(Matrix, kind, target, null, work);
        Solution<T> gathered = BySign(rates, part => hitting.Gather(state => part[state], skip: hitting.CanMiss));
        return hitting.InfiniteWhere(hitting.CanMiss, gathered);
    }

    public Solution<T> Total(ExactVector rates)
    {
        using var hitting = new Hitting<T>(Matrix, kind, new bool[rates.Count], null, work);
        return BySign(rates, hitting.Reward);
    }

    /// <summary>The mean of a vector at a time, or its integral until then.</summary>
    public Solution<T> AtTime(ExactVector values, Rational time, bool accumulates) => BySign(values, part =>
        WithExactZeros(Evolve(Matrix, part, time, accumulates), () => CanEarn(part)));

    public void Dispose() => longRun?.Dispose();

    private static T[] Indicator(bool[] states, bool value) =>
        Array.ConvertAll(states, holds => holds == value ? T.One : T.Zero);

    private static Solution<T> BySign(ExactVector vector, Func<T[], Solution<T>> solve)
    {
        (T[] values, double roundings) = vector.In<T>();
        return Solution<T>.BySign(values, solve, roundings);
    }

    /// <summary>A series leaves every entry in doubt by what it cut off, but a zero that the graph confirms is exact.</summary>
    private static Solution<T> WithExactZeros(Solution<T> solution, Func<bool[]> findPositive)
    {
        var isPositive = new Lazy<bool[]>(findPositive);
        WideDouble ErrorAt(int state)
        {
            WideDouble error = solution.ErrorAt(state);
            return !error.IsZero && solution.Values[state].IsZero && !isPositive.Value[state] ? 0 : error;
        }

        return solution.Errors is null && solution.Provenance.ErrorOf(T.Zero).IsZero
            ? solution
            : solution with { Errors = ErrorAt, Missing = 0, HasSumBound = false };
    }

    /// <summary>
    /// What the errors of a vector do to a mean of its entries that is at most so large. Each bound is concave in the value.
    /// </summary>
    private static Func<WideDouble, WideDouble> InheritedError(Solution<T> start)
    {
        if (Scalar.IsExact<T>())
            return _ => 0;
        if (start.Errors is null)
            return mean => start.Provenance.ErrorOf(Scalar.Convert<WideDouble, T>(WideDouble.Min(mean, 2)));
        WideDouble absolute = Enumerable.Range(0, start.Values.Length).Max(start.ErrorAt);
        WideDouble relative = start.RelativeBound(Enumerable.Range(0, start.Values.Length));
        return mean => relative < 0.5 ? WideDouble.Min(absolute, Bounds.Times(2 * relative, mean)) : absolute;
    }

    /// <summary>
    /// The mean of a vector after the next transition. In a CTMC that may be a self-loop, and a state with none stays put.
    /// </summary>
    private Solution<T> Next(T[] start)
    {
        Func<int, T> valueAt = state => start[state];
        T[] means = LargeArray.Uninitialized<T>(start.Length);
        for (int state = 0; state < means.Length; state++)
        {
            work.Check();
            T loop = Matrix.SelfLoop(state);
            T total = Matrix.ExitRate(state) + loop;
            means[state] = total.IsZero
                ? valueAt(state)
                : (Matrix.Flow(state, valueAt) + (loop * valueAt(state))) / total;
        }

        return new(means, Provenance.Given.Plus((2 * Matrix.RowRoundings) + 4));
    }

    private bool[] CanEarn(T[] rewards) => Graph.Reaching(Array.ConvertAll(rewards, reward => !reward.IsZero));

    private Solution<T> Eventually(bool[] goal, bool[] isUnsafe, bool holds)
    {
        using var hitting = new Hitting<T>(Matrix, kind, goal, isUnsafe, work);
        return holds ? hitting.Probability() : hitting.MissProbability();
    }

    /// <summary>Until the window opens the run must stay safe. In a DTMC the state at that very step is exempt.</summary>
    private Solution<T> Delay(Solution<T> opened, Until formula, bool[] isUnsafe)
    {
        bool isDtmc = kind == ChainKind.Dtmc;
        Solution<T> stepped = isDtmc ? Next(opened.Values) : new(opened.Values, Provenance.Given);
        T failed = formula.Holds ? T.Zero : T.One;
        T[] start = [.. stepped.Values.Select((value, state) => isUnsafe[state] ? failed : value)];
        SparseMatrix<T> stopped = isUnsafe.Contains(true) ? Matrix.Stop(isUnsafe, kind, work) : Matrix;
        Rational wait = formula.Window.Low - (isDtmc ? 1 : 0);
        Solution<T> moved = Evolve(stopped, start, wait, keepsIntegral: false).Plus(stepped.Provenance.Roundings);

        Func<WideDouble, WideDouble> inherited = InheritedError(opened);
        WideDouble ErrorAt(int state)
        {
            Bounded<T> mean = moved.At(state);
            return Bounds.Add(mean.AbsoluteErrorBound, inherited(Bounds.Add(mean.Size, mean.AbsoluteErrorBound)));
        }

        return new(moved.Values, moved.Provenance.And<T>(opened.Provenance)) { Errors = ErrorAt };
    }

    private Solution<T> Evolve(SparseMatrix<T> matrix, T[] start, Rational time, bool keepsIntegral)
    {
        if (time.IsZero && !keepsIntegral)
            return new(start, Provenance.Given);
        using var trajectory = new Trajectory<T>(matrix, kind, Direction.Backward, start, keepsIntegral, work);
        Moment<T> moment = trajectory.At(time);
        return moment.Integral ?? moment.Point;
    }
}

namespace MarkovSolver.Formats;

/// <summary>The times from Low to High, which is null for no end.</summary>
internal readonly record struct TimeWindow(Rational Low, Rational? High);

/// <summary>
/// The numbers behind P, S and R, for every state at once (Baier, Haverkort, Hermanns and Katoen, 2003).
/// A path formula and its negation are each a sum of positives, so neither is taken from 1.
/// </summary>
internal sealed class PathSolver<T>(MarkovChain<string, T> chain, Work work) : IDisposable where T : struct, IScalar<T>
{
    private LongRun<T>? longRun;

    private SparseMatrix<T> Matrix => chain.Sparse(work);

    private bool IsDtmc => chain.Kind == ChainKind.Dtmc;

    public static T[] Indicator(bool[] states, bool value = true) => [.. states.Select(holds => holds == value ? T.One : T.Zero)];

    /// <summary>The mean of a vector after the next transition. In a CTMC that may be a self-loop, and a state with none stays put.</summary>
    public Solution<T> Next(Solution<T> values) => new(
        StateSpace.Numbered(chain.StateCount).Tabulate(state => Matrix.ExitRate(state) + Matrix.SelfLoop(state) is { IsZero: false } total
            ? (Matrix.Flow(state, next => values.Values[next]) + (Matrix.SelfLoop(state) * values.Values[state])) / total
            : values.Values[state]),
        values.Provenance.Plus((2 * Matrix.RowRoundings) + 4));

    public Solution<T> Next(bool[] states, bool holds) => Next(new(Indicator(states, holds), Provenance.Given));

    /// <summary>The probability that the goal is met within the window, with every state before that safe; or that this fails.</summary>
    public Solution<T> Until(bool[] safe, bool[] goal, TimeWindow window, bool holds)
    {
        if (window.High < window.Low)
            return new(Indicator(new bool[goal.Length], holds), Provenance.Given);
        bool[] isUnsafe = [.. safe.Select(value => !value)];
        Solution<T> result;
        if (window.High is { } high)
        {
            result = Evolve(Matrix.Stop([.. goal.Zip(isUnsafe, (met, failed) => met || failed)], chain.Kind), new(Indicator(goal, holds), Provenance.Given), high - window.Low, keepsIntegral: false);
        }
        else
        {
            using var hitting = new Hitting<T>(Matrix, chain.Kind, goal, isUnsafe, work);
            result = holds ? hitting.Probability() : hitting.MissProbability();
        }

        if (window.Low.IsZero)
            return result;

        // Until the window opens the run must stay safe. In a DTMC the state at that very step is exempt.
        result = IsDtmc ? Next(result) : result;
        result = result with { Values = [.. result.Values.Select((value, state) => safe[state] ? value : holds ? T.Zero : T.One)] };
        return Evolve(isUnsafe.Contains(true) ? Matrix.Stop(isUnsafe, chain.Kind) : Matrix, result, window.Low - (IsDtmc ? 1 : 0), keepsIntegral: false);
    }

    public Solution<T> LongRunAverage(T[] rates) => Solution<T>.BySign(rates, (longRun ??= new(Matrix, work)).Average);

    public Solution<T> UntilTarget(T[] rates, bool[] target)
    {
        using var hitting = new Hitting<T>(Matrix, chain.Kind, target, null, work);
        return hitting.InfiniteWhere(hitting.CanMiss, Solution<T>.BySign(rates, part => hitting.Gather(state => part[state], skip: hitting.CanMiss)));
    }

    public Solution<T> Total(T[] rates)
    {
        using var hitting = new Hitting<T>(Matrix, chain.Kind, new bool[rates.Length], null, work);
        return Solution<T>.BySign(rates, hitting.Reward);
    }

    /// <summary>The mean of a vector at a time, or its integral until then.</summary>
    public Solution<T> AtTime(T[] values, Rational time, bool accumulates) => Solution<T>.BySign(values, part => Evolve(Matrix, new(part, Provenance.Given), time, accumulates));

    public void Dispose() => longRun?.Dispose();

    private Solution<T> Evolve(SparseMatrix<T> matrix, Solution<T> start, Rational time, bool keepsIntegral)
    {
        if (time.IsZero && !keepsIntegral)
            return start;
        var evolution = new Evolution<T>(matrix, chain.Kind, Direction.Backward, start.Values, keepsIntegral, work);
        evolution.AdvanceTo(time);
        Solution<T> moved = keepsIntegral ? evolution.Integral : evolution.Point;
        return ReferenceEquals(start.Provenance, Provenance.Given) ? moved : moved with { Provenance = moved.Provenance.And<T>(start.Provenance) };
    }
}

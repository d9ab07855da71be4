namespace MarkovSolver.Formats;

/// <summary>
/// Time-bounded numbers of one state, as solutions of one value. They follow the run forward from it, so the tolerance applies to
/// the number itself, and the states that the run is unlikely to see can be left out.
/// </summary>
internal sealed partial class PathSolver<T>
{
    /// <summary>Null unless the formula's window starts at once and ends.</summary>
    public Solution<T>? ProbabilityFrom(int state, Until formula)
    {
        (bool[] safe, bool[] goal, TimeWindow window, bool holds) = formula;
        if (!window.Low.IsZero || window.High is not { Sign: > 0 } high)
            return null;
        SparseMatrix<T> stopped = Matrix.Stop(Until.Either(goal, Until.Not(safe)), kind, work);
        Solution<T> result = MeanFrom(state, stopped, Indicator(goal, holds), high, accumulates: false);
        return WithExactZeros(result, () => [Graph.Possible(formula)[state]]);
    }

    public Solution<T> AtTimeFrom(int state, ExactVector values, Rational time, bool accumulates) => BySign(values, part =>
        WithExactZeros(MeanFrom(state, Matrix, part, time, accumulates), () => [CanEarn(part)[state]]));

    private Solution<T> MeanFrom(int state, SparseMatrix<T> matrix, T[] values, Rational time, bool accumulates)
    {
        T[] start = new T[values.Length];
        Array.Fill(start, T.Zero);
        start[state] = T.One;
        using var trajectory = new Trajectory<T>(matrix, kind, Direction.Forward, start, accumulates, work) { Focus = [values] };
        Moment<T> moment = trajectory.At(time);
        Solution<T> visits = moment.Integral ?? moment.Point;
        Bounded<T> mean = visits.Weigh(values);
        return Solution<T>.Of(1, _ => mean, visits.Provenance);
    }
}

namespace MarkovSolver.Chains;

/// <summary>
/// The variance of the time to a target. E[T²] − E[T]² cancels when the time is nearly certain, and the sum of each step's own variance
/// cancels when the chain is stiff. Each state takes whichever has the smaller proven error.
/// </summary>
internal static class TimeVariance
{
    /// <summary>The loss to cancellation above which the second way is tried.</summary>
    private const double TolerableLoss = 100;

    public static Solution<T> Of<T>(Hitting<T> hitting) where T : struct, IScalar<T>
    {
        Solution<T> mean = hitting.TimeToEnd(), byMoments = ByMoments(hitting, mean, out bool cancels);
        if (!cancels || Scalar.IsExact<T>())
            return hitting.InfiniteWhere(hitting.CanMiss, byMoments);
        Solution<T> bySteps = BySteps(hitting, mean);
        Solution<T> Better(int state) => bySteps.ErrorAt(state) < byMoments.ErrorAt(state) ? bySteps : byMoments;
        return hitting.InfiniteWhere(hitting.CanMiss, new([.. mean.Values.Select((_, state) => Better(state).Values[state])], byMoments.Provenance) { Errors = state => Better(state).ErrorAt(state) });
    }

    /// <summary>E[T²] gathers 2 E[T] per unit of time, or 2 E[T] − 1 per step.</summary>
    private static Solution<T> ByMoments<T>(Hitting<T> hitting, Solution<T> mean, out bool cancels) where T : struct, IScalar<T>
    {
        T offset = hitting.Kind == ChainKind.Dtmc ? T.One : T.Zero;
        Solution<T> second = hitting.Gather(state => (2 * mean.Values[state]) - offset, hitting.CanMiss).Plus((4 * mean.Provenance.Roundings) + 8);
        T[] variance = [.. second.Values.Zip(mean.Values, (square, first) => Scalar.Max(square - (first * first), T.Zero))];
        cancels = variance.Where((value, state) => value.ToWideDouble() * TolerableLoss < second.Values[state].ToWideDouble()).Any();
        return new(variance, second.Provenance) { Errors = state => Bounds.Times(second.ErrorAt(state), 2) };
    }

    /// <summary>Elapsed time plus the mean time still to go is a martingale, so the variance gathers the mean square of its jumps.</summary>
    private static Solution<T> BySteps<T>(Hitting<T> hitting, Solution<T> mean) where T : struct, IScalar<T>
    {
        (SparseMatrix<T> matrix, T[] m, T step) = (hitting.Stopped, mean.Values, hitting.Kind == ChainKind.Dtmc ? T.One : T.Zero);
        T slack = Scalar.Convert<WideDouble, T>(WideDouble.Min(1, Roundoff.ToBound<T>(mean.Provenance.Roundings + 4)));

        // A step with one possible outcome has no variance at all.
        bool IsCertain(int state) => !step.IsZero && matrix.Pattern.Row(state).Length == 1 && matrix.SelfLoop(state).IsZero;
        T Jump(int state, int next) => Scalar.Abs(m[next] + step - m[state]);
        T Doubt(int state, int next) => slack * (m[next] + m[state] + step);
        Solution<T> variance = hitting.Gather(
            state => IsCertain(state) ? T.Zero : (matrix.SelfLoop(state) * step) + matrix.Flow(state, next => Jump(state, next) * Jump(state, next)), hitting.CanMiss).Plus(matrix.RowRoundings + 2);
        Solution<T> doubt = hitting.Gather(
            state => IsCertain(state) ? T.Zero : matrix.Flow(state, next => Doubt(state, next) * ((2 * Jump(state, next)) + Doubt(state, next))), hitting.CanMiss);
        return variance with { Errors = state => Bounds.Add(variance.ErrorAt(state), 2 * doubt.Values[state].ToWideDouble()) };
    }
}

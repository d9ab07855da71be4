namespace MarkovSolver.Chains;

/// <summary>
/// The variance of the time to a target. E[T²] − E[T]² cancels when the time is nearly certain, and the sum of each step's own
/// variance cancels when the chain is stiff. Each state takes whichever has the smaller proven error.
/// </summary>
internal static class TimeVariance
{
    /// <summary>The loss to cancellation above which the second way is tried.</summary>
    private const double TolerableLoss = 100;

    public static Solution<T> Of<T>(Hitting<T> hitting) where T : struct, IScalar<T>
    {
        Solution<T> mean = hitting.TimeToEnd();
        Solution<T> meanSquare = MeanSquare(hitting, mean);
        int count = mean.Values.Length;
        Solution<T> byMoments = Difference(meanSquare, mean);
        bool Cancels(int state) =>
            byMoments.Values[state].ToWideDouble() * TolerableLoss < meanSquare.Values[state].ToWideDouble();
        if (Scalar.IsExact<T>() || !Enumerable.Range(0, count).Any(Cancels))
            return hitting.InfiniteWhere(hitting.CanMiss, byMoments);

        Solution<T> bySteps = BySteps(hitting, mean);
        Solution<T> Better(int state) => bySteps.ErrorAt(state) < byMoments.ErrorAt(state) ? bySteps : byMoments;
        return hitting.InfiniteWhere(
            hitting.CanMiss, Solution<T>.Of(count, state => Better(state).At(state), byMoments.Provenance));
    }

    /// <summary>
    /// E[T²] gathers 2 E[T] per unit of time, or 2 E[T] − 1 per step, which doubles the error of a mean of 1 or more.
    /// </summary>
    private static Solution<T> MeanSquare<T>(Hitting<T> hitting, Solution<T> mean) where T : struct, IScalar<T>
    {
        T step = hitting.Kind == ChainKind.Dtmc ? T.One : T.Zero;
        return hitting.Gather(state => (2 * mean.Values[state]) - step, hitting.CanMiss)
            .Plus((4 * mean.Provenance.Roundings) + 8);
    }

    /// <summary>The bounds wait until they are read, as most states of a large chain never are.</summary>
    private static Solution<T> Difference<T>(Solution<T> meanSquare, Solution<T> mean) where T : struct, IScalar<T>
    {
        T[] variance = [.. meanSquare.Values.Zip(mean.Values, (square, first) => Scalar.Max(square - (first * first), T.Zero))];
        WideDouble ErrorAt(int state) => (meanSquare.At(state) - (mean.At(state) * mean.At(state))).AbsoluteErrorBound;
        return new(variance, meanSquare.Provenance) { Errors = ErrorAt };
    }

    /// <summary>
    /// Elapsed time plus the mean time still to go is a martingale, so the variance gathers the mean square of its jumps.
    /// </summary>
    private static Solution<T> BySteps<T>(Hitting<T> hitting, Solution<T> mean) where T : struct, IScalar<T>
    {
        SparseMatrix<T> matrix = hitting.Stopped;
        T[] toGo = mean.Values;
        T step = hitting.Kind == ChainKind.Dtmc ? T.One : T.Zero;
        WideDouble meanBound = Roundoff.ToBound<T>(mean.Provenance.Roundings + 4);
        if (!(meanBound < 0.1))
            return mean with { Errors = _ => WideDouble.PositiveInfinity };
        T slack = Scalar.Convert<WideDouble, T>(meanBound);

        // A step with one possible outcome has no variance at all.
        bool IsCertain(int state) => !step.IsZero && matrix.Pattern.Row(state).Length == 1 && matrix.SelfLoop(state).IsZero;
        T Jump(int state, int next) => Scalar.Abs(toGo[next] + step - toGo[state]);
        T JumpError(int state, int next) => slack * (toGo[next] + toGo[state] + step);
        T SquareError(int state, int next) => JumpError(state, next) * ((2 * Jump(state, next)) + JumpError(state, next));
        T Squares(int state) =>
            (matrix.SelfLoop(state) * step) + matrix.Flow(state, next => Jump(state, next) * Jump(state, next));
        T Errors(int state) => matrix.Flow(state, next => SquareError(state, next));

        Solution<T> Gather(Func<int, T> rate) =>
            hitting.Gather(state => IsCertain(state) ? T.Zero : rate(state), hitting.CanMiss).Plus(matrix.RowRoundings + 8);
        Solution<T> variance = Gather(Squares);
        Solution<T> doubt = Gather(Errors);
        WideDouble MostDoubt(int state) => Bounds.Add(doubt.At(state).Size, doubt.ErrorAt(state));
        return variance with { Errors = state => variance.At(state).Widen(MostDoubt(state)).AbsoluteErrorBound };
    }
}

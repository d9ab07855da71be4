namespace MarkovSolver.Models;

/// <summary>
/// The weights 1, r(1), r(1) r(2), … of a line of states, kept as they are worked out. Safe for several threads.
/// </summary>
internal sealed class LineWeights<T>(Func<int, Estimate<T>> ratio, Work work) where T : struct, IScalar<T>
{
    /// <summary>The copies of a weight that a solved queue holds.</summary>
    private const int Copies = 8;

    private readonly List<Estimate<T>> weights = [Rational.One];

    public Estimate<T> At(long state)
    {
        lock (weights)
        {
            if (state >= weights.Count)
                Reserve(state);
            while (weights.Count <= state)
            {
                work.Tick<T>(weights.Count);
                work.Spend(6 * Scalar.Seconds<T>());
                weights.Add(weights[^1] * ratio(weights.Count));
            }

            return weights[(int)state];
        }
    }

    public EstimateVector<T> Upto(int last)
    {
        double roundings = At(last).Roundings;
        return new([.. Enumerable.Range(0, last + 1).Select(state => At(state).Value)], roundings);
    }

    /// <summary>
    /// For ratios that never rise: so far that the rest, even weighted by the square of the state, is below one rounding
    /// of the largest weight above a state, or far below if asked. Returns also the share of that weight that it is below.
    /// </summary>
    public (EstimateVector<T> Weights, WideDouble Omitted) UntilNegligible(int above, bool isFar = false)
    {
        Elementary.BitsOf<T>(() => "an infinite series");
        WideDouble share = WideDouble.ScaleB(T.UnitRoundoff, isFar ? Math.Max(7 * T.UnitRoundoff.BinaryExponent, -10_000) : 0);
        WideDouble peak = 0;
        for (int state = above + 1; ; state++)
        {
            WideDouble weight = At(state).Value.ToWideDouble();
            WideDouble gap = 1 - ratio(state + 1).Value.ToWideDouble() - 1e-15;
            peak = WideDouble.Max(peak, weight);
            if (gap.Sign > 0 && 8.0 * state * state * weight <= share * peak * gap * gap * gap)
                return (Upto(state), share);
        }
    }

    private void Reserve(long state)
    {
        if (state > ModelParameter.DefaultMaxCount)
            throw new LimitExceededException("This distribution is computed state by state, up to 100 million. Lower the load.");
        work.CheckMemory((double)Copies * state * Scalar.Bytes<T>(), "The distribution");
    }
}

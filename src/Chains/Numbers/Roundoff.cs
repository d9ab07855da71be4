namespace MarkovSolver.Chains;

/// <summary>
/// Errors are counted in roundings: k roundings mean a factor between (1 − u)^k and (1 − u)^−k, where u is the unit roundoff.
/// Counts add under products and quotients, and a sum of positives has at most the largest count of its terms, plus one.
/// </summary>
internal static class Roundoff
{
    /// <summary>The relative error that so many roundings can cause.</summary>
    public static WideDouble ToBound<T>(double roundings) where T : struct, IScalar<T>
    {
        if (T.UnitRoundoff.IsZero)
            return WideDouble.Zero;
        if (!double.IsFinite(roundings))
            return WideDouble.PositiveInfinity;

        // The margin covers −ln(1 − u) > u and the rounding of the count itself.
        WideDouble logarithm = T.UnitRoundoff * (roundings * (1 + 1e-6));
        if (logarithm < 1e-7)
            return logarithm;
        return logarithm < 700 ? Math.Exp(logarithm.ToDouble()) - 1 + 1e-15 : WideDouble.PositiveInfinity;
    }

    /// <summary>The roundings that cover a relative error.</summary>
    public static double FromBound<T>(WideDouble relativeError) where T : struct, IScalar<T>
    {
        if (relativeError.IsZero || T.UnitRoundoff.IsZero)
            return 0;
        return relativeError < 1
            ? (relativeError / (1 - relativeError) / T.UnitRoundoff).ToDouble()
            : double.PositiveInfinity;
    }
}

namespace MarkovSolver.Chains;

/// <summary>Arithmetic on error bounds, which may be infinite. Each result is rounded to the safe side.</summary>
internal static class Bounds
{
    /// <summary>Eight roundings: enough for the operation, and for operands that were themselves rounded to 53 bits.</summary>
    private const double Margin = 8.0 / (1L << 53);

    public static WideDouble Add(WideDouble left, WideDouble right)
    {
        if (left.IsZero || right.IsZero)
            return left.IsZero ? right : left;
        return left.IsFinite && right.IsFinite ? Up(left + right) : WideDouble.PositiveInfinity;
    }

    /// <summary>A bound times the size of a factor. An exact zero stays zero.</summary>
    public static WideDouble Times(WideDouble bound, WideDouble factor)
    {
        if (factor.IsZero || bound.IsZero)
            return 0;
        return bound.IsFinite && factor.IsFinite ? Up(bound * WideDouble.Abs(factor)) : WideDouble.PositiveInfinity;
    }

    /// <summary>A bound over a divisor that is at least so large; infinite if that may be zero.</summary>
    public static WideDouble Over(WideDouble bound, WideDouble leastDivisor) =>
        bound.IsFinite && leastDivisor.Sign > 0 ? Up(bound / leastDivisor) : WideDouble.PositiveInfinity;

    /// <summary>The least that a number of this size, with this error, can be in size.</summary>
    public static WideDouble Least(WideDouble size, WideDouble error)
    {
        WideDouble surely = size * (1 - Margin);
        return error < surely ? surely - error : 0;
    }

    /// <summary>The relative error of a value with this absolute error.</summary>
    public static WideDouble Relative(WideDouble error, WideDouble value)
    {
        if (error.IsZero || !error.IsFinite)
            return error;
        return value.IsFinite ? Over(error, Least(WideDouble.Abs(value), error)) : 0;
    }

    private static WideDouble Up(WideDouble bound) => bound * (1 + Margin);
}

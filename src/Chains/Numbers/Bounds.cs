namespace MarkovSolver.Chains;

/// <summary>Arithmetic on error bounds, which may be infinite.</summary>
internal static class Bounds
{
    public static WideDouble Add(WideDouble left, WideDouble right) => left.IsFinite && right.IsFinite ? left + right : WideDouble.PositiveInfinity;

    public static WideDouble Times(WideDouble bound, WideDouble factor) =>
        factor.IsZero || bound.IsZero ? 0 : bound.IsFinite && factor.IsFinite ? bound * WideDouble.Abs(factor) : WideDouble.PositiveInfinity;

    /// <summary>The relative error of a value with this absolute error.</summary>
    public static WideDouble Relative(WideDouble error, WideDouble value) =>
        error.IsZero || !value.IsFinite ? 0 : error < WideDouble.Abs(value) ? error / (WideDouble.Abs(value) - error) : WideDouble.PositiveInfinity;
}

namespace MarkovSolver.Verification;

/// <summary>An approximation's value beside the truth, both as formulas.</summary>
/// <param name="Exact">The truth.</param>
/// <param name="Value">The approximation.</param>
/// <param name="IsZero">Whether algebra shows that they are equal, which no number of digits could.</param>
internal sealed record Deviation(Real Exact, Real Value, bool IsZero = false)
{
    public Real Error { get; } = IsZero ? 0 : Value - Exact;

    public Real RelativeError => field ??= Real.Ratio(Error, Exact);

    public static Bounded<T> Size<T>(Bounded<T> error) where T : struct, IScalar<T> => error.Value.Sign < 0 ? -error : error;
}

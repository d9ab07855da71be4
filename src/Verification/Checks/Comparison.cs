namespace MarkovSolver.Verification;

/// <summary>A formula's value beside the reference, at one point.</summary>
/// <param name="At">The point.</param>
/// <param name="Value">From the formula.</param>
/// <param name="Reference">From the independent route.</param>
/// <param name="Allowed">
/// The absolute difference allowed here, where that is a confidence interval or the rounding of a printed figure.
/// </param>
internal sealed record Comparison(string At, WideDouble Value, WideDouble Reference, WideDouble? Allowed = null)
{
    public Comparison(FormattableString at, Real value, WideDouble reference)
        : this(Invariant(at), value.ToWideDouble(), reference) { }

    /// <summary>Relative, so that 0 never passes for 1e-40.</summary>
    public WideDouble Error => Value == Reference ? 0 : WideDouble.Abs(Value - Reference) / WideDouble.Abs(Scale);

    private WideDouble Scale => Reference.IsZero ? Value : Reference;

    /// <summary>Whether it is outside its own allowance, or where it has none, outside a relative tolerance.</summary>
    public bool Fails(double tolerance) =>
        Allowed is { } allowed ? WideDouble.Abs(Value - Reference) > allowed : Error > tolerance;

    public static Comparison Simulated(FormattableString at, WideDouble value, int seed, Func<Random, double> run)
    {
        (double mean, double halfWidth) = Simulator.Estimate(seed, run);
        return new(Invariant(at), value, mean, halfWidth);
    }
}

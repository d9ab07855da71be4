namespace MarkovSolver.Verification;

/// <summary>
/// Functions of a <see cref="Real"/>. Where one has no value, it or the first request for digits throws
/// <see cref="UndefinedValueException"/>.
/// </summary>
public static class RealMath
{
    /// <summary>π.</summary>
    public static Real Pi => 1 / (2 * Pow(NormalDensity(0), 2));

    /// <summary>eˣ.</summary>
    public static Real Exp(Real x) => Real.Exp(x);

    /// <summary>The natural logarithm.</summary>
    public static Real Log(Real x) => x.AsFraction == 1 ? 0 : new Function(FunctionKind.Log, x);

    /// <summary>The square root.</summary>
    public static Real Sqrt(Real x) => Pow(x, new Rational(1, 2));

    /// <summary>xʸ. A negative x needs a whole y.</summary>
    public static Real Pow(Real x, Real y)
    {
        ArgumentNullException.ThrowIfNull(x);
        ArgumentNullException.ThrowIfNull(y);
        if (y.AsFraction is { IsInteger: true } whole && Rational.Abs(whole) <= int.MaxValue)
        {
            Real power = whole.IsZero ? 1 : Real.WholePower(x, Math.Abs((int)whole.Numerator));
            return whole.Sign < 0 ? 1 / power : power;
        }

        return x.AsFraction == 1 ? 1 : new Function(FunctionKind.Power, x, y);
    }

    /// <summary>The larger.</summary>
    public static Real Max(Real x, Real y) =>
        (x.AsFraction, y.AsFraction) is ({ } left, { } right) ? Scalar.Max(left, right) : new Function(FunctionKind.Max, x, y);

    /// <summary>The smaller.</summary>
    public static Real Min(Real x, Real y) => 0 - Max(0 - x, 0 - y);

    /// <summary>|x|.</summary>
    public static Real Abs(Real x) => Max(x, 0 - x);

    /// <summary>Φ, the distribution function of the standard normal law.</summary>
    public static Real NormalCdf(Real x) => new Function(FunctionKind.NormalCdf, x);

    /// <summary>φ, its density.</summary>
    public static Real NormalDensity(Real x) => new Function(FunctionKind.NormalDensity, x);

    /// <summary>The inverse of Φ.</summary>
    public static Real NormalQuantile(Real probability) => (Sign(probability - new Rational(1, 2))) switch
    {
        0 => 0,
        < 0 => new Function(FunctionKind.LowerQuantile, probability),
        _ => 0 - new Function(FunctionKind.LowerQuantile, 1 - probability),
    };

    /// <summary>−1, 0 or 1. This evaluates the number at once.</summary>
    public static int Sign(Real x)
    {
        ArgumentNullException.ThrowIfNull(x);
        return x.AsFraction?.Sign ?? x.ToBounded().Compare(default)
            ?? throw new UndefinedValueException("a comparison of two numbers that agree to 600 digits");
    }
}

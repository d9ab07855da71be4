namespace MarkovSolver.Models;

/// <summary>Results that are too small for any scalar. They are given as zero, with no relative bound.</summary>
internal static class Vanishing
{
    public const string Why = "below 1e-150000000000";

    /// <summary>
    /// e^−x is within range up to here. Beyond, it stays below <see cref="Bound"/> even times the first 400 million terms
    /// of the series of e^x.
    /// </summary>
    private const long MostExponent = 350_000_000_000;

    /// <summary>Just below 1e-150000000000.</summary>
    public static WideDouble Bound { get; } = WideDouble.ScaleB(1, -498_289_214_234);

    /// <summary>Whether e^−exponent is such a result. In fractions it is irrational instead.</summary>
    public static bool Decays<T>(Rational exponent) where T : struct, IScalar<T> =>
        !Scalar.IsExact<T>() && exponent > MostExponent;

    public static Estimate<T> Value<T>() where T : struct, IScalar<T> => new(T.Zero, double.PositiveInfinity);

    public static bool IsValue<T>(Estimate<T> estimate) where T : struct, IScalar<T> =>
        estimate.Value.IsZero && double.IsPositiveInfinity(estimate.Roundings);

    /// <summary>e^−exponent, or such a result.</summary>
    public static Estimate<T> Decay<T>(Rational exponent) where T : struct, IScalar<T> =>
        Decays<T>(exponent) ? Value<T>() : new(Elementary.Exp<T>(-exponent), Elementary.Roundings);

    /// <summary>A law at a time by which all but so little of it is over.</summary>
    public static TimePoint<T> Point<T>() where T : struct, IScalar<T> =>
        new(new(T.One, 1), Value<T>(), Value<T>(), Value<T>) { Above = new(T.Zero, Bound) };

    /// <exception cref="OutOfReachException">What is left of the law is such a result.</exception>
    public static TimePoint<T> InRange<T>(TimePoint<T> point) where T : struct, IScalar<T> =>
        Covers(point.Above) ? throw new OutOfReachException(Why) : point;

    public static bool Covers<T>(Bounded<T> value) where T : struct, IScalar<T> =>
        value.Value.IsZero && !value.IsExact && value.AbsoluteErrorBound <= Bound;
}

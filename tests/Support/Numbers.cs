namespace MarkovSolver.Tests;

/// <summary>Comparisons by relative error, so that 0 never passes for 1e-40.</summary>
internal static class Numbers
{
    public static WideDouble RelativeError<T>(T actual, Rational expected) where T : struct, IScalar<T> =>
        !actual.IsFinite || !expected.IsFinite || expected.IsZero
            ? (actual.ToRational() == expected ? 0 : WideDouble.PositiveInfinity)
            : Rational.Abs((actual.ToRational() / expected) - 1).ToWideDouble();

    public static void Near<T>(Rational expected, T actual, WideDouble tolerance) where T : struct, IScalar<T> =>
        Assert.True(
            RelativeError(actual, expected) <= tolerance,
            $"Expected {expected.ToString(20)} within {tolerance}, but got {actual.ToString(20)}.");

    public static void Near(Real expected, WideDouble actual, WideDouble tolerance) =>
        Close(expected.ToWideDouble(), actual, tolerance);

    /// <summary>For an expected value that is itself a double.</summary>
    public static void Close(WideDouble expected, WideDouble actual, WideDouble tolerance) =>
        Assert.True(
            WideDouble.Abs(actual - expected) <= tolerance * WideDouble.Abs(expected),
            $"Expected {expected} within {tolerance}, but got {actual}.");

    public static void AllNear<T>(IEnumerable<Rational> expected, IEnumerable<T> actual, WideDouble tolerance)
        where T : struct, IScalar<T>
    {
        Assert.Equal(expected.Count(), actual.Count());
        foreach ((Rational truth, T value) in expected.Zip(actual))
            Near(truth, value, tolerance);
    }

    public static Rational Q(string text) => Rational.Parse(text);
}

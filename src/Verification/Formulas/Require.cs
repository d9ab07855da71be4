using System.Runtime.CompilerServices;

namespace MarkovSolver.Verification;

/// <summary>The domains of the formulas' arguments.</summary>
internal static class Require
{
    public static Rational Positive(Rational value, [CallerArgumentExpression(nameof(value))] string? name = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(value, Rational.Zero, name);
        return value;
    }

    public static Rational NonNegative(Rational value, [CallerArgumentExpression(nameof(value))] string? name = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(value, Rational.Zero, name);
        return value;
    }

    /// <summary>A load below 1.</summary>
    public static Rational Stable(Rational load) => load < 1
        ? load
        : throw new ArgumentOutOfRangeException(
            nameof(load), $"The load is {load.ToString(6)}, but this formula needs it below 1.");
}

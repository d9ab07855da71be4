using System.Numerics;
using static System.FormattableString;

namespace MarkovSolver.Chains;

/// <summary>Fractions grow with the chain, so exact work is sized up before it starts.</summary>
internal static class ExactWork
{
    private const double LongSeconds = 10;

    /// <summary>What a factor adds to the longer part of a product.</summary>
    public static double Bits(Rational value) =>
        value.IsZero ? 0 : BigInteger.Log(BigInteger.Max(BigInteger.Abs(value.Numerator), value.Denominator), 2);

    /// <summary>For so many fractions of so many bits: refuses what cannot fit, and announces what will be long.</summary>
    public static void Admit(double count, double bits, Work work)
    {
        work.CheckMemory(
            count * bits / 2, Invariant($"Holding {count:N0} fractions of about {bits * Math.Log10(2):N0} digits"));
        work.Spend(Seconds(count, bits));
        Announce(count, bits, work);
    }

    /// <summary>The time goes into a few greatest common divisors for each fraction, which are quadratic in its length.</summary>
    public static double Seconds(double count, double bits) => count * bits * bits * 1e-11;

    public static void Announce(double count, double bits, Work work)
    {
        if (Seconds(count, bits) <= LongSeconds)
            return;
        double digits = bits * Math.Log10(2);
        work.Options.OnNote?.Invoke(
            Invariant($"The answer is {count:N0} fractions of up to about {digits:N0} digits each, which may take long."));
    }
}

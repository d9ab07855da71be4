using System.Numerics;

namespace MarkovSolver.Chains;

/// <summary>
/// Exponentials, logarithms and powers of exact arguments, in any scalar. They work in integers with guard bits,
/// so that a huge argument costs no digits: e^−1000000 is as accurate as e^−1.
/// </summary>
internal static class Elementary
{
    /// <summary>The roundings that any result here is within.</summary>
    public const double Roundings = 2;

    private const int GuardBits = 32;

    private static Constant ln2 = new(BigInteger.Zero, 0);

    public static T Exp<T>(Rational x) where T : struct, IScalar<T>
    {
        if (x.IsZero)
            return T.One;
        (BigInteger mantissa, long exponent) = Exp(x, BitsOf<T>(() => $"exp({x.ToShortString()})"));
        return T.FromBinary(mantissa, exponent);
    }

    /// <summary>e^x as a fraction with a relative error below 2^−bits.</summary>
    public static Rational ExpFraction(Rational x, int bits)
    {
        (BigInteger mantissa, long exponent) = Exp(x, bits + GuardBits);
        return Rational.FromBinary(mantissa, exponent);
    }

    /// <summary>ln x for x &gt; 0, as a fraction with a relative error below 2^−bits.</summary>
    public static Rational LogFraction(Rational x, int bits)
    {
        // x = 2^n · y with y within a factor √2 of 1, and ln y = 2 artanh((y − 1) / (y + 1)).
        long n = (long)Math.Round((BigInteger.Log(x.Numerator) - BigInteger.Log(x.Denominator)) / Math.Log(2));
        Rational y = x * Rational.FromBinary(1, -n);
        Rational z = (y - 1) / (y + 1);
        int leadingZeros = n == 0 && !z.IsZero ? (int)-z.ToWideDouble().BinaryExponent : 0;
        int point = bits + GuardBits + leadingZeros;
        return Rational.FromBinary((2 * Artanh(z, point)) + ((n * Ln2(point + 64)) >> 64), -point);
    }

    /// <summary>x^y for x ≥ 0.</summary>
    public static T Pow<T>(Rational x, Rational y) where T : struct, IScalar<T>
    {
        if (y.IsZero || x == 1)
            return T.One;
        if (x.IsZero)
            return y.Sign > 0 ? T.Zero : throw new DivideByZeroException();
        if (y.IsInteger && BigInteger.Abs(y.Numerator) <= (T.UnitRoundoff.IsZero ? long.MaxValue : 8))
            return T.FromRational(Rational.Pow(x, (long)y.Numerator));
        int bits = BitsOf<T>(() => $"({x})^({y})");
        (BigInteger mantissa, long exponent) = Exp(y * LogFraction(x, bits + 48), bits);
        return T.FromBinary(mantissa, exponent);
    }

    /// <summary>The bits to work in, for a result that is irrational.</summary>
    public static int BitsOf<T>(Func<string> what) where T : struct, IScalar<T> => T.UnitRoundoff.IsZero
        ? throw new IrrationalResultException($"The answer involves {what()}, which is not a fraction.")
        : (int)-T.UnitRoundoff.BinaryExponent + GuardBits;

    /// <summary>e^x = 2^n · (e^(r / 2^h))^(2^h), with r = x − n ln 2 and the inner power from its series.</summary>
    private static (BigInteger Mantissa, long Exponent) Exp(Rational x, int bits)
    {
        int halvings = (int)Math.Sqrt(bits);
        int point = bits + halvings;
        BigInteger n =
            BigInteger.DivRem((x.Numerator << (point + 64)) / x.Denominator, Ln2(point + 64), out BigInteger r);
        if (BigInteger.Abs(n) > WideDouble.MaxBinaryExponent)
            throw WideDouble.OutOfRange();
        r >>= 64 + halvings;
        BigInteger term = BigInteger.One << point;
        BigInteger sum = term;
        for (int k = 1; !term.IsZero; k++)
        {
            term = ((term * r) >> point) / k;
            sum += term;
        }

        for (int i = 0; i < halvings; i++)
            sum = (sum * sum) >> point;
        return (sum, (long)n - point);
    }

    /// <summary>artanh z · 2^point, for |z| ≤ 1/3.</summary>
    private static BigInteger Artanh(Rational z, int point)
    {
        BigInteger power = (BigInteger.Abs(z.Numerator) << point) / z.Denominator;
        BigInteger square = (power * power) >> point;

        // A short fraction is applied as it is, which takes linear time.
        bool isShort = z.Denominator.GetBitLength() < point / 32;
        Rational shortSquare = isShort ? z * z : 0;
        BigInteger sum = 0;
        for (int k = 1; !power.IsZero; k += 2)
        {
            sum += power / k;
            power = isShort ? power * shortSquare.Numerator / shortSquare.Denominator : (power * square) >> point;
        }

        return sum * z.Sign;
    }

    /// <summary>ln 2 · 2^point. It is kept at fixed precisions, so that results do not depend on what was asked before.</summary>
    private static BigInteger Ln2(int point)
    {
        int rung = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(point + GuardBits, 512));
        Constant known = ln2;
        if (known.Point != rung)
        {
            BigInteger value = (18 * Arcoth(26, rung)) - (2 * Arcoth(4801, rung)) + (8 * Arcoth(8749, rung));
            known = new(value, rung);
            ln2 = known;
        }

        return known.Value >> (rung - point);
    }

    /// <summary>artanh(1/n) · 2^point, with its series summed by halves so that the long multiplications are few.</summary>
    private static BigInteger Arcoth(int n, int point)
    {
        // The sum over k of n^(−2(k − first + 1)) / (2k + 1) is Top / (Odd · Power).
        (BigInteger Top, BigInteger Odd, BigInteger Power) Sum(int first, int end)
        {
            if (end - first == 1)
                return (1, (2 * first) + 1, n * n);
            var left = Sum(first, (first + end) / 2);
            var right = Sum((first + end) / 2, end);
            BigInteger merged = (left.Top * right.Odd * right.Power) + (right.Top * left.Odd);
            return (merged, left.Odd * right.Odd, left.Power * right.Power);
        }

        (BigInteger top, BigInteger odd, BigInteger power) = Sum(0, (int)(point / (2 * Math.Log2(n))) + 1);
        return ((top * n) << point) / (odd * power);
    }

    private sealed record Constant(BigInteger Value, int Point);
}

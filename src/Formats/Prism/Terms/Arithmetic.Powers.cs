using System.Numerics;

namespace MarkovSolver.Formats;

/// <summary>Powers and logarithms. They are exact where the result is a fraction that is not too long.</summary>
internal sealed partial class Arithmetic<T>
{
    /// <summary>
    /// An exact power is given at most so many bits, about 300,000 digits, as reducing a fraction is quadratic.
    /// </summary>
    private const int MaxPowerBits = 1 << 20;

    /// <summary>A logarithm is recognised as a fraction up to this denominator.</summary>
    private const int MaxLogDenominator = 64;

    /// <summary>The n-th root of a whole number, if it has one, by Newton's method from above.</summary>
    private static BigInteger? Root(BigInteger value, BigInteger n)
    {
        if (value <= 1)
            return value;
        if (n > value.GetBitLength())
            return null;
        int degree = (int)n;
        double bits = BigInteger.Log(value, 2) / degree;
        int shift = (int)Math.Max(bits - 40, 0);
        BigInteger root = new BigInteger(Math.Ceiling(Math.Pow(2, bits - shift) * (1 + 1e-9))) << shift;
        while (true)
        {
            BigInteger power = BigInteger.Pow(root, degree - 1);
            BigInteger next = (((degree - 1) * root) + (value / power)) / degree;
            if (next >= root)
                return power * root == value ? root : null;
            root = next;
        }
    }

    /// <summary>So that floor(log(8, 2)) is 3.</summary>
    private static Rational? ExactLogarithm(Rational x, Rational radix)
    {
        double estimate = (Elementary.LogFraction(x, 64) / Elementary.LogFraction(radix, 64)).ToDouble();
        for (int denominator = 1; denominator <= MaxLogDenominator; denominator++)
        {
            double numerator = Math.Round(estimate * denominator);
            bool fits = Math.Abs(numerator) * ExactWork.Bits(radix) <= denominator * (ExactWork.Bits(x) + 1);
            if (!fits || Math.Abs(numerator - (estimate * denominator)) > 1e-6)
                continue;
            if (Root(radix.Numerator, denominator) is not { } top
                || Root(radix.Denominator, denominator) is not { } bottom)
            {
                return null;
            }

            if (Rational.Pow(Rational.Reduced(top, bottom), (long)numerator) != x)
                return null;
            return new Rational((long)numerator, denominator);
        }

        return null;
    }

    /// <summary>The natural logarithm of a positive number, with guard bits enough for an exponent of any size.</summary>
    private static Bounded<Rational> Ln(Quantity<T> x, int bits)
    {
        Bounded<Rational> OfFraction(Rational value)
        {
            Rational logarithm = Elementary.LogFraction(value, bits);
            return new(logarithm, WideDouble.ScaleB(WideDouble.Abs(logarithm.ToWideDouble()), 1 - bits));
        }

        if (x.IsExact)
            return OfFraction(x.Exact);

        // |ln(1 + d)| ≤ |d| / (1 − |d|), which is the relative bound. Near 1 the two parts are joined exactly.
        Bounded<T> total = x.Total;
        long exponent = total.Size.BinaryExponent;
        if (Math.Abs(exponent) <= 1 && (x.Rest.Value.IsZero || Math.Abs(x.Rest.Size.BinaryExponent) < 4 * bits))
        {
            Rational joined = x.Exact + x.Rest.Value.ToRational();
            return OfFraction(joined).Widen(Bounds.Relative(x.Rest.AbsoluteErrorBound, joined.ToWideDouble()));
        }

        if (total.Value.Sign <= 0)
            return Bounded<Rational>.Unknown;
        (BigInteger integer, long shift) = total.Value.ToBinary();
        Bounded<Rational> leading = OfFraction(Rational.FromBinary(integer, shift - exponent));
        return (leading + (OfFraction(2) * (Rational)exponent)).Widen(total.RelativeErrorBound);
    }

    private static Bounded<T> Exp(Bounded<Rational> x)
    {
        // e^d − 1 ≤ d (1 + d) for d ≤ 1.
        WideDouble error = x.AbsoluteErrorBound;
        if (error > 1)
            return Bounded<T>.Unknown;
        Bounded<T> middle = new Estimate<T>(Elementary.Exp<T>(x.Value), Elementary.Roundings + 1);
        return middle * new Bounded<T>(T.One, Bounds.Times(error, Bounds.Add(1, error)));
    }

    private Quantity<T> Power(Quantity<T> x, Quantity<T> y, Place place)
    {
        if (y.IsExact && y.Exact.IsZero)
            return Rational.One;
        if (!y.IsFinite)
            return PowerOfInfinity(x, y, place);
        bool isWhole = y.IsExact && y.Exact.IsInteger;
        if (isWhole && !x.IsExact && Rational.Abs(y.Exact) <= 1024)
            return RepeatedProduct(x, (int)y.Exact.Numerator, place);
        if (x.Compare(Rational.Zero) is not { } sign)
            return PowerNearZero(x, y, place);
        if (sign < 0 && !y.IsExact)
            return Bounded<T>.Unknown;
        if (sign < 0 && !isWhole)
            return Faulty(Quantity<T>.Undefined, place, $"pow({x}, {y}) has no real value.");
        if (sign < 0)
            return y.Exact.Numerator.IsEven ? Power(-x, y, place) : -Power(-x, y, place);
        if (sign == 0 || !x.IsFinite)
            return PowerOfLimit(x, y, isZero: sign == 0, place);
        if (x.IsExact && y.IsExact && ExactPower(x.Exact, y.Exact) is { } exact)
            return exact;

        string Describe() => $"pow({x}, {y})";
        if (!isWhole)
            findings.Irrational ??= Describe();
        int bits = Elementary.BitsOf<T>(Describe) + 64;
        Bounded<Rational> exponent = y.IsExact ? y.Exact : Fraction(y.Total);
        return Exp(exponent * Ln(x, bits));
    }

    private static Bounded<Rational> Fraction(Bounded<T> number) =>
        new(number.Value.ToRational(), number.AbsoluteErrorBound);

    /// <summary>For a base that cannot be told from zero: no larger than the power of its largest size.</summary>
    private Quantity<T> PowerNearZero(Quantity<T> x, Quantity<T> y, Place place)
    {
        WideDouble largest = Bounds.Add(x.Total.Size, x.Total.AbsoluteErrorBound);
        if (!largest.IsFinite || y.Compare(Rational.Zero) is not > 0)
            return Bounded<T>.Unknown;
        Bounded<T> most = Power(new Bounded<WideDouble>(largest, 0).In<T>(), y, place).Total;
        return new Bounded<T>(T.Zero, Bounds.Add(most.Size, most.AbsoluteErrorBound));
    }

    private Quantity<T> PowerOfInfinity(Quantity<T> x, Quantity<T> y, Place place)
    {
        int side = Order(SignOf(x) < 0 ? -x : x, Rational.One);
        if (side == 0)
            return Faulty(Quantity<T>.Undefined, place, $"pow({x}, {y}) has no value.");
        return side == y.Exact.Sign ? Infinity : Rational.Zero;
    }

    /// <summary>A power of zero or of infinity.</summary>
    private Quantity<T> PowerOfLimit(Quantity<T> x, Quantity<T> y, bool isZero, Place place)
    {
        int sign = SignOf(y);
        if (sign == 0)
            return Rational.One;
        return (sign > 0) == isZero ? Rational.Zero : Faulty(Infinity, place, $"pow({x}, {y}) has no finite value.");
    }

    /// <summary>For x > 0; null if it is irrational, or is too long and can be rounded.</summary>
    private Rational? ExactPower(Rational x, Rational y)
    {
        if (x == 1)
            return x;
        if (!y.IsInteger)
        {
            if (Root(x.Numerator, y.Denominator) is not { } top || Root(x.Denominator, y.Denominator) is not { } bottom)
                return null;
            x = Rational.Reduced(top, bottom);
        }

        if ((double)BigInteger.Abs(y.Numerator) * ExactWork.Bits(x) <= Math.Min(maxBits, MaxPowerBits))
            return Rational.Pow(x, (long)y.Numerator);
        if (Scalar.IsExact<T>())
            throw new LimitExceededException("A power has more than 300,000 digits, which is the limit. Use floating point.");
        return null;
    }

    /// <summary>By squaring, which keeps the exact part of a number near 1 apart.</summary>
    private Quantity<T> RepeatedProduct(Quantity<T> x, int n, Place place)
    {
        if (n < 0)
            return Divide(Rational.One, RepeatedProduct(x, -n, place), place);
        if (n == 1)
            return x;
        Quantity<T> half = RepeatedProduct(x, n / 2, place);
        Quantity<T> square = Shortened(Multiply(half, half, place));
        return n % 2 == 0 ? square : Multiply(square, x, place);
    }

    private Quantity<T> Logarithm(Quantity<T> x, Quantity<T> radix, Place place)
    {
        string Describe() => $"log({x}, {radix})";
        if (x.Compare(Rational.Zero) is not { } sign || radix.Compare(Rational.One) is not { } side)
            return Bounded<T>.Unknown;
        if (sign < 0 || side == 0 || SignOf(radix) <= 0 || !radix.IsFinite)
            return Faulty(Quantity<T>.Undefined, place, $"{Describe()} has no real value.");
        if (sign == 0 || !x.IsFinite)
            return Faulty(InfinityOfSign(sign == 0 ? -side : side, place), place, $"{Describe()} has no finite value.");
        if (x.IsExact && x.Exact == 1)
            return Rational.Zero;
        if (x.IsExact && radix.IsExact && ExactLogarithm(x.Exact, radix.Exact) is { } exact)
            return exact;

        findings.Irrational ??= Describe();
        int bits = Elementary.BitsOf<T>(Describe);
        return Ln(x, bits).In<T>() / Ln(radix, bits).In<T>();
    }
}

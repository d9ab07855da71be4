using System.Buffers.Text;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>
/// Digits · 10^Exponent. Sums and products of these are exact and need no gcd, which is most of what fractions cost.
/// </summary>
internal readonly record struct ExactDecimal(BigInteger Digits, int Exponent)
{
    private const int LargestExponent = 40;

    private static readonly BigInteger[] Powers =
        [.. Enumerable.Range(0, (4 * LargestExponent) + 1).Select(power => BigInteger.Pow(10, power))];

    public static ExactDecimal operator *(ExactDecimal left, ExactDecimal right) =>
        new(left.Digits * right.Digits, left.Exponent + right.Exponent);

    public static ExactDecimal operator +(ExactDecimal left, ExactDecimal right)
    {
        if (left.Digits.IsZero || right.Digits.IsZero)
            return left.Digits.IsZero ? right : left;
        return left.Exponent <= right.Exponent
            ? new(left.Digits + (right.Digits * Powers[right.Exponent - left.Exponent]), left.Exponent)
            : right + left;
    }

    /// <summary>
    /// False for all but a plain decimal of few digits and a small exponent, of which one product may be taken.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryParse(ReadOnlySpan<byte> word, out ExactDecimal value)
    {
        value = default;
        bool isNegative = word is [(byte)'-', ..];
        ReadOnlySpan<byte> rest = isNegative ? word[1..] : word;
        long digits = 0;
        int count = 0;
        int? beforePoint = null;
        for (; !rest.IsEmpty && (rest[0] | 32) != 'e'; rest = rest[1..])
        {
            if (rest[0] == '.' && beforePoint is null)
            {
                beforePoint = count;
                continue;
            }

            if (!char.IsAsciiDigit((char)rest[0]) || digits >= 1e17)
                return false;
            digits = (digits * 10) + (rest[0] - '0');
            count++;
        }

        int stated = 0;
        if (!rest.IsEmpty && !(Utf8Parser.TryParse(rest[1..], out stated, out int length) && length == rest.Length - 1))
            return false;
        long exponent = (long)stated - (count - beforePoint ?? 0);
        if (count == 0 || Math.Abs(exponent) > LargestExponent)
            return false;
        value = new(isNegative ? -digits : digits, (int)exponent);
        return true;
    }

    public Rational ToRational() => Exponent >= 0 ? Digits * Powers[Exponent] : new Rational(Digits, Powers[-Exponent]);
}

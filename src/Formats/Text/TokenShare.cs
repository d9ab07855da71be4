using System.Buffers.Text;
using System.Runtime.CompilerServices;
using System.Text;

namespace MarkovSolver.Formats;

/// <summary>
/// The s for which the number that a word spells is value · (1 + s), where the value is that number rounded. It is right to
/// within <see cref="Twofold.Error"/>, or NaN: for a fraction of long numbers, and near or past the ends of a double's range.
/// </summary>
internal static class TokenShare
{
    /// <summary>So many digits fit a whole number. Twice as many are read, and the rest is below 1e-35 of the number.</summary>
    private const int PartDigits = 18;

    private const int LongestText = 128;

    public static double Of(string word, WideDouble value)
    {
        Span<byte> bytes = stackalloc byte[LongestText];
        return Encoding.UTF8.TryGetBytes(word, bytes, out int length) ? Of(bytes[..length], value) : double.NaN;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Of(ReadOnlySpan<byte> word, WideDouble value)
    {
        if (value.IsZero)
            return 0;
        if (!value.FitsDouble)
            return double.NaN;
        double size = Math.Abs(value.ToDouble());
        word = word is [(byte)'-' or (byte)'+', ..] ? word[1..] : word;
        int slash = word.IndexOf((byte)'/');
        return slash < 0 ? OfDecimal(word, size) : OfFraction(word[..slash], word[(slash + 1)..], size);
    }

    /// <summary>For a quotient of two doubles, whose remainder is exact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double OfQuotient(double numerator, double denominator, double value) =>
        Math.FusedMultiplyAdd(-value, denominator, numerator) / numerator;

    /// <summary>For a product of two doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double OfProduct(double left, double right, double value) =>
        Math.FusedMultiplyAdd(left, right, -value) / value;

    private static double OfFraction(ReadOnlySpan<byte> above, ReadOnlySpan<byte> below, double value)
    {
        const long LargestExact = 1L << 53;
        long numerator = Words.TakeCount(ref above);
        long denominator = Words.TakeCount(ref below);
        bool arePlain = numerator is > 0 and <= LargestExact && denominator is > 0 and <= LargestExact;
        return arePlain && above.IsEmpty && below.IsEmpty ? OfQuotient(numerator, denominator, value) : double.NaN;
    }

    /// <summary>The number is (head + tail / tailScale) · 10^power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double OfDecimal(ReadOnlySpan<byte> word, double value)
    {
        ulong head = 0;
        ulong tail = 0;
        double tailScale = 1;
        int significant = 0;
        long power = 0;
        bool isPastPoint = false;
        int at = 0;
        for (; at < word.Length && (word[at] | 32) != 'e'; at++)
        {
            uint digit = (uint)(word[at] - '0');
            if (digit > 9)
            {
                if (word[at] != '.' || isPastPoint)
                    return double.NaN;
                isPastPoint = true;
            }
            else if (significant < PartDigits)
            {
                head = (head * 10) + digit;
                significant += head == 0 ? 0 : 1;
                power -= isPastPoint ? 1 : 0;
            }
            else
            {
                power += isPastPoint ? 0 : 1;
                if (significant++ >= 2 * PartDigits)
                    continue;
                tail = (tail * 10) + digit;
                tailScale *= 10;
            }
        }

        int exponent = 0;
        bool isWhole = at == word.Length
            || (Utf8Parser.TryParse(word[(at + 1)..], out exponent, out int used) && at + 1 + used == word.Length);
        if (!isWhole)
            return double.NaN;
        return DecimalPowers.Share(head, power + exponent, value) + (tail / tailScale / head);
    }
}

using System.Buffers.Text;
using System.Runtime.CompilerServices;

namespace MarkovSolver.Formats;

/// <summary>Takes blank-separated indices and numbers off the front of a line of bytes.</summary>
internal static class Words
{
    private static ReadOnlySpan<double> PowersOfTen =>
    [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
        1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
    ];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> SkipBlanks(ReadOnlySpan<byte> text)
    {
        int first = 0;
        while (first < text.Length && text[first] <= ' ')
            first++;
        return text[first..];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> Take(ref ReadOnlySpan<byte> line)
    {
        int length = 0;
        while (length < line.Length && line[length] > ' ')
            length++;
        ReadOnlySpan<byte> word = line[..length];
        line = SkipBlanks(line[length..]);
        return word;
    }

    /// <summary>
    /// A whole number, held at long.MaxValue if it is larger; −1, with the line unchanged, if the next word is not one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long TakeCount(ref ReadOnlySpan<byte> line)
    {
        long value = 0;
        int length = 0;
        for (; length < line.Length && (uint)(line[length] - '0') <= 9; length++)
            value = (value * 10) + (line[length] - '0');
        if (length == 0 || (length < line.Length && line[length] > ' '))
            return -1;
        line = SkipBlanks(line[length..]);
        return length > 18 ? long.MaxValue : value;
    }

    /// <summary>A decimal or a fraction, rounded once, with its <see cref="TokenShare"/> if that is wanted of a double.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T TakeNumber<T>(ref ReadOnlySpan<byte> line, LineReader reader, bool wantsShare, out double share)
        where T : struct, IScalar<T>
    {
        ReadOnlySpan<byte> word = Take(ref line);
        if (typeof(T) == typeof(WideDouble) && TryParseDouble(word, wantsShare, out double plain, out share))
            return (T)(object)(WideDouble)plain;
        T value = Parse<T>(word, reader);
        share = wantsShare ? TokenShare.Of(word, value.ToWideDouble()) : 0;
        return value;
    }

    public static bool TryParse<T>(string text, out T value) where T : struct, IScalar<T>
    {
        if (typeof(T) == typeof(WideDouble) && WideDouble.TryParse(text, out WideDouble wide))
        {
            value = (T)(object)wide;
            return true;
        }

        bool isNumber = Rational.TryParse(text, out Rational exact);
        value = isNumber ? T.FromRational(exact) : default;
        return isNumber;
    }

    public static string Quote(ReadOnlySpan<byte> text) =>
        Source.Quote(Source.Text.GetString(text[..Math.Min(text.Length, 200)]));

    private static T Parse<T>(ReadOnlySpan<byte> word, LineReader reader) where T : struct, IScalar<T>
    {
        if (word.IsEmpty)
            throw reader.Error("The value is missing.");
        return TryParse(Source.Text.GetString(word), out T value)
            ? value
            : throw reader.Error($"{Quote(word)} is not a finite number such as 0.25, 2.5e-1 or 1/4.");
    }

    /// <summary>
    /// Few digits and a small exponent make one exact operation; other normal doubles go to the runtime's parser.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryParseDouble(ReadOnlySpan<byte> word, bool wantsShare, out double value, out double share)
    {
        share = 0;
        ulong digits = 0;
        int count = 0;
        int point = -1;
        int at = word is [(byte)'-', ..] ? 1 : 0;
        for (; at < word.Length && ((uint)(word[at] - '0') <= 9 || (word[at] == '.' && point < 0)); at++)
        {
            if (word[at] == '.')
            {
                point = count;
                continue;
            }

            digits = (digits * 10) + (uint)(word[at] - '0');
            count++;
        }

        int exponent = 0;
        bool isWhole = at == word.Length
            || ((word[at] | 32) == 'e' && Utf8Parser.TryParse(word[(at + 1)..], out exponent, out int used)
            && at + 1 + used == word.Length);
        long power = (long)exponent - (point < 0 ? 0 : count - point);
        bool hasAllDigits = count is > 0 and <= 19 && isWhole;
        if (hasAllDigits)
        {
            for (; digits > 1UL << 53 && digits % 10 == 0; digits /= 10)
                power++;
            if (digits <= 1UL << 53 && Math.Abs(power) < PowersOfTen.Length)
            {
                double whole = (long)digits;
                double scale = PowersOfTen[(int)Math.Abs(power)];
                double size = power < 0 ? whole / scale : whole * scale;
                if (wantsShare && digits != 0)
                    share = power < 0 ? TokenShare.OfQuotient(whole, scale, size) : TokenShare.OfProduct(whole, scale, size);
                value = word[0] == '-' ? -size : size;
                return true;
            }
        }

        if (!Utf8Parser.TryParse(word, out value, out int length) || length != word.Length || !double.IsNormal(value))
            return false;
        if (wantsShare)
            share = hasAllDigits ? DecimalPowers.Share(digits, power, Math.Abs(value)) : TokenShare.Of(word, value);
        return true;
    }
}

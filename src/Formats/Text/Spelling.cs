using System.Globalization;
using System.Text;

namespace MarkovSolver.Formats;

/// <summary>How names are compared.</summary>
internal static class Spelling
{
    private const int LongestCompared = 100;

    /// <summary>The one form of a name whose accents may be composed or not, and whose digits may be full-width.</summary>
    public static string Normal(string name) => Ascii.IsValid(name)
        ? name
        : Accents.Compose(string.Concat(name.Select(letter => letter is >= '０' and <= '９' ? Narrow(letter) : letter)));

    /// <summary>With every full-width letter and mark in its ASCII form.</summary>
    public static string Narrow(string text) => Ascii.IsValid(text) ? text : string.Concat(text.Select(Narrow));

    /// <summary>
    /// A name without what typing and pasting change: case, a closing mark, full-width letters and kinds of blanks.
    /// </summary>
    public static string Look(string name)
    {
        string bare = Narrow(name).TrimEnd('.', ',', ';', ':').ToUpperInvariant();
        return string.Join(' ', bare.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
    }

    /// <summary>The whole number from 0 that a word spells, also as 3.0 or 3e0; null if it spells none.</summary>
    public static long? Index(string word)
    {
        if (word.Length < 18 && long.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out long plain))
            return plain;
        if (word.Length is 0 or >= 40 || !char.IsAsciiDigit(word[0])
            || !DecimalNumber.TryParse(word, out DecimalNumber number))
            return null;
        if (number.Exponent >= 18 || number.Digits.Length > number.Exponent + 1)
            return null;
        return long.Parse(number.Digits.PadRight((int)number.Exponent + 1, '0'), CultureInfo.InvariantCulture);
    }

    /// <summary>The name that a mistyped word most likely stands for; null if none is near.</summary>
    public static string? Nearest(string word, IEnumerable<string> names)
    {
        if (word.Length >= LongestCompared)
            return null;
        int DistanceTo(string name) => Distance(word.ToUpperInvariant(), name.ToUpperInvariant());
        string? best = names.Where(name => name.Length < 2 * LongestCompared).MinBy(DistanceTo);
        return best is not null && DistanceTo(best) <= Math.Max(1, word.Length / 3) ? best : null;
    }

    private static char Narrow(char letter) => letter is >= '！' and <= '～' ? (char)(letter - '！' + '!') : letter;

    /// <summary>Levenshtein's distance.</summary>
    private static int Distance(string left, string right)
    {
        int[] row = Indices.Identity(right.Length + 1);
        foreach (char letter in left)
        {
            int diagonal = row[0];
            row[0]++;
            for (int k = 1; k < row.Length; k++)
            {
                int replaced = diagonal + (letter == right[k - 1] ? 0 : 1);
                diagonal = row[k];
                row[k] = Math.Min(Math.Min(row[k], row[k - 1]) + 1, replaced);
            }
        }

        return row[^1];
    }
}

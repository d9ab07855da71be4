namespace MarkovSolver.Formats;

/// <summary>
/// Composes letters with their accents, as Unicode's form C does. <see cref="string.Normalize()"/> does nothing in a process
/// without globalization data, such as the tool, and a file must name the same states in every process.
/// </summary>
internal static partial class Accents
{
    private const int FirstSyllable = 0xAC00;
    private const int Vowels = 21;
    private const int Finals = 28;

    private static readonly Dictionary<(char Letter, char Mark), char> Composed = [];
    private static readonly Dictionary<char, (char Letter, char Mark)> Parts = [];
    private static readonly Dictionary<char, int> Classes = [];

    static Accents()
    {
        foreach ((char mark, int order, string pairs) in Marks())
        {
            Classes[mark] = order;
            for (int at = 0; at < pairs.Length; at += 2)
            {
                Composed[(pairs[at], mark)] = pairs[at + 1];
                Parts[pairs[at + 1]] = (pairs[at], mark);
            }
        }
    }

    public static string Compose(string text)
    {
        List<char> apart = [];
        foreach (char letter in text)
        {
            int duplicate = Duplicates.IndexOf(letter, StringComparison.Ordinal);
            Decompose(duplicate >= 0 ? Duplicates[duplicate | 1] : letter, apart);
        }

        List<char> joined = [];
        int starter = -1;
        foreach (char next in apart)
        {
            bool isBlocked = starter < 0 || (starter < joined.Count - 1 && ClassOf(joined[^1]) >= ClassOf(next));
            if (!isBlocked && Join(joined[starter], next) is char both)
            {
                joined[starter] = both;
                continue;
            }

            if (ClassOf(next) == 0)
                starter = joined.Count;
            joined.Add(next);
        }

        return new([.. joined]);
    }

    /// <summary>Appends a letter's parts, keeping each run of marks in the order of their classes.</summary>
    private static void Decompose(char letter, List<char> apart)
    {
        const int LongestRun = 30;
        if (Parts.TryGetValue(letter, out (char Letter, char Mark) parts))
        {
            Decompose(parts.Letter, apart);
            letter = parts.Mark;
        }

        int at = apart.Count;
        int order = ClassOf(letter);
        while (order > 0 && at > Math.Max(0, apart.Count - LongestRun) && ClassOf(apart[at - 1]) > order)
            at--;
        apart.Insert(at, letter);
    }

    private static int ClassOf(char letter) => Classes.GetValueOrDefault(letter);

    /// <summary>Hangul syllables are composed by arithmetic, and all else by the table.</summary>
    private static char? Join(char letter, char next)
    {
        if (letter is >= '\u1100' and <= '\u1112' && next is >= '\u1161' and <= '\u1175')
            return (char)(FirstSyllable + ((((letter - '\u1100') * Vowels) + (next - '\u1161')) * Finals));
        if (letter is >= '\uAC00' and <= '\uD7A3' && (letter - FirstSyllable) % Finals == 0
            && next is >= '\u11A8' and <= '\u11C2')
            return (char)(letter + (next - '\u11A7'));
        return Composed.TryGetValue((letter, next), out char both) ? both : null;
    }
}

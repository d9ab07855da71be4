using System.Text.RegularExpressions;

namespace MarkovSolver.Formats;

/// <summary>Which end of a transition a header speaks of.</summary>
internal enum End
{
    Neither,
    From,
    To,
}

/// <summary>What the words of a header suggest. They add to what the numbers say, and never overrule it.</summary>
internal static partial class HeaderWords
{
    /// <summary>For a header that says nothing but "from" or "to", in one of the usual ways.</summary>
    public static End Plainly(string header)
    {
        if (FromName().IsMatch(header))
            return End.From;
        return ToName().IsMatch(header) ? End.To : End.Neither;
    }

    /// <summary>For any text with such a word in it, as in rating_start or NextState.</summary>
    public static End Loosely(string header)
    {
        if (string.IsNullOrWhiteSpace(header))
            return End.Neither;
        string words = Boundary().Replace(header, " ");
        bool isFrom = FromWord().IsMatch(words);
        if (isFrom == ToWord().IsMatch(words))
            return End.Neither;
        return isFrom ? End.From : End.To;
    }

    public static End Opposite(End end) => end switch
    {
        End.From => End.To,
        End.To => End.From,
        _ => End.Neither,
    };

    public static bool IsValue(string header) => ValueName().IsMatch(header);

    public static bool IsRate(string header) => RateName().IsMatch(header);

    public static bool IsProbability(string header) => header.Contains("prob", StringComparison.OrdinalIgnoreCase);

    public static bool IsTotal(string header) => TotalName().IsMatch(header);

    [GeneratedRegex(@"^((from|source|src|origin|current)([ _.]?(state|node|id))?|state[ _.]?from|i|row|var1|von)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex FromName();

    [GeneratedRegex(@"^((to|target|dst|dest|destination|next)([ _.]?(state|node|id))?|state[ _.]?to|j|col|column|var2|nach)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex ToName();

    [GeneratedRegex(@"\b(from|source|src|origin|current|start|initial|before|prev|previous|prior|old|lag|today|von|de|desde|origen|van|из)\b|\bt ?- ?1\b", RegexOptions.IgnoreCase)]
    private static partial Regex FromWord();

    [GeneratedRegex(@"\b(to|into|target|dst|dest|destination|next|end|final|after|new|lead|tomorrow|nach|zu|vers|hacia|destino|naar)\b|\bt ?\+ ?1\b", RegexOptions.IgnoreCase)]
    private static partial Regex ToWord();

    [GeneratedRegex(@"_|(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex Boundary();

    [GeneratedRegex(@"^(transition[ _.]?)?(rates?|intensity|prob|probability|p|counts?|n|freq|frequency|weight|value)\b", RegexOptions.IgnoreCase)]
    private static partial Regex ValueName();

    [GeneratedRegex(@"^(transition[ _.]?)?(rates?|intensity)(\b|_)", RegexOptions.IgnoreCase)]
    private static partial Regex RateName();

    [GeneratedRegex(@"^((row|col|column|grand)[ _.]?)?(total|sum|summe|all|check|Σ)s?$", RegexOptions.IgnoreCase)]
    private static partial Regex TotalName();
}

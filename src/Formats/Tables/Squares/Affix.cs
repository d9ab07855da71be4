namespace MarkovSolver.Formats;

/// <summary>What the names on one side of a matrix have before and after the state's own, as in To_Idle or Idle (next).</summary>
internal sealed record Affix(string Prefix, string Suffix)
{
    private const int Longest = 40;
    private const int MostCuts = 3;

    public static Affix None { get; } = new("", "");

    public string Words => $"{Prefix} {Suffix}";

    /// <summary>
    /// What two neighbouring names in the middle share, cut at the ends of words; none first, and then the longest.
    /// </summary>
    public static IEnumerable<Affix> Of(string[] names)
    {
        string[] named = [.. names.Where(name => name.Length > 0)];
        if (named.Length < 2)
            return [None];
        string one = named[(named.Length - 2) / 2];
        string other = named[named.Length / 2];
        int most = Math.Min(Longest, Math.Min(one.Length, other.Length) - 1);
        IEnumerable<int> lengths = Enumerable.Range(1, most);
        int[] before = [0, .. lengths.TakeWhile(length => one[length - 1] == other[length - 1])
            .Where(length => IsCut(one, length)).TakeLast(MostCuts).Reverse()];
        int[] after = [0, .. lengths.TakeWhile(length => one[^length] == other[^length])
            .Where(length => IsCut(one, one.Length - length)).TakeLast(MostCuts).Reverse()];
        return before.SelectMany(start => after.Select(end => new Affix(one[..start], one[^end..])));
    }

    /// <summary>The most that two neighbouring names share.</summary>
    public static Affix Widest(string[] names) => Of(names).MaxBy(affix => affix.Words.Length)!;

    /// <summary>A name that lacks the affix stays as it is.</summary>
    public string Strip(string name)
    {
        bool hasBoth = name.StartsWith(Prefix, StringComparison.Ordinal)
            && name.EndsWith(Suffix, StringComparison.Ordinal);
        return hasBoth && name.Length > Prefix.Length + Suffix.Length
            ? name[Prefix.Length..^Suffix.Length].Trim()
            : name;
    }

    private static bool IsCut(string name, int at)
    {
        char left = name[at - 1];
        char right = name[at];
        return !char.IsLetterOrDigit(left) || !char.IsLetterOrDigit(right)
            || char.IsDigit(left) != char.IsDigit(right) || (char.IsLower(left) && char.IsUpper(right));
    }
}

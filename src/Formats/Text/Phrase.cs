namespace MarkovSolver.Formats;

/// <summary>Pieces of messages.</summary>
internal static class Phrase
{
    private const int MostListed = 8;

    /// <summary>"a", "a and b", "a, b and c"; a long list ends in "and 12 more".</summary>
    public static string List(IEnumerable<string> items, string conjunction = "and")
    {
        string[] all = [.. items];
        if (all.Length > MostListed + 1)
            all = [.. all[..MostListed], Invariant($"{all.Length - MostListed:N0} more")];
        return all.Length < 2 ? string.Concat(all) : $"{string.Join(", ", all[..^1])} {conjunction} {all[^1]}";
    }

    public static string Quoted(IEnumerable<string> names, string conjunction = "and") =>
        List(names.Select(Source.Quote), conjunction);

    public static string Lines(int first, int last) =>
        first == last ? Invariant($"line {first}") : Invariant($"lines {first} to {last}");

    public static string Capital(string text) => char.ToUpperInvariant(text[0]) + text[1..];
}

using System.Text.RegularExpressions;

namespace MarkovSolver.Cli;

/// <summary>The libraries' messages name their own options. This spells those as the tool's flags.</summary>
internal static partial class Flags
{
    /// <summary>
    /// <c>SolverOptions.MaxMemory</c> becomes <c>--max-memory</c>, and <c>ReadOptions.Kind = Ctmc</c> becomes <c>--kind ctmc</c>.
    /// </summary>
    public static string Spell(string message) => Mention().Replace(message, mention =>
    {
        string name = mention.Groups["name"].Value;
        string flag = name == nameof(ReadOptions.Constants) ? "--const" : "--" + Kebab(name);
        if (mention.Groups["quoted"].Success)
            return $"{flag} {mention.Groups["quoted"].Value}";
        return mention.Groups["word"].Value is "" or "true" ? flag : $"{flag} {Kebab(mention.Groups["word"].Value)}";
    });

    private static string Kebab(string name) => WordStart().Replace(name, "-$0").ToLowerInvariant();

    [GeneratedRegex(@"\b[A-Z][a-z]+Options\.(?<name>[A-Z]\w*)( = ((?<quoted>'[^']*')|(?<word>\w+)))?")]
    private static partial Regex Mention();

    [GeneratedRegex("(?<=[A-Za-z])[A-Z](?=[a-z])")]
    private static partial Regex WordStart();
}

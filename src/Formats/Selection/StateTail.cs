using System.Text.RegularExpressions;

namespace MarkovSolver.Formats;

/// <summary>
/// How a set, a start or a reward goes on in an endless chain: from some state on, as a polynomial in the number that grows.
/// That is established from the text, never guessed from samples. A set or a start that settles has degree 0.
/// </summary>
/// <example>
/// <code>
/// StateTail tail = StateTail.Of("max(n - 3, 0) * 2", "reward", queue.Variables);     // from 4 on, of degree 1
/// </code>
/// </example>
/// <param name="From">It holds once the index and the growing variable are both at least this.</param>
/// <param name="Degree">The degree.</param>
public sealed record StateTail(long From, int Degree)
{
    /// <summary>Reads a text in the forms of <see cref="StateText{T}"/>.</summary>
    /// <param name="text">The text.</param>
    /// <param name="source">What messages call the text.</param>
    /// <param name="variables">The first rises by one from each far state to the next. Any others are true there.</param>
    /// <exception cref="ChainFormatException">The text is faulty, names a file, or does not provably settle.</exception>
    public static StateTail Of(string text, string source, IReadOnlyList<StateVariable> variables)
    {
        ArgumentNullException.ThrowIfNull(text);
        ArgumentNullException.ThrowIfNull(variables);
        string body = StateTextPatterns.NamePrefix().Replace(text, "").Trim();
        if (Path.HasExtension(body) && File.Exists(body))
            throw new ChainFormatException(
                source, 0, "a file cannot list infinitely many states. Give a formula, or a capacity.");

        bool IsVariable(Match word) => variables.Any(variable => variable.Name == word.Value);
        bool isFormula =
            body.Contains('[', StringComparison.Ordinal) || StateTailPatterns.Word().Matches(body).Any(IsVariable);
        if (isFormula)
            return new FarValues(variables).Of(new PropertyParser(body, source).ParseAll());

        // A list says nothing of the states past the last that it names.
        string states = StateTailPatterns.Amount().Replace(body, "");
        IEnumerable<long> named =
            StateTailPatterns.Whole().Matches(states).Select(number => Spelling.Index(number.Value) ?? 0);
        return new(Math.Min(named.DefaultIfEmpty().Max(), long.MaxValue / 4) + 1, 0);
    }
}

internal static partial class StateTailPatterns
{
    /// <summary>A word that is not the end of a state's name, such as 12:fast.</summary>
    [GeneratedRegex(@"(?<!\w|\d:)[A-Za-z_]\w*")]
    public static partial Regex Word();

    [GeneratedRegex("=[^,]*")]
    public static partial Regex Amount();

    [GeneratedRegex(@"\d+(\.\d+)?([eE]\+?\d+)?")]
    public static partial Regex Whole();
}

using System.Text.RegularExpressions;

namespace MarkovSolver.Models;

/// <summary>A weighted sum of measures and parameters, such as <c>meanInSystem + 20*switchUpRate</c>.</summary>
internal sealed record WeightedSum(IReadOnlyList<(Rational Weight, string Name)> Terms)
{
    /// <param name="text">Terms joined by + or −, each a name with an optional weight before or after it.</param>
    /// <param name="names">The names that may occur.</param>
    /// <param name="option">The option, for messages.</param>
    public static WeightedSum Parse(string text, IReadOnlyCollection<string> names, string option)
    {
        // Names may contain hyphens, so they are matched from the list, longest first.
        string name = string.Join('|', names.OrderByDescending(known => known.Length).Select(Regex.Escape));
        const string Number = @"[\d.]+(?:[eE][-+]?\d+)?(?:/[\d.]+)?";
        var term = new Regex($@"\G\s*(?<sign>^[-+]?|[-+])\s*(?:(?<weight>{Number})\s*\*?\s*)?(?<name>{name})(?![A-Za-z])\s*(?:\*\s*(?<weight>{Number})\s*)?");
        MatchCollection matches = term.Matches(text.Trim());
        if (matches.Count == 0 || matches.Sum(match => match.Length) != text.Trim().Length || matches.Any(match => match.Groups["weight"].Captures.Any(weight => !Rational.TryParse(weight.Value, out _))))
            throw new ModelParameterException($"{{{option}}}: '{text}' is not a sum such as 'meanInSystem + 20*switchUpRate'. With these options, its names may be {string.Join(", ", names)}.");
        return new([.. matches.Select(match => (
            match.Groups["weight"].Captures.Aggregate(match.Groups["sign"].Value == "-" ? -Rational.One : Rational.One, (product, weight) => product * Rational.Parse(weight.Value)), match.Groups["name"].Value))]);
    }

    public WeightedSum Negated() => new([.. Terms.Select(term => (-term.Weight, term.Name))]);

    public Bounded<WideDouble> Evaluate(Func<string, Bounded<WideDouble>> valueOf) =>
        Terms.Aggregate(default(Bounded<WideDouble>), (sum, term) => sum + (Bounded<WideDouble>.Of(term.Weight) * valueOf(term.Name)));
}

/// <summary>A bound on a weighted sum, such as <c>onTimeProbability &gt;= 0.95</c>.</summary>
internal sealed partial record Requirement(WeightedSum Sum, string Relation, Rational Limit)
{
    public static Requirement Parse(string text, IReadOnlyCollection<string> names) =>
        Form().Match(text) is { Success: true } match && Rational.TryParse(match.Groups[3].Value, out Rational limit)
            ? new(WeightedSum.Parse(match.Groups[1].Value, names, "target"), match.Groups[2].Value, match.Groups[4].Success ? limit / 100 : limit)
            : throw new ModelParameterException($"{{target}}: '{text}' is not a bound such as 'onTimeProbability >= 0.95'. Put it in quotes, as a shell takes < and > for itself.");

    /// <summary>A sum that equals the limit to within its error bound counts as equal.</summary>
    public bool IsMet(Func<string, Bounded<WideDouble>> valueOf) => Sum.Evaluate(valueOf).Compare(Bounded<WideDouble>.Of(Limit)) is var sign && sign is null or 0
        ? Relation.EndsWith('=')
        : (sign < 0) == (Relation[0] == '<');

    [GeneratedRegex(@"^([^<>=]+)([<>]=?)([^%]+)(%)?\s*$")]
    private static partial Regex Form();
}

using System.Text.RegularExpressions;

namespace MarkovSolver.Models;

/// <summary>
/// A weighted sum of measures and parameters, such as <c>meanInSystem + 20*switchUpRate</c>. Each name occurs once.
/// </summary>
internal sealed record WeightedSum(IReadOnlyList<(Rational Weight, string Name)> Terms)
{
    private const string Number = @"[\d.]+(?:[eE][-+]?\d+)?(?:/[\d.]+)?";

    /// <param name="text">Terms joined by + or −, each a name with an optional weight before or after it.</param>
    /// <param name="names">The names that may occur.</param>
    /// <param name="option">What the sum is, for messages.</param>
    public static WeightedSum Parse(string text, IReadOnlyCollection<string> names, string option)
    {
        // Names may contain hyphens, so they are matched from the list, longest first.
        string name = string.Join('|', names.OrderByDescending(known => known.Length).Select(Regex.Escape));
        var term = new Regex(
            $@"\G\s*(?<sign>^[-+]?|[-+])\s*(?:(?<weight>{Number})\s*\*?\s*)?"
            + $@"(?<name>{name})(?![A-Za-z])\s*(?:\*\s*(?<weight>{Number})\s*)?");
        MatchCollection matches = term.Matches(text.Trim());
        bool isWhole = matches.Count > 0 && matches.Sum(match => match.Length) == text.Trim().Length;
        if (!isWhole || matches.Any(match => WeightOf(match) is null))
        {
            throw new ModelParameterException(
                $"{{{option}}}: '{text}' is not a sum such as 'meanInSystem + 20*switchUpRate'. "
                + $"With these options, its names may be {string.Join(", ", names)}.");
        }

        // Like terms are added in fractions, so that they cannot cancel later.
        OrderedDictionary<string, Rational> weights = [];
        foreach (Match match in matches)
        {
            string key = match.Groups["name"].Value;
            weights[key] = weights.GetValueOrDefault(key) + WeightOf(match)!.Value;
        }

        return new([.. weights.Select(pair => (pair.Value, pair.Key))]);
    }

    public WeightedSum Negated() => new([.. Terms.Select(term => (-term.Weight, term.Name))]);

    public Reading<T> Evaluate<T>(Func<string, Reading<T>> valueOf) where T : struct, IScalar<T>
    {
        Reading<T> sum = valueOf(Terms[0].Name).Times(Terms[0].Weight);
        for (int k = 1; k < Terms.Count; k++)
            sum += valueOf(Terms[k].Name).Times(Terms[k].Weight);
        return sum;
    }

    private static Rational? WeightOf(Match term)
    {
        Rational product = term.Groups["sign"].Value == "-" ? -1 : 1;
        foreach (Capture factor in term.Groups["weight"].Captures)
        {
            if (!Rational.TryParse(factor.Value, out Rational weight))
                return null;
            product *= weight;
        }

        return product;
    }
}

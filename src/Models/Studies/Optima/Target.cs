using System.Text.RegularExpressions;

namespace MarkovSolver.Models;

/// <summary>A bound on a weighted sum, such as <c>onTimeProbability &gt;= 0.95</c>.</summary>
/// <param name="Sum">What is bounded.</param>
/// <param name="Side">1 if it must be above the limit, and −1 if below.</param>
/// <param name="IsStrict">Whether the limit itself misses it.</param>
/// <param name="Limit">The limit.</param>
internal sealed partial record Target(WeightedSum Sum, int Side, bool IsStrict, Rational Limit)
{
    public static Target Parse(string text, IReadOnlyCollection<string> names)
    {
        Match match = Form().Match(text);
        if (!match.Success || !Rational.TryParse(match.Groups["limit"].Value, out Rational limit))
        {
            throw new ModelParameterException(
                $"{{target}}: '{text}' is not a bound such as 'onTimeProbability >= 0.95'. "
                + "In a shell, put it in quotes, as that takes < and > for itself.");
        }

        string relation = match.Groups["relation"].Value;
        return new(
            WeightedSum.Parse(match.Groups["sum"].Value, names, "target"),
            Side: relation[0] == '>' ? 1 : -1,
            IsStrict: relation.Length == 1,
            Limit: match.Groups["percent"].Success ? limit / 100 : limit);
    }

    /// <summary>Null if the bounds leave it open.</summary>
    public bool? IsMet<T>(Func<string, Reading<T>> valueOf) where T : struct, IScalar<T> =>
        Sum.Evaluate(valueOf).Compare(new(Limit, default)) switch
        {
            null => null,
            0 => !IsStrict,
            int sign => sign == Side,
        };

    [GeneratedRegex(@"^(?<sum>[^<>=]+)(?<relation>[<>]=?)(?<limit>[^%]+)(?<percent>%)?\s*$")]
    private static partial Regex Form();
}

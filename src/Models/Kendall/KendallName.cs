using System.Globalization;
using System.Text.RegularExpressions;

namespace MarkovSolver.Models;

/// <summary>A name such as <c>E2/H2/4/20</c>, in upper case but for <c>c</c> and <c>inf</c>.</summary>
/// <param name="Arrivals">M, D, E2, H2, G, GI, PH, MAP or MMPP.</param>
/// <param name="Service">Likewise.</param>
/// <param name="Servers">A number, c or inf.</param>
/// <param name="Capacity">A number, K, c or inf; empty if not given.</param>
/// <param name="Population">A number, N or inf; empty if not given.</param>
/// <param name="HasBatches">Whether the arrivals are written as in MX or M[X].</param>
internal sealed partial record KendallName(
    string Arrivals, string Service, string Servers, string Capacity, string Population, bool HasBatches)
{
    public const string Unlimited = "inf";

    /// <summary>Null if the text is not such a name.</summary>
    public static KendallName? Parse(string text)
    {
        Match match = Pattern().Match(text.ToUpperInvariant());
        string Part(string name) => match.Groups[name].Value switch
        {
            "C" or "S" => "c",
            "INF" or "∞" => Unlimited,
            string other => other,
        };
        return match.Success
            ? new(
                Part("arrivals"),
                Part("service"),
                Part("servers"),
                Part("capacity"),
                Part("population"),
                match.Groups["batch"].Success)
            : null;
    }

    /// <summary>The number in a part, or after its letter; null if it has none.</summary>
    public static Rational? Number(string part) =>
        Rational.TryParse(part.TrimStart('E'), out Rational number) && number.IsFinite ? number : (Rational?)null;

    /// <summary>The name of a part with so many.</summary>
    public static string Spell(int? count) => count?.ToString(CultureInfo.InvariantCulture) ?? Unlimited;

    public override string ToString() =>
        string.Join(
            '/', new[] { Arrivals + (HasBatches ? "X" : ""), Service, Servers, Capacity, Population }.Where(part => part != ""));

    [GeneratedRegex(
        @"^(?<arrivals>M|D|E[0-9]{1,9}|H2|GI?|PH|MAP|MMPP)(?<batch>\^?X|\^?\[X\])?/(?<service>M|D|E[0-9]{1,9}|H2|GI?|PH)"
        + @"/(?<servers>[0-9]{1,30}|C|S|INF|∞)(/(?<capacity>[0-9]{1,30}|K|C|S|INF|∞)(/(?<population>[0-9]{1,30}|N|INF|∞))?)?\z")]
    private static partial Regex Pattern();
}

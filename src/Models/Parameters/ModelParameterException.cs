using System.Text.RegularExpressions;

namespace MarkovSolver.Models;

/// <summary>
/// A model's parameters are out of range, contradict each other, or make the queue unstable.
/// A sweep records it for that point and goes on, and an optimisation takes the point for infeasible.
/// </summary>
public sealed partial class ModelParameterException : MarkovException
{
    private readonly string template;

    /// <summary>Refuses some parameters.</summary>
    /// <param name="template">The message, with each parameter's name in braces: <c>{lambda} must be below {mu}.</c></param>
    public ModelParameterException(string template) : base(Spell(template, name => name)) => this.template = template;

    /// <summary>The message with each parameter's name spelt in another way, such as <c>name => "--" + name</c>.</summary>
    public string MessageWith(Func<string, string> spellName)
    {
        ArgumentNullException.ThrowIfNull(spellName);
        return Spell(template, spellName);
    }

    private static string Spell(string template, Func<string, string> spellName) =>
        Placeholder().Replace(template, match => spellName(match.Groups[1].Value));

    [GeneratedRegex(@"\{([\p{L}_][\w-]*)\}")]
    private static partial Regex Placeholder();
}

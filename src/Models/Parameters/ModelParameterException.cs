using System.Text.RegularExpressions;

namespace MarkovSolver.Models;

/// <summary>A model's parameters are out of range, contradict each other, or make the queue unstable.</summary>
public sealed partial class ModelParameterException : MarkovException
{
    private readonly string template;

    /// <param name="template">The message, with each parameter's name in braces.</param>
    internal ModelParameterException(string template) : base(Spell(template, "")) => this.template = template;

    /// <summary>The message with the parameters spelt as options.</summary>
    internal string ForCommandLine => Spell(template, "--");

    private static string Spell(string template, string prefix) => Placeholder().Replace(template, prefix + "$1");

    [GeneratedRegex(@"\{([a-z-]+)\}")]
    private static partial Regex Placeholder();
}

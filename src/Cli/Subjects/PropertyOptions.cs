using System.CommandLine;
using System.Text.RegularExpressions;

namespace MarkovSolver.Cli;

/// <summary>The PROPS argument and --property.</summary>
internal sealed class PropertyOptions
{
    private readonly Argument<string> file = new("PROPS") { Arity = ArgumentArity.ZeroOrOne, Description = "A file of properties in PRISM's syntax" };

    public PropertyOptions(Command command) => command.Arguments.Add(file);

    public Option<string[]> Property { get; } = OptionKit.Many("--property", "TEXT", "A property, or the name or number of one in PROPS; repeat it for more. Without it, all of PROPS");

    public string? Path(ParseResult parsed) => parsed.GetValue(file) is not { } path ? null
        : File.Exists(path) ? path
        : throw (path.StartsWith('-') ? ParseErrors.Explain(parsed) : new UsageException($"There is no file '{path}'. A property on the command line goes after --property."));

    /// <summary>All the definitions, and the properties to check.</summary>
    public (PropertyList All, Property[] Chosen) Read(ParseResult parsed)
    {
        PropertyList listed = parsed.CommandResult.Command.Arguments.Contains(file) && Path(parsed) is { } path ? PropertyList.Read(path) : PropertyList.Empty, all = listed;
        List<Property> chosen = [];
        foreach (string text in parsed.GetValue(Property) ?? [])
        {
            if ((listed.Properties.Find(property => property.Name == text.Trim('"'))
                ?? (Typed.Index(text) is long number && number >= 1 && number <= listed.Properties.Count ? listed.Properties[(int)number - 1] : null)) is { } named)
            {
                chosen.Add(named);
                continue;
            }

            PropertyList typed = PropertyList.Parse(text, "--property");
            chosen.AddRange(typed.Properties);
            all = all.Concat(typed);
        }

        return (chosen.Count > 0 ? chosen : listed.Properties) is { Count: > 0 } properties
            ? (all, [.. properties])
            : throw new UsageException("There is nothing to check. Give a file of properties, or one such as --property 'P=? [ F \"done\" ]'.");
    }

    /// <summary>Whether properties declare or mention a constant.</summary>
    public static bool Uses(PropertyList list, string name) =>
        list.Constants.Any(constant => constant.Name == name) || list.Properties.Any(property => Regex.IsMatch(property.Text, $@"\b{Regex.Escape(name)}\b"));
}

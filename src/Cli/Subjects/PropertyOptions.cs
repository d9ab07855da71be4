global using Property = MarkovSolver.Formats.ChainProperty;
using System.CommandLine;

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

    /// <summary>The properties to check, of which there is at least one.</summary>
    public PropertyList Choose(ParseResult parsed)
    {
        string? path = parsed.CommandResult.Command.Arguments.Contains(file) ? Path(parsed) : null;
        PropertyList listed = path is null ? PropertyList.Empty : PropertyList.Read(path);
        PropertyList chosen = parsed.GetValue(Property) is { Length: > 0 } requests ? listed.Choose(requests, Property.Name) : listed;
        if (chosen.Properties.Count == 0)
            throw new UsageException("There is nothing to check. Give a file of properties, or one such as --property 'P=? [ F \"done\" ]'.");
        return chosen;
    }

    public (PropertyList All, ChainProperty[] Chosen) Read(ParseResult parsed)
    {
        PropertyList chosen = Choose(parsed);
        return (chosen, [.. chosen.Properties]);
    }

    public static bool Uses(PropertyList list, string name) => list.UsesConstant(name);
}

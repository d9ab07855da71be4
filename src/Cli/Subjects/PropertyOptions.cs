using System.CommandLine;

namespace MarkovSolver.Cli;

/// <summary>The PROPS argument and --property.</summary>
internal sealed class PropertyOptions
{
    private readonly Argument<string> file = new("PROPS")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "A file of properties in PRISM's syntax",
    };

    public PropertyOptions(Command command) => command.Arguments.Add(file);

    public Option<string[]> Property { get; } = OptionKit.Many(
        "--property", "TEXT", "A property, or the name or number of one in PROPS; repeat it for more. Without it, all of PROPS");

    /// <summary>The file, if one is given.</summary>
    public string? Path(ParseResult parsed)
    {
        string? path = parsed.GetValue(file);
        if (path is null || File.Exists(path))
            return path;
        if (path.StartsWith('-'))
            throw ParseErrors.Explain(parsed);
        throw new UsageException($"There is no file '{path}'. A property on the command line goes after --property.");
    }

    /// <summary>The properties to check, of which there is at least one.</summary>
    public PropertyList Choose(ParseResult parsed)
    {
        string? path = parsed.CommandResult.Command.Arguments.Contains(file) ? Path(parsed) : null;
        PropertyList listed = path is null ? PropertyList.Empty : PropertyList.Read(path);
        PropertyList chosen = parsed.GetValue(Property) is { Length: > 0 } requests
            ? listed.Choose(requests, Property.Name)
            : listed;
        if (chosen.Properties.Count == 0)
        {
            throw new UsageException(
                "There is nothing to check. Give a file of properties, or one such as --property 'P=? [ F \"done\" ]'.");
        }

        return chosen;
    }
}

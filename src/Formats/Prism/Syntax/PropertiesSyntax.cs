namespace MarkovSolver.Formats;

/// <summary>A property with its name, if it has one, its text, and the parser's remarks on it.</summary>
internal sealed record PropertySyntax(
    Place Place, string? Name, string Text, Expression Value, IReadOnlyList<string> Notes);

/// <summary>The content of a properties file. The notes are the parser's remarks on the definitions.</summary>
internal sealed record PropertiesSyntax(
    List<ConstantSyntax> Constants, List<Definition> Formulas, List<Definition> Labels, List<PropertySyntax> Properties,
    List<string> Notes)
{
    public static PropertiesSyntax Empty => new([], [], [], [], []);

    public IEnumerable<Expression> Expressions =>
    [
        .. Constants.Select(constant => constant.Value).OfType<Expression>(),
        .. Formulas.Concat(Labels).Select(definition => definition.Value),
        .. Properties.Select(property => property.Value),
    ];

    public PropertiesSyntax Concat(PropertiesSyntax other) => new(
        [.. Constants, .. other.Constants],
        [.. Formulas, .. other.Formulas],
        [.. Labels, .. other.Labels],
        [.. Properties, .. other.Properties],
        [.. Notes, .. other.Notes]);

    public void RequireDistinctNames()
    {
        if (Repeats.First(Labels, label => label.Name) is { } label)
            throw label.Place.Error($"The label \"{label.Name}\" is already defined. Give this one another name.");
        if (Repeats.First(Properties, property => property.Name) is { } property)
            throw property.Place.Error($"Two properties are named \"{property.Name}\". Rename one.");
    }
}

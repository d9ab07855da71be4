namespace MarkovSolver.Formats;

/// <summary>A property with its name, if it has one, and its text.</summary>
internal sealed record PropertySyntax(Place Place, string? Name, string Text, Expression Value);

/// <summary>The content of a properties file.</summary>
internal sealed record PropertiesSyntax(
    List<ConstantSyntax> Constants, List<Definition> Formulas, List<Definition> Labels, List<PropertySyntax> Properties)
{
    public static PropertiesSyntax Empty => new([], [], [], []);

    /// <summary>What can be referred to in double quotes: the labels, and the properties that have names.</summary>
    public IEnumerable<Definition> Quotable => Labels.Concat(
        from property in Properties
        where property.Name is not null
        select new Definition(property.Place, property.Name!, property.Value));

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
        [.. Properties, .. other.Properties]);

    public void RequireDistinctNames()
    {
        if (Repeats.First(Quotable, definition => definition.Name) is { } second)
            throw second.Place.Error($"Two labels or properties are named \"{second.Name}\". Rename one.");
    }
}

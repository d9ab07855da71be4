namespace MarkovSolver.Formats;

/// <summary>The constants and formulas in force, with the values given from outside for constants that have none.</summary>
internal sealed record Definitions(IReadOnlyDictionary<string, string>? Given)
{
    /// <summary>What messages call the values given from outside.</summary>
    public const string GivenSource = "ReadOptions.Constants";

    public IReadOnlyList<ConstantSyntax> Constants { get; init; } = [];

    public IReadOnlyList<Definition> Formulas { get; init; } = [];

    /// <summary>The given names that no constant has.</summary>
    public IEnumerable<string> Unknown => (Given?.Keys ?? []).Except(Constants.Select(constant => constant.Name));

    public Definitions With(IEnumerable<ConstantSyntax> constants, IEnumerable<Definition> formulas) =>
        this with { Constants = [.. Constants, .. constants], Formulas = [.. Formulas, .. formulas] };

    /// <summary>
    /// The same with a constant for each given name that has none, since a property need not declare those it uses.
    /// </summary>
    public Definitions WithUnknownDeclared() =>
        With(Unknown.Select(name => new ConstantSyntax(new(GivenSource, 0, 0), name, null, null)), []);
}

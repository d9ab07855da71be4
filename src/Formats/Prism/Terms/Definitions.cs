namespace MarkovSolver.Formats;

/// <summary>The constants and formulas in force, with the values given from outside for constants that have none.</summary>
internal sealed record Definitions(IReadOnlyDictionary<string, string>? Given)
{
    public IReadOnlyList<ConstantSyntax> Constants { get; init; } = [];

    public IReadOnlyList<Definition> Formulas { get; init; } = [];

    public Definitions With(IEnumerable<ConstantSyntax> constants, IEnumerable<Definition> formulas) => this with { Constants = [.. Constants, .. constants], Formulas = [.. Formulas, .. formulas] };

    public IEnumerable<string> Unused => Unknown;

    /// <summary>The given names that no constant has.</summary>
    public IEnumerable<string> Unknown => (Given?.Keys ?? []).Except(Constants.Select(constant => constant.Name));
}

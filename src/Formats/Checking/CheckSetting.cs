namespace MarkovSolver.Formats;

/// <summary>All that formulas are checked against, but for the matrix. It is the same in every scalar.</summary>
internal sealed class CheckSetting
{
    private readonly Dictionary<string, Definition> labels;
    private readonly Dictionary<string, PropertySyntax> properties;

    /// <exception cref="ChainFormatException">The list defines a label that the chain has.</exception>
    public CheckSetting(
        ChainKind kind, StateSpace<string> states, ChainAnnotations annotations, PropertiesSyntax list,
        IReadOnlyList<int> initialStates)
    {
        if (list.Labels.Find(label => annotations.FindLabel(label.Name) is not null) is { } clash)
            throw clash.Place.Error($"The label \"{clash.Name}\" is already defined by the model. Give this one another name.");
        Kind = kind;
        States = states;
        Annotations = annotations;
        InitialStates = initialStates;
        Notes = list.Notes;
        Definitions = annotations.Definitions.With(list.Constants, list.Formulas).WithUnknownDeclared();
        labels = list.Labels.ToDictionary(label => label.Name);
        properties =
            list.Properties.Where(property => property.Name is not null).ToDictionary(property => property.Name!);
    }

    public ChainKind Kind { get; }

    public StateSpace<string> States { get; }

    public ChainAnnotations Annotations { get; }

    /// <summary>The states in which answers are given; if there are none, in all.</summary>
    public IReadOnlyList<int> InitialStates { get; }

    /// <summary>The parser's remarks on the list's definitions.</summary>
    public IReadOnlyList<string> Notes { get; }

    public Definitions Definitions { get; }

    public IEnumerable<string> LabelNames => Annotations.LabelNames.Concat(labels.Keys);

    public Expression? FindLabel(string name) => labels.GetValueOrDefault(name)?.Value;

    public Expression? FindProperty(string name) => properties.GetValueOrDefault(name)?.Value;
}

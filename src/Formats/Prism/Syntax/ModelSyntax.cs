namespace MarkovSolver.Formats;

/// <summary>A model as it is written. Only its parser changes it.</summary>
internal sealed class ModelSyntax(Place place, IReadOnlyList<string> notes)
{
    public Place Place => place;

    /// <summary>The parser's remarks.</summary>
    public IReadOnlyList<string> Notes => notes;

    public ChainKind? Kind { get; set; }

    public List<ConstantSyntax> Constants { get; } = [];

    public List<Definition> Formulas { get; } = [];

    public List<Definition> Labels { get; } = [];

    public List<VariableSyntax> Globals { get; } = [];

    public List<ModuleSyntax> Modules { get; } = [];

    /// <summary>The condition of the init block, if there is one.</summary>
    public Expression? Initial { get; set; }

    public List<RewardsSyntax> Rewards { get; } = [];

    /// <summary>The system blocks. The first is the model; it can use the others by their names.</summary>
    public List<SystemBlock> Systems { get; } = [];
}

/// <summary>A constant. One with no value must be given one from outside, and one with no type has that of its value.</summary>
internal sealed record ConstantSyntax(Place Place, string Name, DataType? Type, Expression? Value);

/// <summary>A formula or a label.</summary>
internal sealed record Definition(Place Place, string Name, Expression Value);

/// <summary>A variable; a truth value and an unbounded integer have no range.</summary>
internal sealed record VariableSyntax(
    Place Place, string Name, DataType Type, Expression? Low, Expression? High, Expression? Initial);

/// <summary>A module with its own text, or a renamed copy of another.</summary>
internal sealed record ModuleSyntax(
    Place Place, string Name, List<VariableSyntax> Variables, List<CommandSyntax> Commands,
    string? Base, Dictionary<string, string> Renaming);

/// <summary>[action] guard -> updates; the action is empty if there is none.</summary>
internal sealed record CommandSyntax(Place Place, string Action, Expression Guard, List<UpdateSyntax> Updates);

/// <summary>rate : (x'=…) &amp; (y'=…); each assignment is held as a definition of its variable.</summary>
internal sealed record UpdateSyntax(Expression Rate, List<Definition> Assignments);

internal sealed record RewardsSyntax(Place Place, string? Name, List<RewardItemSyntax> Items);

/// <summary>A state reward has no action; a reward on the commands without one has the empty action.</summary>
internal sealed record RewardItemSyntax(Place Place, string? Action, Expression Guard, Expression Value);

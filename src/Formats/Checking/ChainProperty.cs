namespace MarkovSolver.Formats;

/// <summary>One property of a <see cref="PropertyList"/>. Immutable.</summary>
public sealed class ChainProperty
{
    internal ChainProperty(PropertySyntax syntax) => Syntax = syntax;

    /// <summary>Its name, if it has one.</summary>
    public string? Name => Syntax.Name;

    /// <summary>The property as it was written, without its name.</summary>
    public string Text => Syntax.Text;

    internal PropertySyntax Syntax { get; }

    /// <summary>Its name, or else its text on one line.</summary>
    public override string ToString() => Name ?? Text.ReplaceLineEndings(" ");
}

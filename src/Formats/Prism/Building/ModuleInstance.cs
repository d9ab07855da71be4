namespace MarkovSolver.Formats;

/// <summary>A module's text, with the renaming under which it is used; null if it is not a copy.</summary>
internal sealed class ModuleInstance(ModuleSyntax declaration, ModuleSyntax body, Dictionary<string, string>? renaming)
{
    public Place Place => declaration.Place;

    public string Name => declaration.Name;

    public ModuleSyntax Body => body;

    public Dictionary<string, string>? Renaming => renaming;

    /// <summary>Follows a copy, or a copy of a copy, back to the text, and joins the renamings on the way.</summary>
    public static ModuleInstance Of(ModuleSyntax module, Dictionary<string, ModuleSyntax> modules, Scope scope)
    {
        ModuleSyntax body = module;
        Dictionary<string, string>? renaming = null;
        for (int depth = 0; body.Base is not null; depth++)
        {
            if (body.Renaming.Keys.FirstOrDefault(scope.IsFormula) is { } formula)
            {
                throw body.Place.Error(
                    $"{formula} is a formula, and formulas are expanded before a module is renamed, so it cannot be renamed. "
                    + "Rename the variables and constants in it, or make it a constant.");
            }

            renaming = Compose(body.Renaming, renaming);
            body = modules.GetValueOrDefault(body.Base) ?? throw body.Place.Error($"There is no module {body.Base} to copy.");
            if (body.Name == module.Name)
                throw module.Place.Error($"The module {module.Name} is a copy of itself. One module must be written out.");
            if (depth == Expression.MaxDepth)
            {
                throw module.Place.Error(
                    Invariant($"Copies of copies go in a circle, or past the limit of {Expression.MaxDepth}."));
            }
        }

        return new(module, body, renaming);
    }

    public string Rename(string name) => renaming?.GetValueOrDefault(name) ?? name;

    private static Dictionary<string, string> Compose(
        Dictionary<string, string> first, Dictionary<string, string>? then)
    {
        if (then is null)
            return first;
        Dictionary<string, string> both = new(then);
        foreach ((string old, string renamed) in first)
            both[old] = then.GetValueOrDefault(renamed, renamed);
        return both;
    }
}

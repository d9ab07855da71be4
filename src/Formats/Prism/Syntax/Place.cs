namespace MarkovSolver.Formats;

/// <summary>A place in a model or a property.</summary>
internal readonly record struct Place(string Source, int Line, int Column)
{
    public ChainFormatException Error(string cause) => new(Source, Line, cause, Column);

    /// <summary>A note about what stands here.</summary>
    public string Note(string remark) => Line > 0 ? Invariant($"{Source}, line {Line}: {remark}") : $"{Source}: {remark}";
}

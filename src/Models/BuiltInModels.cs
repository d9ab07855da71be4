namespace MarkovSolver.Models;

/// <summary>The models that come with the library. A new one is a file in Queues and a line here.</summary>
public static class BuiltInModels
{
    /// <summary>All of them, in the order of the tool's help.</summary>
    public static IReadOnlyList<ModelDeclaration> All { get; } =
    [
        MM1K.Declaration,
        DM1.Declaration,
        TwoSpeed.Declaration,
        Hysteresis.Declaration,
        NPolicy.Declaration,
        EkM1.Declaration,
        MMC.Declaration,
    ];

    /// <summary>The model with this name, such as <c>mm1k</c>, or one in Kendall's notation, such as <c>M/D/c</c>.</summary>
    /// <exception cref="KeyNotFoundException">There is none.</exception>
    public static ModelDeclaration Get(string name) => Find(name) ?? throw new KeyNotFoundException(
        $"There is no model '{name}'. The models are {string.Join(", ", All.Select(model => model.Name))}, "
        + "and the queues in Kendall's notation, such as M/D/10.");

    /// <summary>The same; null if there is none.</summary>
    public static ModelDeclaration? Find(string name) =>
        name is not null && name.Contains('/', StringComparison.Ordinal) && KendallName.Parse(name) is { } queue
            ? new KendallModels(queue).Declare()
            : All.FirstOrDefault(model => model.Name == name);
}

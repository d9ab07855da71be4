namespace MarkovSolver.Formats;

/// <summary>The names of the built-in functions, and how many arguments each takes.</summary>
internal static class Functions
{
    private static readonly string[] Names = ["min", "max", "floor", "ceil", "round", "pow", "mod", "log"];

    public static bool Has(string name) => Array.IndexOf(Names, name) >= 0;

    public static void RequireKnown(string name, Place place)
    {
        if (!Has(name))
            throw place.Error($"There is no function {Source.Quote(name)}. The functions are {string.Join(", ", Names)}.");
    }

    public static void RequireArguments(string name, int count, Place place)
    {
        if (name is "floor" or "ceil" or "round" && count != 1)
            throw place.Error($"'{name}' takes one argument.");
        if (name is "pow" or "mod" or "log" && count != 2)
            throw place.Error($"'{name}' takes two arguments.");
    }
}

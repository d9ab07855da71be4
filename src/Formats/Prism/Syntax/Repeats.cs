namespace MarkovSolver.Formats;

/// <summary>Finds names that are declared twice.</summary>
internal static class Repeats
{
    /// <summary>The first item that has the name of an earlier one; null if there is none.</summary>
    public static TItem? First<TItem>(IEnumerable<TItem> items, Func<TItem, string?> name) where TItem : class
    {
        HashSet<string> seen = [];
        return items.FirstOrDefault(item => name(item) is { } text && !seen.Add(text));
    }
}

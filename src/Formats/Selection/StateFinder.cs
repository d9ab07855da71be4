namespace MarkovSolver.Formats;

/// <summary>
/// Finds the states that one word stands for: a label, a name, an index from 0, or a range. #3 is always an index.
/// </summary>
internal sealed class StateFinder<T>(LabeledChain<T> model) where T : struct, IScalar<T>
{
    private const int MostSuggested = 1000;
    private const int MostLabelsShown = 30;

    private int Count => model.Chain.StateCount;

    /// <summary>The indices; null if the text is none of those.</summary>
    public int[]? Find(string text)
    {
        if (model.Marked(text) is { } label)
            return [.. Enumerable.Range(0, Count).Where(state => label[state])];
        int named = Named(text);
        if (named >= 0)
            return [named];
        if (Range(text.TrimStart('#')) is not (long first, long last) || last - first >= Count)
            return null;

        IEnumerable<int> offsets = Enumerable.Range(0, (int)(last - first + 1));
        if (text[0] != '#' && MayBeName(text))
        {
            int[] byName = [.. offsets.Select(offset => model.Chain.IndexOf(Invariant($"{first + offset}")))];
            if (!byName.Contains(-1))
                return byName;
        }

        return last < Count ? [.. offsets.Select(offset => (int)first + offset)] : null;
    }

    /// <summary>The state of this name, or −1.</summary>
    public int Named(string text)
    {
        if (!MayBeName(text))
            return -1;
        string name = model.Variables is null ? text : text.Replace(" ", "", StringComparison.Ordinal);
        int state = model.Chain.IndexOf(name);
        if (state < 0)
            state = model.Chain.IndexOf(Spelling.Normal(name));

        // A table's From_Idle is the state Idle.
        int mark = name.AsSpan().IndexOfAny(" _.:");
        bool isDecorated = state < 0 && mark > 0 && name[..mark].ToUpperInvariant() is "FROM" or "TO";
        return isDecorated ? model.Chain.IndexOf(name[mark..].TrimStart(' ', '_', '.', ':')) : state;
    }

    /// <summary>Why a name was not found, and what could be written.</summary>
    public string Unknown(string name)
    {
        IEnumerable<string> known = model.Chain.States.Take(MostSuggested).Concat(model.LabelNames);
        string? nearest = Spelling.Nearest(name, known.Where(word => !Rational.TryParse(word, out _)));
        string suggestion = nearest is null ? "" : $"Did you mean {Source.Quote(nearest)}? ";
        string labels = model.LabelNames.Count > 0
            ? $" The labels are {string.Join(", ", model.LabelNames.Take(MostLabelsShown))}."
            : "";
        string example = Source.Quote(model.Chain.States[0]);
        return $"there is no state or label {Source.Quote(name)}. {suggestion}"
            + Invariant($"States are given by name, such as {example}, or by index from 0 to {Count - 1}.{labels}");
    }

    /// <summary>Looking a name up indexes all the names, which a million unnamed states should be spared.</summary>
    private bool MayBeName(string text) =>
        model.Variables is null || text.StartsWith('(') || text.Contains(':', StringComparison.Ordinal);

    private static (long First, long Last)? Range(string text) =>
        text.Split("..", StringSplitOptions.TrimEntries).Select(Spelling.Index).ToArray() switch
        {
            [long only] => (only, only),
            [long first, long last] when first <= last => (first, last),
            _ => null,
        };
}

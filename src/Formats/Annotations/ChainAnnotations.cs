namespace MarkovSolver.Formats;

/// <summary>
/// All that formulas can speak of, apart from the transitions. It knows no scalar, so it serves a chain in any.
/// </summary>
internal sealed class ChainAnnotations
{
    private readonly OrderedDictionary<string, Label> labels = [];

    public ChainAnnotations(
        Valuations? variables, IEnumerable<Label> labels, IReadOnlyList<RewardStructure> rewards,
        Definitions definitions)
    {
        Variables = variables;
        Rewards = rewards;
        Definitions = definitions;
        foreach (Label label in labels)
            this.labels[label.Name] = label;
        InitialStates = FindLabel("init") is { } initial ? IndicesOf(initial.Marked(new Work())) : [];
    }

    public Valuations? Variables { get; }

    public IReadOnlyList<RewardStructure> Rewards { get; }

    public Definitions Definitions { get; }

    public IReadOnlyList<int> InitialStates { get; }

    public IReadOnlyList<string> LabelNames => labels.Keys;

    public static int[] IndicesOf(bool[] marked)
    {
        int[] indices = new int[marked.AsSpan().Count(true)];
        for (int state = 0, found = 0; found < indices.Length; state++)
        {
            if (marked[state])
                indices[found++] = state;
        }

        return indices;
    }

    public Label? FindLabel(string name) => labels.GetValueOrDefault(name);
}

namespace MarkovSolver.Formats;

/// <summary>A named set of states, which is worked out when first needed. Safe for several threads.</summary>
internal sealed class Label(string name, Func<Work, bool[]> compute)
{
    private readonly Lock gate = new();
    private bool[]? marked;

    /// <summary>A label whose states are known.</summary>
    public Label(string name, bool[] marked)
        : this(name, _ => marked)
    {
    }

    public string Name => name;

    /// <summary>Whether each state has it. The array is shared, and must not be changed.</summary>
    public bool[] Marked(Work work)
    {
        lock (gate)
            return marked ??= compute(work);
    }
}

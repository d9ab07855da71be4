namespace MarkovSolver.Chains;

/// <summary>
/// Finds states by the labels that a caller gave them, which need not be distinct. The table is made when first needed.
/// </summary>
internal sealed class Labels<TLabel>(StateSpace<TLabel> labels) where TLabel : notnull
{
    /// <summary>For each index that is the first with a shared label, another that has it.</summary>
    private readonly Lazy<Dictionary<int, int>> twins = new(() => FindTwins(labels));

    /// <exception cref="ArgumentException">Several states have the label.</exception>
    public int IndexOf(TLabel label)
    {
        int index = labels.IndexOf(label);
        if (!twins.Value.TryGetValue(index, out int twin))
            return index;
        throw new ArgumentException(
            $"The label {label} stands for several states, such as those with the indices {index} and {twin}. "
            + "Give each state its own label, or add up their probabilities with Probability or Marginal.",
            nameof(label));
    }

    private static Dictionary<int, int> FindTwins(StateSpace<TLabel> labels)
    {
        Dictionary<int, int> found = [];
        for (int index = 0; index < labels.Count; index++)
        {
            int first = labels.IndexOf(labels[index]);
            if (first >= 0 && first != index)
                found.TryAdd(first, index);
        }

        return found;
    }
}

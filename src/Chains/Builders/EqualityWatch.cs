namespace MarkovSolver.Chains;

/// <summary>
/// Watches states that hold references for two mistakes: objects that are compared by identity although the rule makes new ones,
/// and objects that the rule changes after it has added them. It looks at the first states of each long stretch.
/// </summary>
/// <param name="found">The states so far.</param>
/// <param name="hasComparer">Whether the caller has said how to compare them.</param>
internal sealed class EqualityWatch<TState>(FoundStates<TState> found, bool hasComparer) where TState : notnull
{
    private const int Stretch = 1 << 16;
    private const int Watched = 1 << 10;

    private static readonly bool IsSuspect = StateAnatomy.MayCompareByIdentity(Innermost(typeof(TState)));

    private readonly bool watchesContents = IsSuspect && !hasComparer;
    private readonly HashSet<int> looks = [];
    private readonly List<int> firstContents = [];
    private int lookalikes;

    /// <summary>
    /// Whether the rule has given a new state that looks like an earlier one. That proves nothing, as shared objects may look
    /// alike: the rule must be asked again, to see whether it gives the same states.
    /// </summary>
    public bool IsInDoubt { get; set; }

    public static InvalidChainException NoValueEquality(TState state) => new(
        $"The rule gave the state {StateSpace.Describe(state)} twice, but the two are not equal: their type, or a part of it, is "
        + "compared by identity, so the same state would be explored again and again. Pass an IEqualityComparer to Explore, or "
        + "use a type with value equality, such as an array, or a tuple or record of numbers and strings.");

    /// <summary>Is told of each state that the rule gives.</summary>
    public void Observe(int index, bool isNew)
    {
        if (!watchesContents || index % Stretch >= Watched)
            return;
        if (isNew)
            ObserveNew(index);
        else if (index < firstContents.Count && lookalikes == 0 && found.Count < Watched)
            RequireContents(index);
    }

    /// <summary>Is called before the rule is asked about a state, and after.</summary>
    public void RequireUnchanged(int index)
    {
        if (index % Stretch < Watched && !found.IsIntact(index))
            throw Changed(index);
    }

    private static Type Innermost(Type type) => type.IsArray ? Innermost(type.GetElementType()!) : type;

    private void ObserveNew(int index)
    {
        if (index % Stretch == 0)
            looks.Clear();
        if (index < Watched)
            firstContents.Add(StateAnatomy.Fingerprint(found[index], opensObjects: false));
        if (looks.Add(StateAnatomy.Fingerprint(found[index], opensObjects: true)))
            return;

        // Shared objects that look alike are asked about ever more rarely.
        lookalikes++;
        IsInDoubt |= int.IsPow2(lookalikes);
    }

    private void RequireContents(int index)
    {
        if (StateAnatomy.Fingerprint(found[index], opensObjects: false) != firstContents[index])
            throw Changed(index);
    }

    private InvalidChainException Changed(int index) => new(
        $"The rule changed a state after it had been added; it now reads {StateSpace.Describe(found[index])}. "
        + "Add a new object for each state, or use an array, which is copied.");
}

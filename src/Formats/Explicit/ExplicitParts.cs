namespace MarkovSolver.Formats;

/// <summary>What an explicit model has besides its matrix, gathered while it is read: variables, labels and rewards.</summary>
internal sealed class ExplicitParts
{
    public const int MaxRewards = 1000;

    private readonly OrderedDictionary<string, bool[]> labels = [];
    private readonly List<FileReward> rewards = [];
    private readonly WordPool values;
    private readonly WordPool actions;
    private readonly string source;

    public ExplicitParts(string source, Work work)
    {
        this.source = source;
        Work = work;
        Memory = new(work);
        values = new(Memory);
        actions = new(Memory);
    }

    public Work Work { get; }

    public ReadingMemory Memory { get; }

    public List<string> Notes { get; } = [];

    public int StateCount { get; set; }

    /// <summary>The transitions as they are spelt; null if no reward needs them.</summary>
    public ValueLines? Transitions { get; private set; }

    public VariableColumns? Variables { get; set; }

    public IReadOnlyList<FileReward> Rewards => rewards;

    /// <summary>A state with no transition is absorbing.</summary>
    public EntrySink<T> NewSink<T>(ChainKind? kind, bool isTransposed) where T : struct, IScalar<T> =>
        new(new(source, StateCount, isTransposed, Work.Options) { DeclaredKind = kind, AllowsEmptyRows = true }, Memory);

    public void KeepTransitions() => Transitions = NewLines(source);

    public ValueLines NewLines(string file) => new(file, values, actions, Memory);

    /// <summary>The states that have a label, which is made if it is new.</summary>
    public bool[] Label(string name)
    {
        if (labels.TryGetValue(name, out bool[]? marked))
            return marked;
        Memory.Take(StateCount + 400 + (3.0 * name.Length));
        labels[name] = new bool[StateCount];
        return labels[name];
    }

    public FileReward AddReward(string? name)
    {
        if (rewards.Count == MaxRewards)
        {
            throw new ChainFormatException(
                source, 0, Invariant($"It has more reward structures than the limit of {MaxRewards:N0}."));
        }

        rewards.Add(new(name));
        return rewards[^1];
    }

    public LabeledChain<T> ToChain<T>(MarkovChain<string, T> chain, ReadOptions options) where T : struct, IScalar<T>
    {
        Valuations? variables = Variables?.ToValuations();
        if (variables is not null && Variables!.AreDistinct(Memory, Work))
            chain = new(chain.Kind, variables.Names(), chain.Matrix);
        else if (variables is not null)
            Notes.Add("Some states have the same values of all variables, so the states are named by their numbers.");

        ValueLines transitions = Transitions ?? NewLines(source);
        if (rewards.Exists(reward => reward.OnTransitions?.Count > 0))
            transitions.Sort(StateCount, Work);
        else
            transitions = NewLines(source);
        RewardStructure[] structures = [.. rewards.Select(reward => Structure(reward, transitions, chain.Kind))];
        IEnumerable<Label> marked = labels.Select(label => new Label(label.Key, _ => label.Value));
        return new(new ChainAnnotations(variables, marked, structures, new(options.Constants)), chain, Notes);
    }

    private RewardStructure Structure(FileReward reward, ValueLines transitions, ChainKind kind)
    {
        reward.InStates?.Sort(StateCount, Work);
        if (reward.OnTransitions is { } earnings)
        {
            earnings.Sort(StateCount, Work);
            RewardPairing.RequireTransitions(earnings, transitions);
        }

        // The closure must not keep all that was read alive.
        WordPool pool = values;
        string file = source;
        int stateCount = StateCount;
        return new(reward.Name, work =>
            new ExactRewards(pool, file, work).Compute(reward, transitions, kind, stateCount));
    }
}

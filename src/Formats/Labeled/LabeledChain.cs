namespace MarkovSolver.Formats;

/// <summary>A chain from a file or a model, with whatever came with it: names, initial states, labels, variables and rewards. Immutable.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class LabeledChain<T> where T : struct, IScalar<T>
{
    private readonly OrderedDictionary<string, Lazy<bool[]>> labels = [];

    internal LabeledChain(
        MarkovChain<string, T> chain, IReadOnlyList<string> notes, ReadOptions? options, Valuations? variables = null,
        IEnumerable<(string Name, Func<bool[]> States)>? labels = null, IReadOnlyList<RewardStructure<T>>? rewards = null, Definitions? definitions = null)
    {
        (Chain, Notes, Variables, Rewards) = (chain, notes, variables, rewards ?? []);
        Definitions = definitions ?? new Definitions(options?.Constants);
        foreach ((string name, Func<bool[]> states) in labels ?? [])
            this.labels[name] = new(states);
        InitialStates = Marked("init") is { } initial ? IndicesOf(initial) : [];
    }

    /// <summary>The chain. A state without a name is named by its index.</summary>
    public MarkovChain<string, T> Chain { get; }

    /// <summary>What was assumed or adjusted while reading, for the user to see.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>The indices of the initial states; none if the file names none.</summary>
    public IReadOnlyList<int> InitialStates { get; }

    /// <summary>The names of the labels.</summary>
    public IReadOnlyList<string> LabelNames => labels.Keys;

    /// <summary>The names of the reward structures, in order; null for one that has none.</summary>
    public IReadOnlyList<string?> RewardNames => [.. Rewards.Select(reward => reward.Name)];

    internal Valuations? Variables { get; }

    internal IReadOnlyList<RewardStructure<T>> Rewards { get; }

    internal Definitions Definitions { get; }

    /// <summary>The indices of the states where a formula in PRISM's syntax holds, such as <c>"down"</c> or <c>x &gt; 3 &amp; !busy</c>.</summary>
    /// <exception cref="ChainFormatException">The formula is faulty.</exception>
    public IReadOnlyList<int> Where(string formula)
    {
        using var checker = new Checker<T>(this, PropertyList.Empty, new Work());
        return IndicesOf(checker.StatesWhere(PropertyParser.ParseOne(formula, "formula")));
    }

    /// <summary>What a reward structure earns per unit of time, or per step, in each state: its transitions' share included.</summary>
    /// <param name="index">Its place in <see cref="RewardNames"/>.</param>
    public IReadOnlyList<T> RewardRates(int index) => Array.AsReadOnly(Rewards[index].Rates);

    /// <summary>Answers properties in PRISM's syntax: one, or the text of a whole properties file with its constants and labels.</summary>
    /// <exception cref="ChainFormatException">A property is faulty, or is of a kind that is not supported.</exception>
    public IReadOnlyList<PropertyResult<T>> Check(string properties, SolverOptions? options = null, CancellationToken cancellationToken = default)
    {
        PropertyList list = PropertyList.Parse(properties, "property");
        using var checker = new Checker<T>(this, list, new Work(options, cancellationToken));
        return [.. list.Properties.Select(checker.Check)];
    }

    internal bool[]? Marked(string label) => labels.GetValueOrDefault(label)?.Value;

    private static int[] IndicesOf(bool[] marked) => [.. Enumerable.Range(0, marked.Length).Where(state => marked[state])];
}
